// The product of engine/linalg/wide.ts: A·x + Σ Bₖ·(Gₖ·x), for three k, with every matrix on A's pattern.
import { addReal, at, int, product, real, setReal, sumLanes } from "./shared/arrays";
import { Sparse } from "./shared/matrices";
import { Job, share, theJob } from "./shared/team";

/** Adds three columns to the three numbers of each entry `index[i]`, or `table[index[i]]`. */
export function wideAdd(values: usize, index: usize, table: usize, first: usize, second: usize, third: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const entry = 3 * (table ? int(table, int(index, i)) : int(index, i));
    addReal(values, entry, real(first, i));
    addReal(values, entry + 1, real(second, i));
    addReal(values, entry + 2, real(third, i));
  }
}

/** For each cell, the three Gₖ·x and then x itself. */
function innerPart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Sparse>(job.a);
  const starts = a.starts, columns = a.columns, g = job.b, x = job.c, between = job.d;
  for (let i = from, k = int(starts, from); i < to; i++) {
    let pair = f64x2.splat(0);
    let last = 0.0;
    for (const end = int(starts, i + 1); k < end; k++) {
      const value = real(x, int(columns, k));
      pair = f64x2.add(pair, f64x2.mul(v128.load(at(g, 3 * k)), f64x2.splat(value)));
      last += real(g, 3 * k + 2) * value;
    }
    v128.store(at(between, 4 * i), pair);
    setReal(between, 4 * i + 2, last);
    setReal(between, 4 * i + 3, real(x, i));
  }
  return 0;
}

function outerPart(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Sparse>(job.a);
  const starts = a.starts, columns = a.columns, values = a.values, b = job.b, result = job.c, between = job.d;
  for (let i = from, k = int(starts, from); i < to; i++) {
    let sum = f64x2.splat(0);
    for (const end = int(starts, i + 1); k < end; k++) {
      const cell = at(between, 4 * int(columns, k));
      const rest = v128.load64_lane(at(values, k), v128.load64_zero(at(b, 3 * k + 2)), 1);
      sum = f64x2.add(sum, f64x2.add(product(at(b, 3 * k), cell), f64x2.mul(rest, v128.load(cell, 16))));
    }
    setReal(result, i, sumLanes(sum));
  }
  return 0;
}

/** `outer` and `inner` hold the three Bₖ and the three Gₖ of each entry together. `between` has room for four numbers a cell. */
export function wideProduct(matrix: usize, outer: usize, inner: usize, between: usize, x: usize, result: usize): void {
  const job = theJob();
  const cells = changetype<Sparse>(matrix).cells;
  job.a = matrix;
  job.b = inner;
  job.c = x;
  job.d = between;
  share(innerPart, cells);
  job.b = outer;
  job.c = result;
  share(outerPart, cells);
}
