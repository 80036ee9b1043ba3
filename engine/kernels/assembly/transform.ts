// Fourier and cosine transforms down the columns of a table, and tridiagonal solves down them. A row's length is a multiple of
// four. Its first half serves as the real parts and its second as the imaginary parts, so one complex transform does two real ones.
import { at, real, setReal } from "./shared/arrays";

/** Stores (re + i·im)(cos + i·sin). */
function storeTurned(to: usize, half: usize, re: v128, im: v128, cos: v128, sin: v128): void {
  v128.store(to, f64x2.sub(f64x2.mul(re, cos), f64x2.mul(im, sin)));
  v128.store(to + half, f64x2.add(f64x2.mul(re, sin), f64x2.mul(im, cos)));
}

function cosine(turns: usize, k: i32): v128 {
  return v128.load64_splat(at(turns, 2 * k));
}

function sine(turns: usize, k: i32): v128 {
  return v128.load64_splat(at(turns, 2 * k + 1));
}

function butterflyOfFour(from: usize, gap: usize, to: usize, step: usize, half: usize, size: usize, turns: usize, k: i32): void {
  const cos1 = cosine(turns, k), sin1 = sine(turns, k);
  const cos2 = cosine(turns, 2 * k), sin2 = sine(turns, 2 * k);
  const cos3 = cosine(turns, 3 * k), sin3 = sine(turns, 3 * k);
  for (let i: usize = 0; i < size; i += 16) {
    const a = from + i, b = a + gap, c = b + gap, d = c + gap;
    const sumRe = f64x2.add(v128.load(a), v128.load(c)), sumIm = f64x2.add(v128.load(a + half), v128.load(c + half));
    const gapRe = f64x2.sub(v128.load(a), v128.load(c)), gapIm = f64x2.sub(v128.load(a + half), v128.load(c + half));
    const oddRe = f64x2.add(v128.load(b), v128.load(d)), oddIm = f64x2.add(v128.load(b + half), v128.load(d + half));
    const twistRe = f64x2.sub(v128.load(b + half), v128.load(d + half)), twistIm = f64x2.sub(v128.load(d), v128.load(b));
    v128.store(to + i, f64x2.add(sumRe, oddRe));
    v128.store(to + i + half, f64x2.add(sumIm, oddIm));
    storeTurned(to + i + step, half, f64x2.add(gapRe, twistRe), f64x2.add(gapIm, twistIm), cos1, sin1);
    storeTurned(to + i + 2 * step, half, f64x2.sub(sumRe, oddRe), f64x2.sub(sumIm, oddIm), cos2, sin2);
    storeTurned(to + i + 3 * step, half, f64x2.sub(gapRe, twistRe), f64x2.sub(gapIm, twistIm), cos3, sin3);
  }
}

/**
 * One pass of Stockham's transform, after passes whose radices multiply to `done`. `turns` holds the cosine and sine of
 * −2πk/rows for each k. The inverse transform is the same with real and imaginary parts exchanged.
 */
export function fourierPass(result: usize, source: usize, rows: i32, pitch: i32, radix: i32, done: i32, turns: usize, inverse: i32): void {
  const size = at(0, pitch >> 1);
  const half: usize = inverse ? ~size + 1 : size;
  const start = inverse ? size : 0;
  const gap = at(0, (rows / radix) * pitch);
  const step = at(0, done * pitch);
  for (let k = 0; k < rows / radix; k += done) {
    for (let q = 0; q < done; q++) {
      const from = at(source + start, (k + q) * pitch);
      const to = at(result + start, (radix * k + q) * pitch);
      if (radix == 4) {
        butterflyOfFour(from, gap, to, step, half, size, turns, k);
        continue;
      }
      for (let r = 0; r < radix; r++) {
        const out = to + <usize>r * step;
        for (let t = 1; t < radix; t++) {
          const angle = ((r * t) % radix) * (rows / radix);
          const cos = cosine(turns, angle), sin = sine(turns, angle);
          const lastCos = cosine(turns, k * r), lastSin = sine(turns, k * r);
          const sum = t == 1 ? from : out;
          const term = from + <usize>t * gap;
          for (let i: usize = 0; i < size; i += 16) {
            const a = v128.load(term + i), b = v128.load(term + i + half);
            const re = f64x2.add(v128.load(sum + i), f64x2.sub(f64x2.mul(a, cos), f64x2.mul(b, sin)));
            const im = f64x2.add(v128.load(sum + i + half), f64x2.add(f64x2.mul(a, sin), f64x2.mul(b, cos)));
            if (t == radix - 1) {
              storeTurned(out + i, half, re, im, lastCos, lastSin);
            } else {
              v128.store(out + i, re);
              v128.store(out + i + half, im);
            }
          }
        }
      }
    }
  }
}

