import { type Arena, withArena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import { aggregate, type Aggregation } from "./aggregation.ts";
import type { Matrix } from "./matrix.ts";
import type { SparsePattern } from "./sparse-pattern.ts";
import { type Survey, Surveyor } from "./survey.ts";
import { VectorSpace } from "./vectors.ts";

/** A matrix on any mesh, as compressed rows with one square block for each pair of coupled cells. */
export class SparseMatrix implements Matrix {
  readonly cells: number;
  readonly unknowns: number;
  readonly pattern: SparsePattern;
  readonly values: Float64Array;
  readonly space: VectorSpace;
  readonly weights: Float64Array;
  readonly address: number;
  readonly #surveyor: Surveyor;
  readonly #scratch: number;
  readonly #arena: Arena;
  #symmetric = false;
  /** With one unknown, a `Links` of engine/kernels/assembly/sparse-links.ts, which `survey` brings up to date. */
  #links: Int32Array | undefined;
  #ownLower = 0;

  /** A matrix of zeros. One that stands in for another takes its `space`. */
  constructor(arena: Arena, pattern: SparsePattern, unknowns: number, entries: number, space?: VectorSpace) {
    this.#arena = arena;
    this.cells = pattern.cells;
    this.unknowns = unknowns;
    this.pattern = pattern;
    this.values = arena.f64(entries * unknowns * unknowns);
    this.space = space ?? new VectorSpace(arena, this.cells * unknowns);
    this.weights = this.space.vector(arena);
    this.address = pattern.describe(arena, unknowns, this.values);
    this.#surveyor = new Surveyor(arena, this.cells * unknowns);
    this.#scratch = arena.f64(unknowns * (unknowns + 1)).byteOffset;
  }

  survey(): Survey {
    return this.#surveyor.survey((tally) => {
      kernels().sparseSurvey(this.address, tally, this.weights.byteOffset);
      this.#symmetric = kernels().sparseIsSymmetric(this.address) === 1;
      if (this.unknowns === 1) this.#loadLinks();
      return this.#symmetric;
    });
  }

  floats(): boolean {
    return withArena((arena) => {
      const queue = arena.i32(this.cells).byteOffset;
      const reached = arena.i32(this.cells).byteOffset;
      for (let unknown = 0; unknown < this.unknowns; unknown++) {
        if (kernels().sparseFloats(this.address, unknown, 0, queue, reached)) return true;
        if (!this.#symmetric && kernels().sparseFloats(this.address, unknown, 1, queue, reached)) return true;
      }
      return false;
    });
  }

  multiply(x: Float64Array, result: Float64Array): void {
    this.#product(x.byteOffset, 0, result.byteOffset);
  }

  residual(b: Float64Array, x: Float64Array, result: Float64Array): void {
    this.#product(x.byteOffset, b.byteOffset, result.byteOffset);
  }

  invertDiagonal(inverse: Float64Array): void {
    kernels().blocksInvert(
      this.values.byteOffset,
      this.pattern.diagonal.byteOffset,
      this.unknowns,
      this.cells,
      this.weights.byteOffset,
      inverse.byteOffset,
      this.#scratch,
    );
  }

  factor(inverse: Float64Array, relaxation: number): void {
    kernels().sparseFactor(this.address, inverse.byteOffset, this.weights.byteOffset, relaxation, this.#scratch);
  }

  sweep(inverse: Float64Array, b: Float64Array, x: Float64Array): void {
    if (this.#links) kernels().linksSweep(this.#links.byteOffset, inverse.byteOffset, b.byteOffset, x.byteOffset);
    else kernels().sparseSweep(this.address, inverse.byteOffset, b.byteOffset, x.byteOffset, this.#scratch);
  }

  coarsen(arena: Arena): Aggregation | undefined {
    return aggregate(arena, this, (pattern) => new SparseMatrix(arena, pattern, this.unknowns, pattern.entries));
  }

  toSparse(): SparseMatrix {
    return this;
  }

  #product(x: number, b: number, result: number): void {
    if (this.#links) kernels().linksProduct(this.#links.byteOffset, x, b, result);
    else kernels().sparseProduct(this.address, x, b, result);
  }

  #loadLinks(): void {
    const arena = this.#arena;
    const count = (this.pattern.entries - this.cells) / 2;
    const arrays = (): ArrayBufferView[] => [arena.i32(2 * count), arena.f64(this.cells), arena.f64(count)];
    const links = (this.#links ??= arena.i32From([this.cells, count, ...arrays().map((array) => array.byteOffset), 0]));
    links[5] = this.#symmetric ? links[4] : (this.#ownLower ||= arena.f64(count).byteOffset);
    kernels().linksLoad(this.address, links.byteOffset);
  }
}
