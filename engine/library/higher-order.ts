import { Expression } from "../field/expression.ts";
import { LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { call, Call, type Task } from "../lisp/task.ts";
import { isVector, listOf, type Value } from "../lisp/values.ts";
import { optional, procedure, required, type Entry, type Group, type Outcome } from "./entry.ts";
import { checkSize, sequenceArgument as list, sequenceType, type Sequence } from "./sequences.ts";
import * as types from "./types.ts";

const lists = { lists: required(sequenceType, "Lists or vectors. The shortest decides how many calls are made.") };
const test = required(types.callable, "It takes an element, and gives `#f` or a true value.");

/** The arguments for each call: the first elements, then the second, and so on. */
function rowsOf(sequences: readonly Sequence[]): Value[][] {
  const length = sequences.reduce((least, { items }) => Math.min(least, items.length), Infinity);
  return Array.from({ length }, (_, i) => sequences.map(({ items }) => items[i]));
}

function* mapped(procedure: Value, sequences: readonly Sequence[]): Task<Value[]> {
  const results: Value[] = [];
  for (const row of rowsOf(sequences)) results.push((yield new Call(procedure, row)) as Value);
  return results;
}

/** Calls a test. An answer that varies from point to point, or from element to element, decides nothing. */
export function* holds(test: Value, args: Value[]): Task<boolean> {
  const answer = yield* call(test, args);
  if (answer instanceof Expression || (isVector(answer) && typeof answer[0] === "boolean"))
    throw new LispError(`The test must give one answer for each element, but gave ${printBriefly(answer)}.`);
  return answer !== false;
}

function* kept(test: Value, items: readonly Value[], wanted: boolean): Task<Value[]> {
  const results: Value[] = [];
  for (const item of items) if ((yield* holds(test, [item])) === wanted) results.push(item);
  return results;
}

/** A merge sort, so that equal elements keep their order. */
function* sorted(items: readonly Value[], isLess: Value): Task<Value[]> {
  let runs = [...items];
  for (let width = 1; width < runs.length; width *= 2) {
    const merged: Value[] = [];
    for (let start = 0; start < runs.length; start += 2 * width) {
      const [middle, end] = [Math.min(start + width, runs.length), Math.min(start + 2 * width, runs.length)];
      for (let [left, right] = [start, middle]; left < middle || right < end;) {
        const takesRight = left === middle || (right < end && (yield* holds(isLess, [runs[right], runs[left]])));
        merged.push(runs[takesRight ? right++ : left++]);
      }
    }
    runs = merged;
  }
  return runs;
}

function mapping(
  name: string,
  summary: string,
  example: string,
  finish: (results: Value[], first: Sequence) => Value | void,
): Entry {
  return procedure({
    name,
    summary,
    example,
    positional: { procedure: required(types.callable, "It takes one element of each list.") },
    rest: lists,
    *run({ procedure, lists }) {
      return finish(yield* mapped(procedure, lists), lists[0]);
    },
  });
}

function testing(name: string, summary: string, example: string, run: (test: Value, list: Sequence) => Outcome): Entry {
  return procedure({ name, summary, example, positional: { test, list }, run: ({ test, list }) => run(test, list) });
}

function* folded(combine: Value, initial: Value, rows: readonly Value[][], isResultFirst: boolean): Task<Value> {
  let result = initial;
  for (const row of rows) result = yield* call(combine, isResultFirst ? [result, ...row] : [...row, result]);
  return result;
}

function folding(name: string, summary: string, example: string): Entry {
  return procedure({
    name,
    summary,
    example,
    positional: {
      combine: required(types.callable, "It gives the next result."),
      initial: required(types.anything, "The result to start from."),
    },
    rest: lists,
    run({ combine, initial, lists }) {
      const rows = rowsOf(lists);
      return folded(combine, initial, name === "fold-right" ? rows.reverse() : rows, name === "fold-left");
    },
  });
}

function* indexWhere(test: Value, items: readonly Value[]): Task<number> {
  for (let i = 0; i < items.length; i++) if (yield* holds(test, [items[i]])) return i;
  return -1;
}

export const higherOrder: Group = {
  title: "Procedures on procedures",
  summary: "Each takes lists and vectors alike, and gives back the kind that it was given first.",
  entries: [
    procedure({
      name: "apply",
      summary: "Calls a procedure, with the elements of a list as its last arguments.",
      example: `(apply + 1 '(2 3))\n;=> 6`,
      positional: { procedure: required(types.callable, "What to call.") },
      rest: { arguments: required(types.anything, "Any first arguments, then a list or vector of the others.") },
      run({ procedure, arguments: given }) {
        const last = given[given.length - 1];
        const others = types.sequence.convert(last);
        if (others) return new Call(procedure, [...given.slice(0, -1), ...others]);
        throw new LispError(`apply: its last argument must be a list or a vector, but got ${printBriefly(last)}.`);
      },
    }),
    mapping(
      "map",
      "A procedure's result for each element.",
      `(map square '(1 2 3))\n;=> (1 4 9)\n(map + [1 2] [10 20])\n;=> [11 22]`,
      (results, { like }) => like(results),
    ),
    mapping(
      "filter-map",
      "Like `map`, without the results that are `#f`.",
      `(filter-map string->number '("1" "two" "3"))\n;=> (1 3)`,
      (results, { like }) => like(results.filter((result) => result !== false)),
    ),
    mapping(
      "vector-map",
      "Like `map`, but it always gives a vector.",
      `(vector-map square '(1 2 3))\n;=> [1 4 9]`,
      (results) => results,
    ),
    mapping(
      "append-map",
      "Like `map`, for a procedure that gives lists, which it joins.",
      `(append-map iota '(1 2 3))\n;=> (0 0 1 0 1 2)`,
      (results, { like }) =>
        like(
          results.flatMap((result) => {
            const items = types.sequence.convert(result);
            if (items) return items;
            throw new LispError(
              `append-map: the procedure must give a list or a vector, but gave ${printBriefly(result)}.`,
            );
          }),
        ),
    ),
    ...["for-each", "vector-for-each"].map((name) =>
      mapping(
        name,
        "Calls a procedure on each element in turn, for what it does.",
        `(define total 0)\n(${name} (lambda (n) (set! total (+ total n))) [1 2 3])\ntotal\n;=> 6`,
        () => undefined,
      ),
    ),
    testing(
      "filter",
      "The elements that pass a test.",
      `(filter odd? '(1 2 3))\n;=> (1 3)`,
      function* (test, { items, like }) {
        return like(yield* kept(test, items, true));
      },
    ),
    testing(
      "remove",
      "The elements that fail a test.",
      `(remove odd? '(1 2 3))\n;=> (2)`,
      function* (test, { items, like }) {
        return like(yield* kept(test, items, false));
      },
    ),
    testing("count", "How many elements pass a test.", `(count odd? '(1 2 3))\n;=> 2`, function* (test, { items }) {
      return (yield* kept(test, items, true)).length;
    }),
    testing(
      "find",
      "The first element that passes a test, or `#f`.",
      `(find even? '(1 2 3 4))\n;=> 2`,
      function* (test, { items }) {
        return items[yield* indexWhere(test, items)] ?? false;
      },
    ),
    testing(
      "list-index",
      "The index of the first element that passes a test, or `#f`.",
      `(list-index even? '(1 3 4))\n;=> 2`,
      function* (test, { items }) {
        const index = yield* indexWhere(test, items);
        return index >= 0 && index;
      },
    ),
    procedure({
      name: "every",
      summary: "Whether all elements pass a test. For a vector of truth values, see `all`.",
      example: `(every < '(1 2) '(3 4))\n;=> #t`,
      positional: { test },
      rest: lists,
      *run({ test, lists }) {
        for (const row of rowsOf(lists)) if (!(yield* holds(test, row))) return false;
        return true;
      },
    }),
    folding(
      "fold-left",
      "Combines the elements from the first on, as `(combine result element)`.",
      `(fold-left - 10 '(1 2))\n;=> 7`,
    ),
    folding(
      "fold-right",
      "Combines the elements from the last back, as `(combine element result)`.",
      `(fold-right cons '() '(1 2))\n;=> (1 2)`,
    ),
    folding(
      "fold",
      "Combines the elements from the first on, as `(combine element result)`.",
      `(fold cons '() '(1 2))\n;=> (2 1)`,
    ),
    procedure({
      name: "reduce",
      summary: "Like `fold`, but it starts from the first element.",
      example: `(reduce max 0 '(3 9 4))\n;=> 9`,
      positional: {
        combine: required(types.callable, "It takes an element and the result so far."),
        empty: required(types.anything, "The result if there are no elements."),
        list,
      },
      run: ({ combine, empty, list }) => folded(combine, list.items[0] ?? empty, rowsOf([list]).slice(1), false),
    }),
    procedure({
      name: "sort",
      summary: "The elements in order. Those that tie keep their places.",
      example: `(sort [3 1 2])\n;=> [1 2 3]\n(sort '(3 1 2) >)\n;=> (3 2 1)`,
      positional: {
        list,
        before: optional(
          types.callable,
          "Whether one element goes before another. Without it, numbers or strings rise.",
        ),
      },
      *run({ list: { items, like }, before }) {
        if (before) return like(yield* sorted(items, before));
        if (items.every((item) => typeof item === "number")) return like(Array.from(Float64Array.from(items).sort()));
        if (items.every((item) => typeof item === "string")) return like(items.toSorted());
        throw new LispError(
          "sort: unless all the elements are numbers, or all are strings, it needs a procedure that compares two.",
        );
      },
    }),
    ...(["list", "vector"] as const).map((kind) =>
      procedure({
        name: `build-${kind}`,
        summary: `A ${kind} of a procedure's results for 0, 1, 2 and so on.`,
        example: `(build-${kind} 4 square)\n;=> ${kind === "list" ? "(0 1 4 9)" : "[0 1 4 9]"}`,
        positional: {
          count: required(types.natural, "How many elements."),
          procedure: required(types.callable, "It takes an index."),
        },
        *run({ count, procedure }) {
          const results: Value[] = [];
          for (let i = 0; i < checkSize(count); i++) results.push(yield* call(procedure, [i]));
          return kind === "list" ? listOf(results) : results;
        },
      }),
    ),
  ],
};
