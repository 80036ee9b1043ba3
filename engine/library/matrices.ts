import { equationsOf, type Solvable } from "../equation/equation.ts";
import { EngineError } from "../kernels/errors.ts";
import type { SolveReport } from "../linalg/types.ts";
import type { Matrix } from "../simulation/inspect.ts";
import type { ResidualHistory } from "../simulation/instance.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { describeMethod } from "../simulation/solver.ts";
import { procedure, required, type Group } from "./entry.ts";
import { rodExample, simulationArgument as simulation, solvableType } from "./model-arguments.ts";
import { solveKeywords as keywords } from "./simulations.ts";
import * as types from "./types.ts";

const positional = {
  simulation,
  equation: required(solvableType, "An equation or coupled equations, taken at the present values."),
};

const MOST_DENSE_ROWS = 2000;

function dense({ size, rows, columns, values }: Matrix): Float64Array[] {
  if (size > MOST_DENSE_ROWS)
    throw new EngineError(
      `The matrix has ${size} rows, and at most ${MOST_DENSE_ROWS} are given in full. Use matrix-entries.`,
    );
  const table = Array.from({ length: size }, () => new Float64Array(size));
  values.forEach((value, k) => (table[rows[k]][columns[k]] = value));
  return table;
}

function historyOf(simulation: Simulation, equation: Solvable): ResidualHistory | undefined {
  const names = equationsOf(equation).map(({ field }) => field.form.name);
  return simulation.residualHistory.find((history) => history.equation === names.join(", "));
}

function lastSolve(simulation: Simulation, equation: Solvable): SolveReport {
  const report = historyOf(simulation, equation)?.lastSolve;
  if (!report) throw new EngineError("This simulation has not solved that equation by itself yet.");
  return report;
}

const started = `${rodExample}\n(define sim (start (pde-system :mesh mesh :equations [rod])))`;

export const matrices: Group = {
  title: "The linear system",
  summary:
    "An equation becomes Lφ = b: `ddt + div − laplacian − sources`, integrated over each cell. Rows run over all cells of one unknown, then the next.",
  entries: [
    procedure({
      name: "matrix-of",
      summary: "The matrix L, as a vector of rows.",
      positional,
      keywords,
      example: `${started}\n(matrix-of sim rod)\n;=> [[3 -1 0] [-1 2 -1] [0 -1 3]]`,
      run: ({ simulation, equation, ...options }) => types.toVector(dense(simulation.matrix(equation, options))),
    }),
    procedure({
      name: "matrix-entries",
      summary: "The entries of L that are not zero, as three vectors: their rows, their columns and their values.",
      positional,
      keywords,
      example: `${started}\n(matrix-entries sim rod)\n;=> [[0 0 1 1 1 2 2] [0 1 0 1 2 1 2] [3 -1 -1 2 -1 -1 3]]`,
      run({ simulation, equation, ...options }) {
        const { rows, columns, values } = simulation.matrix(equation, options);
        return types.toVector([rows, columns, values]);
      },
    }),
    procedure({
      name: "matrix-diagonal",
      summary: "The diagonal of L, leaving out what a correction for skewed faces adds to it.",
      positional,
      keywords,
      example: `${started}\n(matrix-diagonal sim rod :relaxation 0.5)\n;=> [6 4 6]`,
      run: ({ simulation, equation, ...options }) => types.toVector(simulation.diagonal(equation, options)),
    }),
    procedure({
      name: "right-hand-side",
      summary: "The vector b.",
      positional,
      keywords,
      example: `${started}\n(right-hand-side sim rod)\n;=> [0 0 6]`,
      run: ({ simulation, equation, ...options }) => types.toVector(simulation.matrix(equation, options).rightHandSide),
    }),
    procedure({
      name: "residual-of",
      summary: "The vector Lφ − b. `sweep!` gives its Euclidean norm.",
      positional,
      example: `${started}\n(residual-of sim rod)\n;=> [0 0 -6]`,
      run: ({ simulation, equation }) => types.toVector(simulation.residual(equation)),
    }),
    procedure({
      name: "error-of",
      summary: "The e of Le = Lφ − b: what a sweep would subtract from the fields. It leaves them alone.",
      positional,
      keywords,
      example: `${started}\n(error-of sim rod)\n;=> [-0.5 -1.5 -2.5]`,
      run: ({ simulation, equation, ...options }) => types.toVector(simulation.error(equation, options)),
    }),
    procedure({
      name: "residual-history",
      summary:
        "The norm of an equation's residual before each solve so far. A long run keeps the latest 10,000 or more.",
      positional,
      example: `${started}\n(define first (sweep! sim rod))\n(residual-history sim rod)\n;=> [6]`,
      run: ({ simulation, equation }) => [...(historyOf(simulation, equation)?.residuals ?? [])],
    }),
    procedure({
      name: "solver-used",
      summary: "The method and preconditioner of an equation's last linear solve, in words.",
      positional,
      example: `${started}\n(define first (sweep! sim rod))\n(solver-used sim rod)\n;=> "sparse LU"`,
      run: ({ simulation, equation }) => describeMethod(lastSolve(simulation, equation)),
    }),
    procedure({
      name: "solver-iterations",
      summary: "How many iterations an equation's last linear solve took.",
      positional,
      example: `${started}\n(define first (sweep! sim rod))\n(solver-iterations sim rod)\n;=> 1`,
      run: ({ simulation, equation }) => lastSolve(simulation, equation).iterations,
    }),
  ],
};
