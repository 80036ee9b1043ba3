import { Quantity } from "../field/units/quantity.ts";
import { counted, LispError } from "../lisp/errors.ts";
import { isVector, type Value } from "../lisp/values.ts";
import { BoxTree } from "../mesh/box-tree.ts";
import { atAxis, flatten, shapeOf, transposed } from "./axes.ts";
import { compute, elementwise, isNumeric, numeric, type Numeric } from "./broadcast.ts";
import { optional, procedure, required, type Entry, type Group } from "./entry.ts";
import { elementAt, vectorType } from "./sequences.ts";
import * as types from "./types.ts";

const array = required(types.anything, "A vector, which may hold vectors.");
const vector = required(vectorType, "A vector.");
const indices = required(
  types.vectorOf(
    types.satisfying<number>("a whole number or NaN", (n) => Number.isInteger(n) || Number.isNaN(n)),
    "a vector of indices",
  ),
  "Counted from 0. NaN is a missing index.",
);

function regularShape(array: Value, name: string): number[] {
  const shape = shapeOf(array);
  if (!shape) throw new LispError(`${name}: the rows are not all of one length.`);
  return shape;
}

function reshaped(elements: readonly Value[], [length, ...inner]: readonly number[]): Value {
  if (length === undefined) return elements[0];
  const size = elements.length / length;
  return Array.from({ length }, (_, i) => reshaped(elements.slice(i * size, (i + 1) * size), inner));
}

function isClose(a: Numeric, b: Numeric, atol: Numeric | undefined, rtol: number): Numeric {
  const relative = compute("multiply", rtol, compute("abs", b));
  // No absolute tolerance suits every unit, so quantities have none unless it is given.
  const absolute = atol ?? (b instanceof Quantity ? 0 : 1e-8);
  const gap = compute("abs", compute("subtract", a, b));
  const isFinite = compute("equal", compute("subtract", gap, gap), 0);
  const isWithin = compute("and", isFinite, compute("lessOrEqual", gap, compute("add", absolute, relative)));
  return compute("or", compute("equal", a, b), isWithin);
}

function nearestPoints(points: number[][], queries: number[][]): number[] {
  if (points.length !== queries.length || !points[0]?.length)
    throw new LispError("nearest-points: it needs at least one point, and both sets need one vector for each axis.");
  const tree = new BoxTree(points.length, Float64Array.from(transposed(points).flat() as number[]));
  return transposed(queries).map((query) => tree.nearest(query as number[]));
}

interface NumberStyle {
  readonly decimals: number;
  readonly separator: string;
  readonly width?: number;
  readonly suppressSmall: boolean;
}

function formatNumbers(
  numbers: number[],
  { decimals, separator, width = Infinity, suppressSmall }: NumberStyle,
): string {
  const lines = [""];
  numbers.forEach((number, i) => {
    const fixed = Number(number.toFixed(decimals));
    const rounded =
      fixed !== 0 || suppressSmall ? String(fixed) : Number(number.toExponential(decimals)).toExponential();
    const word = (number === 0 ? "0" : rounded.replace("e+", "e")) + (i < numbers.length - 1 ? separator : "");
    const line = lines[lines.length - 1];
    if (line && line.length + word.trimEnd().length > width) lines.splice(-1, 1, line.trimEnd(), word);
    else lines[lines.length - 1] += word;
  });
  return lines.join("\n");
}

function scattering(
  name: string,
  combine: (old: Value, given: Value) => Value,
  summary: string,
  example: string,
): Entry {
  return procedure({
    name,
    summary,
    example,
    positional: { vector, indices, values: required(types.anything, "One for each index, or one for all.") },
    run({ vector, indices, values }) {
      if (isVector(values) && values.length !== indices.length)
        throw new LispError(`${name}: it has ${counted(values.length, "value")} for ${indices.length} places.`);
      const result = [...vector];
      indices.forEach((index, i) => {
        if (!Number.isNaN(index))
          result[index] = combine(elementAt(result, index, name), isVector(values) ? values[i] : values);
      });
      return result;
    },
  });
}

