// The vector operations of the linear solvers. A vector's length is a multiple of four, and its spare entries are zero, unless
// the operation says that it takes any length. Each is a loop over one part, and an entry that shares the parts out.
import { addReal, at, fill, int, real, scaled, setReal, sumLanes } from "./shared/arrays";
import { Job, largestResult, share, theJob } from "./shared/team";

function given(a: usize, b: usize, c: usize = 0, alpha: f64 = 0, beta: f64 = 0): void {
  const job = theJob();
  job.a = a;
  job.b = b;
  job.c = c;
  job.alpha = alpha;
  job.beta = beta;
}

function dotPart(job: Job, from: i32, to: i32): f64 {
  const a = job.a, b = job.b;
  let even = f64x2.splat(0);
  let odd = even;
  for (let i = at(0, from), end = at(0, to); i < end; i += 32) {
    even = f64x2.add(even, f64x2.mul(v128.load(a + i), v128.load(b + i)));
    odd = f64x2.add(odd, f64x2.mul(v128.load(a + i, 16), v128.load(b + i, 16)));
  }
  return sumLanes(f64x2.add(even, odd));
}

export function vectorDot(a: usize, b: usize, length: i32): f64 {
  given(a, b);
  return share(dotPart, length);
}

function weightedDotPart(job: Job, from: i32, to: i32): f64 {
  const a = job.a, b = job.b, weights = job.c;
  let even = f64x2.splat(0);
  let odd = even;
  for (let i = at(0, from), end = at(0, to); i < end; i += 32) {
    even = f64x2.add(even, f64x2.mul(f64x2.mul(v128.load(weights + i), v128.load(a + i)), v128.load(b + i)));
    odd = f64x2.add(odd, f64x2.mul(f64x2.mul(v128.load(weights + i, 16), v128.load(a + i, 16)), v128.load(b + i, 16)));
  }
  return sumLanes(f64x2.add(even, odd));
}

/** Σ weights·a·b. */
export function vectorWeightedDot(a: usize, b: usize, weights: usize, length: i32): f64 {
  given(a, b, weights);
  return share(weightedDotPart, length);
}

/** Σ weights·a² over every `stride`th entry from `first`. */
export function vectorStridedSquares(a: usize, weights: usize, first: i32, stride: i32, length: i32): f64 {
  let sum = 0.0;
  for (let i = first; i < length; i += stride) sum += (weights ? real(weights, i) : 1) * real(a, i) * real(a, i);
  return sum;
}

function largestPart(job: Job, from: i32, to: i32): f64 {
  const a = job.a;
  const zero = f64x2.splat(0);
  let largest = zero;
  let poison = zero;
  for (let i = to & ~3; i < to; i++) {
    largest = f64x2.pmax(largest, f64x2.splat(abs(real(a, i))));
    poison = f64x2.add(poison, f64x2.mul(f64x2.splat(real(a, i)), zero));
  }
  for (let i = at(0, from), end = at(0, to & ~3); i < end; i += 32) {
    const low = f64x2.abs(v128.load(a + i));
    const high = f64x2.abs(v128.load(a + i, 16));
    largest = f64x2.pmax(largest, f64x2.pmax(low, high));
    poison = f64x2.add(poison, f64x2.add(f64x2.mul(low, zero), f64x2.mul(high, zero)));
  }
  return max(f64x2.extract_lane(largest, 0), f64x2.extract_lane(largest, 1)) + sumLanes(poison);
}

/** The greatest magnitude, or NaN if an entry is not finite. For any length. */
export function vectorLargest(a: usize, length: i32): f64 {
  given(a, 0);
  return largestResult(length, share(largestPart, length));
}

function squaresPart(job: Job, from: i32, to: i32): f64 {
  const a = job.a, factor = job.alpha;
  const scale = f64x2.splat(factor);
  let even = f64x2.splat(0);
  let odd = even;
  for (let i = at(0, from), end = at(0, to & ~3); i < end; i += 32) {
    const low = f64x2.mul(scale, v128.load(a + i));
    const high = f64x2.mul(scale, v128.load(a + i, 16));
    even = f64x2.add(even, f64x2.mul(low, low));
    odd = f64x2.add(odd, f64x2.mul(high, high));
  }
  let sum = sumLanes(f64x2.add(even, odd));
  for (let i = to & ~3; i < to; i++) sum += factor * real(a, i) * (factor * real(a, i));
  return sum;
}

/** Σ (factor·a)², for any length. */
export function vectorSquares(a: usize, factor: f64, length: i32): f64 {
  given(a, 0, 0, factor);
  return share(squaresPart, length);
}

