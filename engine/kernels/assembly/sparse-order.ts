// Orders for the cells of a sparse matrix, from breadth-first searches (George and Liu 1981).
import { int, setInt } from "./shared/arrays";
import { Sparse } from "./shared/matrices";

const UNSEEN = -1;
/** The depth of a cell that searches may not enter. */
const CLOSED = -2;

/** Lists in `queue` the unseen cells that can be reached from `root`, nearest first, and gives their number. */
function search(a: Sparse, root: i32, depth: usize, queue: usize): i32 {
  setInt(queue, 0, root);
  setInt(depth, root, 0);
  let count = 1;
  for (let next = 0; next < count; next++) {
    const i = int(queue, next);
    for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
      const j = int(a.columns, k);
      if (int(depth, j) != UNSEEN) continue;
      setInt(depth, j, int(depth, i) + 1);
      setInt(queue, count++, j);
    }
  }
  return count;
}

function forget(depth: usize, queue: usize, count: i32): void {
  for (let k = 0; k < count; k++) setInt(depth, int(queue, k), UNSEEN);
}

/** The same search, from the cell that is farthest from `seed`. */
function searchFromEdge(a: Sparse, seed: i32, depth: usize, queue: usize): i32 {
  const count = search(a, seed, depth, queue);
  forget(depth, queue, count);
  return search(a, int(queue, count - 1), depth, queue);
}

/** The mean distance of an entry from the diagonal. */
export function sparseSpread(matrix: usize): f64 {
  const a = changetype<Sparse>(matrix);
  let sum: i64 = 0;
  for (let i = 0; i < a.cells; i++) {
    for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) sum += abs(int(a.columns, k) - i);
  }
  return f64(sum) / int(a.starts, a.cells);
}

/** Gives each cell a place near its neighbours'. */
export function orderByFronts(matrix: usize, place: usize, queue: usize): void {
  const a = changetype<Sparse>(matrix);
  memory.fill(place, 255, (<usize>a.cells) << 2);
  for (let seed = 0, placed = 0; seed < a.cells; seed++) {
    if (int(place, seed) != UNSEEN) continue;
    const count = searchFromEdge(a, seed, place, queue);
    for (let k = 0; k < count; k++) setInt(place, int(queue, k), placed++);
  }
}

/** The depth of the front that cuts the searched cells most cheaply, for the sizes of the two parts. */
function bestFront(depth: usize, queue: usize, count: i32): i32 {
  let best = 0;
  let least = Infinity;
  for (let first = 0, end = 0; first < count; first = end) {
    const level = int(depth, int(queue, first));
    while (end < count && int(depth, int(queue, end)) == level) end++;
    const cost = f64(end - first) / (f64(first) * f64(count - end));
    if (cost < least) {
      least = cost;
      best = level;
    }
  }
  return best;
}

function touches(a: Sparse, i: i32, depth: usize, level: i32): bool {
  for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
    if (int(depth, int(a.columns, k)) == level) return true;
  }
  return false;
}

/**
 * Nested dissection: lists the cells so that each cut comes after the two parts that it separates, and eliminating one part
 * fills nothing in the other. Gives the sum of the cuts' cubes, to which the work of elimination is proportional.
 */
export function orderByDissection(matrix: usize, order: usize, depth: usize, queue: usize): f64 {
  const a = changetype<Sparse>(matrix);
  memory.fill(depth, 255, (<usize>a.cells) << 2);
  let left = a.cells;
  let work = 0.0;
  for (let seed = 0; seed < a.cells; seed++) {
    while (int(depth, seed) != CLOSED) {
      const count = searchFromEdge(a, seed, depth, queue);
      const level = bestFront(depth, queue, count);
      const before = left;
      for (let k = 0; k < count; k++) {
        const i = int(queue, k);
        if (level == 0 || (int(depth, i) == level && touches(a, i, depth, level + 1))) setInt(order, --left, i);
      }
      forget(depth, queue, count);
      for (let k = left; k < before; k++) setInt(depth, int(order, k), CLOSED);
      const cut = f64(before - left);
      work += cut * cut * cut;
    }
  }
  return work;
}