export const arrays: Group = {
  title: "Arrays",
  summary:
    "Vectors of vectors as arrays, whose first axis is the outermost. Each of these gives a new vector and changes none. NaN stands for a missing value.",
  entries: [
    procedure({
      name: "close?",
      summary: "Whether |a − b| ≤ atol + rtol·|b|. Vectors give a vector of answers, which `all` makes into one.",
      example: `(close? (+ 0.1 0.2) 0.3)\n;=> #t\n(close? 1 [1.00001 1.00002])\n;=> [#t #f]`,
      positional: { a: required(numeric, "A value."), b: required(numeric, "The value that it is measured against.") },
      keywords: {
        atol: optional(numeric, "The absolute tolerance: 1e-8 for plain numbers, and 0 for quantities."),
        rtol: optional(types.nonNegative, "The relative tolerance.", 1e-5),
      },
      run: ({ a, b, atol, rtol }) => elementwise([a, b], ([a, b]) => isClose(a as Numeric, b as Numeric, atol, rtol)),
    }),
    procedure({
      name: "where",
      summary: "One value where a test is true and another where it is false, element by element.",
      example: `(where (< [1 5 2] 3) 0 [10 20 30])\n;=> [0 20 0]`,
      positional: {
        truths: required(
          types.satisfying<Value>("a vector of #t and #f", (value) =>
            flatten(value).every((each) => typeof each === "boolean"),
          ),
          "A vector of `#t` and `#f`. For a condition on fields, use `if`.",
        ),
        whenTrue: required(types.anything, "A vector, or one value for all."),
        whenFalse: required(types.anything, "The same, for where the test is false."),
      },
      run: ({ truths, whenTrue, whenFalse }) =>
        elementwise([truths, whenTrue, whenFalse], ([test, a, b]) => (test ? a : b)),
    }),
    procedure({
      name: "shape",
      summary: "The length along each axis. That of a single value is empty.",
      example: `(shape [[1 2 3] [4 5 6]])\n;=> [2 3]`,
      positional: { array },
      run: ({ array }) => regularShape(array, "shape"),
    }),
    procedure({
      name: "rank",
      summary: "The number of axes: 0 for a single value, 1 for a vector and 2 for a table.",
      example: `(rank [[1 2 3] [4 5 6]])\n;=> 2`,
      positional: { array },
      run: ({ array }) => regularShape(array, "rank").length,
    }),
    procedure({
      name: "flatten",
      summary: "All the elements in one vector, row after row.",
      example: `(flatten [[1 2] [3 4]])\n;=> [1 2 3 4]`,
      positional: { array },
      run: ({ array }) => flatten(array),
    }),
    procedure({
      name: "reshape",
      summary: "The same elements in another shape. A grid's values, with x fastest, have the shape `[ny nx]`.",
      example: `(reshape (range 6) [2 3])\n;=> [[0 1 2] [3 4 5]]`,
      positional: {
        array,
        shape: required(types.vectorOf(types.count, "a vector of lengths"), "The length along each axis."),
      },
      run({ array, shape }) {
        const [elements, size] = [flatten(array), shape.reduce((a, b) => a * b, 1)];
        if (elements.length === size) return reshaped(elements, shape);
        throw new LispError(
          `reshape: that shape holds ${counted(size, "element")}, and the array has ${elements.length}.`,
        );
      },
    }),
    procedure({
      name: "gather",
      summary: "The elements at some indices. A missing index gives a missing value.",
      example: `(gather [10 20 30] [2 0])\n;=> [30 10]\n(gather [[1 2 3] [4 5 6]] [2 0] :axis 1)\n;=> [[3 1] [6 4]]`,
      positional: { vector, indices },
      keywords: { axis: optional(types.natural, "The axis that the indices run along.", 0) },
      run: ({ vector, indices, axis }) =>
        atAxis(vector, axis, (rows) =>
          indices.map((i) => (Number.isNaN(i) ? elementwise([rows[0]], () => NaN) : elementAt(rows, i, "gather"))),
        ),
    }),
    scattering(
      "scatter",
      (old, given) => {
        if (!(old instanceof Quantity) || Number.isNaN(given) || !isNumeric(given)) return given;
        return (given instanceof Quantity ? given : new Quantity(Number(given))).to(old.unit);
      },
      "A vector with values put at some indices. A quantity is converted to the unit of the one that it replaces.",
      `(scatter [0 0 0] [2 0] [4 5])\n;=> [5 0 4]`,
    ),
    scattering(
      "scatter-add",
      (old, given) => {
        if (isNumeric(old) && isNumeric(given)) return compute("add", old, given);
        throw new LispError("scatter-add: it can add only numbers.");
      },
      "A vector with values added at some indices. Those of a repeated index add up.",
      `(scatter-add [0 0 0] [0 2 0] [1 2 3])\n;=> [4 0 2]`,
    ),
    procedure({
      name: "drop-every",
      summary: "A vector without every k-th element.",
      example: `(drop-every (range 10) 3)\n;=> [1 2 4 5 7 8]`,
      positional: { vector, k: required(types.count, "The spacing of those that go.") },
      keywords: { offset: optional(types.natural, "The index of the first that goes.", 0) },
      run: ({ vector, k, offset }) => vector.filter((_, i) => i < offset || (i - offset) % k !== 0),
    }),
    procedure({
      name: "nearest-points",
      summary: "For each of some points, the index of the closest among others.",
      example: `(nearest-points [[0 1 2] [0 0 0]] [[1.9 0.2] [5 5]])\n;=> [2 0]`,
      positional: {
        points: required(
          types.vectorOf(types.vectorOf(types.number)),
          "One vector for each axis, as `cell-centres` gives them.",
        ),
        queries: required(types.vectorOf(types.vectorOf(types.number)), "The points to look for, in the same form."),
      },
      run: ({ points, queries }) => nearestPoints(points, queries),
    }),
    procedure({
      name: "format-numbers",
      summary: "Numbers as text, rounded to some decimals. A whole number gets none.",
      example: `(format-numbers [1 0 11.2345] :decimals 1 :separator ", ")\n;=> "1, 0, 11.2"`,
      positional: {
        numbers: required(
          types.either(types.anyNumber, types.vectorOf(types.anyNumber)),
          "A number or a vector of them.",
        ),
      },
      keywords: {
        decimals: optional(types.between(0, 20), "The most digits after the point.", 6),
        separator: optional(types.string, "What goes between two numbers.", " "),
        width: optional(types.count, "Start a new line, to keep within this many characters."),
        suppressSmall: optional(types.boolean, "Show as 0 what would round to it, and not with an exponent.", false),
      },
      run: ({ numbers, ...style }) => formatNumbers([numbers].flat(), style),
    }),
  ],
};
