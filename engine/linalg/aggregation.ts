import { type Arena, withArena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { Coarsening } from "./matrix.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import { SparsePattern } from "./sparse-pattern.ts";

/** Pairing goes on until there are this many cells to a group. */
const TARGET_RATIO = 3.2;
/** For each round of pairing, the worst two-grid condition number that a pair may have. */
const BOUNDS = [8, 8, 12, 30];

/** Each cell's group, or −1 if it is in none. */
interface Grouping {
  readonly group: Int32Array;
  readonly count: number;
}

/** The pattern of a matrix summed over groups, and a way to sum its values. */
function sumOverGroups(
  arena: Arena,
  temporary: Arena,
  fine: SparsePattern,
  { group, count }: Grouping,
): { pattern: SparsePattern; sum(from: number, into: number): void } {
  const starts = temporary.i32(count + 2).byteOffset;
  const members = temporary.i32(fine.cells).byteOffset;
  const marks = temporary.i32(count).byteOffset;
  const rowStarts = temporary.i32(count + 1);
  const columns = temporary.i32(fine.entries);
  const { aggregateMembers, aggregatePattern, aggregateValues } = kernels();
  aggregateMembers(group.byteOffset, fine.cells, count, starts, members);
  const entries = aggregatePattern(
    fine.address,
    group.byteOffset,
    count,
    starts,
    members,
    marks,
    rowStarts.byteOffset,
    columns.byteOffset,
  );
  const pattern = new SparsePattern(arena, count, entries);
  pattern.starts.set(rowStarts);
  pattern.columns.set(columns.subarray(0, entries));
  temporary.free(columns);
  return { pattern, sum: (from, into) => aggregateValues(from, into, group.byteOffset, starts, members, marks) };
}

/** Pairs cells along their strongest couplings, then pairs the pairs. Gives the number of groups. */
function findGroups(arena: Arena, matrix: SparseMatrix, result: Int32Array): number {
  const { aggregateStrength, aggregatePairs, aggregateCompose } = kernels();
  let { pattern } = matrix;
  const values = arena.f64(pattern.entries);
  let mass = arena.f64(pattern.cells);
  aggregateStrength(matrix.address, values.byteOffset, mass.byteOffset);
  let strength = pattern.describe(arena, 1, values);
  for (let round = 0; ; round++) {
    const group = round === 0 ? result : arena.i32(pattern.cells);
    const groupMass = arena.f64(pattern.cells);
    const count = aggregatePairs(strength, mass.byteOffset, BOUNDS[round], group.byteOffset, groupMass.byteOffset);
    if (round > 0) aggregateCompose(result.byteOffset, group.byteOffset, matrix.cells);
    if (count * TARGET_RATIO <= matrix.cells || round === BOUNDS.length - 1) return count;
    const summed = sumOverGroups(arena, arena, pattern, { group, count });
    pattern = summed.pattern;
    const coarser = pattern.describe(arena, 1, arena.f64(pattern.entries));
    summed.sum(strength, coarser);
    strength = coarser;
    mass = groupMass;
  }
}

export interface Aggregation extends Coarsening {
  readonly matrix: SparseMatrix;
  readonly group: Grouping["group"];
}

/** Coarsens a matrix on any mesh by its values alone. `create` makes a matrix of zeros with a given pattern. */
export function aggregate(
  arena: Arena,
  fine: SparseMatrix,
  create: (pattern: SparsePattern) => SparseMatrix,
): Aggregation | undefined {
  const { cells, unknowns } = fine;
  const group = arena.i32(cells);
  const count = withArena((temporary) => findGroups(temporary, fine, group));
  if (count === 0 || count > 0.8 * cells) return undefined;
  const matrix = withArena((temporary) => {
    const summed = sumOverGroups(arena, temporary, fine.pattern, { group, count });
    summed.pattern.index();
    const coarse = create(summed.pattern);
    summed.sum(fine.address, coarse.address);
    return coarse;
  });
  const { aggregateRestrict, aggregateProlong } = kernels();
  return {
    matrix,
    group,
    restrict: (from, to) => aggregateRestrict(group.byteOffset, cells, count, unknowns, from.byteOffset, to.byteOffset),
    prolong: (from, factor, to) =>
      aggregateProlong(group.byteOffset, cells, unknowns, from.byteOffset, factor, to.byteOffset),
  };
}
