// Products and incomplete factorisations of a sparse matrix. Blocks of two and three unknowns have loops of their own, and
// the products of a single unknown are in sparse-links.ts.
import { addReal, at, int, real, setReal } from "./shared/arrays";
import { Sparse } from "./shared/matrices";

/** A 2×2 block times a pair. */
function pairProduct(block: usize, pair: v128): v128 {
  return f64x2.add(
    f64x2.mul(v128.load(block), v128.shuffle<f64>(pair, pair, 0, 0)),
    f64x2.mul(v128.load(block, 16), v128.shuffle<f64>(pair, pair, 1, 1)),
  );
}

function pairSum(values: usize, columns: usize, from: i32, to: i32, x: usize): v128 {
  let sum = f64x2.splat(0);
  for (let k = from; k < to; k++) sum = f64x2.add(sum, inline.always(pairProduct(at(values, 4 * k), v128.load(at(x, 2 * int(columns, k))))));
  return sum;
}

/** target = start + sign × (a run of 3×3 blocks)·x, where `start` may be 0. With no columns, x is the one block's operand. */
function tripleSum(target: usize, start: usize, sign: f64, values: usize, columns: usize, from: i32, to: i32, x: usize): void {
  let pair = f64x2.splat(0);
  let last = 0.0;
  for (let k = from; k < to; k++) {
    const block = at(values, 9 * k);
    const part = columns ? at(x, 3 * int(columns, k)) : x;
    const early = f64x2.add(f64x2.mul(v128.load(block), v128.load64_splat(part)), f64x2.mul(v128.load(block, 24), v128.load64_splat(part, 8)));
    pair = f64x2.add(pair, f64x2.add(early, f64x2.mul(v128.load(block, 48), v128.load64_splat(part, 16))));
    last += real(block, 2) * real(part, 0) + real(block, 5) * real(part, 1) + real(block, 8) * real(part, 2);
  }
  pair = f64x2.mul(f64x2.splat(sign), pair);
  v128.store(target, start ? f64x2.add(v128.load(start), pair) : pair);
  setReal(target, 2, (start ? real(start, 2) : 0) + sign * last);
}

/** Row p of a run of blocks, times x. */
function blockSum(a: Sparse, from: i32, to: i32, p: i32, x: usize): f64 {
  const m = a.unknowns;
  let sum = 0.0;
  for (let k = from, entry = from * m * m + p; k < to; k++) {
    const part = at(x, m * int(a.columns, k));
    for (let q = 0; q < m; q++, entry += m) sum += real(a.values, entry) * real(part, q);
  }
  return sum;
}

/** Row p of one block, times x. */
function rowProduct(block: usize, m: i32, p: i32, x: usize): f64 {
  let sum = 0.0;
  for (let q = 0; q < m; q++) sum += real(block, q * m + p) * real(x, q);
  return sum;
}

/** result = A·x, or b − A·x if b is given. */
export function sparseProduct(matrix: usize, x: usize, b: usize, result: usize): void {
  const a = changetype<Sparse>(matrix);
  const m = a.unknowns;
  const starts = a.starts;
  const columns = a.columns;
  const values = a.values;
  const cells = a.cells;
  if (m == 3) {
    for (let i = 0; i < cells; i++) {
      inline.always(tripleSum(at(result, 3 * i), b ? at(b, 3 * i) : 0, b ? -1 : 1, values, columns, int(starts, i), int(starts, i + 1), x));
    }
  } else if (m == 2) {
    for (let i = 0; i < cells; i++) {
      const sum = inline.always(pairSum(values, columns, int(starts, i), int(starts, i + 1), x));
      v128.store(at(result, 2 * i), b ? f64x2.sub(v128.load(at(b, 2 * i)), sum) : sum);
    }
  } else {
    for (let i = 0; i < cells; i++) {
      for (let p = 0; p < m; p++) {
        const sum = blockSum(a, int(starts, i), int(starts, i + 1), p, x);
        setReal(result, i * m + p, b ? real(b, i * m + p) - sum : sum);
      }
    }
  }
}

