import { Expression, type ExpressionLike } from "../field/expression.ts";
import { Quantity } from "../field/units/quantity.ts";
import * as pointwise from "../field/vectors.ts";
import { LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import type { Task } from "../lisp/task.ts";
import { isVector, itemsOf, Procedure, type Value } from "../lisp/values.ts";
import { flatten, reduceAxis, shapeOf, transposed } from "./axes.ts";
import { compute, computeAll, holdsExpression, isNumeric, numeric, type Numeric } from "./broadcast.ts";
import { optional, procedure, required, type Entry, type Group } from "./entry.ts";
import { holds } from "./higher-order.ts";
import * as types from "./types.ts";

/** As `numeric`, but a list serves for a vector. */
const array: types.Type<Numeric> = { name: numeric.name, convert: (value) => numeric.convert(itemsOf(value) ?? value) };
const values = required(array, "A vector or list, which may hold vectors.");
const anyAxis = optional(types.natural, "Only along this axis, counted from 0. Without it, over all elements.");

/** A sum that carries each addition's rounding error along (Neumaier 1974). */
function total(line: readonly Value[]): Numeric {
  if (line.some((element) => typeof element === "object")) return computeAll("add", line as Numeric[]);
  let [sum, lost] = [0, 0];
  for (const element of line) {
    const term = Number(element);
    const next = sum + term;
    lost += Math.abs(sum) >= Math.abs(term) ? sum - next + term : term - next + sum;
    sum = next;
  }
  return Number.isFinite(sum) ? sum + lost : sum;
}

function sumAlong(values: Numeric, axis = 0): Numeric {
  if (values instanceof Expression && axis === 0) return pointwise.sum(values);
  return isVector(values) || axis > 0 ? (reduceAxis(values, axis, total) as Numeric) : values;
}

function some<T>(line: readonly T[], name: string): readonly T[] {
  if (line.length === 0) throw new LispError(`${name}: there are no elements.`);
  return line;
}

function over(values: Numeric, axis: number | undefined, reduce: (line: readonly Numeric[]) => Numeric): Numeric {
  return axis === undefined
    ? reduce(flatten(values))
    : (reduceAxis(values, axis, (line) => reduce(line as Numeric[])) as Numeric);
}

/** The extreme of a vector of plain numbers, which may be a million cell values. Of any other, nothing. */
function plainExtreme(name: "min" | "max", line: readonly Numeric[]): number | undefined {
  const sign = name === "max" ? 1 : -1;
  let best = -Infinity;
  for (let i = 0; i < line.length; i++) {
    const element = line[i];
    if (typeof element !== "number") return undefined;
    best = Math.max(best, sign * element);
  }
  return line.length > 0 ? sign * best : undefined;
}

function extreme(name: "min" | "max", word: string, example: string): Entry {
  return procedure({
    name,
    summary: `Of one vector, its ${word} element. Of several operands, the ${word} of them, element by element. One NaN makes the result NaN.`,
    example,
    rest: { operands: required(array, "Numbers, vectors or expressions.") },
    keywords: { axis: anyAxis },
    run({ operands, axis }) {
      const [first] = operands;
      if (axis !== undefined && (operands.length > 1 || first instanceof Expression))
        throw new LispError(`${name}: :axis goes only with a single vector.`);
      if (operands.length > 1) return computeAll(name, operands);
      if (first instanceof Expression) return pointwise[name](first);
      const plain = axis === undefined && isVector(first) ? plainExtreme(name, first) : undefined;
      return plain ?? over(first, axis, (line) => computeAll(name, some(line, name)));
    },
  });
}

function dot(a: Numeric, b: Numeric, axis: number | undefined): Numeric {
  if (axis === undefined && (holdsExpression(a) || holdsExpression(b)))
    return pointwise.dot(a as ExpressionLike, b as ExpressionLike);
  const [left, right] = [shapeOf(a) ?? [NaN], shapeOf(b) ?? [NaN]];
  const isAlike = left.join() === right.join() && !left.includes(NaN);
  if (axis === undefined && left.length > 1 && left.at(-1) === right[0])
    return (a as Numeric[]).map((row) => dot(row, b, undefined));
  if (isAlike || (axis === undefined && left.length === 1 && left[0] === right[0]))
    return sumAlong(compute("multiply", a, b), axis);
  throw new LispError(`dot: the sizes of ${printBriefly(a)} and ${printBriefly(b)} do not match.`);
}

function quantify(operator: "and" | "or", truths: Value, axis: number | undefined, name: string): Numeric {
  const given = itemsOf(truths) ?? truths;
  if (!isNumeric(given))
    throw new LispError(`${name}: it needs a vector of #t and #f, but got ${printBriefly(truths)}.`);
  if (given instanceof Expression)
    return compute("less", 0, pointwise[operator === "and" ? "min" : "max"](compute("abs", given) as Expression));
  return over(given, axis, (line) => computeAll(operator, [operator === "and", ...line]));
}

function* anyPasses(test: Value, list: Value): Task<boolean> {
  const items = itemsOf(list);
  if (!(test instanceof Procedure) || !items)
    throw new LispError("any takes a vector of #t and #f, or a test and a list.");
  for (const item of items) if (yield* holds(test, [item])) return true;
  return false;
}

export const reductions: Group = {
  title: "Sums and products of vectors",
  summary:
    "On a vector field or expression these are taken point by point, over its components. To reduce over a mesh, first take its `value` in a simulation.",
  entries: [
    procedure({
      name: "sum",
      summary: "The sum of a vector's elements. Of a vector of vectors, the sum of those.",
      example: `(sum [1 2 3])\n;=> 6\n(sum [[0 1] [2 3]])\n;=> [2 4]\n(sum [[0 1] [2 3]] :axis 1)\n;=> [1 5]`,
      positional: { values },
      keywords: { axis: optional(types.natural, "The axis to sum along.", 0) },
      run: ({ values, axis }) => sumAlong(values, axis),
    }),
    procedure({
      name: "mean",
      summary: "The mean of a vector's elements, all weighing the same. For a mean by volume, see `average`.",
      example: `(mean [1 2 6])\n;=> 3`,
      positional: { values },
      keywords: { axis: optional(types.natural, "The axis to average along.", 0) },
      run: ({ values, axis }) =>
        over(values, axis, (line) => compute("divide", total(some(line, "mean")), line.length)),
    }),
    extreme("min", "least", `(min [3 1 2])\n;=> 1\n(min [3 1] 2)\n;=> [2 1]`),
    extreme("max", "largest", `(max [3 1 2])\n;=> 3\n(max [3 1] 2)\n;=> [3 2]`),
    procedure({
      name: "dot",
      summary:
        "The dot product. Tensors contract their adjoining indices. Two vector fields' values, as `value` gives them, have a product for each cell; give `:axis 0` if they could be square.",
      example: `(dot [1 2] [3 4])\n;=> 11\n(dot [[0 1] [2 3]] [1 0])\n;=> [0 2]\n(dot [[0 1] [2 3]] [[0 1] [2 3]] :axis 0)\n;=> [4 10]`,
      positional: { a: required(array, "A vector or a tensor."), b: required(array, "Another.") },
      keywords: { axis: optional(types.natural, "Multiply two arrays of one shape, and sum along this axis.") },
      run: ({ a, b, axis }) => dot(a, b, axis),
    }),
    procedure({
      name: "mag",
      summary:
        "A vector's length in space. A vector field's values, as `value` gives them, have a length for each cell.",
      example: `(mag [3 4])\n;=> 5\n(mag [[3 0] [4 2]])\n;=> [5 2]`,
      positional: { vector: required(array, "A vector, or a vector field or expression.") },
      run: ({ vector }) =>
        holdsExpression(vector)
          ? pointwise.mag(vector as ExpressionLike)
          : compute("sqrt", sumAlong(compute("multiply", vector, vector))),
    }),
    procedure({
      name: "norm",
      summary: "A norm of all the elements, not weighted by volume.",
      example: `(norm [3 -4 12])\n;=> 13\n(norm [3 -4 12] 1)\n;=> 19\n(norm [3 -4 12] :max)\n;=> 12`,
      positional: {
        values: required(
          {
            name: "a vector of numbers",
            convert: (value) => (holdsExpression(value) ? undefined : array.convert(value)),
          },
          "A vector, which may hold vectors.",
        ),
        order: optional(
          types.either(types.between(1, Infinity), types.choice("max")),
          "The power that is summed, or `:max` for the largest size.",
          2,
        ),
      },
      run({ values, order }) {
        const sizes = flatten(compute("abs", values));
        const largest = computeAll("max", some(sizes, "norm"));
        if (order === 1) return total(sizes);
        const size = largest instanceof Quantity ? largest.value : largest;
        if (order === "max" || order === Infinity || size === 0 || size === Infinity) return largest;
        // Scaled by the largest, the powers can neither overflow nor vanish.
        const powers = compute("power", compute("divide", sizes, largest), order) as Numeric[];
        return compute("multiply", largest, compute("power", total(powers), 1 / order));
      },
    }),
    procedure({
      name: "transpose",
      summary: "A tensor or table with its rows and columns exchanged.",
      example: `(transpose [[1 2 3] [4 5 6]])\n;=> [[1 4] [2 5] [3 6]]`,
      positional: {
        rows: required(
          types.either(types.vectorOf(types.sequence, "a vector of vectors"), types.expression),
          "A vector of rows, or a tensor expression.",
        ),
      },
      run: ({ rows }) =>
        isVector(rows) && !rows.some((row) => row instanceof Expression)
          ? transposed(rows)
          : pointwise.transpose(rows as ExpressionLike),
    }),
    procedure({
      name: "all",
      summary: "Whether every one of a vector of truth values is true.",
      example: `(all (< [1 2] 3))\n;=> #t`,
      positional: { truths: required(types.anything, "A vector of `#t` and `#f`, which may hold vectors.") },
      keywords: { axis: anyAxis },
      run: ({ truths, axis }) => quantify("and", truths, axis, "all"),
    }),
    procedure({
      name: "any",
      summary:
        "Whether at least one of a vector of truth values is true. Given a test and a list, whether an element passes.",
      example: `(any (< [1 5] 3))\n;=> #t\n(any even? '(1 3))\n;=> #f`,
      positional: {
        truths: required(types.anything, "A vector of `#t` and `#f`, or a test."),
        list: optional(types.anything, "The elements to test."),
      },
      keywords: { axis: anyAxis },
      run: ({ truths, list, axis }) =>
        list === undefined ? quantify("or", truths, axis, "any") : anyPasses(truths, list),
    }),
  ],
};
