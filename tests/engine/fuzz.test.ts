// Damaged input gives a result or a message. The Lisp's reader, the finder of blocks, and the readers of meshes, tables
// and checkpoints are fuzzed beside their other tests.
import { expect, test } from "vitest";
import { decodeText, encodeText } from "../../engine/formats/text.ts";
import { EngineError, parseQuantity } from "../../engine/index.ts";
import { groups } from "../../engine/library/groups.ts";
import { parametersOf } from "../../engine/library/signature.ts";
import { endOfForm } from "../../engine/lisp/lexer.ts";
import { splitFence } from "../../engine/workbook/fence.ts";
import { findBlocks } from "../../engine/workbook/find.ts";
import { blockJson } from "../../engine/workbook/json.ts";
import { evaluateBlocks } from "../../engine/workbook/session.ts";
import { updateOutputs } from "../../engine/workbook/update.ts";
import { verbatimIn } from "../../engine/workbook/verbatim.ts";
import { seeded } from "../random.ts";
import { memoryHost, resultsOf } from "./evaluate.ts";

/** "read", "refused", or what else came of it. */
function outcomeOf(read: () => unknown) {
  try {
    return read() ?? "read";
  } catch (error) {
    return error instanceof EngineError ? "refused" : String(error);
  }
}

test("a damaged quantity is read as a number, or refused", () => {
  const random = seeded(11);
  const pieces = [..."*/^()- .²⁻°µ0".split(""), "^0", "^1e9", "^(1/0)", "((((", "degC", "constructor", "\u0000", "1e"];
  const outcomes = Array.from({ length: 3000 }, () => {
    const text = random.damage(random.pick(["1.5 kg/m^3", "20 °C", "0.8 W/(m*K)", "3 kg m-3", "2 µm²/s"]), pieces);
    return outcomeOf(() => (Number.isNaN(parseQuantity(text).si) ? `${text} is NaN` : undefined));
  });
  expect(new Set(outcomes)).toEqual(new Set(["read", "refused"]));
});

test("any bytes that are read as text are written back as they were", () => {
  const random = seeded(12);
  const starts = [[], [], [0xef, 0xbb, 0xbf], [0xff, 0xfe], [0xfe, 0xff]];
  const byte = () =>
    random.next() < 0.8 ? 32 + random.below(95) : random.pick([0, 10, 13, 0xc3, 0xa9, random.below(256)]);
  const outcomes = Array.from({ length: 3000 }, () => {
    const bytes = Uint8Array.from([...random.pick(starts), ...Array.from({ length: random.below(12) }, byte)]);
    return outcomeOf(() => {
      const { text, encoding } = decodeText(bytes);
      return encodeText(text, encoding).join() === bytes.join() ? undefined : `${bytes.join()} changed`;
    });
  });
  expect(new Set(outcomes)).toEqual(new Set(["read", "refused"]));
});

test("updating a damaged workbook keeps its forms, stores what passes, and changes nothing a second time", async () => {
  const random = seeded(13);
  const whole =
    'A j(+ 1 2) and j(/ 1 3) ;=> 4\n\n> ```workbook\n> "a;b"\n> (range 30) ; long\n> 0.5\n> ;=> 1 ± 0.1\n> ```\n\nj[1] j(list 1)';
  const pieces = ["\n", "\r\n", " ", ";=>", ";  ", "j(", ")", '"', "> ", "1", "± "];
  const resultsIn = (text) => evaluateBlocks(findBlocks(text, "markdown"));
  const soundForms = (results) => results.filter(({ error }) => !error).map(({ block }) => block.source);
  for (let round = 0; round < 400; round++) {
    const text = random.damage(whole, pieces);
    const before = await resultsIn(text);
    const once = updateOutputs(text, before);
    const after = await resultsIn(once.text);
    expect(soundForms(after), text).toEqual(soundForms(before));
    expect(updateOutputs(once.text, after).text, text).toBe(once.text);
  }
});

test("a document that is parsed in stretches has the code blocks of one that is parsed whole", () => {
  const random = seeded(15);
  const margins = ["", "", "", "", "  ", "    ", "\t", "> ", "- ", "2. "];
  const lines = [
    "",
    "",
    "",
    "text",
    "```workbook",
    "```",
    "~~~",
    "<div>",
    "<!--",
    "-->",
    "---",
    "# a",
    "[a]: b",
    "(f)",
  ];
  const placesIn = (text, stretch) =>
    verbatimIn(text, "markdown", stretch).map(({ start, end, value }) => [start, end, value]);
  for (let round = 0; round < 300; round++) {
    const text = Array.from({ length: 25 }, () => random.pick(margins) + random.pick(lines)).join(
      random.pick(["\n", "\r\n"]),
    );
    expect(placesIn(text, 20), text).toEqual(placesIn(text, text.length));
  }
});

test("no keyword of any word makes the engine itself go wrong, whatever it is given", async () => {
  const random = seeded(14);
  const values = [
    "0",
    "-1",
    "0.5",
    "1e-300",
    "NaN",
    '""',
    "[]",
    "[[]]",
    "[[1 2] [3]]",
    "'(1 . 2)",
    "#t",
    "x",
    "car",
    '(quantity 1 "m")',
  ];
  const faults = [];
  for (const entry of groups.flatMap(({ entries }) => entries)) {
    const keywords = parametersOf(entry).filter(({ role }) => role === "keywords");
    const start = entry.example.indexOf(`(${entry.name} `);
    if (keywords.length === 0 || start < 0) continue;
    const end = endOfForm(entry.example, start)! - 1;
    const setting = `:${random.pick(keywords).name} ${random.pick(values)}`;
    const code = `${entry.example.slice(0, end)} ${setting}${entry.example.slice(end)}`;
    const deadline = Date.now() + 1000;
    const results = await resultsOf(code, {
      ...memoryHost(),
      stopReason: () => (Date.now() > deadline ? "Late." : undefined),
    });
    faults.push(
      ...results
        .filter(({ printed }) => /went wrong|undefined|\[object/.test(printed))
        .map(({ printed }) => `${entry.name} ${setting}: ${printed}`),
    );
  }
  expect(faults).toEqual([]);
});

test("a value that shares its parts without end is abridged in JSON", async () => {
  const code = "(let twice ((n 60)) (if (= n 0) [1] (let ((half (twice (- n 1)))) [half half])))";
  const [result] = await evaluateBlocks(splitFence(code));
  expect(blockJson(result)).toMatchObject({ type: "vector", value: expect.stringContaining("…") });
});
