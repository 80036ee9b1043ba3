import type { Operator } from "../kernels/operators.ts";
import { compute, computeAll, numeric, type Numeric } from "./broadcast.ts";
import { many, procedure, required, type Entry, type Group } from "./entry.ts";
import * as types from "./types.ts";

/** An entry that is a function of one number, taken over vectors and expressions too. */
export function unary(
  name: string,
  meaning: Operator | ((value: Numeric) => Numeric),
  summary: string,
  example: string,
): Entry {
  return procedure({
    name,
    summary,
    example,
    positional: { number: required(numeric, "A number, a vector or an expression.") },
    run: ({ number }) => (typeof meaning === "string" ? compute(meaning, number) : meaning(number)),
  });
}

/** The same for two numbers. */
export function binary(
  name: string,
  meaning: Operator | ((a: Numeric, b: Numeric) => Numeric),
  summary: string,
  example: string,
): Entry {
  return procedure({
    name,
    summary,
    example,
    positional: { a: required(numeric, "The first operand."), b: required(numeric, "The second.") },
    run: ({ a, b }) => (typeof meaning === "string" ? compute(meaning, a, b) : meaning(a, b)),
  });
}

/** An entry that holds if a comparison does between each operand and the next. */
function comparison(name: string, operator: Operator, isReversed: boolean, summary: string, example: string): Entry {
  return procedure({
    name,
    summary: `${summary} Vectors give a vector of answers, and expressions a condition.`,
    example,
    positional: { first: required(numeric, "The first operand.") },
    rest: { operands: required(numeric, "Those that follow it.") },
    run({ first, operands }) {
      const tests = operands.map((right, i) => {
        const left = i === 0 ? first : operands[i - 1];
        return isReversed ? compute(operator, right, left) : compute(operator, left, right);
      });
      return computeAll("and", tests);
    },
  });
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : greatestDivisor(b, a % b);
}

function parity(name: string, rest: number, example: string): Entry {
  return procedure({
    name,
    summary: `Whether a whole number is ${name.slice(0, -1)}.`,
    example,
    positional: { number: required(types.integer, "The number.") },
    run: ({ number }) => Math.abs(number % 2) === rest,
  });
}

const someOperands = { operands: many(numeric, "Numbers, vectors or expressions.") };
const operands = { operands: required(numeric, "Numbers, vectors or expressions.") };
const wholeNumbers = { numbers: many(types.integer, "Whole numbers.") };