/** Solves (D + L)·D⁻¹·(D + U)·x = b, given D⁻¹. x may be b. `scratch` holds one cell's unknowns. */
export function sparseSweep(matrix: usize, inverse: usize, b: usize, x: usize, scratch: usize): void {
  const a = changetype<Sparse>(matrix);
  const m = a.unknowns;
  const starts = a.starts;
  const diagonal = a.diagonal;
  const columns = a.columns;
  const values = a.values;
  const cells = a.cells;
  if (m == 3) {
    for (let i = 0; i < cells; i++) {
      inline.always(tripleSum(scratch, at(b, 3 * i), -1, values, columns, int(starts, i), int(diagonal, i), x));
      inline.always(tripleSum(at(x, 3 * i), 0, 1, inverse, 0, i, i + 1, scratch));
    }
    for (let i = cells - 1; i >= 0; i--) {
      inline.always(tripleSum(scratch, 0, 1, values, columns, int(diagonal, i) + 1, int(starts, i + 1), x));
      inline.always(tripleSum(at(x, 3 * i), at(x, 3 * i), -1, inverse, 0, i, i + 1, scratch));
    }
  } else if (m == 2) {
    for (let i = 0; i < cells; i++) {
      const left = f64x2.sub(v128.load(at(b, 2 * i)), inline.always(pairSum(values, columns, int(starts, i), int(diagonal, i), x)));
      v128.store(at(x, 2 * i), inline.always(pairProduct(at(inverse, 4 * i), left)));
    }
    for (let i = cells - 1; i >= 0; i--) {
      const change = inline.always(pairProduct(at(inverse, 4 * i), inline.always(pairSum(values, columns, int(diagonal, i) + 1, int(starts, i + 1), x))));
      v128.store(at(x, 2 * i), f64x2.sub(v128.load(at(x, 2 * i)), change));
    }
  } else {
    for (let i = 0; i < cells; i++) {
      for (let p = 0; p < m; p++) setReal(scratch, p, real(b, i * m + p) - blockSum(a, int(starts, i), int(diagonal, i), p, x));
      for (let p = 0; p < m; p++) setReal(x, i * m + p, rowProduct(at(inverse, i * m * m), m, p, scratch));
    }
    for (let i = cells - 1; i >= 0; i--) {
      for (let p = 0; p < m; p++) setReal(scratch, p, blockSum(a, int(diagonal, i) + 1, int(starts, i + 1), p, x));
      for (let p = 0; p < m; p++) addReal(x, i * m + p, -rowProduct(at(inverse, i * m * m), m, p, scratch));
    }
  }
}

/** Inverts a block, which it spoils, by Gauss–Jordan elimination. A pivot that vanishes is replaced by its row's size. */
function invertBlock(block: usize, inverse: usize, m: i32, weights: usize): void {
  if (m == 2) {
    const along = real(block, 0) * real(block, 3);
    const determinant = along - real(block, 1) * real(block, 2);
    // Cramer's rule is as good, unless the determinant cancels or is tiny beside the rows.
    if (abs(determinant) > 1e-3 * abs(along) && determinant * determinant * real(weights, 0) * real(weights, 1) > 1e-20) {
      const scale = 1 / determinant;
      setReal(inverse, 0, scale * real(block, 3));
      setReal(inverse, 1, -scale * real(block, 1));
      setReal(inverse, 2, -scale * real(block, 2));
      setReal(inverse, 3, scale * real(block, 0));
      return;
    }
  }
  for (let q = 0; q < m; q++) for (let p = 0; p < m; p++) setReal(inverse, q * m + p, f64(p == q));
  for (let c = 0; c < m; c++) {
    let best = c;
    for (let p = c + 1; p < m; p++) if (abs(real(block, c * m + p)) > abs(real(block, c * m + best))) best = p;
    const pivot = real(block, c * m + best);
    const scale = pivot * pivot * real(weights, best) > 1e-24 ? 1 / pivot : sqrt(real(weights, best));
    for (let column = 0; column < m * m; column += m) {
      const left = real(block, column + best) * scale;
      const right = real(inverse, column + best) * scale;
      setReal(block, column + best, real(block, column + c));
      setReal(inverse, column + best, real(inverse, column + c));
      setReal(block, column + c, left);
      setReal(inverse, column + c, right);
    }
    for (let p = 0; p < m; p++) {
      if (p == c) continue;
      const factor = -real(block, c * m + p);
      for (let column = 0; column < m * m; column += m) {
        addReal(block, column + p, factor * real(block, column + c));
        addReal(inverse, column + p, factor * real(inverse, column + c));
      }
    }
  }
}

