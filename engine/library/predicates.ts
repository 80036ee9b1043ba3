import { Expression, operate } from "../field/expression.ts";
import { Quantity } from "../field/units/quantity.ts";
import { isVector, itemsOf, Keyword, LispSymbol, nil, Pair, Procedure, type Value } from "../lisp/values.ts";
import { compute, isNumeric } from "./broadcast.ts";
import { procedure, required, type Entry, type Group } from "./entry.ts";
import * as types from "./types.ts";

/** Whether two values have the same contents. */
export function isEqual(a: Value, b: Value): boolean {
  for (; a instanceof Pair && b instanceof Pair; a = a.cdr, b = b.cdr) if (!isEqual(a.car, b.car)) return false;
  if (a instanceof Quantity && b instanceof Quantity) return a.value === b.value && a.unit.name === b.unit.name;
  if (!isVector(a) || !isVector(b)) return a === b;
  const others = b;
  return a.length === others.length && a.every((element, i) => isEqual(element, others[i]));
}

/** Whether a value is a vector of truth values, at any depth. */
function isMask(value: Value): boolean {
  return isVector(value) && value.length > 0 && value.every((each) => typeof each === "boolean" || isMask(each));
}

const value = required(types.anything, "Any value.");

function predicate(name: string, what: string, test: (value: Value) => boolean, instance: string): Entry {
  return procedure({
    name,
    summary: `Whether a value is ${what}.`,
    example: `(${name} ${instance})\n;=> #t`,
    positional: { value },
    run: ({ value }) => test(value),
  });
}

function equality(name: string, test: (a: Value, b: Value) => boolean, summary: string, example: string): Entry {
  return procedure({ name, summary, example, positional: { a: value, b: value }, run: ({ a, b }) => test(a, b) });
}

export const predicates: Group = {
  title: "Truth, equality and types",
  summary: "Only `#f` is false. Zero, the empty list and the empty string are all true.",
  entries: [
    procedure({
      name: "not",
      summary:
        "`#t` for `#f`, and otherwise `#f`. It turns over each of a vector of truth values, and a condition point by point.",
      example: `(not (< 1 2))\n;=> #f\n(not [#t #f])\n;=> [#f #t]`,
      positional: { value },
      run({ value }) {
        if (value instanceof Expression) return operate("not", value);
        return isMask(value) && isNumeric(value) ? compute("not", value) : value === false;
      },
    }),
    equality(
      "equal?",
      isEqual,
      "Whether two values have exactly the same contents. For computed numbers, see `close?`.",
      `(equal? [1 "a"] [1 "a"])\n;=> #t`,
    ),
    equality(
      "eqv?",
      (a, b) => a === b,
      "Whether two values are the same number, string, symbol or object.",
      `(eqv? 2 2.0)\n;=> #t\n(eqv? [1] [1])\n;=> #f`,
    ),
    equality("eq?", (a, b) => a === b, "The same as `eqv?`.", `(eq? 'a 'a)\n;=> #t`),
    predicate("number?", "a number", (value) => typeof value === "number", "1/2"),
    predicate("real?", "a number, since all are real", (value) => typeof value === "number", "0.5"),
    predicate("integer?", "a whole number", Number.isInteger, "2.0"),
    predicate("exact-integer?", "a whole number that is held exactly", Number.isSafeInteger, "2"),
    predicate("rational?", "a finite number", Number.isFinite, "1/3"),
    predicate("boolean?", "`#t` or `#f`", (value) => typeof value === "boolean", "#f"),
    predicate("string?", "a string", (value) => typeof value === "string", '"dye"'),
    predicate("symbol?", "a symbol", (value) => value instanceof LispSymbol, "'dye"),
    predicate("keyword?", "a keyword", (value) => value instanceof Keyword, ":upwind"),
    predicate("null?", "the empty list", (value) => value === nil, "'()"),
    predicate("pair?", "a pair, as a list that is not empty is", (value) => value instanceof Pair, "'(1 2)"),
    predicate("list?", "a list", (value) => !isVector(value) && itemsOf(value) !== undefined, "'(1 2)"),
    predicate("vector?", "a vector", isVector, "[1 2]"),
    predicate("procedure?", "a procedure", (value) => value instanceof Procedure, "car"),
    predicate(
      "expression?",
      "an expression: a coordinate, field, parameter or formula of these",
      (value) => value instanceof Expression,
      "(* 2 x)",
    ),
  ],
};
