import { Expression, operate } from "../field/expression.ts";
import type { Symbolic } from "../lisp/choices.ts";
import { LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { nothing, type Value } from "../lisp/values.ts";
import { checked } from "./broadcast.ts";
import { expression } from "./types.ts";

const logical = new Set<string>(["less", "lessOrEqual", "equal", "and", "or", "not"]);

function isCondition(value: unknown): boolean {
  return value instanceof Expression && value.is("operator") && logical.has(value.form.operator);
}

/** How `if` and its kin treat a test that is an expression. A branch that is left out counts as 0. */
export const expressions: Symbolic = {
  is: (value) => value instanceof Expression,

  select(test, ...arms) {
    const [condition, yes, no] = [test, ...arms].map((value: Value) => {
      const converted = value === nothing ? 0 : expression.convert(value);
      if (converted !== undefined) return converted;
      throw new LispError(
        `This test is an expression, with a different answer at each point, so each branch must give ` +
          `${expression.name}. One gave ${printBriefly(value)}.`,
      );
    });
    if (no === false && isCondition(yes)) return operate("and", condition, yes);
    if (yes === condition && isCondition(yes) && isCondition(no)) return operate("or", yes, no);
    return checked(operate("select", condition, yes, no));
  },
};
