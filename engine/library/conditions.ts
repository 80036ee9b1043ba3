import {
  BoundaryCondition,
  scalarDirichlet,
  scalarFlux,
  scalarNeumann,
  scalarOutflow,
  scalarRobin,
} from "../equation/conditions.ts";
import { setBoundaryConditions } from "../equation/equation.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { equationType, meshType, rodExample } from "./model-arguments.ts";
import * as types from "./types.ts";

const conditionType = types.instanceOf(BoundaryCondition, "a boundary condition, such as (scalar-dirichlet 0)");

/** An example that gives the value at the east end of a unit rod whose west end is held at 1. */
function eastEnd(condition: string, result: number): string {
  return `(define mesh (structured-mesh :nx 4))
(define c (prognostic-scalar-field "c"))
(define rod (equation c (laplacian c 2)))
(set-boundary-conditions rod mesh
  :west-border (scalar-dirichlet 1) :east-border ${condition})
(probe (run (pde-system :mesh mesh :equations [rod])) c [1])
;=> ${result}`;
}

export const conditions: Group = {
  title: "Boundary conditions",
  summary:
    "What holds on each boundary, with n the outward normal. A value may vary with place and time, and with fields, which mean their values on the wall. For a vector field it may be a vector.",
  entries: [
    procedure({
      name: "set-boundary-conditions",
      summary:
        "Gives an equation its conditions, in place of any it had, and gives the equation back. A simulation keeps those that it started with.",
      positional: {
        equation: required(equationType, "The equation."),
        mesh: required(
          meshType,
          "A mesh to check the names against. The equation then runs on any mesh with those names.",
        ),
      },
      named: {
        conditions: optional(
          types.either(conditionType, types.vectorOf(conditionType, "a vector of them")),
          "A boundary's name, or `:default` for all the rest, and its condition. Where boundaries overlap, the later holds. An equation of fourth or higher order takes a vector: one for the field, then one for each inner `laplacian`.",
        ),
      },
      example: `${rodExample}
(set-boundary-conditions rod mesh :west-border (scalar-dirichlet 0))
;=> error: "c" has no condition on :east-border`,
      run: ({ equation, mesh, conditions }) =>
        setBoundaryConditions(equation, mesh, conditions as Map<string, BoundaryCondition>),
    }),
    procedure({
      name: "scalar-dirichlet",
      summary: "φ = value on the wall.",
      positional: { value: required(types.expression, "The value.") },
      example: eastEnd("(scalar-dirichlet 3)", 3),
      run: ({ value }) => scalarDirichlet(value),
    }),
    procedure({
      name: "scalar-neumann",
      summary: "∂φ/∂n = gradient. Flow through the face carries the wall's value.",
      positional: { gradient: required(types.expression, "The slope along the outward normal.") },
      example: eastEnd("(scalar-neumann 3)", 4),
      run: ({ gradient }) => scalarNeumann(gradient),
    }),
    procedure({
      name: "scalar-outflow",
      summary: "∂φ/∂n = 0, for an outlet: nothing diffuses through it, and the flow carries the field out.",
      example: eastEnd("(scalar-outflow)", 1),
      run: () => scalarOutflow(),
    }),
    procedure({
      name: "scalar-flux",
      summary: "The whole flux into the domain, carried and diffused together. 0 seals the wall.",
      positional: { flux: required(types.expression, "The amount that enters per unit area and time.") },
      example: eastEnd("(scalar-flux 3)", 2.5),
      run: ({ flux }) => scalarFlux(flux),
    }),
    procedure({
      name: "scalar-robin",
      summary:
        "aφ + b ∂φ/∂n = g. A wall of conductivity k, cooled with a coefficient h by a fluid at T, has a = h, b = k and g = hT.",
      positional: {
        a: required(types.expression, "The factor of the value."),
        b: required(types.expression, "The factor of the outward slope."),
        g: required(types.expression, "The right-hand side."),
      },
      example: eastEnd("(scalar-robin 2 2 0)", 0.5),
      run: ({ a, b, g }) => scalarRobin(a, b, g),
    }),
  ],
};
