// The kernels of engine/linalg/lean.ts. They work in single precision, on matrices whose rows are each over their diagonal.
import { at, int, real, setInt } from "./shared/arrays";
import { Sparse } from "./shared/matrices";
import { inParts, Job, share, theJob } from "./shared/team";

/** Arithmetic on subnormal numbers is a hundred times slower. So a residual is magnified, and a value below this is dropped. */
const LEAST: f32 = 1e-6;

function place(array: usize, index: i32): usize {
  return array + (<usize>index << 2);
}

function single(array: usize, index: i32): f32 {
  return load<f32>(place(array, index));
}

function sumOfFour(four: v128): f32 {
  const pairs = f32x4.add(four, v128.shuffle<f32>(four, four, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

function pivot(a: Sparse, row: i32): f64 {
  return real(a.values, int(a.diagonal, row));
}

function given(a: usize, b: usize, c: usize, d: usize = 0, e: usize = 0): Job {
  const job = theJob();
  job.a = a;
  job.b = b;
  job.c = c;
  job.d = d;
  job.e = e;
  return job;
}

/** The slices of four rows that one thread sweeps at a time. */
function grainOf(cells: i32): i32 {
  return cells / (cells > 200000 ? 32 : cells > 10000 ? 16 : 4) + 1;
}

/** Gives each slice of four rows as many entries as its longest has beside the diagonal. It writes where each starts, and gives the total. */
export function singleSlice(matrix: usize, starts: usize): i32 {
  const a = changetype<Sparse>(matrix);
  let total = 0;
  for (let slice = 0; 4 * slice < a.cells; slice++) {
    let longest = 0;
    for (let i = 4 * slice; i < min(a.cells, 4 * slice + 4); i++) longest = max(longest, int(a.starts, i + 1) - int(a.starts, i));
    setInt(starts, slice + 1, (total += longest - 1));
  }
  return total;
}

/**
 * Fills in those entries: four values, and then four places in a vector, in bytes. A column in another thread's part lies `older`
 * bytes further on. If the cells have a `group`, it also writes each row's share of its group's in `coarse`.
 */
export function singleLoad(matrix: usize, starts: usize, entries: usize, older: i32, coarse: usize, group: usize, shares: usize): void {
  const a = changetype<Sparse>(matrix);
  const grain = 4 * grainOf(a.cells);
  for (let i = 0, k = 0; i < a.cells; i++) {
    const own = pivot(a, i), inverse = 1 / own, first = i - (i % grain), last = at(entries, 4 * int(starts, (i >> 2) + 1));
    for (let entry = place(at(entries, 4 * int(starts, i >> 2)), i & 3), end = int(a.starts, i + 1); entry < last; entry += 32) {
      if (k < end && int(a.columns, k) == i) k++;
      const j = k < end ? int(a.columns, k) : i;
      store<f32>(entry, k < end ? f32(inverse * real(a.values, k++)) : 0);
      store<i32>(entry, 4 * j + (<u32>(j - first) < <u32>grain ? 0 : older), 16);
    }
    k = int(a.starts, i + 1);
    if (group && int(group, i) >= 0) store<f32>(place(shares, i), f32(own / pivot(changetype<Sparse>(coarse), int(group, i))));
  }
}

function widePart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Sparse>(job.a);
  for (let i = from, k = int(a.starts, from); i < to; i++) {
    const inverse = 1 / pivot(a, i);
    for (const end = int(a.starts, i + 1); k < end; k++) {
      for (let lane = 0; lane < 3; lane++) {
        store<f32>(place(job.d, 4 * k + lane), f32(inverse * job.alpha * real(job.b, 3 * k + lane)));
        store<f32>(place(job.e, 4 * k + lane), f32(job.beta * real(job.c, 3 * k + lane)));
      }
      store<f32>(place(job.d, 4 * k + 3), f32(inverse * real(a.values, k)));
    }
    store<f32>(place(job.e, 4 * int(a.diagonal, i) + 3), 1);
  }
  return 0;
}

/** The arrays of sparse-wide.ts, with the matrix and the identity as a fourth term. The inner ones are put over their `size`. */
export function singleLoadWide(matrix: usize, outer: usize, inner: usize, size: f64, singleOuter: usize, singleInner: usize): void {
  const job = given(matrix, outer, inner, singleOuter, singleInner);
  job.alpha = size;
  job.beta = 1 / size;
  share(widePart, changetype<Sparse>(matrix).cells);
}

function innerPart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Sparse>(job.a);
  const starts = a.starts, columns = a.columns, values = job.b, x = job.c, between = job.d;
  for (let i = from, k = int(starts, from); i < to; i++) {
    let sum = f32x4.splat(0);
    for (const end = int(starts, i + 1); k < end; k++)
      sum = f32x4.add(sum, f32x4.mul(v128.load(at(values, 2 * k)), v128.load32_splat(place(x, int(columns, k)))));
    v128.store(at(between, 2 * i), sum);
  }
  return 0;
}

function outerPart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Sparse>(job.a);
  const starts = a.starts, columns = a.columns, values = job.b, result = job.c, between = job.d;
  for (let i = from, k = int(starts, from); i < to; i++) {
    let sum = f32x4.splat(0);
    for (const end = int(starts, i + 1); k < end; k++)
      sum = f32x4.add(sum, f32x4.mul(v128.load(at(values, 2 * k)), v128.load(at(between, 2 * int(columns, k)))));
    store<f32>(place(result, i), inline.always(sumOfFour(sum)));
  }
  return 0;
}

