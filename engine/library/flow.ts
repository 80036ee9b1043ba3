import { Expression } from "../field/expression.ts";
import { keyword } from "../lisp/values.ts";
import { inlet, outlet, slipWall, wall } from "../models/flow/conditions.ts";
import { flowSchemes, navierStokes, stokes } from "../models/flow/momentum.ts";
import { projectionForms } from "../models/flow/projection.ts";
import { incompressibleFlow } from "../models/flow/scenario.ts";
import { Solver } from "../simulation/solver.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { channelExample, unknownsExample } from "./flow-examples.ts";
import { meshType, solvableType } from "./model-arguments.ts";
import * as types from "./types.ts";

const field = types.instanceOf(Expression, "a field");
const unknowns = {
  velocity: required(
    field,
    "A prognostic vector field. Only the part of its initial value that has no divergence is kept.",
  ),
  pressure: required(
    field,
    "A prognostic scalar field: pressure over density. With no outlet, its mean stays as it began.",
  ),
};
const fluid = {
  viscosity: required(types.expression, "The kinematic viscosity. It may vary with place, time and fields."),
  force: optional(types.expression, "A vector, per unit mass: buoyancy, Coriolis, wind or drag.", 0),
};

/** An example that gives the speed midway between two plates, of which the lower stands still. */
const betweenPlates = (equation: string, upper: string, result: string): string => `${unknownsExample}
(define gap (structured-mesh :nx 2 :ny 8 :periodic [:x]))
(define momentum ${equation})
(set-boundary-conditions momentum gap :south-border (wall) :north-border ${upper})
(probe (run (incompressible-flow :mesh gap :equations [momentum])) u [0.5 0.5])
;=> ${result}`;

export const flow: Group = {
  title: "Flow",
  summary:
    "Incompressible flow of density 1. Its equation takes the four conditions here, and stands in a scenario beside any others. " +
    "A `div` by its velocity uses its flows through the faces, which have no divergence.",
  entries: [
    procedure({
      name: "navier-stokes",
      summary:
        "The equations of a fluid's velocity and pressure: ∂u/∂t + ∇·(uu) = −∇p + ∇·(ν(∇u + ∇uᵀ)) + F, and ∇·u = 0.",
      positional: unknowns,
      keywords: {
        ...fluid,
        scheme: optional(
          types.choice(...flowSchemes),
          "How momentum is carried. `:central` keeps energy, but wiggles on a coarse mesh. `:quick` damps the wiggles, " +
            "`:tvd` and `:van-leer` make no new extreme, and `:upwind` is of first order.",
          keyword("quick"),
        ),
      },
      example: betweenPlates("(navier-stokes u p :viscosity 0.1)", "(wall [2 0])", "[1 0] ± 1e-5"),
      run: ({ velocity, pressure, ...options }) => navierStokes(velocity, pressure, options),
    }),
    procedure({
      name: "stokes",
      summary: "The same without ∇·(uu), for flow that is slow, small or thick.",
      positional: unknowns,
      keywords: fluid,
      example: betweenPlates("(stokes u p :viscosity 1 :force [8 0])", "(wall)", "[1 0] ± 1e-5"),
      run: ({ velocity, pressure, ...options }) => stokes(velocity, pressure, options),
    }),
    procedure({
      name: "wall",
      summary: "The fluid moves with the wall.",
      positional: {
        velocity: optional(types.expression, "The wall's velocity, a vector. It stands still unless given one.", 0),
      },
      example: betweenPlates("(stokes u p :viscosity 1)", "(wall [1 0])", "[0.5 0] ± 1e-5"),
      run: ({ velocity }) => wall(velocity),
    }),
    procedure({
      name: "slip-wall",
      summary:
        "Nothing passes, and nothing holds the fluid back: a plane of symmetry, or a free surface that stays flat.",
      example: betweenPlates("(stokes u p :viscosity 1 :force [8 0])", "(slip-wall)", "[3 0] ± 1e-4"),
      run: () => slipWall(),
    }),
    procedure({
      name: "inlet",
      summary:
        "The fluid comes in, or leaves, at a given velocity. With no outlet, it is an error unless the inlets balance.",
      positional: { velocity: required(types.expression, "A vector, which may vary with place and time.") },
      example: `${channelExample}\n(boundary-integral sim (component u 0) :east-border)\n;=> 1`,
      run: ({ velocity }) => inlet(velocity),
    }),
    procedure({
      name: "outlet",
      summary: "The fluid is free to pass: the pressure is given, and the velocity does not change along the normal.",
      keywords: {
        pressure: optional(
          types.expression,
          "The pressure there. Where a force acts along an outlet, give the pressure that bears it.",
          0,
        ),
      },
      example: `${channelExample}\n(probe sim p [4 0.5])\n;=> 0 ± 1e-9`,
      run: (options) => outlet(options),
    }),
    procedure({
      name: "incompressible-flow",
      summary: "The scenario of a flow, and of all that it carries. A step that is too long to be stable is an error.",
      keywords: {
        mesh: required(meshType, "A flat 2D mesh, which may be cylindrical, or a solid one."),
        equations: required(
          types.vectorOf(solvableType, "a vector of equations"),
          "One from `navier-stokes` or `stokes`, and any others. They are solved in order.",
        ),
        dt: optional(types.positive, "The time step. Unless given, each is chosen to be stable and accurate."),
        method: optional(
          types.choice("projection", "simple"),
          "`:projection` needs a Cartesian mesh of boxes, and follows time even to a steady state. `:simple` takes any mesh and any " +
            "step, and solves for a steady state directly, so it may find one that is unstable. Unless given, steps are " +
            "projections where they can be, and a steady state is sought by SIMPLE unless other fields drive the flow.",
        ),
        form: optional(
          types.choice(...projectionForms),
          "How a projection renews the pressure. `:rotational` unless given.",
        ),
        timeScheme: optional(types.choice("euler", "bdf2"), "Steps of first order, or of second.", keyword("bdf2")),
        relaxation: optional(
          types.between(0, 1),
          "SIMPLE's under-relaxation of the velocity in a steady solve. It changes the way, never the answer.",
        ),
        tolerance: optional(
          types.positive,
          "When a steady solve stops: SIMPLE's scaled residual (1e-7), or the share of change that is still to come in time (1e-6).",
        ),
        maxIterations: optional(
          types.count,
          "More iterations of SIMPLE than this, in a steady solve or in one step, are an error.",
        ),
        fields: optional(
          types.vectorOf(field, "a vector of fields"),
          "Fields to hold and show, beside those that the equations use.",
        ),
        solver: optional(types.instanceOf(Solver, "a solver"), "The linear solver of the other equations."),
      },
      example: `${channelExample}\n(probe sim (component u 0) [3.5 0.5])\n;=> 1.5 ± 0.05`,
      run: (options) => incompressibleFlow(options),
    }),
  ],
};
