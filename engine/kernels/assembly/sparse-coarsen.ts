// Algebraic multigrid by pairwise aggregation (Notay 2010; Napov and Notay 2012).
import { addReal, at, bump, int, real, setInt, setReal } from "./shared/arrays";
import { Sparse } from "./shared/matrices";

/**
 * Writes a scalar matrix of the same pattern that says how strongly cells are bound: the symmetric part, with a positive
 * diagonal. `mass` is that diagonal, or 0 for a cell so dominant that smoothing alone solves it.
 */
export function aggregateStrength(matrix: usize, strength: usize, mass: usize): void {
  const a = changetype<Sparse>(matrix);
  const size = a.unknowns * a.unknowns;
  for (let i = 0; i < a.cells; i++) {
    const own = int(a.diagonal, i);
    const half = real(a.values, own) < 0 ? -0.5 : 0.5;
    let magnitude = 0.0;
    for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
      if (k == own) continue;
      const other = int(a.mirror, k);
      let value = 0.0;
      if (size == 1) value = half * (real(a.values, k) + real(a.values, other));
      else for (let p = 0; p < size; p++) value -= abs(real(a.values, k * size + p)) + abs(real(a.values, other * size + p));
      setReal(strength, k, value);
      magnitude += abs(value);
    }
    const diagonal = size == 1 ? abs(real(a.values, own)) : magnitude;
    setReal(strength, own, diagonal);
    setReal(mass, i, diagonal >= 5 * magnitude ? 0 : diagonal);
  }
}

/**
 * Pairs each cell with the free neighbour that gives the best two-grid bound, if that is under `bound`. Writes each cell's
 * group (−1 for none) and each group's mass, and gives the number of groups.
 */
export function aggregatePairs(strength: usize, mass: usize, bound: f64, group: usize, groupMass: usize): i32 {
  const a = changetype<Sparse>(strength);
  const FREE = -2;
  for (let i = 0; i < a.cells; i++) setInt(group, i, real(mass, i) > 0 ? FREE : -1);
  let groups = 0;
  for (let i = 0; i < a.cells; i++) {
    if (int(group, i) != FREE) continue;
    setInt(group, i, groups);
    const own = real(mass, i);
    let partner = -1;
    let best = 1 / bound;
    for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
      const j = int(a.columns, k);
      if (int(group, j) != FREE) continue;
      const quality = -real(a.values, k) * (1 / own + 1 / real(mass, j));
      // A later neighbour must be clearly better, so that ties give regular shapes.
      if (quality > best) {
        best = 1.1 * quality;
        partner = j;
      }
    }
    if (partner >= 0) setInt(group, partner, groups);
    setReal(groupMass, groups++, partner >= 0 ? own + real(mass, partner) : own);
  }
  return groups;
}

/** Follows each cell's group into the group of groups. */
export function aggregateCompose(group: usize, next: usize, cells: i32): void {
  for (let i = 0; i < cells; i++) if (int(group, i) >= 0) setInt(group, i, int(next, int(group, i)));
}

/** Lists each group's cells. `starts` begins as zeros, two more than there are groups. */
export function aggregateMembers(group: usize, cells: i32, groups: i32, starts: usize, members: usize): void {
  for (let i = 0; i < cells; i++) if (int(group, i) >= 0) bump(starts, int(group, i) + 2);
  for (let g = 0; g < groups; g++) setInt(starts, g + 2, int(starts, g + 2) + int(starts, g + 1));
  for (let i = 0; i < cells; i++) if (int(group, i) >= 0) setInt(members, bump(starts, int(group, i) + 1), i);
}

/** Writes the sorted rows of the matrix summed over groups, and gives their number of entries. `seen` begins as zeros. */
export function aggregatePattern(
  matrix: usize,
  group: usize,
  groups: i32,
  memberStarts: usize,
  members: usize,
  seen: usize,
  starts: usize,
  columns: usize,
): i32 {
  const a = changetype<Sparse>(matrix);
  let count = 0;
  for (let g = 0; g < groups; g++) {
    const first = count;
    for (let member = int(memberStarts, g); member < int(memberStarts, g + 1); member++) {
      const i = int(members, member);
      for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
        const column = int(group, int(a.columns, k));
        if (column < 0 || int(seen, column) == g + 1) continue;
        setInt(seen, column, g + 1);
        let slot = count++;
        for (; slot > first && int(columns, slot - 1) > column; slot--) setInt(columns, slot, int(columns, slot - 1));
        setInt(columns, slot, column);
      }
    }
    setInt(starts, g + 1, count);
  }
  return count;
}

/** Sums the matrix over groups into `coarser`, which has that pattern and starts as zeros. */
export function aggregateValues(
  matrix: usize,
  coarser: usize,
  group: usize,
  memberStarts: usize,
  members: usize,
  slots: usize,
): void {
  const a = changetype<Sparse>(matrix);
  const c = changetype<Sparse>(coarser);
  const size = a.unknowns * a.unknowns;
  for (let g = 0; g < c.cells; g++) {
    for (let k = int(c.starts, g), end = int(c.starts, g + 1); k < end; k++) setInt(slots, int(c.columns, k), k);
    for (let member = int(memberStarts, g); member < int(memberStarts, g + 1); member++) {
      const i = int(members, member);
      for (let k = int(a.starts, i), end = int(a.starts, i + 1); k < end; k++) {
        const column = int(group, int(a.columns, k));
        if (column < 0) continue;
        const slot = int(slots, column);
        if (size == 1) addReal(c.values, slot, real(a.values, k));
        else for (let p = 0; p < size; p++) addReal(c.values, slot * size + p, real(a.values, k * size + p));
      }
    }
  }
}

/** Sums a vector of m unknowns over each group. */
export function aggregateRestrict(group: usize, cells: i32, groups: i32, m: i32, fine: usize, coarse: usize): void {
  memory.fill(coarse, 0, at(0, groups * m));
  for (let p = 0; p < m; p++, fine += 8, coarse += 8) {
    for (let i = 0; i < cells; i++) if (int(group, i) >= 0) addReal(coarse, int(group, i) * m, real(fine, i * m));
  }
}

/** Adds `factor` times each group's values to its cells. */
export function aggregateProlong(group: usize, cells: i32, m: i32, coarse: usize, factor: f64, fine: usize): void {
  for (let p = 0; p < m; p++, fine += 8, coarse += 8) {
    for (let i = 0; i < cells; i++) if (int(group, i) >= 0) addReal(fine, i * m, factor * real(coarse, int(group, i) * m));
  }
}
