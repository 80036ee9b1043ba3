import { LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { isVector, itemsOf, listOf, nil, Pair, type Value } from "../lisp/values.ts";
import { many, optional, procedure, required, type Entry, type Group } from "./entry.ts";
import { isEqual } from "./predicates.ts";
import { checkSize, elementAt, pairType, sequenceArgument as list, stretch, type Sequence } from "./sequences.ts";
import * as types from "./types.ts";

const count = required(types.natural, "How many elements.");
const wanted = required(types.anything, "What to look for.");

/** `car`, `cdr`, `cadr` and so on. The letters are read from the right. */
function accessor(name: string, summary: string, example: string): Entry {
  const path = name.slice(1, -1);
  return procedure({
    name,
    summary,
    example,
    positional: { list: required(pairType, "A list.") },
    run({ list }) {
      let part: Value = list;
      for (let i = path.length - 1; i >= 0; i--) {
        if (!(part instanceof Pair)) throw new LispError(`${name}: ${printBriefly(list)} has no such part.`);
        part = path[i] === "a" ? part.car : part.cdr;
      }
      return part;
    },
  });
}

function whole(name: string, summary: string, example: string, run: (list: Sequence) => Value): Entry {
  return procedure({ name, summary, example, positional: { list }, run: ({ list }) => run(list) });
}

function ordinal(name: string, index: number): Entry {
  const example = `(${name} [10 20 30])\n;=> ${10 * index + 10}`;
  return whole(name, `The ${name} element.`, example, ({ items }) => elementAt(items, index, name));
}

function part(name: string, isHead: boolean): Entry {
  return procedure({
    name,
    summary: isHead ? "The first few elements." : "All but the first few elements.",
    example: `(${name} '(1 2 3) 2)\n;=> ${isHead ? "(1 2)" : "(3)"}`,
    positional: { list, count },
    run: ({ list: { items, like }, count }) =>
      like(isHead ? stretch(items, 0, count, name) : stretch(items, count, undefined, name)),
  });
}

function searches(member: string, association: string, test: string): Entry[] {
  const same = test === "equal?" ? isEqual : (a: Value, b: Value): boolean => a === b;
  return [
    procedure({
      name: member,
      summary: `The rest of a list from the first element that is \`${test}\` to a value, or \`#f\`.`,
      example: `(${member} 'b '(a b c))\n;=> (b c)`,
      positional: { value: wanted, list },
      run({ value, list: { items, like } }) {
        const index = items.findIndex((item) => same(item, value));
        return index >= 0 && like(items.slice(index));
      },
    }),
    procedure({
      name: association,
      summary: `The first entry whose own first element is \`${test}\` to a key, or \`#f\`.`,
      example: `(${association} 'steel '((copper 401) (steel 45)))\n;=> (steel 45)`,
      positional: { key: wanted, list },
      run: ({ key, list }) =>
        list.items.find((entry) => {
          if (entry instanceof Pair) return same(entry.car, key);
          if (isVector(entry) && entry.length > 0) return same(entry[0], key);
          throw new LispError(`${association}: each entry must be a list, but one is ${printBriefly(entry)}.`);
        }) ?? false,
    }),
  ];
}

/** Lists or vectors end to end, as the kind of the first. A last list is shared, not copied. */
function append(parts: readonly Value[]): Value {
  const last = parts.at(-1) ?? nil;
  const isShared = !isVector(parts[0]) && !isVector(last);
  const copied = (isShared ? parts.slice(0, -1) : parts).map((each) => {
    const items = itemsOf(each);
    if (items) return items;
    throw new LispError(`append: each of its lists must be a list or a vector, but got ${printBriefly(each)}.`);
  });
  checkSize(copied.reduce((size, items) => size + items.length, 0));
  const items = copied.flatMap((each) => each);
  return isVector(parts[0]) ? items : listOf(items, isShared ? last : nil);
}

export const lists: Group = {
  title: "Lists",
  summary:
    "A list is a chain of pairs, and never changes. Apart from `car`, `cdr` and their kin, these take a vector as well, and give back the kind that they were given.",
  entries: [
    procedure({
      name: "list",
      summary: "A list of its arguments.",
      example: `(list 1 (+ 1 1) "three")\n;=> (1 2 "three")`,
      rest: { elements: many(types.anything, "Any values.") },
      run: ({ elements }) => listOf(elements),
    }),
    procedure({
      name: "cons",
      summary: "A pair. If the second value is a list, that is the list with one more element in front.",
      example: `(cons 1 '(2 3))\n;=> (1 2 3)`,
      positional: { first: required(types.anything, "Its `car`."), rest: required(types.anything, "Its `cdr`.") },
      run: ({ first, rest }) => new Pair(first, rest),
    }),
    accessor("car", "A list's first element.", `(car '(1 2 3))\n;=> 1`),
    accessor("cdr", "A list without its first element.", `(cdr '(1 2 3))\n;=> (2 3)`),
    accessor("cadr", "A list's second element.", `(cadr '(1 2 3))\n;=> 2`),
    accessor("cddr", "A list without its first two elements.", `(cddr '(1 2 3))\n;=> (3)`),
    accessor("caddr", "A list's third element.", `(caddr '(1 2 3))\n;=> 3`),
    accessor("cdddr", "A list without its first three elements.", `(cdddr '(1 2 3 4))\n;=> (4)`),
    accessor("cadddr", "A list's fourth element.", `(cadddr '(1 2 3 4))\n;=> 4`),
    accessor("caar", "The `car` of the `car`.", `(caar '((1 2) 3))\n;=> 1`),
    accessor("cdar", "The `cdr` of the `car`.", `(cdar '((1 2) 3))\n;=> (2)`),
    accessor("cadar", "The second element of the `car`.", `(cadar '((1 2) 3))\n;=> 2`),
    accessor("caadr", "The `car` of the second element.", `(caadr '(1 (2 3)))\n;=> 2`),
    accessor("cdadr", "The `cdr` of the second element.", `(cdadr '(1 (2 3)))\n;=> (3)`),
    accessor("cddar", "The `car` without its first two elements.", `(cddar '((1 2 3) 4))\n;=> (3)`),
    accessor("cddddr", "A list without its first four elements.", `(cddddr '(1 2 3 4 5))\n;=> (5)`),
    ordinal("first", 0),
    ordinal("second", 1),
    ordinal("third", 2),
    whole("last", "The last element.", `(last '(1 2 3))\n;=> 3`, ({ items }) =>
      elementAt(items, Math.max(0, items.length - 1), "last"),
    ),
    whole("rest", "All but the first element.", `(rest [1 2 3])\n;=> [2 3]`, ({ items, like }) =>
      like(stretch(items, 1, undefined, "rest")),
    ),
    whole("last-pair", "The list of just the last element.", `(last-pair '(1 2 3))\n;=> (3)`, ({ items, like }) =>
      like([elementAt(items, Math.max(0, items.length - 1), "last-pair")]),
    ),
    whole("list-copy", "A new list of the same elements.", `(list-copy '(1 2))\n;=> (1 2)`, ({ items, like }) =>
      like([...items]),
    ),
    whole("length", "The number of elements.", `(length '(a b c))\n;=> 3`, ({ items }) => items.length),
    whole("reverse", "The elements in the opposite order.", `(reverse '(1 2 3))\n;=> (3 2 1)`, ({ items, like }) =>
      like(items.toReversed()),
    ),
    procedure({
      name: "list-ref",
      summary: "The element at an index, counted from 0.",
      example: `(list-ref '(a b c) 1)\n;=> b`,
      positional: { list, index: required(types.integer, "Counted from 0.") },
      run: ({ list, index }) => elementAt(list.items, index, "list-ref"),
    }),
    part("take", true),
    part("drop", false),
    part("list-head", true),
    part("list-tail", false),
    procedure({
      name: "append",
      summary: "Lists, or vectors, joined end to end.",
      example: `(append '(1) '(2 3) '(4))\n;=> (1 2 3 4)`,
      rest: { lists: many(types.anything, "Lists or vectors.") },
      run: ({ lists }) => append(lists),
    }),
    procedure({
      name: "iota",
      summary: "A list of evenly spaced numbers. For a vector, see `range` and `evenly-spaced`.",
      example: `(iota 4)\n;=> (0 1 2 3)\n(iota 3 1 0.5)\n;=> (1 1.5 2)`,
      positional: {
        count,
        start: optional(types.number, "The first.", 0),
        step: optional(types.number, "The spacing.", 1),
      },
      run: ({ count, start, step }) => listOf(Array.from({ length: checkSize(count) }, (_, i) => start + i * step)),
    }),
    procedure({
      name: "make-list",
      summary: "A list of one value, repeated.",
      example: `(make-list 2 'a)\n;=> (a a)`,
      positional: { count, fill: optional(types.anything, "The value.", 0) },
      run: ({ count, fill }) => listOf(Array.from({ length: checkSize(count) }, () => fill)),
    }),
    procedure({
      name: "delete",
      summary: "The elements that are not `equal?` to a value.",
      example: `(delete 2 '(1 2 3 2))\n;=> (1 3)`,
      positional: { value: wanted, list },
      run: ({ value, list: { items, like } }) => like(items.filter((item) => !isEqual(item, value))),
    }),
    ...searches("member", "assoc", "equal?"),
    ...searches("memv", "assv", "eqv?"),
    ...searches("memq", "assq", "eq?"),
  ],
};
