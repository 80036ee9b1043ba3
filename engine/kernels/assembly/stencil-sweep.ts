// Solves with the incomplete factors of a matrix on a grid.
//
// Along x a sweep is the recurrence x[i] = c[i] − a[i]·x[i − 1], in which each step would wait for the last. Both sweeps
// first express four steps by the value before them, so that only one multiplication in four is waited for.
//
// A large grid is swept a line at a time: a row in 2D, and a layer in 3D. Each thread takes one stretch of every line, and keeps
// a little behind the thread before it. The arithmetic is that of one thread.
import { LARGE } from "../team-limits";
import { at, product, real, scaled, setReal } from "./shared/arrays";
import { Stencil } from "./shared/matrices";
import { inParts, Job, progressOf, teamSize, theJob, waitFor } from "./shared/team";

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

/** Over the cells from one up to another. It goes in fours from the first, so a stretch must start where such a group would. */
function forward(a: Stencil, inverse: usize, b: usize, x: usize, from: i32, to: i32): void {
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
    let c0 = f64x2.sub(v128.load(b + i), product(south + i, x + i - row));
    let c1 = f64x2.sub(v128.load(b + j), product(south + j, x + j - row));
    if (layer) {
      c0 = f64x2.sub(c0, product(front + i, x + i - layer));
      c1 = f64x2.sub(c1, product(front + j, x + j - layer));
    }
    c0 = f64x2.mul(c0, v128.load(inverse + i));
    c1 = f64x2.mul(c1, v128.load(inverse + j));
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
    v128.store(x + i, flush(c0));
    v128.store(x + j, c1);
  }
  for (let i = whole; i < to; i++) {
    const behind = real(west, i) * real(x, i - 1) + real(south, i) * real(x - row, i);
    setReal(x, i, flushOne(real(inverse, i) * (real(b, i) - behind - (layer ? real(front, i) * real(x - layer, i) : 0))));
  }
}

function backward(a: Stencil, inverse: usize, x: usize, from: i32, to: i32): void {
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
    v128.store(x + i, flush(c0));
    v128.store(x + j, c1);
  }
}

function lineOf(a: Stencil): i32 {
  return a.nz > 1 ? a.nx * a.ny : a.nx;
}

/** One stretch of every line. The job's `alpha` is 1 for the sweep backwards, in which stretches and lines go in reverse. */
function sweepStretch(job: Job, part: i32, _next: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const reverse = job.alpha != 0;
  const line = lineOf(a);
  const lines = (a.nx * a.ny * a.nz) / line;
  const stretch = reverse ? job.parts - 1 - part : part;
  const width = (line / job.parts) & ~3;
  const from = stretch * width;
  const to = stretch == job.parts - 1 ? line : from + width;
  for (let done = 0, cleared = part == 0 ? lines : 0; done < lines; done++) {
    if (cleared <= done) cleared = waitFor(progressOf(part - 1), done + 1);
    const first = line * (reverse ? lines - 1 - done : done);
    if (reverse) backward(a, job.b, job.d, first + from, first + to);
    else forward(a, job.b, job.c, job.d, first + from, first + to);
    if (done % 4 == 3 || done == lines - 1) atomic.store<i32>(progressOf(part), done + 1);
  }
  return 0;
}

/** A stretch that is shorter than this spends more on keeping in step than on sweeping. */
const SHORTEST_STRETCH = 192;

/** Solves (D + L)·D⁻¹·(D + U)·x = b, given D⁻¹. x may be b. */
export function stencilSweep(matrix: usize, inverse: usize, b: usize, x: usize): void {
  const a = changetype<Stencil>(matrix);
  if (a.length < LARGE) {
    forward(a, inverse, b, x, 0, a.length);
    backward(a, inverse, x, 0, a.length);
    return;
  }
  const parts = max(1, min(teamSize(), lineOf(a) / SHORTEST_STRETCH));
  // A line's start reads the end of the line before, times zero. That may not have been written yet, and must not be a NaN.
  if (parts > 1 && x != b) {
    const line = lineOf(a);
    const edge = a.nz > 1 ? a.nx : 1;
    for (let end = line; end <= a.length; end += line) scaled(at(x, end - edge), 1, at(b, end - edge), edge);
  }
  for (let reverse = 0; reverse < 2; reverse++) {
    const job = theJob();
    job.a = matrix;
    job.b = inverse;
    job.c = b;
    job.d = x;
    job.alpha = reverse;
    for (let part = 0; part < parts; part++) atomic.store<i32>(progressOf(part), 0);
    inParts(sweepStretch, parts, 1);
  }
}
