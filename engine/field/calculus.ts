// Identities and derivatives of the pointwise operators, for any kind of formula that is built from them.
import { EngineError } from "../kernels/errors.ts";
import { calculate, type Operator } from "../kernels/operators.ts";

/** A way of building formulas of type T. */
export interface Algebra<T> {
  constant(value: number): T;
  /** The formula's value if it is a constant. */
  constantValue(formula: T): number | undefined;
  /** The operand, if the formula is its negation. */
  negated(formula: T): T | undefined;
  apply(operator: Operator, ...operands: (T | number)[]): T;
}

/** A simpler formula for an operator on these operands, if there is one. A factor of 0 wins even over a NaN. */
export function simplify<T>(algebra: Algebra<T>, operator: Operator, operands: readonly T[]): T | undefined {
  const values = operands.map((operand) => algebra.constantValue(operand));
  const [a, b, c] = operands;
  const [first, second] = values;
  if (values.every((value) => value !== undefined))
    return algebra.constant(calculate(operator, values[0], values[1], values[2]));
  switch (operator) {
    case "add":
      return first === 0 ? b : second === 0 ? a : undefined;
    case "subtract":
      return second === 0 ? a : first === 0 ? algebra.apply("negate", b) : undefined;
    case "multiply":
      if (first === 0 || second === 0) return algebra.constant(0);
      if (first === 1 || second === 1) return first === 1 ? b : a;
      return first === -1 || second === -1 ? algebra.apply("negate", first === -1 ? b : a) : undefined;
    case "divide":
      return first === 0 || second === 1 ? a : undefined;
    case "negate":
      return algebra.negated(a);
    case "power":
      return second === 1 ? a : second === 0 ? algebra.constant(1) : undefined;
    case "select":
      if (first !== undefined) return first === 0 ? c : b;
      return b === c || (second !== undefined && second === values[2]) ? b : undefined;
    default:
      return undefined;
  }
}

/** The change in `result` = operator(operands), given the change in each operand. */
export function chainRule<T>(
  algebra: Algebra<T>,
  operator: Operator,
  result: T,
  operands: readonly T[],
  changes: readonly T[],
): T {
  const still = (change: T): boolean => algebra.constantValue(change) === 0;
  if (changes.every(still)) return changes[0];
  const f = (name: Operator, ...args: (T | number)[]): T => algebra.apply(name, ...args);
  const [a, b] = operands;
  const [da, db, dc] = changes;
  const times = (slope: T | number): T => f("multiply", slope, da);
  const over = (run: T): T => f("divide", da, run);
  const square = (value: T): T => f("multiply", value, value);
  /** Keeps 0/0 out of a quotient at a point where the formula has a corner, as a vector's length does at 0. */
  const guarded = (rise: T, run: T): T => f("select", f("equal", rise, 0), 0, f("divide", rise, run));
  switch (operator) {
    case "add":
    case "subtract":
      return f(operator, da, db);
    case "negate":
      return f("negate", da);
    case "multiply":
      return f("add", f("multiply", da, b), f("multiply", a, db));
    case "divide":
      return f("divide", f("subtract", da, f("multiply", result, db)), b);
    case "power": {
      const byBase = times(f("multiply", b, f("power", a, f("subtract", b, 1))));
      return f("add", byBase, f("multiply", f("multiply", result, f("log", a)), db));
    }
    case "select":
      return f("select", a, db, dc);
    case "min":
      return f("select", f("lessOrEqual", a, b), da, db);
    case "max":
      return f("select", f("lessOrEqual", b, a), da, db);
    case "abs":
      return times(f("sign", a));
    case "remainder":
    case "modulo":
      return f("subtract", da, f("multiply", f(operator === "modulo" ? "floor" : "truncate", f("divide", a, b)), db));
    case "wrapAngle":
      return da;
    case "sqrt":
      return guarded(da, f("multiply", 2, result));
    case "exp":
      return times(result);
    case "expm1":
      return times(f("exp", a));
    case "log":
      return over(a);
    case "log1p":
      return over(f("add", 1, a));
    case "log10":
      return over(f("multiply", Math.LN10, a));
    case "sin":
      return times(f("cos", a));
    case "cos":
      return times(f("negate", f("sin", a)));
    case "tan":
      return times(f("add", 1, square(result)));
    case "asin":
      return over(f("sqrt", f("subtract", 1, square(a))));
    case "acos":
      return f("negate", over(f("sqrt", f("subtract", 1, square(a)))));
    case "atan":
      return over(f("add", 1, square(a)));
    case "atan2":
      return guarded(f("subtract", f("multiply", b, da), f("multiply", a, db)), f("add", square(a), square(b)));
    case "sinh":
      return times(f("cosh", a));
    case "cosh":
      return times(f("sinh", a));
    case "tanh":
      return times(f("subtract", 1, square(result)));
    case "asinh":
      return over(f("sqrt", f("add", square(a), 1)));
    case "acosh":
      return over(f("sqrt", f("subtract", square(a), 1)));
    case "atanh":
      return over(f("subtract", 1, square(a)));
    case "erf":
    case "erfc":
      return times(f("multiply", (operator === "erf" ? 2 : -2) / Math.sqrt(Math.PI), f("exp", f("negate", square(a)))));
    case "gamma":
      return times(f("multiply", result, f("digamma", a)));
    case "digamma":
      throw new EngineError("The gamma function can be differentiated only once.");
    default:
      // What is left is constant between its jumps: roundings, signs, comparisons and logic.
      return algebra.constant(0);
  }
}
