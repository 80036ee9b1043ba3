import { Quantity } from "../field/units/quantity.ts";
import { Table } from "../formats/table/table.ts";
import { counted, LispError } from "../lisp/errors.ts";
import { print, printBriefly } from "../lisp/printer.ts";
import { itemsOf, Keyword, LispSymbol, type Value } from "../lisp/values.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { FailedCase, gridOf, runCases } from "./studies-cases.ts";
import { plotTableEntry } from "./studies-plot.ts";
import { columnOf } from "./tables.ts";
import * as types from "./types.ts";

const body = required(types.callable, "It is called with one value of each parameter, and gives plain data.");
const ifFailed = optional(
  types.anything,
  "What stands for a case that fails, where that is foreseen. Each failure is then only a note.",
);

/** Cuts the results of a grid into vectors within vectors, the first parameter outermost. */
function nested(results: readonly Value[], [size, ...inner]: readonly number[]): readonly Value[] {
  if (inner.length === 0) return results;
  const stride = inner.reduce((product, each) => product * each);
  return Array.from({ length: size }, (_, i) => nested(results.slice(i * stride, (i + 1) * stride), inner));
}

function cellOf(value: Value): number | string | Quantity {
  if (typeof value === "number" || typeof value === "string" || value instanceof Quantity) return value;
  return value instanceof Keyword || value instanceof LispSymbol ? value.name : print(value, { exact: true });
}

/** A result as the cells of a row, or why it does not fit the columns. */
function rowOf(result: Value, names: readonly string[]): readonly Value[] | string {
  const cells = itemsOf(result) ?? [result];
  if (cells.length === names.length) return cells;
  return `It gave ${printBriefly(result)}, but the table has ${counted(names.length, "column")} of results. Name each in :results.`;
}

export const studies: Group = {
  title: "Studies",
  summary: "One procedure over many cases, side by side on threads or on other machines, with the same results.",
  entries: [
    procedure({
      name: "study",
      summary:
        "The vector of a procedure's results for each value, in order. Several vectors make a grid, and give vectors " +
        "within vectors. Each case starts from the same state. One that fails is reported, and the others' results are kept.",
      positional: { procedure: body },
      rest: { values: required(types.sequence, "The values of one parameter.") },
      keywords: { ifFailed },
      example: `(study (lambda (n) (cell-count (structured-mesh :nx n :ny n))) [2 4 8])
;=> [4 16 64]
(study * [1 2] [10 20 30])
;=> [[10 20 30] [20 40 60]]`,
      *run({ procedure, values, ifFailed }, context) {
        const results = yield* runCases(context, procedure, gridOf(values), { isForeseen: ifFailed !== undefined });
        return nested(
          results.map((result) => (result instanceof FailedCase ? (ifFailed ?? result) : result)),
          values.map(({ length }) => length),
        );
      },
    }),
    procedure({
      name: "study-table",
      summary:
        "A study of a grid of named parameters, as a table with a row for each case. A case that fails has NaN for its " +
        'results, and its error in a further column, "failure".',
      positional: { procedure: body },
      named: { parameters: required(types.sequence, "The values of one parameter, in the procedure's order.") },
      keywords: {
        results: optional(
          types.vectorOf(types.name, "a vector of names"),
          "The names of the columns of results. For more than one, a case gives a vector.",
          ["result"],
        ),
        ifFailed,
      },
      example: `(define plates (study-table (lambda (a b) [(* a b) (* 2 (+ a b))]) "a" [1 2] "b" [3 4] :results ["area" "rim"]))
(column plates "area")
;=> [3 4 6 8]`,
      *run({ procedure, parameters, results: names, ifFailed }, context) {
        const headings = [...parameters.keys(), ...names];
        const twice = [...headings, "failure"].find(
          (name, i) => headings.indexOf(name) !== i && headings.includes(name),
        );
        if (twice !== undefined) throw new LispError(`study-table: two columns would be called "${twice}".`);
        if (parameters.size === 0)
          throw new LispError('study-table needs a parameter: a name and its values, such as "n" [10 20 40].');
        const cases = gridOf([...parameters.values()]);
        const results = yield* runCases(context, procedure, cases, {
          names: [...parameters.keys()],
          isForeseen: ifFailed !== undefined,
          faultOf: (result) => types.string.convert(rowOf(result, names)),
        });
        const blank = rowOf(ifFailed ?? NaN, names);
        const rows = results.map((result, i) => {
          if (!(result instanceof FailedCase)) return [...cases[i], ...(rowOf(result, names) as Value[]), ""];
          return [...cases[i], ...(typeof blank === "string" ? names.map(() => ifFailed ?? NaN) : blank), result.error];
        });
        if (results.some((result) => result instanceof FailedCase)) headings.push("failure");
        return new Table(
          headings.map((name, j) =>
            columnOf(
              name,
              rows.map((row) => cellOf(row[j])),
            ),
          ),
        );
      },
    }),
    procedure({
      name: "failed?",
      summary: "Whether a value stands for a case of a study that failed.",
      positional: { value: required(types.anything, "One of a study's results.") },
      example: `(map failed? (study - [1 2]))\n;=> [#f #f]`,
      run: ({ value }) => value instanceof FailedCase,
    }),
    plotTableEntry,
  ],
};
