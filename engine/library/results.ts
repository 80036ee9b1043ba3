import { fluxLikeness } from "../equation/dimensions.ts";
import { toExpression, type ExpressionLike } from "../field/expression.ts";
import { unitOf } from "../field/measure.ts";
import { domainAverage } from "../field/places.ts";
import { showExpression } from "../field/show.ts";
import { mapTensor } from "../field/tensor.ts";
import { quantityOf } from "../field/units/quantity.ts";
import { scaledBy, type Scaling } from "../field/units/unit.ts";
import { EngineError } from "../kernels/errors.ts";
import { keyword, type Value } from "../lisp/values.ts";
import { elementwise } from "./broadcast.ts";
import type { Context } from "./context.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import {
  equationType,
  growthExample,
  measuredIn,
  rodExample,
  simulationArgument as simulation,
  simulationOf,
  subjectArgument as subject,
} from "./model-arguments.ts";
import { checkSize } from "./sequences.ts";
import * as types from "./types.ts";

const expression = required(types.expression, "A field or an expression.");
const point = types.vectorOf(measuredIn("m", types.number), "a point: a vector of coordinates");

const method = optional(
  types.choice("linear", "gradient", "nearest"),
  "`:linear` is of second order and meets the walls' values. `:gradient` goes from the nearest cell's centre along its gradient, and `:nearest` takes that cell's value; these two reach outside the mesh.",
  keyword("linear"),
);

/** Numbers in SI units as a Lisp value, in the unit of the expression that they came from. */
export function inUnitOf(source: ExpressionLike, numbers: types.NumberArrays, scaling: Scaling = {}): Value {
  if (Array.isArray(source)) return source.map((part, i) => inUnitOf(part, (numbers as number[])[i], scaling));
  const own = unitOf(source);
  const unit = own && scaledBy(own, scaling);
  const vector = types.toVector(numbers);
  return unit ? elementwise([vector], ([si]) => quantityOf(si as number, unit)) : vector;
}

function holdsNaN(numbers: types.NumberArrays): boolean {
  if (typeof numbers === "number") return Number.isNaN(numbers);
  return ArrayBuffer.isView(numbers) ? numbers.includes(NaN) : numbers.some(holdsNaN);
}

/** A reading of an expression as a Lisp value. One that holds a NaN gets a note, as a long vector would hide it. */
function reading({ note }: Context, source: ExpressionLike, numbers: types.NumberArrays, scaling?: Scaling): Value {
  if (holdsNaN(numbers))
    note(
      `${showExpression(toExpression(source))} is NaN in places. Look for 0/0, or a root or logarithm of a negative number.`,
    );
  return inUnitOf(source, numbers, scaling);
}

const solved = `${rodExample}\n(define sim (run (pde-system :mesh mesh :equations [rod])))`;