/**
 * Parts the transforms of the two real columns in each complex one, and turns mode k by `shifts` (Makhoul 1980). Row k then holds
 * its real part, and row `rows` − k its imaginary part negated. With `inverse`, the reverse.
 */
export function fourierUntangle(table: usize, rows: i32, pitch: i32, shifts: usize, inverse: i32): void {
  const half = at(0, pitch >> 1);
  const scale = f64x2.splat(inverse ? 1 : 0.5);
  for (let k = 1; 2 * k < rows; k++) {
    const cos = f64x2.mul(scale, cosine(shifts, k)), sin = f64x2.mul(scale, sine(shifts, k));
    for (let low = at(table, k * pitch), high = at(table, (rows - k) * pitch), end = low + half; low < end; low += 16, high += 16) {
      const p = v128.load(low), q = v128.load(low + half), r = v128.load(high), s = v128.load(high + half);
      if (inverse) {
        const aRe = f64x2.sub(f64x2.mul(p, cos), f64x2.mul(r, sin)), aDown = f64x2.add(f64x2.mul(p, sin), f64x2.mul(r, cos));
        const bRe = f64x2.sub(f64x2.mul(q, cos), f64x2.mul(s, sin)), bDown = f64x2.add(f64x2.mul(q, sin), f64x2.mul(s, cos));
        v128.store(low, f64x2.add(aRe, bDown));
        v128.store(low + half, f64x2.sub(bRe, aDown));
        v128.store(high, f64x2.sub(aRe, bDown));
        v128.store(high + half, f64x2.add(bRe, aDown));
      } else {
        const aRe = f64x2.add(p, r), aDown = f64x2.sub(s, q);
        const bRe = f64x2.add(q, s), bDown = f64x2.sub(p, r);
        v128.store(low, f64x2.add(f64x2.mul(aRe, cos), f64x2.mul(aDown, sin)));
        v128.store(high, f64x2.sub(f64x2.mul(aDown, cos), f64x2.mul(aRe, sin)));
        v128.store(low + half, f64x2.add(f64x2.mul(bRe, cos), f64x2.mul(bDown, sin)));
        v128.store(high + half, f64x2.sub(f64x2.mul(bDown, cos), f64x2.mul(bRe, sin)));
      }
    }
  }
}

/** Solves a symmetric tridiagonal system down each column. Rows k − 1 and k are coupled by −links[k]; `pivots` are inverted. */
export function tridiagonalSolve(table: usize, rows: i32, pitch: i32, links: usize, pivots: usize): void {
  const size = at(0, pitch);
  const shift = pivots - table;
  for (let k = 0; k < rows; k++) {
    const link = f64x2.splat(k > 0 ? real(links, k) : 0);
    const back = k > 0 ? size : 0;
    for (let i = at(table, k * pitch), end = i + size; i < end; i += 16)
      v128.store(i, f64x2.mul(v128.load(i + shift), f64x2.add(v128.load(i), f64x2.mul(link, v128.load(i - back)))));
  }
  for (let k = rows - 2; k >= 0; k--) {
    const link = f64x2.splat(real(links, k + 1));
    for (let i = at(table, k * pitch), end = i + size; i < end; i += 16)
      v128.store(i, f64x2.add(v128.load(i), f64x2.mul(f64x2.mul(link, v128.load(i + shift)), v128.load(i + size))));
  }
}

/**
 * One row of those pivots, for a cell of this `width` and its `link` onwards. `excesses` holds what is left of each column's diagonal
 * beyond its link. Kept apart, that is never a difference of large numbers.
 */
export function tridiagonalPivots(pivots: usize, excesses: usize, eigenvalues: usize, columns: i32, width: f64, link: f64): void {
  for (let column = 0; column < columns; column++) {
    const excess = real(excesses, column) + width * real(eigenvalues, column);
    const inverse = excess + link > 0 ? 1 / (excess + link) : 0;
    setReal(pivots, column, inverse);
    setReal(excesses, column, excess * link * inverse);
  }
}