/** The product of those. `between` has room for four numbers a cell. */
export function singleProduct(matrix: usize, outer: usize, inner: usize, between: usize, x: usize, result: usize): void {
  const cells = changetype<Sparse>(matrix).cells;
  given(matrix, inner, x, between);
  share(innerPart, cells);
  given(matrix, outer, result, between);
  share(outerPart, cells);
}

/** Gauss–Seidel on four rows at a time, in reverse if `alpha` is negative. */
function sweepPart(job: Job, from: i32, to: i32): f64 {
  const starts = job.a, entries = job.b, b = job.c, x = job.d;
  const step = i32(job.alpha), least = f32x4.splat(LEAST);
  for (let left = to - from, slice = step > 0 ? from : to - 1; left > 0; left--, slice += step) {
    let sum = v128.load(at(b, 2 * slice));
    for (let entry = at(entries, 4 * int(starts, slice)), end = at(entries, 4 * int(starts, slice + 1)); entry < end; entry += 32) {
      let four = v128.load32_splat(x + load<u32>(entry, 16));
      four = v128.load32_lane(x + load<u32>(entry, 20), four, 1);
      four = v128.load32_lane(x + load<u32>(entry, 24), four, 2);
      four = v128.load32_lane(x + load<u32>(entry, 28), four, 3);
      sum = f32x4.sub(sum, f32x4.mul(v128.load(entry), four));
    }
    v128.store(at(x, 2 * slice), v128.andnot(sum, f32x4.lt(f32x4.abs(sum), least)));
  }
  return 0;
}

/** Improves x by a sweep, forward for a `step` of 1 and back for −1. A copy of x must follow it. */
export function singleSweep(starts: usize, entries: usize, cells: i32, b: usize, x: usize, step: i32): void {
  given(starts, entries, b, x).alpha = step;
  inParts(sweepPart, (cells + 3) >> 2, grainOf(cells));
}

/** Adds each cell's share of its value to its group's. */
export function singleRestrict(group: usize, shares: usize, cells: i32, fine: usize, coarse: usize): void {
  for (let i = 0; i < cells; i++) {
    const to = int(group, i);
    if (to >= 0) store<f32>(place(coarse, to), single(coarse, to) + single(shares, i) * single(fine, i));
  }
}

function prolongPart(job: Job, from: i32, to: i32): f64 {
  const group = job.a, coarse = job.b, fine = job.c;
  for (let i = from; i < to; i++) store<f32>(place(fine, i), int(group, i) < 0 ? 0 : single(coarse, int(group, i)));
  return 0;
}

/** Gives each cell its group's value. */
export function singleProlong(group: usize, cells: i32, coarse: usize, fine: usize): void {
  given(group, coarse, fine);
  share(prolongPart, cells);
}

function updatePart(job: Job, from: i32, to: i32): f64 {
  const result = job.a, a = job.b, against = job.c, factor = f32x4.splat(f32(job.alpha));
  let sum = f32x4.splat(0);
  for (let i = <usize>from << 2, end = <usize>to << 2; i < end; i += 16) {
    const value = f32x4.add(v128.load(result + i), f32x4.mul(factor, v128.load(a + i)));
    v128.store(result + i, value);
    sum = f32x4.add(sum, f32x4.mul(value, v128.load(against + i)));
  }
  return sumOfFour(sum);
}

/** Adds factor·a to a vector, and gives its dot product with another. */
export function singleUpdate(result: usize, factor: f64, a: usize, against: usize, length: i32): f64 {
  given(result, a, against).alpha = factor;
  return share(updatePart, length);
}

/** result = factor·residual, with each row over the matrix's diagonal. */
export function singleBegin(matrix: usize, factor: f64, residual: usize, result: usize): void {
  const a = changetype<Sparse>(matrix);
  for (let i = 0; i < a.cells; i++) {
    const value = f32((factor * real(residual, i)) / pivot(a, i));
    store<f32>(place(result, i), abs(value) < LEAST ? 0 : value);
  }
}

/** Adds factor·change to x. */
export function singleEnd(factor: f64, change: usize, x: usize, cells: i32): void {
  for (let i = 0; i < cells; i++) store<f64>(at(x, i), real(x, i) + factor * single(change, i));
}

/** Copies so many pairs, bit for bit. */
export function singleCopy(result: usize, a: usize, pairs: i32): void {
  for (let i: usize = 0, end = at(0, pairs); i < end; i += 16) v128.store(result + i, v128.load(a + i));
}
