import type { Budget } from "./progress.ts";
import type { Survey } from "./survey.ts";
import type { Method, PreconditionerName, SolveReport, SolverOptions } from "./types.ts";

/** One way to solve a system. */
export interface Attempt {
  readonly method: SolveReport["method"];
  readonly preconditioner: SolveReport["preconditioner"];
  readonly budget: Budget;
  /** Skip a direct solve that would take more multiplications than this. */
  readonly mostWork?: number;
  readonly note?: string;
}

/** What the choice of method rests on. */
export interface Problem {
  readonly survey: Survey;
  readonly cells: number;
  readonly unknowns: number;
  /** Whether elimination fills next to nothing, as in 1D. */
  readonly narrow: boolean;
  /** Whether it is stored as the diagonals of a grid. */
  readonly banded: boolean;
  /** Whether fast transforms can invert the matrix. */
  even(): boolean;
  /** Whether the true system is an operator that the matrix only resembles. */
  readonly approximate: boolean;
  /** Whether that operator is stored, as a wide matrix. */
  readonly wide: boolean;
}

/** Up to this many rows, elimination is about as quick as iterating. */
const SMALL = 256;
/** A matrix is stiff if this share of its rows are. A few, as in slivers or along a front, cost an iteration or two. */
const STIFF_SHARE = 0.25;
/** Up to this stiffness, a few sweeps of incomplete LU cost less than one pair of transforms. */
const EASY = 2;
/** Up to these, relaxation by incomplete LU may beat conjugate gradients, and BiCGStab. */
const RELAXES = { symmetric: 3, other: 12 };
/** From this many cells up, a wide matrix is too large for the cache, and repays a copy in single precision. */
const LEAN = 10_000;
const DEFAULT_ITERATIONS = 10_000;
/** About a minute's elimination. */
const MOST_WORK = 5e10;

/** Whether a wide matrix with this near part is a large one of diffusion, over a step that is not very long. */
export function isLean({ symmetric, monotone, stiffRows }: Survey, cells: number): boolean {
  return cells >= LEAN && symmetric && monotone && stiffRows <= STIFF_SHARE * cells;
}

/** Whether multigrid comes first. Where each product is dear, as an operator's is, it repays its set-up sooner. */
function isElliptic({ survey, cells, unknowns, approximate }: Problem): boolean {
  const stiff = survey.stiffRows > STIFF_SHARE * cells || (approximate && survey.stiffness > 100);
  return unknowns === 1 && survey.coupling < 1.5 && stiff;
}

function krylovFor({ survey, unknowns, approximate }: Problem, preconditioner: PreconditionerName): Method {
  if (approximate) return "gmres";
  if (survey.symmetric && survey.dominant && unknowns === 1) return "cg";
  return preconditioner === "multigrid" ? "gmres" : "bicgstab";
}

function asked(problem: Problem, options: SolverOptions): Attempt {
  const budget = { iterations: options.maxIterations ?? DEFAULT_ITERATIONS };
  if (options.method === "direct") return { method: "direct", preconditioner: "none", budget };
  const preconditioner = options.preconditioner ?? (isElliptic(problem) ? "multigrid" : "ilu");
  const method = options.method ?? krylovFor(problem, preconditioner);
  if (method === "cg" && (problem.approximate || !problem.survey.symmetric)) {
    const note = "The matrix is not symmetric, so BiCGStab was used in place of conjugate gradients.";
    return { method: "bicgstab", preconditioner, budget, note };
  }
  return { method, preconditioner, budget };
}

/** The attempts to make, cheapest first, until one succeeds. A method or preconditioner that the user named is the only one. */
export function plan(problem: Problem, options: SolverOptions): Attempt[] {
  if (options.method ?? options.preconditioner) return [asked(problem, options)];
  const { survey, cells, unknowns, narrow } = problem;
  const budget = (iterations: number, patience?: number): Budget => ({
    iterations: options.maxIterations ?? iterations,
    patience,
  });
  const iterate = (preconditioner: PreconditionerName, iterations: number, patience: number): Attempt => ({
    method: krylovFor(problem, preconditioner),
    preconditioner,
    budget: budget(iterations, patience),
  });
  const direct: Attempt = { method: "direct", preconditioner: "none", budget: budget(2000, 500) };
  if (survey.coupling === 0) return [iterate("jacobi", 100, 10), direct];
  if (narrow || cells * unknowns <= SMALL) return [direct];
  const transforms = survey.stiffness > EASY && !problem.approximate && problem.even();
  const mild = survey.monotone && survey.stiffness <= (survey.symmetric ? RELAXES.symmetric : RELAXES.other);
  const relaxes = mild && problem.banded && !problem.approximate;
  const lean = problem.wide && isLean(survey, cells);
  const smoother = isElliptic(problem) ? "multigrid" : "gauss-seidel";
  return [
    ...(lean ? [{ method: "orthomin", preconditioner: smoother, budget: budget(150, 10) } as const] : []),
    ...(transforms ? [{ ...direct, preconditioner: "transforms" } as const] : []),
    ...(relaxes ? [{ method: "relaxation", preconditioner: "ilu", budget: budget(50) } as const] : []),
    ...(isElliptic(problem) ? [] : [iterate("ilu", 300, 20)]),
    iterate("multigrid", 300, 25),
    { ...direct, mostWork: MOST_WORK },
    { method: "gmres", preconditioner: "ilu", budget: budget(DEFAULT_ITERATIONS, 1000) },
  ];
}
