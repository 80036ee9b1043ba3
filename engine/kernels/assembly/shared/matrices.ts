// The layouts in which engine/linalg hands its matrices to the kernels.
import { setReal } from "./arrays";

/** Compressed rows of square blocks, each stored by columns. Rows are sorted, and the pattern is symmetric. */
@unmanaged
export class Sparse {
  cells: i32;
  unknowns: i32;
  starts: usize;
  columns: usize;
  /** For each row, the entry on the diagonal. */
  diagonal: usize;
  /** For each entry (i, j), the entry (j, i). */
  mirror: usize;
  values: usize;
}

/**
 * The diagonals of a matrix on a grid of two or three axes. Along each axis, `upper` and `lower` couple a cell with the next,
 * and are both indexed by the first of the two. Arrays and vectors have a margin of zeros, so that no loop tests for an edge.
 */
@unmanaged
export class Stencil {
  nx: i32;
  ny: i32;
  nz: i32;
  /** The number of cells, rounded up to a multiple of four. */
  length: i32;
  diagonal: usize;
  upperX: usize;
  upperY: usize;
  upperZ: usize;
  lowerX: usize;
  lowerY: usize;
  lowerZ: usize;
}

/** A sum this small beside its terms is round-off. */
export const ROUND_OFF: f64 = 8 * f64.EPSILON;

/** Beyond this ratio of a diagonal to its excess, multigrid's fewer iterations repay its set-up. */
const STIFF: f64 = 500;

export function differ(a: f64, b: f64): bool {
  return abs(a - b) > 1e-13 * abs(a);
}

/** What the rows of a matrix have shown so far. It starts as zeros; engine/linalg/survey.ts reads it. */
@unmanaged
export class Tally {
  /** Stays zero unless an entry is infinite or NaN. */
  poison: f64;
  largestRow: f64;
  largestWeight: f64;
  /** The greatest ratio of a row's other entries, in magnitude, to its diagonal. */
  coupling: f64;
  positiveRows: f64;
  negativeRows: f64;
  /** Rows with an entry of the diagonal's own sign. */
  irregularRows: f64;
  /** Rows whose sum is not zero. */
  anchoredRows: f64;
  /** Rows whose other entries come to more than all but one part in STIFF of the diagonal. */
  stiffRows: f64;

  /** Takes in a row by its diagonal, and the sum and summed magnitudes of the rest. Stores its weight in a squared norm. */
  @inline add(weights: usize, row: i32, diagonal: f64, sum: f64, magnitude: f64): void {
    const own = abs(diagonal);
    const size = own > magnitude ? own : magnitude;
    const weight = size > 0 ? 1 / size : Infinity;
    setReal(weights, row, weight * weight);
    if (!(own + magnitude < Infinity)) this.poison = 1;
    if (size > this.largestRow) this.largestRow = size;
    if (weight > this.largestWeight) this.largestWeight = weight;
    if (magnitude > this.coupling * own) this.coupling = magnitude / own;
    if (diagonal > 0) this.positiveRows += 1;
    else if (diagonal < 0) this.negativeRows += 1;
    if (magnitude + (diagonal > 0 ? sum : -sum) > 1e-6 * magnitude) this.irregularRows += 1;
    if (abs(diagonal + sum) > ROUND_OFF * size) this.anchoredRows += 1;
    if (magnitude > (1 - 1 / STIFF) * own) this.stiffRows += 1;
  }
}
