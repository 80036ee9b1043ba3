import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";

/** Which entries a sparse matrix has: sorted rows, with (j, i) wherever there is (i, j), and every diagonal. */
export class SparsePattern {
  readonly cells: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  /** For each row, the entry on the diagonal. */
  readonly diagonal: Int32Array;
  /** For each entry (i, j), the entry (j, i). */
  readonly mirror: Int32Array;
  /** The address of a description without values. */
  readonly address: number;

  /** An empty pattern with room for that many entries. Fill `starts` and `columns`, then call `index`. */
  constructor(arena: Arena, cells: number, room: number) {
    this.cells = cells;
    this.starts = arena.i32(cells + 2);
    this.columns = arena.i32(room);
    this.diagonal = arena.i32(cells);
    this.mirror = arena.i32(room);
    this.address = this.describe(arena, 1);
  }

  get entries(): number {
    return this.starts[this.cells];
  }

  index(): void {
    kernels().sparseIndex(this.address);
  }

  /** The address of a `Sparse` (engine/kernels/assembly/shared/matrices.ts) with this pattern. */
  describe(arena: Arena, unknowns: number, values?: Float64Array): number {
    const arrays = [this.starts, this.columns, this.diagonal, this.mirror, values];
    return arena.i32From([this.cells, unknowns, ...arrays.map((array) => array?.byteOffset ?? 0)]).byteOffset;
  }
}