/** For three states in a row, adds to three `sums`: the product of the two changes, the first change's square, and the last state's. */
export function vectorSwings(now: usize, old: usize, older: usize, length: i32, sums: usize): void {
  let along = 0.0;
  let before = 0.0;
  let size = 0.0;
  for (let i = 0; i < length; i++) {
    const last = real(old, i) - real(older, i);
    along += (real(now, i) - real(old, i)) * last;
    before += last * last;
    size += real(now, i) * real(now, i);
  }
  addReal(sums, 0, along);
  addReal(sums, 1, before);
  addReal(sums, 2, size);
}

function fillPart(job: Job, from: i32, to: i32): f64 {
  fill(at(job.a, from), job.alpha, to - from);
  return 0;
}

/** For any length. */
export function vectorFill(result: usize, value: f64, length: i32): void {
  given(result, 0, 0, value);
  share(fillPart, length);
}

function scalePart(job: Job, from: i32, to: i32): f64 {
  scaled(at(job.a, from), job.alpha, at(job.b, from), to - from);
  return 0;
}

/** result = factor·a, for any length. */
export function vectorScale(result: usize, factor: f64, a: usize, length: i32): void {
  given(result, a, 0, factor);
  share(scalePart, length);
}

function combinePart(job: Job, from: i32, to: i32): f64 {
  const result = job.a, a = job.b, b = job.c;
  const first = f64x2.splat(job.alpha);
  const second = f64x2.splat(job.beta);
  for (let i = at(0, from), end = at(0, to); i < end; i += 16) {
    v128.store(result + i, f64x2.add(f64x2.mul(first, v128.load(a + i)), f64x2.mul(second, v128.load(b + i))));
  }
  return 0;
}

/** result = alpha·a + beta·b. */
export function vectorCombine(result: usize, alpha: f64, a: usize, beta: f64, b: usize, length: i32): void {
  given(result, a, b, alpha, beta);
  share(combinePart, length);
}

function multiplyPart(job: Job, from: i32, to: i32): f64 {
  const result = job.a, a = job.b, b = job.c;
  for (let i = at(0, from), end = at(0, to); i < end; i += 16) {
    v128.store(result + i, f64x2.mul(v128.load(a + i), v128.load(b + i)));
  }
  return 0;
}

/** result = a·b, entry by entry. */
export function vectorMultiply(result: usize, a: usize, b: usize, length: i32): void {
  given(result, a, b);
  share(multiplyPart, length);
}

function advancePart(job: Job, from: i32, to: i32): f64 {
  const x = job.a, r = job.b, direction = job.c, image = job.d, weights = job.e;
  const alpha = f64x2.splat(job.alpha);
  let sum = f64x2.splat(0);
  for (let i = at(0, from), end = at(0, to); i < end; i += 16) {
    v128.store(x + i, f64x2.add(v128.load(x + i), f64x2.mul(alpha, v128.load(direction + i))));
    const left = f64x2.sub(v128.load(r + i), f64x2.mul(alpha, v128.load(image + i)));
    v128.store(r + i, left);
    sum = f64x2.add(sum, f64x2.mul(f64x2.mul(v128.load(weights + i), left), left));
  }
  return sumLanes(sum);
}

/** Moves x by step·direction and r by −step·image. Gives Σ weights·r². */
export function vectorAdvance(x: usize, r: usize, step: f64, direction: usize, image: usize, weights: usize, length: i32): f64 {
  given(x, r, direction, step);
  theJob().d = image;
  theJob().e = weights;
  return share(advancePart, length);
}

function interleavePart(job: Job, from: i32, to: i32): f64 {
  const inner = job.a, outer = job.b, place = job.c, factor = job.alpha, stride = i32(job.beta);
  for (let i = from; i < to; i++) setReal(inner, stride * int(place, i), factor * real(outer, i));
  return 0;
}

/** inner[stride·place[i]] = factor·outer[i]. No place may come twice. */
export function vectorInterleave(inner: usize, outer: usize, place: usize, stride: i32, factor: f64, count: i32): void {
  given(inner, outer, place, factor, stride);
  share(interleavePart, count);
}

function separatePart(job: Job, from: i32, to: i32): f64 {
  const outer = job.a, inner = job.b, place = job.c, factor = job.alpha, stride = i32(job.beta);
  for (let i = from; i < to; i++) setReal(outer, i, factor * real(inner, stride * int(place, i)));
  return 0;
}

/** outer[i] = factor·inner[stride·place[i]]. */
export function vectorSeparate(outer: usize, inner: usize, place: usize, stride: i32, factor: f64, count: i32): void {
  given(outer, inner, place, factor, stride);
  share(separatePart, count);
}
