// Argument types that the entries for equations and simulations share.
import { Coupled, Equation, type Solvable } from "../equation/equation.ts";
import { fieldsIn, toExpression, type ExpressionLike } from "../field/expression.ts";
import { region } from "../field/places.ts";
import { Quantity } from "../field/units/quantity.ts";
import type { Task } from "../lisp/task.ts";
import { Mesh } from "../mesh/mesh.ts";
import type { Job } from "../simulation/iterate.ts";
import { pdeSystem, Scenario } from "../simulation/scenario.ts";
import { Simulation, start } from "../simulation/simulation.ts";
import type { Context } from "./context.ts";
import { required, type Argument } from "./entry.ts";
import * as types from "./types.ts";

export const meshType: types.Type<Mesh> = types.instanceOf(Mesh, "a mesh");
export const equationType: types.Type<Equation> = {
  ...types.instanceOf(Equation, "an equation"),
  advise: (value) => (value instanceof Coupled ? " Give one of the equations that were coupled." : ""),
};
export const solvableType: types.Type<Solvable> = types.satisfying(
  "an equation",
  (value) => value instanceof Equation || value instanceof Coupled,
);
export const scenarioType: types.Type<Scenario> = {
  ...types.instanceOf(Scenario, "a scenario"),
  advise: (value) => (value instanceof Simulation ? " This one has started already: use advance! or settle!." : ""),
};
export const simulationType: types.Type<Simulation> = {
  ...types.instanceOf(Simulation, "a simulation"),
  advise: (value) => (value instanceof Scenario ? " Make one from the scenario with run or start." : ""),
};

/** An expression that is true somewhere, or the name of a part of the mesh. */
export const placeType: types.Type<ExpressionLike> = {
  name: "a condition, or the name of a part of the mesh",
  convert(value) {
    const name = types.name.convert(value);
    return name === undefined ? types.expression.convert(value) : region(name);
  },
};

/** A kind of number, or a quantity that is one in this SI unit. */
export function measuredIn(unit: string, type: types.Type<number>): types.Type<number> {
  return { ...type, convert: (value) => type.convert(value instanceof Quantity ? value.in(unit) : value) };
}

export const simulationArgument: Argument<Simulation> = required(simulationType, "What `run` or `start` gave.");

/** What an expression is read in. */
export const subjectArgument: Argument<Simulation | Mesh> = required(
  { ...types.either(simulationType, meshType), name: "a simulation or a mesh" },
  "A simulation; or a mesh, on which fields have their initial values.",
);

/** The simulation itself, or one on the mesh that holds the expression's fields. */
export function simulationOf(subject: Simulation | Mesh, expression: ExpressionLike): Simulation {
  return subject instanceof Simulation
    ? subject
    : start(pdeSystem({ mesh: subject, equations: [], fields: fieldsIn([toExpression(expression)]) }));
}

/** Passes on a simulation's notes, and gives it back. */
export function noting(simulation: Simulation, context: Context): Simulation {
  for (const note of simulation.takeNotes()) context.note(note);
  return simulation;
}

/** Runs one of a simulation's jobs as a task, and gives the simulation. */
export function* working(simulation: Simulation, job: Job, context: Context): Task<Simulation> {
  try {
    yield* job;
  } finally {
    noting(simulation, context);
  }
  return simulation;
}

/** The start of an example: a rod of three unit cells, with its ends held at 0 and 3. */
export const rodExample = `(define mesh (structured-mesh :nx 3 :width 3))
(define c (prognostic-scalar-field "c"))
(define rod (equation c (laplacian c 1)))
(set-boundary-conditions rod mesh
  :west-border (scalar-dirichlet 0) :east-border (scalar-dirichlet 3))`;

/** The start of an example: one cell in which c grows at a rate of 1. */
export const growthExample = `(define c (prognostic-scalar-field "c"))
(define growth (equation c (ddt c) (source 1)))
(define scenario (pde-system :mesh (structured-mesh :nx 1) :equations [growth] :dt 0.5))`;
