// Relaxes A·x = b on a grid by its incomplete factors, with no product at all (Eisenstat 1981). It works in single precision, which
// halves what it reads, and the caller corrects the result by its true residual.
//
// With each row over its pivot, the matrix is (2 + excess) − L − U. The sweeps hold t = (1 − L)⁻¹·residual. The one back finds the
// change z = t + U·z, and the one forward takes z + (1 − L)⁻¹·(t + excess·z) from t.
import { at } from "./shared/arrays";
import { Stencil } from "./shared/matrices";
import { Job, share, theJob } from "./shared/team";
import { stretchesOf, sweepGrid } from "./shared/wavefront";

// Arithmetic on subnormal numbers is a hundred times slower. So values are held near the top of their range, and a product of four
// coefficients that count and a value that counts is still a normal number.
const MAGNIFIED: f64 = 2.0 ** 100;
const LEAST_VALUE: f32 = 1e-9;
const LEAST_COEFFICIENT: f32 = 1e-7;

function flush(four: v128, least: f32): v128 {
  return v128.andnot(four, f32x4.lt(f32x4.abs(four), f32x4.splat(least)));
}

function flushOne(value: f32): f32 {
  return abs(value) < LEAST_VALUE ? 0 : value;
}

function times(a: usize, b: usize): v128 {
  return f32x4.mul(v128.load(a), v128.load(b));
}

