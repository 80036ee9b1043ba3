import type { Arena } from "../kernels/arena.ts";

/** What one pass over a matrix's rows shows. */
export interface Survey {
  readonly finite: boolean;
  readonly symmetric: boolean;
  /** The largest row's size over the smallest's. Infinite if a row is empty. */
  readonly contrast: number;
  /** The greatest ratio of a row's other entries to its diagonal: 0 for a diagonal matrix, under 1 for a dominant one. */
  readonly coupling: number;
  /** A bound on the error over the weighted residual, which only a dominant matrix has. Otherwise infinite. */
  readonly stiffness: number;
  /** How many rows have so little to spare on the diagonal that an error spreads far through them. */
  readonly stiffRows: number;
  /** Whether, as for diffusion, the diagonal has one sign and is at least as large as the rest of its row. */
  readonly dominant: boolean;
  /** Whether, besides, every other entry has the opposite sign. */
  readonly monotone: boolean;
  /** Whether some row's sum is not zero. */
  readonly anchored: boolean;
}

/** Runs a kernel that fills in a `Tally` (engine/kernels/assembly/shared/matrices.ts), and reads it. */
export class Surveyor {
  readonly #tally: Float64Array;
  readonly #rows: number;

  constructor(arena: Arena, rows: number) {
    this.#tally = arena.f64(9);
    this.#rows = rows;
  }

  /** `pass` is given the tally's address, and says whether the matrix is symmetric. */
  survey(pass: (tally: number) => boolean): Survey {
    const symmetric = pass(this.#tally.fill(0).byteOffset);
    const [poison, largestRow, largestWeight, coupling, positiveRows, negativeRows, irregularRows, anchoredRows] =
      this.#tally;
    const dominant = Math.max(positiveRows, negativeRows) === this.#rows && coupling <= 1 + 1e-9;
    return {
      finite: poison === 0,
      symmetric,
      contrast: largestRow > 0 ? largestRow * largestWeight : Infinity,
      coupling,
      stiffness: coupling < 1 ? 1 / (1 - coupling) : Infinity,
      stiffRows: this.#tally[8],
      dominant,
      monotone: dominant && irregularRows === 0,
      anchored: anchoredRows > 0,
    };
  }
}
