// Left-looking sparse LU with threshold pivoting (Gilbert and Peierls 1988) and symmetric pruning (Eisenstat and Liu 1992).
import { addReal, int, real, setInt, setReal } from "./shared/arrays";
import { Sparse } from "./shared/matrices";

/** The factors by columns: column k holds its part of U, and from `middle[k]` its part of L. Rows keep their own numbers. */
@unmanaged
class Factors {
  capacity: i32;
  rows: usize;
  values: usize;
  starts: usize;
  middle: usize;
  /** The end of the part of L's column that a search must follow, or 0 while that is all of it. */
  pruned: usize;
  inversePivots: usize;
  /** The row that each column was pivoted on, and the reverse, which is −1 for a row not yet used. */
  rowOfStep: usize;
  stepOfRow: usize;
  /** The cells in the order of elimination. */
  order: usize;
  // Working space, one entry for each row. `dense` is zero between uses.
  dense: usize;
  visited: usize;
  stack: usize;
  cursor: usize;
  reach: usize;
}

/** Puts the rows that `root` fills in this step below `top` in `reach`, each before those that it changes. */
function explore(f: Factors, root: i32, step: i32, top: i32): i32 {
  const rows = f.rows;
  const visited = f.visited;
  setInt(f.stack, 0, root);
  for (let height = 0; height >= 0; ) {
    const row = int(f.stack, height);
    const column = int(f.stepOfRow, row);
    let k = 0;
    let end = 0;
    if (column >= 0) {
      k = int(visited, row) == step ? int(f.cursor, height) : int(f.middle, column);
      end = int(f.pruned, column) || int(f.starts, column + 1);
    }
    setInt(visited, row, step);
    while (k < end && int(visited, int(rows, k)) == step) k++;
    if (k < end) {
      setInt(f.cursor, height, k + 1);
      setInt(f.stack, ++height, int(rows, k));
    } else {
      setInt(f.reach, --top, row);
      height--;
    }
  }
  return top;
}

/** x −= factor · (entries `from` to `to`). */
function subtract(f: Factors, from: i32, to: i32, factor: f64, x: usize): void {
  const rows = f.rows;
  const values = f.values;
  for (let k = from; k < to; k++) {
    const row = int(rows, k);
    setReal(x, row, real(x, row) - factor * real(values, k));
  }
}

/** An earlier column that holds the new pivot's row reaches all its unused rows through the new column as well. */
function prune(f: Factors, step: i32, pivot: i32): void {
  for (let u = int(f.starts, step); u < int(f.middle, step); u++) {
    const column = int(f.stepOfRow, int(f.rows, u));
    if (int(f.pruned, column)) continue;
    let head = int(f.middle, column);
    let tail = int(f.starts, column + 1);
    let k = head;
    while (k < tail && int(f.rows, k) != pivot) k++;
    if (k == tail) continue;
    while (head < tail) {
      const row = int(f.rows, head);
      if (int(f.stepOfRow, row) >= 0) {
        head++;
        continue;
      }
      const value = real(f.values, head);
      tail--;
      setInt(f.rows, head, int(f.rows, tail));
      setReal(f.values, head, real(f.values, tail));
      setInt(f.rows, tail, row);
      setReal(f.values, tail, value);
    }
    setInt(f.pruned, column, tail);
  }
}

/**
 * The row to pivot on, or −1 if all that is left of the column is round-off. A row of the column's own cell, which begins at
 * `first`, adds no fill, and is preferred while it has more than the share `threshold` of the largest entry.
 */
function choosePivot(f: Factors, top: i32, size: i32, first: i32, m: i32, weights: usize, threshold: f64): i32 {
  let best = -1;
  let largest = 0.0;
  let own = -1;
  let ownLargest = 0.0;
  let eliminated = 0.0;
  for (let k = top; k < size; k++) {
    const row = int(f.reach, k);
    const square = real(f.dense, row) * real(f.dense, row) * real(weights, row);
    if (int(f.stepOfRow, row) >= 0) {
      if (square > eliminated) eliminated = square;
      continue;
    }
    if (square > largest) {
      largest = square;
      best = row;
    }
    if (u32(row - first) < u32(m) && square > ownLargest) {
      ownLargest = square;
      own = row;
    }
  }
  if (largest <= 4 * f64.EPSILON * f64.EPSILON * size * eliminated) return -1;
  return ownLargest > threshold * threshold * largest ? own : best;
}

/** Factors columns from `step` on. Gives the first that there was no room for, or the size when done, or −1 if singular. */
export function luFactor(matrix: usize, factors: usize, weights: usize, threshold: f64, step: i32): i32 {
  const a = changetype<Sparse>(matrix);
  const f = changetype<Factors>(factors);
  const m = a.unknowns;
  const size = a.cells * m;
  const dense = f.dense;
  if (step == 0) {
    memory.fill(f.stepOfRow, 255, (<usize>size) << 2);
    memory.fill(f.visited, 255, (<usize>size) << 2);
    memory.fill(f.pruned, 0, (<usize>size) << 2);
    memory.fill(dense, 0, (<usize>size) << 3);
  }
  for (; step < size; step++) {
    let count = int(f.starts, step);
    if (count + size > f.capacity) return step;
    const cell = int(f.order, step / m);
    let top = size;
    for (let k = int(a.starts, cell), end = int(a.starts, cell + 1); k < end; k++) {
      const entry = (int(a.mirror, k) * m + (step % m)) * m;
      for (let p = 0; p < m; p++) {
        const row = int(a.columns, k) * m + p;
        addReal(dense, row, real(a.values, entry + p));
        if (int(f.visited, row) != step) top = explore(f, row, step, top);
      }
    }
    for (let k = top; k < size; k++) {
      const row = int(f.reach, k);
      const column = int(f.stepOfRow, row);
      if (column < 0) continue;
      const value = real(dense, row);
      setInt(f.rows, count, row);
      setReal(f.values, count++, value);
      if (value != 0) subtract(f, int(f.middle, column), int(f.starts, column + 1), value, dense);
    }
    const pivot = choosePivot(f, top, size, cell * m, m, weights, threshold);
    if (pivot < 0) return -1;
    const inverse = 1 / real(dense, pivot);
    setReal(f.inversePivots, step, inverse);
    setInt(f.rowOfStep, step, pivot);
    setInt(f.stepOfRow, pivot, step);
    setInt(f.middle, step, count);
    for (let k = top; k < size; k++) {
      const row = int(f.reach, k);
      if (int(f.stepOfRow, row) < 0) {
        setInt(f.rows, count, row);
        setReal(f.values, count++, real(dense, row) * inverse);
      }
      setReal(dense, row, 0);
    }
    setInt(f.starts, step + 1, count);
    prune(f, step, pivot);
  }
  return size;
}

/** Solves A·x = b by the factors. x may be b. */
export function luSolve(factors: usize, cells: i32, m: i32, b: usize, x: usize): void {
  const f = changetype<Factors>(factors);
  const dense = f.dense;
  const size = cells * m;
  memory.copy(dense, b, (<usize>size) << 3);
  for (let step = 0; step < size; step++) {
    subtract(f, int(f.middle, step), int(f.starts, step + 1), real(dense, int(f.rowOfStep, step)), dense);
  }
  for (let place = cells - 1, step = size - 1; place >= 0; place--) {
    for (let p = m - 1; p >= 0; p--, step--) {
      const value = real(dense, int(f.rowOfStep, step)) * real(f.inversePivots, step);
      setReal(x, int(f.order, place) * m + p, value);
      subtract(f, int(f.starts, step), int(f.middle, step), value, dense);
    }
  }
}