/** factor·a·b + shift, for four doubles of each, in single precision. */
function narrowed(factor: f64, a: usize, b: usize, shift: f64): v128 {
  const scale = f64x2.splat(factor), offset = f64x2.splat(shift);
  const low = f64x2.add(f64x2.mul(scale, f64x2.mul(v128.load(a), v128.load(b))), offset);
  const high = f64x2.add(f64x2.mul(scale, f64x2.mul(v128.load(a, 16), v128.load(b, 16))), offset);
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

function narrowPart(job: Job, from: i32, to: i32): f64 {
  const result = job.a, a = job.b, b = job.c, factor = job.alpha, shift = job.beta;
  const least = factor == MAGNIFIED ? LEAST_VALUE : LEAST_COEFFICIENT;
  for (let i = <usize>from << 2, end = <usize>to << 2; i < end; i += 16)
    v128.store(result + i, flush(inline.always(narrowed(factor, a + 2 * i, b + 2 * i, shift)), least));
  return 0;
}

function narrow(result: usize, factor: f64, a: usize, b: usize, shift: f64, length: i32): void {
  const job = theJob();
  job.a = result;
  job.b = a;
  job.c = b;
  job.alpha = factor;
  job.beta = shift;
  share(narrowPart, length);
}

/** Writes the excess, L and U into a `Stencil` of single precision. There each coefficient is indexed by its own row. */
export function relaxLoad(matrix: usize, inverse: usize, single: usize): void {
  const a = changetype<Stencil>(matrix), to = changetype<Stencil>(single);
  narrow(to.diagonal, 1, a.diagonal, inverse, -2, a.length);
  narrow(to.upperX, -1, a.upperX, inverse, 0, a.length);
  narrow(to.upperY, -1, a.upperY, inverse, 0, a.length);
  narrow(to.lowerX, -1, a.lowerX - 8, inverse, 0, a.length);
  narrow(to.lowerY, -1, a.lowerY - at(0, a.nx), inverse, 0, a.length);
  if (a.nz == 1) return;
  narrow(to.upperZ, -1, a.upperZ, inverse, 0, a.length);
  narrow(to.lowerZ, -1, a.lowerZ - at(0, a.nx * a.ny), inverse, 0, a.length);
}

/** The job's `b` is t, and `c` is z, which it spoils. Its `e` says that t is still the residual. It gives the largest of the new t. */
function forward(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const t = job.b, z = job.c, first = job.e != 0;
  const excess = a.diagonal, west = a.lowerX, south = a.lowerY;
  const front = a.nz > 1 ? a.lowerZ : 0;
  const below = z - (<usize>a.nx << 2), behind = z - (<usize>(a.nx * a.ny) << 2);
  const zero = f32x4.splat(0), one = f32x4.splat(1);
  const whole = <usize>(from + ((to - from) & ~3)) << 2;
  let carry = v128.load32_splat(z + (<usize>from << 2) - 4);
  let largest = zero;
  for (let i = <usize>from << 2; i < whole; i += 16) {
    const held = v128.load(t + i), change = v128.load(z + i);
    let c = f32x4.add(first ? held : f32x4.add(held, f32x4.mul(v128.load(excess + i), change)), times(south + i, below + i));
    if (front) c = f32x4.add(c, times(front + i, behind + i));
    // Four steps of the recurrence along x are expressed by the value before them, so that only one is waited for.
    let m = v128.load(west + i);
    c = f32x4.add(c, f32x4.mul(m, v128.shuffle<f32>(zero, c, 3, 4, 5, 6)));
    m = f32x4.mul(m, v128.shuffle<f32>(one, m, 3, 4, 5, 6));
    c = f32x4.add(c, f32x4.mul(m, v128.shuffle<f32>(zero, c, 0, 1, 4, 5)));
    m = f32x4.mul(m, v128.shuffle<f32>(one, m, 0, 1, 4, 5));
    c = flush(f32x4.add(c, f32x4.mul(m, carry)), LEAST_VALUE);
    carry = v128.shuffle<f32>(c, c, 3, 3, 3, 3);
    const next = first ? c : f32x4.sub(f32x4.sub(held, change), c);
    v128.store(z + i, c);
    v128.store(t + i, next);
    largest = f32x4.pmax(largest, f32x4.abs(next));
  }
  largest = f32x4.pmax(largest, v128.shuffle<f32>(largest, largest, 2, 3, 0, 1));
  let most = max(f32x4.extract_lane(largest, 0), f32x4.extract_lane(largest, 1));
  for (let i = whole, end = <usize>to << 2; i < end; i += 4) {
    const held = load<f32>(t + i), change = load<f32>(z + i);
    const across = load<f32>(south + i) * load<f32>(below + i) + (front ? load<f32>(front + i) * load<f32>(behind + i) : 0);
    const c = flushOne((first ? held : held + load<f32>(excess + i) * change) + across + load<f32>(west + i) * load<f32>(z + i - 4));
    store<f32>(z + i, c);
    store<f32>(t + i, first ? c : held - change - c);
    most = max(most, abs(load<f32>(t + i)));
  }
  return most;
}

/** The job's `b` is t, `c` is z, and `d` the sum of every z, which `e` says to start afresh. */
function backward(job: Job, from: i32, to: i32): f64 {
  const a = changetype<Stencil>(job.a);
  const t = job.b, z = job.c, total = job.d, first = job.e != 0;
  const east = a.upperX, north = a.upperY;
  const back = a.nz > 1 ? a.upperZ : 0;
  const above = z + (<usize>a.nx << 2), beyond = z + (<usize>(a.nx * a.ny) << 2);
  const zero = f32x4.splat(0), one = f32x4.splat(1);
  const whole = <usize>(from + ((to - from) & ~3)) << 2;
  for (let i = <usize>to << 2; i > whole; ) {
    i -= 4;
    const across = load<f32>(north + i) * load<f32>(above + i) + (back ? load<f32>(back + i) * load<f32>(beyond + i) : 0);
    const c = flushOne(load<f32>(t + i) + across + load<f32>(east + i) * load<f32>(z + i + 4));
    store<f32>(z + i, c);
    store<f32>(total + i, first ? c : load<f32>(total + i) + c);
  }
  let carry = v128.load32_splat(z + whole);
  for (let i = whole, start = <usize>from << 2; i > start; ) {
    i -= 16;
    let c = f32x4.add(v128.load(t + i), times(north + i, above + i));
    if (back) c = f32x4.add(c, times(back + i, beyond + i));
    let m = v128.load(east + i);
    c = f32x4.add(c, f32x4.mul(m, v128.shuffle<f32>(c, zero, 1, 2, 3, 4)));
    m = f32x4.mul(m, v128.shuffle<f32>(m, one, 1, 2, 3, 4));
    c = f32x4.add(c, f32x4.mul(m, v128.shuffle<f32>(c, zero, 2, 3, 4, 5)));
    m = f32x4.mul(m, v128.shuffle<f32>(m, one, 2, 3, 4, 5));
    c = flush(f32x4.add(c, f32x4.mul(m, carry)), LEAST_VALUE);
    carry = v128.shuffle<f32>(c, c, 0, 0, 0, 0);
    v128.store(z + i, c);
    v128.store(total + i, first ? c : f32x4.add(v128.load(total + i), c));
  }
  return 0;
}

function given(single: usize, t: usize, z: usize, total: usize, first: bool): i32 {
  const job = theJob();
  job.a = single;
  job.b = t;
  job.c = z;
  job.d = total;
  job.e = usize(first);
  return stretchesOf(changetype<Stencil>(single));
}

/** The first t, from a residual that is of about unit size once it is over the pivots. It gives the largest entry. */
export function relaxBegin(single: usize, inverse: usize, residual: usize, t: usize, z: usize): f64 {
  narrow(t, MAGNIFIED, residual, inverse, 0, changetype<Stencil>(single).length);
  return sweepGrid(forward, false, given(single, t, z, 0, true));
}

/** Finds the change z for t, and adds it to the total, or makes it that. */
export function relaxImprove(single: usize, t: usize, z: usize, total: usize, first: i32): void {
  sweepGrid(backward, true, given(single, t, z, total, first != 0));
}

/** Brings t up to date with that change, which it spoils, and gives its largest entry. */
export function relaxRenew(single: usize, t: usize, z: usize): f64 {
  return sweepGrid(forward, false, given(single, t, z, 0, false));
}

function endPart(job: Job, from: i32, to: i32): f64 {
  const x = job.a, total = job.b;
  const scale = f64x2.splat(1 / MAGNIFIED);
  for (let i = <usize>from << 2, end = <usize>to << 2; i < end; i += 8)
    v128.store(x + 2 * i, f64x2.add(v128.load(x + 2 * i), f64x2.mul(scale, f64x2.promote_low_f32x4(v128.load64_zero(total + i)))));
  return 0;
}

/** Adds the total to x. */
export function relaxEnd(total: usize, x: usize, length: i32): void {
  const job = theJob();
  job.a = x;
  job.b = total;
  share(endPart, length);
}
