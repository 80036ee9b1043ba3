// Operators on Lisp values: on numbers at once, on vectors element by element, and on expressions as a formula.
import { Expression, operate } from "../field/expression.ts";
import { unitOf } from "../field/measure.ts";
import { calculateWithUnits } from "../field/units/arithmetic.ts";
import { Quantity } from "../field/units/quantity.ts";
import { calculate, type Operator } from "../kernels/operators.ts";
import { LispError } from "../lisp/errors.ts";
import { isVector, Pair, type Value } from "../lisp/values.ts";
import { expression, satisfying, type Type } from "./types.ts";

/** What arithmetic takes. Inside a vector, a truth value counts as 1 or 0. */
export type Numeric = number | boolean | Quantity | Expression | readonly Numeric[];

export function isNumeric(value: Value): value is Numeric {
  if (!isVector(value)) return expression.convert(value) !== undefined;
  for (let i = 0; i < value.length; i++) if (typeof value[i] !== "number" && !isNumeric(value[i])) return false;
  return true;
}

export const numeric: Type<Numeric> = {
  ...satisfying<Numeric>(
    "a number, a vector or an expression",
    (value) => typeof value !== "boolean" && isNumeric(value),
  ),
  advise(value) {
    if (typeof value === "boolean") return " To turn a test into a number, write (if test 1 0).";
    return value instanceof Pair ? " Make a vector of a list with list->vector." : "";
  },
};

/** Whether there is an expression anywhere in a value. */
export function holdsExpression(value: Value): boolean {
  return isVector(value) ? value.some(holdsExpression) : value instanceof Expression;
}

// IEEE 754 fixes the results of these, so JavaScript gives the kernels' bits without the cost of a call.
const exact: Partial<Record<Operator, (a: number, b: number) => number | boolean>> = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  abs: Math.abs,
  min: Math.min,
  max: Math.max,
  less: (a, b) => a < b,
  lessOrEqual: (a, b) => a <= b,
  equal: (a, b) => a === b,
  and: (a, b) => a !== 0 && b !== 0,
  or: (a, b) => a !== 0 || b !== 0,
  not: (a) => a === 0,
};

/** The length that the vectors among some values share. */
export function sharedLength(values: readonly Value[]): number {
  const lengths = values.filter(isVector).map((vector) => vector.length);
  const other = lengths.find((length) => length !== lengths[0]);
  if (other === undefined) return lengths[0];
  throw new LispError(`Vectors of lengths ${lengths[0]} and ${other} cannot be combined element by element.`);
}

/** A function of single values, taken over the elements of any vectors among them. */
export function elementwise(values: readonly Value[], each: (elements: readonly Value[]) => Value): Value {
  if (!values.some(isVector)) return each(values);
  return Array.from({ length: sharedLength(values) }, (_, i) =>
    elementwise(
      values.map((value) => (isVector(value) ? value[i] : value)),
      each,
    ),
  );
}

const tests = new Set<Operator>(["less", "lessOrEqual", "equal", "and", "or", "not"]);

function withUnits(operator: Operator, ...operands: Numeric[]): Numeric {
  const [a, b] = operands.map((operand) => (operand instanceof Quantity ? operand : Number(operand)));
  const result = calculateWithUnits(operator, a, b);
  return tests.has(operator) ? result !== 0 : result;
}

/** An expression whose units match, so that a mismatch is reported at the form that makes it. */
export function checked(expression: Expression): Expression {
  unitOf(expression);
  return expression;
}

/** An operator of one or two operands. A number goes with every element of a vector. */
export function compute(operator: Operator, first: Numeric, second?: Numeric): Numeric {
  const onNumbers = exact[operator] ?? ((a: number, b: number): number => calculate(operator, a, b));
  function spread(a: Numeric, b: Numeric): Numeric {
    if (typeof a !== "object" && typeof b !== "object") return onNumbers(+a, +b);
    // An expression may itself be a vector, so it takes the other operand whole.
    if (a instanceof Expression || b instanceof Expression)
      return checked(operate(operator, ...(second === undefined ? [a] : [a, b])));
    if (!isVector(a) && !isVector(b)) return withUnits(operator, a, b);
    if (!isVector(b)) return (a as readonly Numeric[]).map((element) => spread(element, b));
    if (!isVector(a)) return b.map((element) => spread(a, element));
    sharedLength([a, b]);
    return a.map((element, i) => spread(element, b[i]));
  }
  return spread(first, second ?? 0);
}

/** An operator between each operand and the result so far. There must be at least one. */
export function computeAll(operator: Operator, operands: readonly Numeric[]): Numeric {
  return operands.reduce((result, operand) => compute(operator, result, operand));
}