function factorScalars(a: Sparse, inverse: usize, weights: usize, relaxation: f64): void {
  for (let i = 0; i < a.cells; i++) {
    const own = int(a.diagonal, i);
    let pivot = real(a.values, own);
    for (let k = int(a.starts, i); k < own; k++) {
      const j = int(a.columns, k);
      let upper = real(a.values, int(a.mirror, k));
      if (relaxation != 0) {
        let all = 0.0;
        for (let e = int(a.diagonal, j) + 1, end = int(a.starts, j + 1); e < end; e++) all += real(a.values, e);
        upper += relaxation * (all - upper);
      }
      pivot -= real(a.values, k) * upper * real(inverse, j);
    }
    setReal(inverse, i, pivot * pivot * real(weights, i) > 1e-24 ? 1 / pivot : sqrt(real(weights, i)));
  }
}

/**
 * The inverse pivots D⁻¹ for which (D + L)·D⁻¹·(D + U) has the matrix's diagonal. With one unknown, the share `relaxation`
 * of the dropped fill goes to the diagonal too. `scratch` holds a block and a column.
 */
export function sparseFactor(matrix: usize, inverse: usize, weights: usize, relaxation: f64, scratch: usize): void {
  const a = changetype<Sparse>(matrix);
  const m = a.unknowns;
  if (m == 1) return factorScalars(a, inverse, weights, relaxation);
  const size = m * m;
  const column = at(scratch, size);
  for (let i = 0; i < a.cells; i++) {
    const own = int(a.diagonal, i);
    for (let p = 0; p < size; p++) setReal(scratch, p, real(a.values, own * size + p));
    for (let k = int(a.starts, i); k < own; k++) {
      const lower = at(a.values, k * size);
      const pivot = at(inverse, int(a.columns, k) * size);
      for (let q = 0; q < m; q++) {
        const upper = at(a.values, int(a.mirror, k) * size + q * m);
        const target = at(scratch, q * m);
        if (m == 2) {
          v128.store(target, f64x2.sub(v128.load(target), inline.always(pairProduct(lower, inline.always(pairProduct(pivot, v128.load(upper)))))));
        } else if (m == 3) {
          inline.always(tripleSum(column, 0, 1, pivot, 0, 0, 1, upper));
          inline.always(tripleSum(target, target, -1, lower, 0, 0, 1, column));
        } else {
          for (let p = 0; p < m; p++) setReal(column, p, rowProduct(pivot, m, p, upper));
          for (let p = 0; p < m; p++) addReal(target, p, -rowProduct(lower, m, p, column));
        }
      }
    }
    invertBlock(scratch, at(inverse, i * size), m, at(weights, i * m));
  }
}

/** Inverts the blocks `values[entries[i]]`, or `values[i]` if there are no entries. `scratch` holds a block. */
export function blocksInvert(
  values: usize,
  entries: usize,
  m: i32,
  cells: i32,
  weights: usize,
  inverse: usize,
  scratch: usize,
): void {
  const size = m * m;
  for (let i = 0; i < cells; i++) {
    const block = at(values, (entries ? int(entries, i) : i) * size);
    if (m == 1) {
      setReal(inverse, i, real(block, 0) != 0 ? 1 / real(block, 0) : sqrt(real(weights, i)));
    } else {
      for (let p = 0; p < size; p++) setReal(scratch, p, real(block, p));
      invertBlock(scratch, at(inverse, i * size), m, at(weights, i * m));
    }
  }
}

/** Multiplies each cell's unknowns by its block. */
export function blocksMultiply(blocks: usize, m: i32, cells: i32, x: usize, result: usize): void {
  for (let i = 0; i < cells; i++) {
    for (let p = 0; p < m; p++) setReal(result, i * m + p, rowProduct(at(blocks, i * m * m), m, p, at(x, i * m)));
  }
}
