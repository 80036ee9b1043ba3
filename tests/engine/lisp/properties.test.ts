import { expect, test } from "vitest";
import { groups } from "../../../engine/library/groups.ts";
import { LispError } from "../../../engine/lisp/errors.ts";
import { print, printNumber } from "../../../engine/lisp/printer.ts";
import { read } from "../../../engine/lisp/reader.ts";
import { keyword, listOf, symbol } from "../../../engine/lisp/values.ts";
import { matchesValue } from "../../../engine/workbook/compare.ts";
import { seeded } from "../../random.ts";
import { memoryHost, resultsOf } from "../evaluate.ts";

function randomValues(seed: number) {
  const { next, below, pick } = seeded(seed);
  const some = (most: number, make) => Array.from({ length: below(most + 1) }, make);
  const anyBits = () => new Float64Array(Uint32Array.of(below(2 ** 32), below(2 ** 32)).buffer)[0];
  const number = () =>
    pick([
      anyBits,
      () => below(2000) - 1000,
      () => (next() - 0.5) * 10 ** (below(40) - 20),
      () => pick([Infinity, -Infinity, 2 ** 53, 5e-324, 0.1, 999999.5, 299.9999999]),
    ])();
  const characters = [
    '"',
    "\\",
    "\n",
    "\r",
    "\t",
    "\0",
    " ",
    ";",
    "(",
    "]",
    "“",
    "”",
    "„",
    "−",
    "é",
    "😀",
    "\ud800",
    "\u00a0",
    "\u2028",
    "u",
    "n",
    "±",
    "…",
    "1",
  ];
  const word = () =>
    pick(["a", "T", "φ", "+", "<="]) + some(3, () => pick(["-", "?", "!", "x", "*", "/", "_"])).join("");
  const atoms = [
    number,
    number,
    () => next() < 0.5,
    () => some(8, () => pick(characters)).join(""),
    () => symbol(word()),
    () => keyword(word()),
  ];
  const value = (depth = 3) => {
    if (depth === 0 || next() < 0.4) return pick(atoms)();
    const items = some(4, () => value(depth - 1)) as never[];
    return pick([() => items, () => listOf(items), () => listOf([true, ...items], pick(atoms)())])();
  };
  return { number, value };
}

test("printing a value and reading it gives the value back", () => {
  const { value } = randomValues(1);
  for (let trial = 0; trial < 3000; trial++) {
    const original = value();
    expect(read(print(original, { exact: true, limit: Infinity })).map(({ form }) => form)).toStrictEqual([original]);
  }
});

test("what a result prints passes as its stored output", () => {
  const { value } = randomValues(2);
  const values = Array.from({ length: 3000 }, () => value()).filter((each) => !print(each).includes("NaN"));
  expect(values.filter((each) => !matchesValue(print(each), each)).map((each) => print(each))).toEqual([]);
});

test("a printed number has six digits, and a point unless it is whole", () => {
  const { number } = randomValues(3);
  for (const n of Array.from({ length: 3000 }, number).filter(Number.isFinite)) {
    expect(Math.abs(Number(printNumber(n)) - n)).toBeLessThanOrEqual(5.000001e-6 * Math.abs(n));
    expect(printNumber(n).includes(".")).toBe(!Number.isSafeInteger(n));
  }
});

const pieces = [
  ..."()[]{}'`,\"“”;#|.:\\ \n\r".split(""),
  ",@",
  "#;",
  "#|",
  "|#",
  "#\\",
  "1e",
  "1/",
  "...",
  "\0",
  "😀",
  ";=>",
];

test("the reader takes any text, and either reads it or points into it", () => {
  const random = seeded(4);
  const outcomes = new Set();
  for (let trial = 0; trial < 20_000; trial++) {
    const text = random.damage(`(define (f a . b) "c\\n" ; d\n  \`[,a ,@b :e 1.5e-3 #t])`, pieces);
    try {
      read(text);
      outcomes.add("read");
    } catch (error) {
      const line = error instanceof LispError && error.position && text.split(/\r\n?|\n/)[error.position.line - 1];
      outcomes.add(line && line.length >= (error as LispError).position!.column ? "refused" : text);
    }
  }
  expect(outcomes).toEqual(new Set(["read", "refused"]));
});

test("no damaged example of the vocabulary makes the engine itself go wrong", async () => {
  const strangers = [
    "0",
    "-1",
    "0.5",
    "NaN",
    "Infinity",
    '""',
    '"a"',
    "[]",
    "[[]]",
    "[1 [2]]",
    "'()",
    "#f",
    ":a",
    "x",
    "[x 1]",
    "car",
    '(quantity "2 m")',
  ];
  const faults = new Set();
  for (const { example } of groups.flatMap(({ entries }) => entries)) {
    const random = seeded(7919 * example.length);
    const atoms = [
      ...example
        .replace(/;.*/g, (comment) => " ".repeat(comment.length))
        .matchAll(/(?<=[ [])(?:"[^"]*"|\[[^[\]]*\]|[^\s()[\]"]+)/g),
    ];
    for (let trial = 0; trial < Math.min(atoms.length, 4) * 3; trial++) {
      const { index, 0: atom } = random.pick(atoms.slice(-8));
      const code = example.slice(0, index) + random.pick(strangers) + example.slice(index + atom.length);
      let turns = 0;
      const host = { ...memoryHost(), stopReason: () => (++turns > 30 ? "Stopped." : undefined) };
      for (const { block, printed } of await resultsOf(code, host))
        if (/itself went wrong|undefined|\[object/.test(printed)) faults.add(`${block.source} ⟶ ${printed}`);
    }
  }
  expect([...faults]).toEqual([]);
});
