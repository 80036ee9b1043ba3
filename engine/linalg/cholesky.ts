import { type Arena, withArena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import { SparsePattern } from "./sparse-pattern.ts";
import type { Connectivity } from "./types.ts";

interface Neighbours {
  readonly starts: Int32Array;
  readonly cells: Int32Array;
}

function neighboursOf({ cells: count, owner, neighbour }: Connectivity): Neighbours {
  const starts = new Int32Array(count + 2);
  for (const side of [owner, neighbour]) for (const cell of side) starts[cell + 2]++;
  for (let cell = 2; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
  const cells = new Int32Array(2 * owner.length);
  for (let face = 0; face < owner.length; face++) {
    cells[starts[owner[face] + 1]++] = neighbour[face];
    cells[starts[neighbour[face] + 1]++] = owner[face];
  }
  return { starts, cells };
}

function dissect({ starts, cells }: Neighbours, order: Int32Array): void {
  withArena((arena) => {
    const pattern = new SparsePattern(arena, order.length, cells.length);
    pattern.starts.set(starts);
    pattern.columns.set(cells);
    const [depth, queue] = [arena.i32(order.length), arena.i32(order.length)];
    kernels().orderByDissection(pattern.address, order.byteOffset, depth.byteOffset, queue.byteOffset);
  });
}

/** A run of columns of the factor. `rows` begins with those columns themselves. */
interface Supernode {
  readonly rows: Int32Array;
  width: number;
}

/** A column has the rows of its own entries and of the columns that it is first to follow. With no new ones, it joins the last. */
function findSupernodes({ starts, cells }: Neighbours, order: Int32Array, place: Int32Array): Supernode[] {
  const supernodes: Supernode[] = [];
  const children: (Supernode[] | undefined)[] = Array.from(order, () => undefined);
  /** The latest supernode that has each row. */
  const latest = new Int32Array(order.length).fill(-1);
  const rows = new Int32Array(order.length);
  for (let column = 0; column < order.length; column++) {
    const visitRows = (visit: (row: number) => void): void => {
      visit(column);
      for (let k = starts[order[column]]; k < starts[order[column] + 1]; k++)
        if (place[cells[k]] > column) visit(place[cells[k]]);
      for (const child of children[column] ?? [])
        for (let k = child.width; k < child.rows.length; k++) visit(child.rows[k]);
    };
    const last = supernodes.at(-1);
    let joins = last !== undefined && latest[column] === supernodes.length - 1;
    if (joins) visitRows((row) => (joins &&= latest[row] === supernodes.length - 1));
    if (last && joins) {
      last.width++;
      continue;
    }
    if (last && last.width < last.rows.length) (children[last.rows[last.width]] ??= []).push(last);
    let height = 0;
    visitRows((row) => {
      if (latest[row] !== supernodes.length) rows[height++] = row;
      latest[row] = supernodes.length;
    });
    supernodes.push({ rows: rows.slice(0, height).sort(), width: 1 });
  }
  return supernodes;
}

function runningTotals(arena: Arena, sizes: readonly number[]): Int32Array {
  const totals = arena.i32(sizes.length + 1);
  sizes.forEach((size, i) => (totals[i + 1] = totals[i] + size));
  return totals;
}

/** A direct solver for symmetric positive definite matrices of one pattern. It repays its set-up when a matrix serves many times. */
export class Cholesky {
  readonly #order: Int32Array;
  readonly #place: Int32Array;
  readonly #values: Float64Array;
  readonly #ordered: Float64Array;
  /** Where in `#values` each cell's diagonal lies, and each face's entry. */
  readonly #slots: { readonly cells: Int32Array; readonly faces: Int32Array };
  /** A `Supernodes` of engine/kernels/assembly/cholesky.ts. */
  readonly #address: number;

  constructor(arena: Arena, connectivity: Connectivity) {
    const { cells, owner, neighbour } = connectivity;
    const neighbours = neighboursOf(connectivity);
    const [order, place] = [arena.i32(cells), arena.i32(cells)];
    dissect(neighbours, order);
    order.forEach((cell, column) => (place[cell] = column));
    const supernodes = findSupernodes(neighbours, order, place);
    const totals = (size: (supernode: Supernode) => number): Int32Array => runningTotals(arena, supernodes.map(size));
    const firstColumn = totals(({ width }) => width);
    const firstRow = totals(({ rows }) => rows.length);
    const firstValue = totals(({ rows, width }) => width * rows.length - (width * (width - 1)) / 2);
    const [rows, holder] = [arena.i32(firstRow[supernodes.length]), arena.i32(cells)];
    supernodes.forEach((supernode, s) => {
      rows.set(supernode.rows, firstRow[s]);
      holder.fill(s, firstColumn[s], firstColumn[s + 1]);
    });
    const slot = (a: number, b: number): number => {
      const column = Math.min(a, b);
      const s = holder[column];
      const k = column - firstColumn[s];
      const own = supernodes[s].rows;
      return firstValue[s] + k * own.length - (k * (k + 1)) / 2 + own.indexOf(Math.max(a, b), k);
    };
    this.#slots = {
      cells: Int32Array.from(place, (column) => slot(column, column)),
      faces: Int32Array.from(owner, (cell, face) => slot(place[cell], place[neighbour[face]])),
    };
    [this.#order, this.#place, this.#ordered] = [order, place, arena.f64(cells)];
    this.#values = arena.f64(firstValue[supernodes.length]);
    const tallest = supernodes.reduce((most, supernode) => Math.max(most, supernode.rows.length), 0);
    const arrays = [
      firstColumn,
      firstRow,
      firstValue,
      rows,
      this.#values,
      holder,
      arena.f64(tallest),
      arena.i32(tallest),
    ];
    this.#address = arena.i32From([supernodes.length, ...arrays.map((array) => array.byteOffset)]).byteOffset;
  }

  /** Factors the matrix with this diagonal, and −links between the two cells of each face. Says whether it is positive definite. */
  factor(diagonal: Float64Array, links: Float64Array): boolean {
    const values = this.#values.fill(0);
    const { cells, faces } = this.#slots;
    for (let cell = 0; cell < cells.length; cell++) values[cells[cell]] = diagonal[cell];
    for (let face = 0; face < faces.length; face++) values[faces[face]] -= links[face];
    return kernels().choleskyFactor(this.#address) === 1;
  }

  /** For arrays in an arena. x may be b. */
  solve(b: Float64Array, x: Float64Array): void {
    const { vectorSeparate, choleskySolve } = kernels();
    const ordered = this.#ordered;
    vectorSeparate(ordered.byteOffset, b.byteOffset, this.#order.byteOffset, 1, 1, ordered.length);
    choleskySolve(this.#address, ordered.byteOffset);
    vectorSeparate(x.byteOffset, ordered.byteOffset, this.#place.byteOffset, 1, 1, ordered.length);
  }
}
