import type { Arena } from "../kernels/arena.ts";
import type { Matrix, Preconditioner } from "./matrix.ts";
import { SparseLU } from "./sparse-lu.ts";
import type { Survey } from "./survey.ts";
import { combine, dot, fill, scale, weightedDot } from "./vectors.ts";

/** A level with no more rows than this is solved directly. */
const COARSEST = 300;
/** A correction that is constant on each group is too small for a smooth error, by up to a half (Braess 1995). */
const OVERCORRECTION = 1.5;
/** Each level may cost this share of the level above, over all its visits. */
const WORK_SHARE = 0.65;
/** Dropped fill strengthens the smoother's diagonal. Without that it leaves some rough errors undamped (Wittum 1989). */
const RELAXATION = -0.5;

/** Two steps of a Krylov method on a coarse level, which keeps the convergence from worsening with the number of levels. */
function accelerated(matrix: Matrix, cycle: Preconditioner): Preconditioner {
  const [image, second, secondImage] = [0, 1, 2].map((index) => matrix.space.scratch(index));
  // A scalar's steps are Galerkin's. Coupled equations have no energy, so theirs make the residual least.
  const scalar = matrix.unknowns === 1;
  const product = scalar ? dot : (a: Float64Array, b: Float64Array): number => weightedDot(a, b, matrix.weights);
  return (b, x) => {
    cycle(b, x);
    matrix.multiply(x, image);
    const test = scalar ? x : image;
    const curvature = product(test, image);
    const step = product(test, b) / curvature;
    if (!Number.isFinite(step)) return;
    combine(b, 1, b, -step, image);
    cycle(b, second);
    matrix.multiply(second, secondImage);
    const secondTest = scalar ? second : secondImage;
    const overlap = product(test, secondImage) / curvature;
    const own = product(secondTest, secondImage);
    const remainder = own - overlap * product(secondTest, image);
    const secondStep = product(secondTest, b) / remainder;
    const independent = Number.isFinite(secondStep) && Math.abs(remainder) > 1e-10 * Math.abs(own);
    if (independent) combine(x, step - overlap * secondStep, x, secondStep, second);
    else scale(x, step, x);
  };
}

function direct(arena: Arena, matrix: Matrix, survey: Survey): Preconditioner | undefined {
  const sparse = matrix.toSparse(arena);
  const factors = new SparseLU(arena, sparse);
  return factors.factor(sparse, survey) ? (b, x) => factors.solve(b, x) : undefined;
}

/** One cycle from this level down. `allowance` is how many cells the level may work on for each visit that it gets. */
function cycleFrom(
  arena: Arena,
  matrix: Matrix,
  survey: Survey,
  allowance: number,
  rough = false,
): { cycle: Preconditioner; exact: boolean } {
  const small = matrix.cells * matrix.unknowns <= COARSEST;
  const coarsening = small ? undefined : matrix.coarsen(arena);
  const exact = small ? direct(arena, matrix, survey) : undefined;
  if (exact) return { cycle: exact, exact: true };

  const pivots = matrix.unknowns === 1 ? matrix.space.vector(arena) : arena.f64(matrix.space.length * matrix.unknowns);
  matrix.factor(pivots, survey.dominant ? RELAXATION : 0);
  if (!coarsening) return { cycle: (b, x) => matrix.sweep(pivots, b, x), exact: false };

  const coarse = coarsening.matrix;
  const coarseSurvey = coarse.survey();
  const repays = !rough || coarseSurvey.stiffRows > 0;
  const visits = repays && 2 * coarse.cells <= WORK_SHARE * allowance ? 2 : 1;
  const below = cycleFrom(arena, coarse, coarseSurvey, (WORK_SHARE * allowance) / visits, rough && visits === 1);
  const solveCoarse = visits === 2 && !below.exact ? accelerated(coarse, below.cycle) : below.cycle;
  const factor = visits === 2 || below.exact ? OVERCORRECTION : 1;
  const residual = matrix.space.vector(arena);
  const [coarseResidual, correction] = [coarse.space.vector(), coarse.space.vector()];
  const cycle: Preconditioner = (b, x) => {
    if (rough) {
      fill(x, 0);
    } else {
      matrix.sweep(pivots, b, x);
      matrix.residual(b, x, residual);
    }
    coarsening.restrict(rough ? b : residual, coarseResidual);
    solveCoarse(coarseResidual, correction);
    coarsening.prolong(correction, factor, x);
    matrix.residual(b, x, residual);
    matrix.sweep(pivots, residual, residual);
    combine(x, 1, x, 1, residual);
  };
  return { cycle, exact: false };
}

/**
 * Aggregation multigrid with incomplete LU as its smoother and K-cycles (Notay and Vassilevski 2008). A `rough` cycle smooths only
 * on its way up, and visits a level twice only if that is stiff, which is as good where the matrix itself only resembles the true system.
 */
export function multigrid(arena: Arena, matrix: Matrix, survey: Survey, rough = false): Preconditioner {
  return cycleFrom(arena, matrix, survey, matrix.cells, rough).cycle;
}