export const results: Group = {
  title: "Results",
  summary:
    "Numbers read from a simulation at its present state. For a vector, each gives one result for each component.",
  entries: [
    procedure({
      name: "value",
      summary:
        "An expression's value in each cell, as a vector in the mesh's order. It is a copy, which later steps leave alone.",
      positional: { simulation: subject, expression },
      example: `${solved}\n(value sim (* 2 c))\n;=> [1 3 5]`,
      run: ({ simulation, expression }, context) =>
        reading(context, expression, simulationOf(simulation, expression).values(expression)),
    }),
    procedure({
      name: "face-values",
      summary: "An expression's value on each face: the inner faces first, then those of the boundary.",
      positional: { simulation: subject, expression, name: optional(types.name, "Only the faces of this name.") },
      example: `${solved}\n(face-values sim c)\n;=> [1 2 0 3]`,
      run: ({ simulation, expression, name }, context) =>
        reading(context, expression, simulationOf(simulation, expression).faceValues(expression, name)),
    }),
    procedure({
      name: "probe",
      summary: "An expression's value at a point, or a vector of its values at several.",
      positional: {
        simulation: subject,
        expression,
        point: required(types.either(point, types.vectorOf(point, "a vector of points")), "Its coordinates."),
      },
      keywords: { method },
      example: `${solved}\n(probe sim c [2.8])\n;=> 2.8\n(probe sim c [[1] [2]])\n;=> [1 2]`,
      run({ simulation, expression, point, method }, context) {
        const source = simulationOf(simulation, expression);
        return reading(
          context,
          expression,
          Array.isArray(point[0])
            ? source.sample(expression, point as number[][], method)
            : source.probe(expression, point as number[], method),
        );
      },
    }),
    procedure({
      name: "sample-line",
      summary: "An expression's values at evenly spaced points of a straight line, both ends included.",
      positional: {
        simulation: subject,
        expression,
        from: required(point, "Where the line starts."),
        to: required(point, "Where it ends."),
      },
      keywords: { points: optional(types.count, "How many points.", 101), method },
      example: `${solved}\n(sample-line sim c [0] [3] :points 4)\n;=> [0 1 2 3]`,
      run({ simulation, expression, from, to, points, method }, context) {
        if (from.length !== to.length)
          throw new EngineError(`The line starts with ${from.length} coordinates and ends with ${to.length}.`);
        const along = (_: unknown, i: number): number[] =>
          from.map((start, axis) => start + ((to[axis] - start) * i) / Math.max(1, points - 1));
        return reading(
          context,
          expression,
          simulationOf(simulation, expression).sample(
            expression,
            Array.from({ length: checkSize(points) }, along),
            method,
          ),
        );
      },
    }),
    procedure({
      name: "transfer",
      summary:
        "An expression's present values as a function of position, to be read on another mesh: as an initial value, a coefficient or a reference.",
      positional: { simulation: subject, expression },
      keywords: { method },
      example: `${solved}\n(value (structured-mesh :nx 2 :width 3) (transfer sim c))\n;=> [0.75 2.25]`,
      run: ({ simulation, expression, method }) => simulationOf(simulation, expression).transfer(expression, method),
    }),
    procedure({
      name: "integral",
      summary: "An expression's volume integral over the mesh.",
      positional: { simulation: subject, expression },
      example: `${solved}\n(integral sim c)\n;=> 4.5`,
      run: ({ simulation, expression }, context) =>
        reading(context, expression, simulationOf(simulation, expression).integral(expression), { length: 3 }),
    }),
    procedure({
      name: "average",
      summary: "An expression's mean over the mesh, each cell weighing as its volume.",
      positional: { simulation: subject, expression },
      example: `${solved}\n(average sim c)\n;=> 1.5`,
      run: ({ simulation, expression }, context) =>
        reading(
          context,
          expression,
          mapTensor(simulationOf(simulation, expression).values(domainAverage(expression)), (values) => values[0]),
        ),
    }),
    procedure({
      name: "boundary-flux",
      summary:
        "All that an equation carries and diffuses out through a boundary per unit time, as its last step counted it.",
      positional: {
        simulation,
        equation: required(equationType, "The equation."),
        name: required(types.name, "The boundary."),
      },
      example: `${solved}\n(boundary-flux sim rod :west-border)\n;=> 1`,
      run: ({ simulation, equation, name }) =>
        inUnitOf(equation.field.hasUnits ? fluxLikeness(equation, 1) : 0, simulation.boundaryFlux(equation, name)),
    }),
    procedure({
      name: "time-of",
      summary: "A simulation's time.",
      positional: { simulation },
      example: `${growthExample}\n(time-of (run scenario :steps 3))\n;=> 1.5`,
      run: ({ simulation }) => simulation.time,
    }),
    procedure({
      name: "steps-of",
      summary: "How many steps a simulation has taken.",
      positional: { simulation },
      example: `${growthExample}\n(steps-of (run scenario :until 1.2))\n;=> 3`,
      run: ({ simulation }) => simulation.steps,
    }),
  ],
};
