import { type Arena, withArena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import type { Survey } from "./survey.ts";

/** The least share of its column's largest entry at which a pivot that adds no fill is kept. */
const THRESHOLD = 0.005;

/** A direct solver for matrices of one pattern: LU with threshold pivoting, in an order that keeps the factors sparse. */
export class SparseLU {
  /** About how many multiplications a factorisation takes. */
  readonly work: number;
  readonly #arena: Arena;
  readonly #cells: number;
  readonly #unknowns: number;
  /** A `Factors` of engine/kernels/assembly/sparse-lu.ts. */
  readonly #description: Int32Array;
  #entries: { rows: Int32Array; values: Float64Array } | undefined;

  /** Finds the order of elimination, from the matrix's pattern alone. */
  constructor(arena: Arena, { cells, unknowns, address }: SparseMatrix) {
    this.#arena = arena;
    this.#cells = cells;
    this.#unknowns = unknowns;
    const order = arena.i32(cells);
    let cubes = cells;
    if (kernels().sparseSpread(address) < 4) {
      for (let cell = 0; cell < cells; cell++) order[cell] = cell;
    } else {
      cubes = withArena((temporary) => {
        const [depth, queue] = [temporary.i32(cells), temporary.i32(cells)];
        return kernels().orderByDissection(address, order.byteOffset, depth.byteOffset, queue.byteOffset);
      });
    }
    this.work = 8 * cubes * unknowns * unknowns * unknowns;
    const integers = (): number => arena.i32(cells * unknowns + 1).byteOffset;
    const reals = (): number => arena.f64(cells * unknowns).byteOffset;
    const columns = [integers(), integers(), integers(), reals(), integers(), integers(), order.byteOffset];
    const workingSpace = [reals(), integers(), integers(), integers(), integers()];
    this.#description = arena.i32From([0, 0, 0, ...columns, ...workingSpace]);
  }

  /** Factors a surveyed matrix, and says whether it could: a singular one has no factors. */
  factor(matrix: SparseMatrix, survey: Survey): boolean {
    // Elimination of a dominant matrix is stable without any exchange of rows.
    const threshold = survey.dominant ? 0 : THRESHOLD;
    const size = this.#cells * this.#unknowns;
    for (let step = 0; ; this.#grow(2 * matrix.values.length + size)) {
      step = kernels().luFactor(
        matrix.address,
        this.#description.byteOffset,
        matrix.weights.byteOffset,
        threshold,
        step,
      );
      if (step < 0 || step === size) return step === size;
    }
  }

  solve(b: Float64Array, x: Float64Array): void {
    kernels().luSolve(this.#description.byteOffset, this.#cells, this.#unknowns, b.byteOffset, x.byteOffset);
  }

  #grow(least: number): void {
    const old = this.#entries;
    const capacity = Math.max(least, 2 * (old?.rows.length ?? 0));
    const entries = { values: this.#arena.f64(capacity), rows: this.#arena.i32(capacity) };
    if (old) {
      entries.rows.set(old.rows);
      entries.values.set(old.values);
      this.#arena.free(old.rows);
      this.#arena.free(old.values);
    }
    this.#entries = entries;
    this.#description.set([capacity, entries.rows.byteOffset, entries.values.byteOffset]);
  }
}
