import { Expression, t, x, y, z } from "../field/expression.ts";
import { component } from "../field/vectors.ts";
import { LispError } from "../lisp/errors.ts";
import { listOf, type Value } from "../lisp/values.ts";
import { constant, many, optional, procedure, required, type Entry, type Group } from "./entry.ts";
import { checkSize, elementAt, sequenceArgument, stretch, vectorType } from "./sequences.ts";
import * as types from "./types.ts";

const vector = required(vectorType, "A vector.");
const index = required(types.integer, "Counted from 0.");
const bounds = {
  start: optional(types.natural, "The index of the first element.", 0),
  end: optional(types.natural, "The index after the last. Without it, the part runs to the end."),
};

function picking(name: string, summary: string, example: string): Entry {
  const whole = types.either(vectorType, types.instanceOf(Expression, "an expression"));
  return procedure({
    name,
    summary,
    example,
    positional: { vector: required(whole, "A vector, or a vector field or expression."), index },
    run: ({ vector, index }) =>
      vector instanceof Expression ? component(vector, index) : elementAt(vector, index, name),
  });
}

function range(start: number, end: number, step: number): number[] {
  if (step === 0) throw new LispError("range: the step cannot be 0.");
  // An end that round-off alone puts beyond a point still leaves that point out.
  const count = Math.max(0, Math.ceil(((end - start) / step) * (1 - 1e-12)));
  return Array.from({ length: checkSize(count) }, (_, i) => start + i * step);
}

export const vectors: Group = {
  title: "Vectors",
  summary: "`[a b]` is a vector of its evaluated elements. A vector of vectors is a tensor or a table, by rows.",
  entries: [
    procedure({
      name: "vector",
      summary: "A vector of its arguments, as square brackets make one.",
      example: `(apply vector '(1 2 3))\n;=> [1 2 3]`,
      rest: { elements: many(types.anything, "Any values.") },
      run: ({ elements }) => elements,
    }),
    procedure({
      name: "make-vector",
      summary: "A vector of one value, repeated.",
      example: `(make-vector 3 0.5)\n;=> [0.5 0.5 0.5]`,
      positional: {
        count: required(types.natural, "How many elements."),
        fill: optional(types.anything, "The value.", 0),
      },
      run: ({ count, fill }) => Array.from({ length: checkSize(count) }, () => fill),
    }),
    procedure({
      name: "range",
      summary: "The numbers from a start up to an end, which is left out. With one argument, from 0 up to that.",
      example: `(range 4)\n;=> [0 1 2 3]\n(range 1 2 0.25)\n;=> [1 1.25 1.5 1.75]`,
      positional: {
        start: required(types.number, "The first number."),
        end: optional(types.number, "Where to stop."),
        step: optional(types.number, "The spacing.", 1),
      },
      run: ({ start, end, step }) => (end === undefined ? range(0, start, 1) : range(start, end, step)),
    }),
    procedure({
      name: "evenly-spaced",
      summary: "Numbers at equal steps, both ends included.",
      example: `(evenly-spaced 0 1 5)\n;=> [0 0.25 0.5 0.75 1]`,
      positional: {
        from: required(types.number, "The first."),
        to: required(types.number, "The last."),
        count: required(types.count, "How many."),
      },
      run: ({ from, to, count }) =>
        Array.from({ length: checkSize(count) }, (_, i) =>
          i === 0 ? from : i === count - 1 ? to : from + ((to - from) * i) / (count - 1),
        ),
    }),
    picking("vector-ref", "The element at an index.", `(vector-ref [10 20 30] 1)\n;=> 20`),
    picking(
      "component",
      "One component of a vector, or one row of a tensor. Of a vector field it is an expression.",
      `(component [x y] 1)\n;=> #<expression y>`,
    ),
    procedure({
      name: "vector-length",
      summary: "The number of elements. For the length in space, see `mag`.",
      example: `(vector-length [3 4])\n;=> 2`,
      positional: { vector },
      run: ({ vector }) => vector.length,
    }),
    procedure({
      name: "vector-set!",
      summary: "Changes one element of a vector.",
      example: `(define v (make-vector 3))\n(vector-set! v 1 5)\nv\n;=> [0 5 0]`,
      positional: { vector, index, value: required(types.anything, "The new element.") },
      run({ vector, index, value }) {
        elementAt(vector, index, "vector-set!");
        vector[index] = value;
      },
    }),
    procedure({
      name: "vector-fill!",
      summary: "Changes every element of a vector to one value.",
      example: `(define v [1 2])\n(vector-fill! v 0)\nv\n;=> [0 0]`,
      positional: { vector, value: required(types.anything, "The new element.") },
      run: ({ vector, value }) => void vector.fill(value),
    }),
    procedure({
      name: "vector-copy",
      summary: "A new vector with all of another's elements, or with a stretch of them.",
      example: `(vector-copy [10 20 30 40] 1 3)\n;=> [20 30]`,
      positional: { vector, ...bounds },
      run: ({ vector, start, end }) => stretch(vector, start, end, "vector-copy"),
    }),
    procedure({
      name: "vector-append",
      summary: "Vectors joined end to end.",
      example: `(vector-append [1] [2 3])\n;=> [1 2 3]`,
      rest: { vectors: many(vectorType, "Vectors.") },
      run({ vectors }): Value {
        checkSize(vectors.reduce((size, each) => size + each.length, 0));
        return vectors.flatMap((each) => each);
      },
    }),
    procedure({
      name: "vector->list",
      summary: "A vector's elements as a list.",
      example: `(vector->list [1 2])\n;=> (1 2)`,
      positional: { vector: sequenceArgument, ...bounds },
      run: ({ vector, start, end }) => listOf(stretch(vector.items, start, end, "vector->list")),
    }),
    procedure({
      name: "list->vector",
      summary: "A list's elements as a vector.",
      example: `(list->vector (iota 3))\n;=> [0 1 2]`,
      positional: { list: sequenceArgument },
      run: ({ list }) => [...list.items],
    }),
  ],
};

function coordinate(name: string, value: Expression, summary: string, mesh: string): Entry {
  return constant({ name, value, summary, example: `(value (structured-mesh ${mesh}) ${name})\n;=> [0.25 0.75]` });
}

export const coordinates: Group = {
  title: "Position and time",
  summary: "Arithmetic on these builds an expression, which is read at each cell or face where it is needed.",
  entries: [
    coordinate("x", x, "The first coordinate. On a cylindrical or spherical mesh it is the radius.", ":nx 2"),
    coordinate("y", y, "The second coordinate. On a cylindrical mesh it runs along the axis.", ":nx 1 :ny 2"),
    coordinate("z", z, "The third coordinate.", ":nx 1 :ny 1 :nz 2"),
    constant({
      name: "t",
      value: t,
      summary: "The time. In a step from t to t + dt, it is t + dt.",
      example: `(if (< t 1) 0 5)\n;=> #<expression (if (< t 1) 0 5)>`,
    }),
  ],
};
