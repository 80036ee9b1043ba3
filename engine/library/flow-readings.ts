import { EngineError } from "../kernels/errors.ts";
import { MomentumEquation } from "../models/flow/momentum.ts";
import {
  boundaryForce,
  boundaryIntegral,
  courantNumber,
  nusseltNumber,
  vorticity,
  wallShear,
} from "../models/flow/readings.ts";
import { streamFunction } from "../models/flow/stream-function.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { shearExample } from "./flow-examples.ts";
import { rodExample, simulationArgument as simulation } from "./model-arguments.ts";
import * as types from "./types.ts";

const velocity = required(types.expression, "A flow's velocity, or any vector.");
const name = required(types.name, "The boundary.");
const direction = types.vectorOf(types.number, "a direction, such as [1 0]");

/** The part of the force on a boundary along a direction, or along an axis. */
function forceAlong(subject: Simulation, boundary: string, way: readonly number[] | undefined, axis: number): number {
  const force = boundaryForce(subject, boundary);
  if (!way) return force[axis];
  const length = Math.sqrt(way.reduce((total, part) => total + part * part, 0));
  if (way.length !== force.length || length === 0)
    throw new EngineError(`:along needs ${force.length} numbers that are not all zero.`);
  return force.reduce((total, part, i) => total + part * way[i], 0) / length;
}

export const flowReadings: Group = {
  title: "Reading a flow",
  summary:
    "Its turning, its paths, and what it does to its walls. In 2D a force is per unit depth. For its divergence, see `divergence`.",
  entries: [
    procedure({
      name: "vorticity",
      summary: "∇×u. In 2D it is the scalar ∂v/∂x − ∂u/∂y, which is positive where the fluid turns anticlockwise.",
      positional: { velocity },
      example: `(value (structured-mesh :nx 2 :ny 1) (vorticity [(- y) x]))\n;=> [2 2]`,
      run: ({ velocity }) => vorticity(velocity),
    }),
    procedure({
      name: "stream-function",
      summary:
        "On a 2D mesh, the ψ with u = −∂ψ/∂y and v = ∂ψ/∂x, whose contours are streamlines. It is zero at the mesh's lowest corner. " +
        "A vector with a divergence has none, and that is an error.",
      positional: { velocity },
      example: `(value (structured-mesh :nx 1 :ny 2) (stream-function [1 0]))\n;=> [-0.25 -0.75]`,
      run: ({ velocity }) => streamFunction(velocity),
    }),
    procedure({
      name: "courant-number",
      summary: "The share of each cell that flows out of it in the step in hand.",
      positional: { velocity },
      example: `${shearExample}\n(max (value (advance! sim :dt 0.1) (courant-number u)))\n;=> 0.35 ± 1e-5`,
      run: ({ velocity }) => courantNumber(velocity),
    }),
    procedure({
      name: "wall-shear",
      summary: "The force per unit area with which the fluid drags a wall along. It is a vector on faces.",
      positional: {
        equation: required(
          types.instanceOf(MomentumEquation, "an equation from navier-stokes or stokes"),
          "The flow's equation.",
        ),
      },
      example: `${shearExample}\n(face-values sim (wall-shear momentum) :south-border)\n;=> [[6 6] [0 0]] ± 1e-4`,
      run: ({ equation }) => wallShear(equation),
    }),
    procedure({
      name: "boundary-force",
      summary: "The force of the fluid on a boundary, by pressure and viscosity together.",
      positional: { simulation, name },
      example: `${shearExample}\n(boundary-force sim :south-border)\n;=> [6 -2.5] ± 1e-4`,
      run: ({ simulation, name }) => boundaryForce(simulation, name),
    }),
    procedure({
      name: "drag",
      summary:
        "The part of `boundary-force` along the stream. For its coefficient, divide by ½U² times the body's section.",
      positional: { simulation, name },
      keywords: { along: optional(direction, "The stream's direction. It is x unless given.") },
      example: `${shearExample}\n(drag sim :south-border)\n;=> 6 ± 1e-4`,
      run: ({ simulation, name, along }) => forceAlong(simulation, name, along, 0),
    }),
    procedure({
      name: "lift",
      summary: "The part of `boundary-force` across the stream.",
      positional: { simulation, name },
      keywords: { along: optional(direction, "The direction of lift. It is y unless given.") },
      example: `${shearExample}\n(lift sim :south-border)\n;=> -2.5 ± 1e-4`,
      run: ({ simulation, name, along }) => forceAlong(simulation, name, along, 1),
    }),
    procedure({
      name: "nusselt-number",
      summary:
        "The heat that a boundary conducts into the fluid, over what a still layer would: the mean of ∂T/∂n, times L/ΔT.",
      positional: { simulation, temperature: required(types.expression, "A scalar field."), name },
      keywords: {
        length: optional(types.positive, "The layer's thickness, L.", 1),
        difference: optional(types.positive, "The difference in temperature across it, ΔT.", 1),
      },
      example: `${rodExample}
(nusselt-number (run (pde-system :mesh mesh :equations [rod])) c :east-border :length 3 :difference 3)
;=> 1`,
      run: ({ simulation, temperature, name, ...scales }) => nusseltNumber(simulation, temperature, name, scales),
    }),
    procedure({
      name: "boundary-integral",
      summary: "An expression's integral over a boundary, in any simulation.",
      positional: { simulation, expression: required(types.expression, "It is read on the boundary's faces."), name },
      example: `${shearExample}\n(boundary-integral sim u :north-border)\n;=> [2 0]`,
      run: ({ simulation, expression, name }) => types.toVector(boundaryIntegral(simulation, expression, name)),
    }),
  ],
};
