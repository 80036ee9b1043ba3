// Solves with the incomplete factors of a matrix on a grid.
//
// Along x a sweep is the recurrence x[i] = c[i] − a[i]·x[i − 1], in which each step would wait for the last. Both sweeps
// first express four steps by the value before them, so that only one multiplication in four is waited for.
//
// A large grid is swept a line at a time: a row in 2D, and a layer in 3D. Each thread takes one stretch of every line, and keeps
// a little behind the thread before it. The arithmetic is that of one thread.
//
// With `held`, the same sweeps relax A·x = b with no product at all (Eisenstat 1981). They hold t = (D + L)⁻¹·residual. The sweep
// back finds the change z = t − D⁻¹U·z, and the sweep forward takes z + (D + L)⁻¹·(D·t + (diagonal − 2D)·z) from t.
import { LARGE } from "../team-limits";
import { addReal, at, product, real, scaled, setReal } from "./shared/arrays";
import { Stencil } from "./shared/matrices";
import { inParts, Job, largestPart, progressOf, teamSize, theJob, waitFor } from "./shared/team";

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

/** What the sweep forward of a relaxation starts from, at a pair of cells. */
function heldSide(t: v128, z: v128, ratio: v128): v128 {
  return f64x2.add(t, f64x2.mul(f64x2.sub(ratio, f64x2.splat(2)), z));
}

/**
 * Over the cells from one up to another. It goes in fours from the first, so a stretch must start where such a group would.
 * With `held`, b is t and x is z, and it gives the largest entry of the new t.
 */
function forward(a: Stencil, inverse: usize, b: usize, x: usize, from: i32, to: i32, held: bool): f64 {
  const diagonal = a.diagonal;
  const row = at(0, a.nx);
  const layer = a.nz > 1 ? at(0, a.nx * a.ny) : 0;
  const west = a.lowerX - 8;
  const south = a.lowerY - row;
  const front = a.lowerZ - layer;
  const zero = f64x2.splat(0);
  const minusOne = f64x2.splat(-1);
  const whole = from + ((to - from) & ~3);
  let carry = v128.load64_splat(at(x, from - 1));
  let largest = zero;
  for (let i = at(0, from), end = at(0, whole); i < end; i += 32) {
    const j = i + 16;
    let c0 = product(south + i, x + i - row);
    let c1 = product(south + j, x + j - row);
    if (layer) {
      c0 = f64x2.add(c0, product(front + i, x + i - layer));
      c1 = f64x2.add(c1, product(front + j, x + j - layer));
    }
    if (held) {
      c0 = f64x2.sub(heldSide(v128.load(b + i), v128.load(x + i), product(diagonal + i, inverse + i)), f64x2.mul(c0, v128.load(inverse + i)));
      c1 = f64x2.sub(heldSide(v128.load(b + j), v128.load(x + j), product(diagonal + j, inverse + j)), f64x2.mul(c1, v128.load(inverse + j)));
    } else {
      c0 = f64x2.mul(f64x2.sub(v128.load(b + i), c0), v128.load(inverse + i));
      c1 = f64x2.mul(f64x2.sub(v128.load(b + j), c1), v128.load(inverse + j));
    }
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
    if (held) {
      const t0 = f64x2.sub(f64x2.sub(v128.load(b + i), v128.load(x + i)), c0);
      const t1 = f64x2.sub(f64x2.sub(v128.load(b + j), v128.load(x + j)), c1);
      v128.store(b + i, t0);
      v128.store(b + j, t1);
      largest = f64x2.pmax(largest, f64x2.pmax(f64x2.abs(t0), f64x2.abs(t1)));
    }
    v128.store(x + i, c0);
    v128.store(x + j, c1);
  }
  let most = max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1));
  for (let i = whole; i < to; i++) {
    const behind = real(west, i) * real(x, i - 1) + real(south, i) * real(x - row, i) + (layer ? real(front, i) * real(x - layer, i) : 0);
    const side = held ? real(b, i) + (real(diagonal, i) * real(inverse, i) - 2) * real(x, i) : real(inverse, i) * real(b, i);
    const value = flushOne(side - real(inverse, i) * behind);
    if (held) {
      setReal(b, i, real(b, i) - real(x, i) - value);
      most = max(most, abs(real(b, i)));
    }
    setReal(x, i, value);
  }
  return most;
}

