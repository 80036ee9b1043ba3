import { Expression } from "../field/expression.ts";
import { EngineError } from "../kernels/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { keyword, Procedure } from "../lisp/values.ts";
import { passiveTransport, pdeSystem } from "../simulation/scenario.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { jacobiPreconditionedCg, linearSolver, Solver } from "../simulation/solver.ts";
import type { Context } from "./context.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { growthExample, measuredIn, meshType, rodExample, solvableType } from "./model-arguments.ts";
import * as types from "./types.ts";

const fraction = types.satisfying<number>(
  "a number between 0 and 1",
  (value) => typeof value === "number" && value > 0 && value < 1,
);

const duration = measuredIn("s", types.positive);

const limits = {
  tolerance: optional(
    fraction,
    "By how much the residual must fall from its size at the start of the solve. 1e-8 unless given.",
  ),
  maxIterations: optional(types.count, "A solve that needs more is an error."),
};

const common = {
  mesh: required(meshType, "The mesh."),
  equations: required(
    types.vectorOf(solvableType, "a vector of equations"),
    "They are solved in order, each seeing the latest values.",
  ),
  fields: optional(
    types.vectorOf(types.instanceOf(Expression, "a field"), "a vector of fields"),
    "Fields to hold and show, beside those that the equations use.",
  ),
  solver: optional(
    types.instanceOf(Solver, "a solver"),
    "The linear solver. Unless given, one is chosen from each matrix.",
  ),
};

function stepChooser(choose: Procedure, context: Context): (simulation: Simulation) => number {
  return (simulation) => {
    const dt = context.callNow(choose, [simulation]);
    const seconds = measuredIn("s", types.anyNumber).convert(dt);
    if (seconds !== undefined) return seconds;
    throw new EngineError(`The procedure for :dt must give a number, but gave ${printBriefly(dt)}.`);
  };
}

const solved = (solver: string): string => `${rodExample}
(define solver ${solver})
(value (run (pde-system :mesh mesh :equations [rod] :solver solver)) c)
;=> [0.5 1.5 2.5]`;

export const scenarios: Group = {
  title: "Scenarios and solvers",
  summary: "A scenario puts equations on a mesh and says how to solve them. It holds no arrays until it starts.",
  entries: [
    procedure({
      name: "pde-system",
      summary: "The general scenario: any equations, steady or in time.",
      keywords: {
        ...common,
        dt: optional(
          types.either(duration, types.callable),
          "The time step, or a procedure of the simulation that gives it before each step. With `:step-tolerance`, only the first one.",
        ),
        algorithm: optional(
          types.callable,
          "A procedure of the simulation that does each step's solving, with `sweep!` and `set-value!`. The step has begun when it is called.",
        ),
        sweeps: optional(
          types.count,
          "How often a step solves the equations: once unless given. With `:sweep-tolerance`, the most times that it may.",
        ),
        sweepTolerance: optional(
          types.positive,
          "Sweep until each equation's residual has fallen by this factor. Not getting there is an error.",
        ),
        timeScheme: optional(
          types.choice("euler", "bdf2"),
          "Backward Euler, or the second-order backward difference.",
          keyword("euler"),
        ),
        method: optional(
          types.choice("picard", "newton"),
          "`:picard` takes coefficients at their latest values. `:newton` puts their derivatives into the matrix too.",
          keyword("picard"),
        ),
        relaxation: optional(
          types.positive,
          "Each matrix's diagonal is divided by this, so that below 1 a solve goes only part of the way.",
          1,
        ),
        stepTolerance: optional(
          fraction,
          "Choose each step's length so that its error is at most this share of the range that each field has covered.",
        ),
      },
      example: `${growthExample}\n(value (run scenario :until 2) c)\n;=> [2]`,
      run: ({ dt, algorithm, ...options }, context) =>
        pdeSystem({
          ...options,
          dt: dt instanceof Procedure ? stepChooser(dt, context) : dt,
          algorithm: algorithm && ((simulation) => void context.callNow(algorithm, [simulation])),
        }),
    }),
    procedure({
      name: "passive-transport",
      summary: "A scenario for fields carried by a given flow. Each equation is solved once a step.",
      keywords: { ...common, dt: optional(duration, "The time step.", 0.02) },
      example: `(define mesh (structured-mesh :nx 10 :ny 5))
(define dye (prognostic-scalar-field "dye"))
(define drift (equation dye (ddt dye) (div dye 1 [1 0]) (scalar-point-src [0 0] 2)))
(set-boundary-conditions drift mesh :default (scalar-flux 0))
(integral (run (passive-transport :mesh mesh :equations [drift]) :steps 25) dye)
;=> 1`,
      run: (options) => passiveTransport(options),
    }),
    procedure({
      name: "linear-solver",
      summary: "A linear solver by method and preconditioner. What is left out is chosen from the matrix.",
      keywords: {
        method: optional(
          types.choice("cg", "bicgstab", "gmres", "direct"),
          "A Krylov method, or sparse elimination. On a matrix that is not symmetric, BiCGStab runs in place of `:cg`.",
        ),
        preconditioner: optional(
          types.choice("none", "jacobi", "ilu", "multigrid"),
          "`:ilu` is an incomplete factorisation, which is Cholesky's on a symmetric matrix.",
        ),
        ...limits,
      },
      example: solved("(linear-solver :method :gmres :preconditioner :ilu :tolerance 1e-12)"),
      run: (options) => linearSolver(options),
    }),
    procedure({
      name: "jacobi-preconditioned-cg",
      summary:
        "Conjugate gradients with the diagonal as preconditioner. On a matrix that is not symmetric, BiCGStab runs in its place, and a note says so.",
      keywords: limits,
      example: solved("(jacobi-preconditioned-cg :max-iterations 100 :tolerance 1e-10)"),
      run: (options) => jacobiPreconditionedCg(options),
    }),
  ],
};
