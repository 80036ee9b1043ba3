// Makes a sparse matrix's pattern from faces, fills it and surveys it.
import { addReal, bump, int, real, setInt, setReal } from "./shared/arrays";
import { differ, ROUND_OFF, Sparse, Tally } from "./shared/matrices";

/** Writes sorted rows, without repeats, for faces between cells renumbered by `place`. `starts` has one spare entry. */
export function sparseFromFaces(matrix: usize, owner: usize, neighbour: usize, faces: i32, place: usize): void {
  const a = changetype<Sparse>(matrix);
  const starts = a.starts;
  const columns = a.columns;
  for (let i = 0; i < a.cells; i++) setInt(starts, i + 2, 1);
  setInt(starts, 1, 0);
  for (let f = 0; f < faces; f++) {
    bump(starts, int(place, int(owner, f)) + 2);
    bump(starts, int(place, int(neighbour, f)) + 2);
  }
  for (let i = 0; i < a.cells; i++) setInt(starts, i + 2, int(starts, i + 2) + int(starts, i + 1));
  for (let i = 0; i < a.cells; i++) setInt(columns, bump(starts, i + 1), i);
  for (let f = 0; f < faces; f++) {
    const i = int(place, int(owner, f));
    const j = int(place, int(neighbour, f));
    setInt(columns, bump(starts, i + 1), j);
    setInt(columns, bump(starts, j + 1), i);
  }
  for (let i = 0, read = 0, written = 0; i < a.cells; i++) {
    const first = written;
    for (const end = int(starts, i + 1); read < end; read++) {
      const column = int(columns, read);
      let k = written;
      while (k > first && int(columns, k - 1) > column) k--;
      if (k > first && int(columns, k - 1) == column) continue;
      for (let moved = written++; moved > k; moved--) setInt(columns, moved, int(columns, moved - 1));
      setInt(columns, k, column);
    }
    setInt(starts, i + 1, written);
  }
}

/** Finds each row's diagonal and each entry's mirror. */
export function sparseIndex(matrix: usize): void {
  const a = changetype<Sparse>(matrix);
  // Until row j is reached, diagonal[j] is its first entry with no mirror yet. Those before its diagonal are met in order.
  memory.copy(a.diagonal, a.starts, (<usize>a.cells) << 2);
  for (let i = 0; i < a.cells; i++) {
    const own = int(a.diagonal, i);
    setInt(a.mirror, own, own);
    for (let k = own + 1, end = int(a.starts, i + 1); k < end; k++) {
      const other = bump(a.diagonal, int(a.columns, k));
      setInt(a.mirror, k, other);
      setInt(a.mirror, other, k);
    }
  }
}

/** For each face, the entry in its owner's row. */
export function sparseSlots(matrix: usize, owner: usize, neighbour: usize, faces: i32, place: usize, slots: usize): void {
  const a = changetype<Sparse>(matrix);
  for (let f = 0; f < faces; f++) {
    const column = int(place, int(neighbour, f));
    let k = int(a.starts, int(place, int(owner, f)));
    while (int(a.columns, k) != column) k++;
    setInt(slots, f, k);
  }
}

/**
 * Adds `count` coefficients to the entries `table[index[i]]`, or `index[i]` if there is no table. Entries lie `size` apart in
 * `values`. Without `source`, each is `uniform`.
 */
export function sparseAdd(values: usize, size: i32, index: usize, table: usize, source: usize, uniform: f64, count: i32): void {
  for (let i = 0; i < count; i++) {
    const entry = table ? int(table, int(index, i)) : int(index, i);
    addReal(values, entry * size, source ? real(source, i) : uniform);
  }
}

/** For each position in a block, the summed magnitudes of all blocks. */
export function sparseBlockSizes(matrix: usize, sizes: usize): void {
  const a = changetype<Sparse>(matrix);
  const size = a.unknowns * a.unknowns;
  for (let p = 0, end = int(a.starts, a.cells) * size; p < size; p++) {
    let sum = 0.0;
    for (let k = p; k < end; k += size) sum += abs(real(a.values, k));
    setReal(sizes, p, sum);
  }
}

