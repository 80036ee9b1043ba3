// L·D·Lᵀ of a symmetric positive definite matrix, by supernodes: runs of columns that share one list of rows.
import { addReal, at, int, real, setInt, setReal, sumLanes } from "./shared/arrays";

/** A supernode's columns are packed one after another, each from its diagonal down. The diagonal holds 1/D. */
@unmanaged
class Supernodes {
  count: i32;
  /** For each supernode and one more: its first column, the start of its rows, and the start of its values. */
  firstColumn: usize;
  firstRow: usize;
  firstValue: usize;
  rows: usize;
  values: usize;
  /** The supernode that holds each column. */
  holder: usize;
  // Working space, as long as the longest list of rows.
  dense: usize;
  places: usize;
}

/** The address at which column k of a supernode with `height` rows would have its row 0. */
function column(values: usize, height: i32, k: i32): usize {
  return at(values, k * height - ((k * (k + 1)) >> 1));
}

/** target −= factor·source, over entries `from` to `to`. */
function subtract(target: usize, factor: f64, source: usize, from: i32, to: i32): void {
  const scale = f64x2.splat(factor);
  let i = at(0, from);
  for (const end = at(0, to - 1); i < end; i += 16)
    v128.store(target + i, f64x2.sub(v128.load(target + i), f64x2.mul(scale, v128.load(source + i))));
  if (i < at(0, to)) store<f64>(target + i, load<f64>(target + i) - factor * load<f64>(source + i));
}

/** The same for two sources at once. */
function subtractTwo(target: usize, f: f64, a: usize, g: f64, b: usize, from: i32, to: i32): void {
  const first = f64x2.splat(f);
  const second = f64x2.splat(g);
  let i = at(0, from);
  for (const end = at(0, to - 1); i < end; i += 16) {
    const sum = f64x2.add(f64x2.mul(first, v128.load(a + i)), f64x2.mul(second, v128.load(b + i)));
    v128.store(target + i, f64x2.sub(v128.load(target + i), sum));
  }
  if (i < at(0, to)) store<f64>(target + i, load<f64>(target + i) - (f * load<f64>(a + i) + g * load<f64>(b + i)));
}

/** From rows `row` on of `target`, takes what the first `count` columns of a supernode contribute to the column of that row. */
function eliminate(target: usize, values: usize, height: i32, count: i32, row: i32): void {
  let k = 0;
  for (; k + 1 < count; k += 2) {
    const a = column(values, height, k);
    const b = column(values, height, k + 1);
    subtractTwo(target, real(a, row) / real(a, k), a, real(b, row) / real(b, k + 1), b, row, height);
  }
  if (k == count) return;
  const last = column(values, height, k);
  subtract(target, real(last, row) / real(last, k), last, row, height);
}

/** Turns the matrix in `values` into its factors. Gives 0 if a pivot is not positive. */
export function choleskyFactor(supernodes: usize): i32 {
  const f = changetype<Supernodes>(supernodes);
  for (let s = 0; s < f.count; s++) {
    const width = int(f.firstColumn, s + 1) - int(f.firstColumn, s);
    const height = int(f.firstRow, s + 1) - int(f.firstRow, s);
    const rows = f.rows + ((<usize>int(f.firstRow, s)) << 2);
    const values = at(f.values, int(f.firstValue, s));
    for (let k = 0; k < width; k++) {
      const own = column(values, height, k);
      eliminate(own, values, height, k, k);
      if (!(real(own, k) > 0)) return 0;
      const inverse = 1 / real(own, k);
      setReal(own, k, inverse);
      for (let i = k + 1; i < height; i++) setReal(own, i, real(own, i) * inverse);
    }
    for (let j = width, known = -1; j < height; j++) {
      const holder = int(f.holder, int(rows, j));
      const start = int(f.firstRow, holder);
      if (holder != known) {
        for (let i = j, place = 0; i < height; i++) {
          while (int(f.rows, start + place) != int(rows, i)) place++;
          setInt(f.places, i, place);
        }
        known = holder;
      }
      for (let i = j; i < height; i++) setReal(f.dense, i, 0);
      eliminate(f.dense, values, height, width, j);
      const target = column(at(f.values, int(f.firstValue, holder)), int(f.firstRow, holder + 1) - start, int(f.places, j));
      for (let i = j; i < height; i++) addReal(target, int(f.places, i), real(f.dense, i));
    }
  }
  return 1;
}

function dot(a: usize, b: usize, from: i32, to: i32): f64 {
  let even = f64x2.splat(0);
  let odd = even;
  let i = from;
  for (; i + 3 < to; i += 4) {
    even = f64x2.add(even, f64x2.mul(v128.load(at(a, i)), v128.load(at(b, i))));
    odd = f64x2.add(odd, f64x2.mul(v128.load(at(a, i), 16), v128.load(at(b, i), 16)));
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (; i < to; i++) sum += real(a, i) * real(b, i);
  return sum;
}

/** Solves in place, for a vector in the order of elimination. */
export function choleskySolve(supernodes: usize, x: usize): void {
  const f = changetype<Supernodes>(supernodes);
  const dense = f.dense;
  for (let s = 0; s < f.count; s++) {
    const width = int(f.firstColumn, s + 1) - int(f.firstColumn, s);
    const height = int(f.firstRow, s + 1) - int(f.firstRow, s);
    const rows = f.rows + ((<usize>int(f.firstRow, s)) << 2);
    const values = at(f.values, int(f.firstValue, s));
    if (width == 1) {
      const known = real(x, int(rows, 0));
      for (let i = 1; i < height; i++) addReal(x, int(rows, i), -known * real(values, i));
      continue;
    }
    for (let i = 0; i < height; i++) setReal(dense, i, real(x, int(rows, i)));
    let k = 0;
    for (; k + 1 < width; k += 2) {
      const a = column(values, height, k);
      addReal(dense, k + 1, -real(dense, k) * real(a, k + 1));
      subtractTwo(dense, real(dense, k), a, real(dense, k + 1), column(values, height, k + 1), k + 2, height);
    }
    if (k < width) subtract(dense, real(dense, k), column(values, height, k), k + 1, height);
    for (let i = 0; i < height; i++) setReal(x, int(rows, i), real(dense, i));
  }
  for (let s = f.count - 1; s >= 0; s--) {
    const first = int(f.firstColumn, s);
    const width = int(f.firstColumn, s + 1) - first;
    const height = int(f.firstRow, s + 1) - int(f.firstRow, s);
    const rows = f.rows + ((<usize>int(f.firstRow, s)) << 2);
    const values = at(f.values, int(f.firstValue, s));
    if (width == 1) {
      let sum = real(x, first) * real(values, 0);
      for (let i = height - 1; i > 0; i--) sum -= real(values, i) * real(x, int(rows, i));
      setReal(x, first, sum);
      continue;
    }
    for (let i = width; i < height; i++) setReal(dense, i, real(x, int(rows, i)));
    for (let k = width - 1; k >= 0; k--) {
      const own = column(values, height, k);
      const value = real(x, first + k) * real(own, k) - dot(own, dense, k + 1, height);
      setReal(dense, k, value);
      setReal(x, first + k, value);
    }
  }
}
