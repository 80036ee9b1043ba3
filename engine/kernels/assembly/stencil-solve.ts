// Products and incomplete factorisations of a matrix on a grid.
import { at, real, setReal } from "./shared/arrays";
import { Stencil } from "./shared/matrices";

function product(a: usize, b: usize): v128 {
  return f64x2.mul(v128.load(a), v128.load(b));
}

/** result = A·x, or b − A·x if b is given. */
export function stencilProduct(matrix: usize, x: usize, b: usize, result: usize): void {
  const a = changetype<Stencil>(matrix);
  const row = at(0, a.nx);
  const layer = a.nz > 1 ? at(0, a.nx * a.ny) : 0;
  const diagonal = a.diagonal;
  const east = a.upperX;
  const north = a.upperY;
  const west = a.lowerX - 8;
  const south = a.lowerY - row;
  const back = a.upperZ;
  const front = a.lowerZ - layer;
  for (let i: usize = 0, end = at(0, a.length); i < end; i += 16) {
    const here = x + i;
    let sum = f64x2.add(product(west + i, here - 8), product(east + i, here + 8));
    sum = f64x2.add(sum, f64x2.add(product(south + i, here - row), product(north + i, here + row)));
    if (layer) sum = f64x2.add(sum, f64x2.add(product(front + i, here - layer), product(back + i, here + layer)));
    sum = f64x2.add(sum, product(diagonal + i, here));
    v128.store(result + i, b ? f64x2.sub(v128.load(b + i), sum) : sum);
  }
}

/** The inverse pivots of ILU(0). The share `relaxation` of the dropped fill goes to the diagonal, which keeps row sums. */
export function stencilFactor(matrix: usize, inverse: usize, weights: usize, relaxation: f64): void {
  const a = changetype<Stencil>(matrix);
  const row = a.nx;
  const layer = a.nz > 1 ? a.nx * a.ny : 0;
  let last = 0.0;
  for (let i = 0, cells = a.nx * a.ny * a.nz; i < cells; i++) {
    let pivot = real(a.diagonal, i);
    let j = i - row;
    let fill = real(a.upperX, j) + (layer ? real(a.upperZ, j) : 0);
    pivot -= real(a.lowerY, j) * (real(a.upperY, j) + relaxation * fill) * real(inverse, j);
    if (layer) {
      j = i - layer;
      fill = real(a.upperX, j) + real(a.upperY, j);
      pivot -= real(a.lowerZ, j) * (real(a.upperZ, j) + relaxation * fill) * real(inverse, j);
    }
    j = i - 1;
    fill = real(a.upperY, j) + (layer ? real(a.upperZ, j) : 0);
    pivot -= real(a.lowerX, j) * (real(a.upperX, j) + relaxation * fill) * last;
    if (pivot * pivot * real(weights, i) > 1e-24) last = 1 / pivot;
    else last = sqrt(real(weights, i));
    setReal(inverse, i, last);
  }
}

/** A sweep decays geometrically away from a source, and arithmetic on subnormal numbers is a hundred times slower. */
function flush(pair: v128): v128 {
  return v128.andnot(pair, f64x2.lt(f64x2.abs(pair), f64x2.splat(1e-100)));
}

function low(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 0, 0);
}

function high(pair: v128): v128 {
  return v128.shuffle<f64>(pair, pair, 1, 1);
}

// Along x a sweep is the recurrence x[i] = c[i] − a[i]·x[i − 1], in which each step would wait for the last. Both sweeps
// first express four steps by the value before them, so that only one multiplication in four is waited for.

function sweepForward(a: Stencil, inverse: usize, b: usize, x: usize): void {
  const row = at(0, a.nx);
  const layer = a.nz > 1 ? at(0, a.nx * a.ny) : 0;
  const west = a.lowerX - 8;
  const south = a.lowerY - row;
  const front = a.lowerZ - layer;
  const zero = f64x2.splat(0);
  const minusOne = f64x2.splat(-1);
  let carry = zero;
  for (let i: usize = 0, end = at(0, a.length); i < end; i += 32) {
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
    c1 = f64x2.add(c1, f64x2.mul(a1, carry));
    carry = high(c1);
    v128.store(x + i, flush(c0));
    v128.store(x + j, flush(c1));
  }
}

function sweepBackward(a: Stencil, inverse: usize, x: usize): void {
  const row = at(0, a.nx);
  const layer = a.nz > 1 ? at(0, a.nx * a.ny) : 0;
  const east = a.upperX;
  const north = a.upperY;
  const back = a.upperZ;
  const zero = f64x2.splat(0);
  const minusOne = f64x2.splat(-1);
  let carry = zero;
  for (let end = at(0, a.length); end > 0; end -= 32) {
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
    c1 = f64x2.add(c1, f64x2.mul(a1, carry));
    carry = low(c1);
    v128.store(x + i, flush(c0));
    v128.store(x + j, flush(c1));
  }
}

/** Solves (D + L)·D⁻¹·(D + U)·x = b, given D⁻¹. x may be b. */
export function stencilSweep(matrix: usize, inverse: usize, b: usize, x: usize): void {
  sweepForward(changetype<Stencil>(matrix), inverse, b, x);
  sweepBackward(changetype<Stencil>(matrix), inverse, x);
}
