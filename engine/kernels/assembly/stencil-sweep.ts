// Solves with the incomplete factors of a matrix on a grid.
//
// Along x a sweep is the recurrence x[i] = c[i] − a[i]·x[i − 1], in which each step would wait for the last. Both sweeps
// first express four steps by the value before them, so that only one multiplication in four is waited for.
import { at, product, real, scaled, setReal } from "./shared/arrays";
import { Stencil } from "./shared/matrices";
import { Job, theJob } from "./shared/team";
import { lineOf, stretchesOf, sweepGrid } from "./shared/wavefront";

/** A sweep decays geometrically away from a source, and arithmetic on subnormal numbers is a hundred times slower. */
function flush(pair: v128): v128 {
  return v128.andnot(pair, f64x2.lt(f64x2.abs(pair), f64x2.splat(1e-100)));
}

function flushOne(value: f64): f64 {
  return abs(value) < 1e-100 ? 0 : value;
}

function low(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 0, 0);
}

function high(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 1);
}

/** From b into x, over some cells. It goes in fours from the first, so a stretch must start where such a group would. */
function forward(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const inverse = job.b, b = job.c, x = job.d;
  const row = at(0, a.nx);
  const layer = a.nz > 1 ? at(0, a.nx * a.ny) : 0;
  const west = a.lowerX - 8;
  const south = a.lowerY - row;
  const front = a.lowerZ - layer;
  const zero = f64x2.splat(0);
  const minusOne = f64x2.splat(-1);
  const whole = from + ((to - from) & ~3);
  let carry = v128.load64_splat(at(x, from - 1));
  for (let i = at(0, from), end = at(0, whole); i < end; i += 32) {
    const j = i + 16;
    let c0 = product(south + i, x + i - row);
    let c1 = product(south + j, x + j - row);
    if (layer) {
      c0 = f64x2.add(c0, product(front + i, x + i - layer));
      c1 = f64x2.add(c1, product(front + j, x + j - layer));
    }
    c0 = f64x2.mul(f64x2.sub(v128.load(b + i), c0), v128.load(inverse + i));
    c1 = f64x2.mul(f64x2.sub(v128.load(b + j), c1), v128.load(inverse + j));
    let a0 = product(west + i, inverse + i);
    let a1 = product(west + j, inverse + j);
    c0 = f64x2.sub(c0, f64x2.mul(a0, v128.shuffle<f64>(zero, c0, 0, 2)));
    c1 = f64x2.sub(c1, f64x2.mul(a1, v128.shuffle<f64>(zero, c1, 0, 2)));
    a0 = f64x2.mul(a0, v128.shuffle<f64>(minusOne, a0, 0, 2));
    a1 = f64x2.mul(a1, v128.shuffle<f64>(minusOne, a1, 0, 2));
    c1 = f64x2.add(c1, f64x2.mul(a1, high(c0)));
    a1 = f64x2.mul(a1, high(a0));
    c0 = f64x2.add(c0, f64x2.mul(a0, carry));
    c1 = flush(f64x2.add(c1, f64x2.mul(a1, carry)));
    carry = high(c1);
    c0 = flush(c0);
    v128.store(x + i, c0);
    v128.store(x + j, c1);
  }
  for (let i = whole; i < to; i++) {
    const behind = real(west, i) * real(x, i - 1) + real(south, i) * real(x - row, i) + (layer ? real(front, i) * real(x - layer, i) : 0);
    setReal(x, i, flushOne(real(inverse, i) * (real(b, i) - behind)));
  }
  return 0;
}

/** Within x. */
function backward(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const inverse = job.b, x = job.d;
  const row = at(0, a.nx);
  const layer = a.nz > 1 ? at(0, a.nx * a.ny) : 0;
  const east = a.upperX;
  const north = a.upperY;
  const back = a.upperZ;
  const zero = f64x2.splat(0);
  const minusOne = f64x2.splat(-1);
  const whole = from + ((to - from) & ~3);
  for (let i = to - 1; i >= whole; i--) {
    const ahead = real(east, i) * real(x, i + 1) + real(north, i) * real(x + row, i);
    setReal(x, i, flushOne(real(x, i) - real(inverse, i) * (ahead + (layer ? real(back, i) * real(x + layer, i) : 0))));
  }
  let carry = v128.load64_splat(at(x, whole));
  for (let end = at(0, whole), start = at(0, from); end > start; end -= 32) {
    const i = end - 16;
    const j = end - 32;
    let c0 = product(north + i, x + i + row);
    let c1 = product(north + j, x + j + row);
    if (layer) {
      c0 = f64x2.add(c0, product(back + i, x + i + layer));
      c1 = f64x2.add(c1, product(back + j, x + j + layer));
    }
    c0 = f64x2.sub(v128.load(x + i), f64x2.mul(c0, v128.load(inverse + i)));
    c1 = f64x2.sub(v128.load(x + j), f64x2.mul(c1, v128.load(inverse + j)));
    let a0 = product(east + i, inverse + i);
    let a1 = product(east + j, inverse + j);
    c0 = f64x2.sub(c0, f64x2.mul(a0, v128.shuffle<f64>(c0, zero, 1, 3)));
    c1 = f64x2.sub(c1, f64x2.mul(a1, v128.shuffle<f64>(c1, zero, 1, 3)));
    a0 = f64x2.mul(a0, v128.shuffle<f64>(a0, minusOne, 1, 3));
    a1 = f64x2.mul(a1, v128.shuffle<f64>(a1, minusOne, 1, 3));
    c1 = f64x2.add(c1, f64x2.mul(a1, low(c0)));
    a1 = f64x2.mul(a1, low(a0));
    c0 = f64x2.add(c0, f64x2.mul(a0, carry));
    c1 = flush(f64x2.add(c1, f64x2.mul(a1, carry)));
    carry = low(c1);
    c0 = flush(c0);
    v128.store(x + i, c0);
    v128.store(x + j, c1);
  }
  return 0;
}

/** Solves (D + L)·D⁻¹·(D + U)·x = b, given D⁻¹. x may be b. */
export function stencilSweep(matrix: usize, inverse: usize, b: usize, x: usize): void {
  const a = changetype<Stencil>(matrix);
  const job = theJob();
  job.a = matrix;
  job.b = inverse;
  job.c = b;
  job.d = x;
  const stretches = stretchesOf(a);
  // What is read before it is written is multiplied by zero, and so must not be a NaN.
  if (stretches > 1 && x != b) {
    const line = lineOf(a), edge = a.nz > 1 ? a.nx : 1;
    for (let first = line - edge; first + edge <= a.length; first += line) scaled(at(x, first), 1, at(b, first), edge);
  }
  sweepGrid(forward, false, stretches);
  sweepGrid(backward, true, stretchesOf(a));
}
