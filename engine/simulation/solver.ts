import type { PreconditionerName, SolveReport, SolverOptions } from "../linalg/types.ts";

const methodNames: Record<SolveReport["method"], string> = {
  relaxation: "relaxation",
  orthomin: "Orthomin",
  cg: "conjugate gradients",
  bicgstab: "BiCGStab",
  gmres: "GMRES",
  direct: "sparse LU",
};

const preconditionerNames: Record<PreconditionerName | "gauss-seidel", string> = {
  none: "no preconditioner",
  jacobi: "Jacobi",
  "gauss-seidel": "Gauss–Seidel",
  ilu: "incomplete LU",
  multigrid: "multigrid",
};

/** Such as `conjugate gradients with multigrid`. */
export function describeMethod({ method, preconditioner }: SolveReport): string {
  if (preconditioner === "transforms") return "fast transforms";
  return methodNames[method] + (method === "direct" ? "" : ` with ${preconditionerNames[preconditioner]}`);
}

/** A choice of linear solver. What its options leave out is chosen from the matrix. */
export class Solver {
  readonly typeName = "cfd/linalg.SolverDefinition";
  readonly options: SolverOptions;

  constructor(options: SolverOptions) {
    this.options = options;
  }

  summary(): string {
    const { method, preconditioner, tolerance, maxIterations } = this.options;
    const parts = [
      (method ? methodNames[method] : "chosen from the matrix") +
        (preconditioner ? ` with ${preconditionerNames[preconditioner]}` : ""),
      ...(tolerance === undefined ? [] : [`tolerance ${tolerance}`]),
      ...(maxIterations === undefined ? [] : [`at most ${maxIterations} iterations`]),
    ];
    return `#<solver ${parts.join(", ")}>`;
  }
}

/** A linear solver by method and preconditioner. */
export function linearSolver(options: SolverOptions = {}): Solver {
  return new Solver(options);
}

/** Conjugate gradients with the diagonal as preconditioner. On a matrix that is not symmetric, BiCGStab runs in its place. */
export function jacobiPreconditionedCg(options: Pick<SolverOptions, "tolerance" | "maxIterations"> = {}): Solver {
  return new Solver({ ...options, method: "cg", preconditioner: "jacobi" });
}