/** From t into x, which may be the same. With a `total`, x is added to that. */
function backward(a: Stencil, inverse: usize, t: usize, x: usize, total: usize, from: i32, to: i32): void {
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
    setReal(x, i, flushOne(real(t, i) - real(inverse, i) * (ahead + (layer ? real(back, i) * real(x + layer, i) : 0))));
    if (total) addReal(total, i, real(x, i));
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
    c0 = f64x2.sub(v128.load(t + i), f64x2.mul(c0, v128.load(inverse + i)));
    c1 = f64x2.sub(v128.load(t + j), f64x2.mul(c1, v128.load(inverse + j)));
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
    if (total) {
      v128.store(total + i, f64x2.add(v128.load(total + i), c0));
      v128.store(total + j, f64x2.add(v128.load(total + j), c1));
    }
  }
}

function lineOf(a: Stencil): i32 {
  return a.nz > 1 ? a.nx * a.ny : a.nx;
}

const FORWARD = 0;
const HELD = 1;
const BACKWARD = 2;

/** The job's arrays are the matrix, the inverse pivots, the source, the result and any total. Its `alpha` is the kind of sweep. */
function sweepCells(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  if (job.alpha != BACKWARD) return forward(a, job.b, job.c, job.d, from, to, job.alpha == HELD);
  backward(a, job.b, job.c, job.d, job.e, from, to);
  return 0;
}

/** One stretch of every line. In the sweep back, stretches and lines go in reverse. */
function sweepStretch(job: Job, part: i32, _next: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const reverse = job.alpha == BACKWARD;
  const line = lineOf(a);
  const lines = (a.nx * a.ny * a.nz) / line;
  const stretch = reverse ? job.parts - 1 - part : part;
  const width = (line / job.parts) & ~3;
  const from = stretch * width;
  const to = stretch == job.parts - 1 ? line : from + width;
  let largest = 0.0;
  for (let done = 0, cleared = part == 0 ? lines : 0; done < lines; done++) {
    if (cleared <= done) cleared = waitFor(progressOf(part - 1), done + 1);
    const first = line * (reverse ? lines - 1 - done : done);
    largest = max(largest, sweepCells(job, first + from, first + to));
    if (done % 4 == 3 || done == lines - 1) atomic.store<i32>(progressOf(part), done + 1);
  }
  return largest;
}

/** A stretch that is shorter than this spends more on keeping in step than on sweeping. */
const SHORTEST_STRETCH = 192;

function sweep(kind: i32, matrix: usize, inverse: usize, source: usize, result: usize, total: usize): f64 {
  const a = changetype<Stencil>(matrix);
  const job = theJob();
  job.a = matrix;
  job.b = inverse;
  job.c = source;
  job.d = result;
  job.e = total;
  job.alpha = kind;
  if (a.length < LARGE) return sweepCells(job, 0, a.length);
  const line = lineOf(a);
  const parts = max(1, min(teamSize(), line / SHORTEST_STRETCH));
  // A line's start reads the end of the line before, times zero. That may not have been written yet, and must not be a NaN.
  if (parts > 1 && kind != HELD && result != source) {
    const edge = a.nz > 1 ? a.nx : 1;
    for (let first = kind == FORWARD ? line - edge : 0; first + edge <= a.length; first += line) scaled(at(result, first), 1, at(source, first), edge);
  }
  for (let part = 0; part < parts; part++) atomic.store<i32>(progressOf(part), 0);
  inParts(sweepStretch, parts, 1);
  return largestPart();
}

/** Solves (D + L)·D⁻¹·(D + U)·x = b, given D⁻¹. x may be b. */
export function stencilSweep(matrix: usize, inverse: usize, b: usize, x: usize): void {
  sweep(FORWARD, matrix, inverse, b, x, 0);
  sweep(BACKWARD, matrix, inverse, x, x, 0);
}

/** The first t of a relaxation, from the residual. */
export function stencilHold(matrix: usize, inverse: usize, residual: usize, t: usize): void {
  sweep(FORWARD, matrix, inverse, residual, t, 0);
}

/** Finds the change z for t, and adds it to x. */
export function stencilRelax(matrix: usize, inverse: usize, t: usize, z: usize, x: usize): void {
  sweep(BACKWARD, matrix, inverse, t, z, x);
}

/** Brings t up to date with that change, which it spoils, and gives its largest entry. */
export function stencilRenew(matrix: usize, inverse: usize, t: usize, z: usize): f64 {
  return sweep(HELD, matrix, inverse, t, z, 0);
}