export const numbers: Group = {
  title: "Numbers",
  summary:
    "Arithmetic and comparison. Every number is a 64-bit float. These work on vectors element by element, and on a coordinate, field or parameter they build an expression.",
  entries: [
    procedure({
      name: "+",
      summary: "The sum.",
      example: `(+ 1 2 3)\n;=> 6\n(+ [1 2] 10)\n;=> [11 12]`,
      rest: someOperands,
      run: ({ operands }) => (operands.length > 0 ? computeAll("add", operands) : 0),
    }),
    procedure({
      name: "-",
      summary: "The first operand less the others. With only one, its negative.",
      example: `(- 10 1 2)\n;=> 7\n(- [1 2])\n;=> [-1 -2]`,
      rest: operands,
      run: ({ operands }) => (operands.length > 1 ? computeAll("subtract", operands) : compute("negate", operands[0])),
    }),
    procedure({
      name: "*",
      summary: "The product. Of two vectors it is taken element by element: see `dot`.",
      example: `(* 2 3 4)\n;=> 24\n(* [1 2] [3 4])\n;=> [3 8]`,
      rest: someOperands,
      run: ({ operands }) => (operands.length > 0 ? computeAll("multiply", operands) : 1),
    }),
    procedure({
      name: "/",
      summary: "The first operand divided by the others. With only one, its reciprocal.",
      example: `(/ 1 8)\n;=> 0.125\n(/ 4)\n;=> 0.25`,
      rest: operands,
      run: ({ operands }) => computeAll("divide", operands.length > 1 ? operands : [1, ...operands]),
    }),
    comparison("=", "equal", false, "Whether all are equal.", `(= 1 1.0)\n;=> #t`),
    comparison("<", "less", false, "Whether each is less than the next.", `(< 0 0.5 1)\n;=> #t`),
    comparison(">", "less", true, "Whether each is greater than the next.", `(> [1 5] 2)\n;=> [#f #t]`),
    comparison("<=", "lessOrEqual", false, "Whether each is at most the next.", `(<= 1 1 2)\n;=> #t`),
    comparison(">=", "lessOrEqual", true, "Whether each is at least the next.", `(>= 1 2)\n;=> #f`),
    unary("abs", "abs", "The size, without the sign.", `(abs [-2 3])\n;=> [2 3]`),
    binary("expt", "power", "`a` to the power `b`.", `(expt 2 10)\n;=> 1024`),
    unary("square", (value) => compute("multiply", value, value), "A number times itself.", `(square 5)\n;=> 25`),
    unary("round", "round", "The nearest whole number. A half goes to the even one.", `(round [1.6 2.5])\n;=> [2 2]`),
    unary("truncate", "truncate", "The whole part, rounded towards zero.", `(truncate -2.7)\n;=> -2`),
    unary("ceiling", "ceil", "The least whole number that is not below it.", `(ceiling 2.2)\n;=> 3`),
    binary(
      "quotient",
      (a, b) => compute("round", compute("divide", compute("subtract", a, compute("remainder", a, b)), b)),
      "How many whole times `b` goes into `a`.",
      `(quotient 17 5)\n;=> 3`,
    ),
    binary(
      "remainder",
      "remainder",
      "What is left of `a` after division by `b`, with the sign of `a`.",
      `(remainder -7 3)\n;=> -1`,
    ),
    binary(
      "modulo",
      "modulo",
      "What is left of `a` after division by `b`, with the sign of `b`.",
      `(modulo -7 3)\n;=> 2`,
    ),
    unary("zero?", (value) => compute("equal", compute("sign", value), 0), "Whether it is zero.", `(zero? 0)\n;=> #t`),
    unary(
      "positive?",
      (value) => compute("less", 0, compute("sign", value)),
      "Whether it is above zero.",
      `(positive? 0)\n;=> #f`,
    ),
    unary(
      "negative?",
      (value) => compute("less", compute("sign", value), 0),
      "Whether it is below zero.",
      `(negative? -1)\n;=> #t`,
    ),
    unary(
      "nan?",
      (value) => compute("not", compute("equal", value, value)),
      "Whether it is NaN, the result of 0/0 and the like. A missing value in a table is NaN too.",
      `(nan? [1 (/ 0 0)])\n;=> [#f #t]`,
    ),
    unary(
      "finite?",
      (value) => {
        const zero = compute("subtract", value, value);
        return compute("equal", zero, zero);
      },
      "Whether it is neither infinite nor NaN.",
      `(finite? (/ 1 0))\n;=> #f`,
    ),
    unary(
      "infinite?",
      (value) => compute("equal", compute("abs", value), Infinity),
      "Whether it is infinite, of either sign.",
      `(infinite? [(/ -1 0) 0 2 NaN])\n;=> [#t #f #f #f]`,
    ),
    parity("even?", 0, `(even? 4)\n;=> #t`),
    parity("odd?", 1, `(odd? -3)\n;=> #t`),
    procedure({
      name: "gcd",
      summary: "The greatest common divisor.",
      example: `(gcd 12 18)\n;=> 6`,
      rest: wholeNumbers,
      run: ({ numbers }) => numbers.reduce(greatestDivisor, 0),
    }),
    procedure({
      name: "lcm",
      summary: "The least common multiple.",
      example: `(lcm 4 6)\n;=> 12`,
      rest: wholeNumbers,
      run: ({ numbers }) => numbers.reduce((a, b) => (a && b ? Math.abs((a / greatestDivisor(a, b)) * b) : 0), 1),
    }),
    ...["exact", "inexact", "exact->inexact", "inexact->exact"].map((name) =>
      unary(
        name,
        (value) => value,
        "The number itself, since there is only one kind. It lets code written for Scheme run.",
        `(${name} 1/4)\n;=> 0.25`,
      ),
    ),
  ],
};
