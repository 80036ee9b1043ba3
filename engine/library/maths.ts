import { compute, numeric } from "./broadcast.ts";
import { constant, optional, procedure, required, type Entry, type Group } from "./entry.ts";
import { binary, unary } from "./numbers.ts";

const entries: Entry[] = [
  constant({ name: "pi", summary: "π.", example: `pi\n;=> 3.14159`, value: Math.PI }),
  constant({ name: "e", summary: "The base of natural logarithms.", example: `e\n;=> 2.71828`, value: Math.E }),
  unary("sqrt", "sqrt", "The square root.", `(sqrt [4 2])\n;=> [2 1.41421]`),
  unary("exp", "exp", "The exponential.", `(exp -1)\n;=> 0.367879`),
  unary("expm1", "expm1", "eˣ − 1, without losing digits for a small x.", `(expm1 1e-20)\n;=> 1.0e-20`),
  procedure({
    name: "log",
    summary: "The natural logarithm, or that to a given base.",
    example: `(log 2)\n;=> 0.693147\n(log 8 2)\n;=> 3`,
    positional: {
      number: required(numeric, "A number, a vector or an expression."),
      base: optional(numeric, "The base, if it is not e."),
    },
    run: ({ number, base }) =>
      base === undefined ? compute("log", number) : compute("divide", compute("log", number), compute("log", base)),
  }),
  unary("log10", "log10", "The logarithm to base 10.", `(log10 1000)\n;=> 3`),
  unary("log1p", "log1p", "log(1 + x), without losing digits for a small x.", `(log1p 1e-20)\n;=> 1.0e-20`),
  binary("pow", "power", "`a` to the power `b`, as `expt` gives it.", `(pow 9 0.5)\n;=> 3`),
  unary("sin", "sin", "The sine of an angle in radians.", `(sin (/ pi 6))\n;=> 0.5`),
  unary("cos", "cos", "The cosine of an angle in radians.", `(cos pi)\n;=> -1`),
  unary("tan", "tan", "The tangent of an angle in radians.", `(tan (/ pi 4))\n;=> 1`),
  unary("asin", "asin", "The angle with this sine, from −π/2 to π/2.", `(asin 1)\n;=> 1.5708`),
  unary("acos", "acos", "The angle with this cosine, from 0 to π.", `(acos -1)\n;=> 3.14159`),
  procedure({
    name: "atan",
    summary: "The angle with this tangent, from −π/2 to π/2. With two arguments it is `atan2`.",
    example: `(atan 1)\n;=> 0.785398`,
    positional: { rise: required(numeric, "The tangent, or the y of a point."), run: optional(numeric, "Its x.") },
    run: ({ rise, run }) => (run === undefined ? compute("atan", rise) : compute("atan2", rise, run)),
  }),
  binary(
    "atan2",
    "atan2",
    "The angle of the point whose y is `a` and whose x is `b`, from −π to π.",
    `(atan2 1 -1)\n;=> 2.35619`,
  ),
  unary("sinh", "sinh", "The hyperbolic sine.", `(sinh 1)\n;=> 1.1752`),
  unary("cosh", "cosh", "The hyperbolic cosine.", `(cosh 1)\n;=> 1.54308`),
  unary("tanh", "tanh", "The hyperbolic tangent.", `(tanh 1)\n;=> 0.761594`),
  unary("asinh", "asinh", "The inverse of `sinh`.", `(asinh 1)\n;=> 0.881374`),
  unary("acosh", "acosh", "The inverse of `cosh`.", `(acosh 2)\n;=> 1.31696`),
  unary("atanh", "atanh", "The inverse of `tanh`.", `(atanh 0.5)\n;=> 0.549306`),
  unary("erf", "erf", "The error function.", `(erf 1)\n;=> 0.842701`),
  unary("erfc", "erfc", "1 − erf x, without losing digits for a large x.", `(erfc 5)\n;=> 1.53746e-12`),
  unary("gamma", "gamma", "The gamma function: Γ(n) is the factorial of n − 1.", `(gamma [5 0.5])\n;=> [24 1.77245]`),
  unary("floor", "floor", "The greatest whole number that is not above it.", `(floor -2.5)\n;=> -3`),
  unary("ceil", "ceil", "The least whole number that is not below it.", `(ceil -2.5)\n;=> -2`),
  unary("sign", "sign", "−1, 0 or 1.", `(sign [-3 0 2])\n;=> [-1 0 1]`),
];

export const maths: Group = {
  title: "Maths",
  summary:
    'The module `maths`. `(import "maths")` binds these as `maths/sin` and so on, and `(import "maths" "")` binds them with no prefix. Each takes numbers, vectors and expressions, and gives the same bits in every browser.',
  entries: entries.map((entry) => ({ ...entry, module: "maths", example: `(import "maths" "")\n${entry.example}` })),
};
