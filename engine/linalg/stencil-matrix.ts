import { type Arena, withArena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { Coarsening, Matrix } from "./matrix.ts";
import { SparseMatrix } from "./sparse-matrix.ts";
import { SparsePattern } from "./sparse-pattern.ts";
import { type Survey, Surveyor } from "./survey.ts";
import { VectorSpace } from "./vectors.ts";

/** The sweeps take four cells at a time, and those must not reach into the row before. */
export const SHORTEST_ROW = 4;

/** A matrix of one unknown on a grid of two or three axes, stored as its diagonals. */
export class StencilMatrix implements Matrix {
  readonly counts: readonly number[];
  readonly cells: number;
  readonly unknowns = 1;
  readonly space: VectorSpace;
  readonly weights: Float64Array;
  readonly diagonal: Float64Array;
  /** For each axis, the next cell's coefficient in each cell's row. */
  readonly upper: readonly Float64Array[];
  readonly #arena: Arena;
  /** A `Stencil` of engine/kernels/assembly/shared/matrices.ts. */
  readonly #description: Int32Array;
  readonly address: number;
  readonly #surveyor: Surveyor;
  #ownLower: readonly Float64Array[] | undefined;
  #last: { survey: Survey; connected: boolean } | undefined;

  /** A symmetric matrix of zeros. */
  constructor(arena: Arena, counts: readonly number[]) {
    const [nx, ny, nz = 1] = counts;
    this.counts = nz > 1 ? counts : [nx, ny];
    this.cells = nx * ny * nz;
    this.space = new VectorSpace(arena, this.cells, nz > 1 ? nx * ny : nx);
    this.weights = this.space.vector();
    this.diagonal = this.space.vector();
    this.upper = this.counts.map(() => this.space.vector());
    this.#arena = arena;
    this.#description = arena.i32(11);
    this.#description.set([nx, ny, nz, this.space.length, this.diagonal.byteOffset]);
    this.upper.forEach((band, axis) => (this.#description[5 + axis] = band.byteOffset));
    this.address = this.#description.byteOffset;
    this.#surveyor = new Surveyor(arena, this.cells);
    this.useLower(false);
  }

  /** Says whether the lower diagonals differ from the upper ones, and gives them: each cell's coefficient in the next's row. */
  useLower(separate: boolean): readonly Float64Array[] {
    const lower = separate ? (this.#ownLower ??= this.counts.map(() => this.space.vector(this.#arena))) : this.upper;
    lower.forEach((band, axis) => (this.#description[8 + axis] = band.byteOffset));
    return lower;
  }

  survey(): Survey {
    let flags = 0;
    const survey = this.#surveyor.survey((tally) => {
      flags = kernels().stencilSurvey(this.address, tally, this.weights.byteOffset);
      return (flags & 1) === 0;
    });
    if (survey.symmetric) this.useLower(false);
    this.#last = { survey, connected: (flags & 2) === 0 };
    return survey;
  }

  /** Whether the last survey was enough to show that it does not float. */
  get anchored(): boolean {
    const last = this.#last;
    return last !== undefined && last.connected && last.survey.symmetric && last.survey.anchored;
  }

  floats(): boolean {
    if (this.#last?.connected && this.#last.survey.symmetric) return !this.#last.survey.anchored;
    return withArena((arena) => this.toSparse(arena).floats());
  }

  multiply(x: Float64Array, result: Float64Array): void {
    kernels().stencilProduct(this.address, x.byteOffset, 0, result.byteOffset);
  }

  residual(b: Float64Array, x: Float64Array, result: Float64Array): void {
    kernels().stencilProduct(this.address, x.byteOffset, b.byteOffset, result.byteOffset);
  }

  invertDiagonal(inverse: Float64Array): void {
    kernels().blocksInvert(this.diagonal.byteOffset, 0, 1, this.cells, this.weights.byteOffset, inverse.byteOffset, 0);
  }

  factor(inverse: Float64Array, relaxation: number): void {
    kernels().stencilFactor(this.address, inverse.byteOffset, this.weights.byteOffset, relaxation);
  }

  sweep(inverse: Float64Array, b: Float64Array, x: Float64Array): void {
    kernels().stencilSweep(this.address, inverse.byteOffset, b.byteOffset, x.byteOffset);
  }

  /** By boxes where the coefficients allow it, which keeps the stencil. Across jumps and anisotropy, by aggregation. */
  coarsen(arena: Arena): Coarsening | undefined {
    return this.#coarsenByBoxes(arena) ?? this.toSparse(arena).coarsen(arena);
  }

  toSparse(arena: Arena): SparseMatrix {
    const entries = this.counts.reduce((sum, count) => sum + 2 * (this.cells - this.cells / count), this.cells);
    const pattern = new SparsePattern(arena, this.cells, entries);
    const sparse = new SparseMatrix(arena, pattern, 1, entries, this.space);
    kernels().stencilToSparse(this.address, sparse.address);
    pattern.index();
    sparse.weights.set(this.weights);
    return sparse;
  }

  #coarsenByBoxes(arena: Arena): Coarsening | undefined {
    const counts = this.counts.map((count) => Math.ceil(count / 2));
    if (counts[0] < SHORTEST_ROW) return undefined;
    const { stencilCoarsen, stencilRestrict, stencilProlong } = kernels();
    const matrix = new StencilMatrix(arena, counts);
    matrix.useLower(this.#description[5] !== this.#description[8]);
    if (!stencilCoarsen(this.address, matrix.address)) return undefined;
    return {
      matrix,
      restrict: (fine, coarse) => stencilRestrict(this.address, fine.byteOffset, coarse.byteOffset),
      prolong: (coarse, factor, fine) => stencilProlong(this.address, coarse.byteOffset, factor, fine.byteOffset),
    };
  }
}
