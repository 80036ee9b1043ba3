import type { Preconditioner } from "./matrix.ts";
import type { Progress } from "./progress.ts";
import type { LinearOperator } from "./types.ts";
import {
  advance,
  combine,
  copy,
  dot,
  fill,
  multiply,
  scale,
  type VectorSpace,
  weightedDot,
  weightedNorm,
} from "./vectors.ts";

/** A system as an iterative method sees it. Residuals are measured with `weights`. */
export interface System {
  readonly apply: LinearOperator;
  readonly precondition: Preconditioner;
  readonly space: VectorSpace;
  readonly weights: Float64Array;
}

/**
 * Improves `x`, whose residual is `r`, until `progress` says to stop or the method breaks down. It may spoil `r`. Every method
 * here is flexible: the preconditioner may vary from call to call, as a multigrid K-cycle does.
 */
export type Iteration = (system: System, x: Float64Array, r: Float64Array, progress: Progress) => void;

/** Conjugate gradients, for a symmetric definite matrix of either sign (Notay 2000). */
export const conjugateGradients: Iteration = ({ apply, precondition, space, weights }, x, r, progress) => {
  const [direction, image, z] = [space.scratch(0), space.scratch(1), space.scratch(2)];
  precondition(r, direction);
  for (;;) {
    apply(direction, image);
    const curvature = dot(direction, image);
    const step = dot(direction, r) / curvature;
    if (!Number.isFinite(step) || progress.step(advance(x, r, step, direction, image, weights))) return;
    precondition(r, z);
    const share = -dot(z, image) / curvature;
    if (!Number.isFinite(share)) return;
    combine(direction, 1, z, share, direction);
  }
};

/** BiCGStab (van der Vorst 1992). It starts afresh where its two sequences become orthogonal. */
export const stabilisedBiconjugateGradients: Iteration = ({ apply, precondition, space, weights }, x, r, progress) => {
  const [shadow, direction, image, z, zImage] = [0, 1, 2, 3, 4].map((index) => space.scratch(index));
  for (;;) {
    multiply(shadow, weights, r);
    copy(direction, r);
    let rho = dot(shadow, r);
    const shadowNorm = Math.sqrt(rho);
    for (;;) {
      precondition(direction, z);
      apply(z, image);
      const alpha = rho / dot(shadow, image);
      if (!Number.isFinite(alpha)) return;
      const halfway = advance(x, r, alpha, z, image, weights);
      if (progress.isGoal(halfway) && progress.step(halfway)) return;
      precondition(r, z);
      apply(z, zImage);
      const omega = weightedDot(zImage, r, weights) / weightedDot(zImage, zImage, weights);
      if (!Number.isFinite(omega)) return;
      const norm = advance(x, r, omega, z, zImage, weights);
      if (progress.step(norm)) return;
      const next = dot(shadow, r);
      const beta = (next / rho) * (alpha / omega);
      if (!Number.isFinite(beta) || Math.abs(next) < 1e-14 * shadowNorm * norm) break;
      rho = next;
      combine(direction, 1, direction, -omega, image);
      combine(direction, 1, r, beta, direction);
    }
  }
};

/** The steps between GMRES's restarts: it keeps two vectors for each. */
function restartLength(space: VectorSpace): number {
  return Math.max(10, Math.min(50, Math.floor(1e7 / space.length)));
}

/** One run of GMRES up to its restart, which leaves the new residual in `r`. Says whether another should follow. */
function gmresCycle(system: System, x: Float64Array, r: Float64Array, progress: Progress): boolean {
  const { apply, precondition, space, weights } = system;
  const basis = (k: number): Float64Array => space.scratch(2 * k);
  const direction = (k: number): Float64Array => space.scratch(2 * k + 1);
  // The Hessenberg matrix's columns and the right-hand side, both turned by the rotations that make the first triangular.
  const columns: number[][] = [];
  const target = [weightedNorm(r, weights)];
  const rotations: [cosine: number, sine: number][] = [];
  if (!Number.isFinite(1 / target[0])) return false;
  scale(basis(0), 1 / target[0], r);
  let goOn = true;
  for (let k = 0; goOn && k < restartLength(space); k++) {
    const next = basis(k + 1);
    precondition(basis(k), direction(k));
    apply(direction(k), next);
    const column: number[] = [];
    for (let j = 0; j <= k; j++) {
      column[j] = weightedDot(basis(j), next, weights);
      if (!Number.isFinite(column[j])) return false;
      combine(next, 1, next, -column[j], basis(j));
    }
    const height = weightedNorm(next, weights);
    rotations.forEach(([cosine, sine], j) => {
      [column[j], column[j + 1]] = [
        cosine * column[j] + sine * column[j + 1],
        cosine * column[j + 1] - sine * column[j],
      ];
    });
    const length = Math.sqrt(column[k] * column[k] + height * height);
    if (!(length > 0 && length < Infinity)) {
      goOn = false;
      break;
    }
    const [cosine, sine] = (rotations[k] = [column[k] / length, height / length]);
    column[k] = length;
    columns.push(column);
    [target[k], target[k + 1]] = [cosine * target[k], -sine * target[k]];
    goOn = !progress.step(Math.abs(target[k + 1])) && Number.isFinite(1 / height);
    if (goOn) scale(next, 1 / height, next);
  }
  for (let k = columns.length - 1; k >= 0; k--) {
    const step = target[k] / columns[k][k];
    if (!Number.isFinite(step)) return false;
    for (let j = 0; j < k; j++) target[j] -= step * columns[k][j];
    combine(x, 1, x, step, direction(k));
  }
  if (!goOn) return false;
  // Turning the rotations back gives the residual from the basis, with no product, and below the round-off of b − A·x.
  let share = target[columns.length];
  fill(r, 0);
  for (let k = columns.length - 1; k >= 0; k--) {
    combine(r, 1, r, rotations[k][0] * share, basis(k + 1));
    share *= -rotations[k][1];
  }
  combine(r, 1, r, share, basis(0));
  return true;
}

/** Restarted flexible GMRES (Saad 1993). */
export const generalisedMinimalResidual: Iteration = (system, x, r, progress) => {
  while (gmresCycle(system, x, r, progress));
};

/** One step of iterative refinement, for a preconditioner that is exact but for round-off, and can work in place. */
export const refinement: Iteration = ({ precondition }, x, r, progress) => {
  precondition(r, r);
  combine(x, 1, x, 1, r);
  progress.step(0);
};