/** Multiplies each position in every block by its own factor. */
export function sparseScaleBlocks(matrix: usize, factors: usize): void {
  const a = changetype<Sparse>(matrix);
  const size = a.unknowns * a.unknowns;
  for (let p = 0, end = int(a.starts, a.cells) * size; p < size; p++) {
    const factor = real(factors, p);
    if (factor != 1) for (let k = p; k < end; k += size) setReal(a.values, k, factor * real(a.values, k));
  }
}

export function sparseIsSymmetric(matrix: usize): i32 {
  const a = changetype<Sparse>(matrix);
  const m = a.unknowns;
  for (let k = 0, end = int(a.starts, a.cells); k < end; k++) {
    const other = int(a.mirror, k);
    if (other < k) continue;
    for (let p = 0; p < m; p++) {
      for (let q = 0; q < m; q++) {
        if (differ(real(a.values, (k * m + q) * m + p), real(a.values, (other * m + p) * m + q))) return 0;
      }
    }
  }
  return 1;
}

/** Tallies the rows and writes their weights. */
export function sparseSurvey(matrix: usize, tally: usize, weights: usize): void {
  const a = changetype<Sparse>(matrix);
  const m = a.unknowns;
  for (let i = 0; i < a.cells; i++) {
    const end = int(a.starts, i + 1) * m * m;
    for (let p = 0; p < m; p++) {
      const own = (int(a.diagonal, i) * m + p) * m + p;
      let sum = 0.0;
      let magnitude = 0.0;
      for (let k = int(a.starts, i) * m * m + p; k < end; k += m) {
        if (k == own) continue;
        sum += real(a.values, k);
        magnitude += abs(real(a.values, k));
      }
      changetype<Tally>(tally).add(weights, i * m + p, real(a.values, own), sum, magnitude);
    }
  }
}

/** Position (p, q) of a block of the matrix, or of its transpose. */
function coefficient(a: Sparse, entry: i32, p: i32, q: i32, transposed: bool): f64 {
  const m = a.unknowns;
  return transposed ? real(a.values, (int(a.mirror, entry) * m + p) * m + q) : real(a.values, (entry * m + q) * m + p);
}

/** Whether some equation of cell i changes when unknown q rises by the same amount everywhere. */
function anchored(a: Sparse, i: i32, q: i32, transposed: bool): bool {
  for (let p = 0; p < a.unknowns; p++) {
    let sum = 0.0;
    let magnitude = 0.0;
    for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
      const value = coefficient(a, k, p, q, transposed);
      sum += value;
      magnitude += abs(value);
    }
    if (2 * abs(sum) > ROUND_OFF * magnitude) return true;
  }
  return false;
}

/**
 * Whether unknown q can rise by a constant in some part of the mesh with no equation noticing, which makes the matrix
 * singular. The search spreads from the anchored cells; `queue` and `reached` have one entry for each cell.
 */
export function sparseFloats(matrix: usize, q: i32, transposed: i32, queue: usize, reached: usize): i32 {
  const a = changetype<Sparse>(matrix);
  let count = 0;
  for (let i = 0; i < a.cells; i++) {
    const held = anchored(a, i, q, transposed != 0);
    setInt(reached, i, i32(held));
    if (held) setInt(queue, count++, i);
  }
  for (let next = 0; next < count && count < a.cells; next++) {
    const i = int(queue, next);
    for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
      const j = int(a.columns, k);
      for (let p = 0; p < a.unknowns && !int(reached, j); p++) {
        const out = coefficient(a, k, p, q, transposed != 0);
        if (out == 0 && coefficient(a, int(a.mirror, k), p, q, transposed != 0) == 0) continue;
        setInt(reached, j, 1);
        setInt(queue, count++, j);
      }
    }
  }
  return i32(count < a.cells);
}
