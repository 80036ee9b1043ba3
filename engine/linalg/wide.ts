import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import type { LentBlock, LinearOperator, WideTerm } from "./types.ts";

/** One for each part of a gradient. */
export const MOST_WIDE_TERMS = 3;

/** Adds a block's entries to an array that has so many numbers for each of a pattern's entries. */
export type BlockAdder = (block: LentBlock, values: Float64Array, size: number) => void;

/** The product of a matrix of one unknown and some terms that reach past it. It follows the matrix's values as they change. */
export function wideProduct(
  arena: Arena,
  matrix: SparseMatrix,
  terms: readonly WideTerm[],
  add: BlockAdder,
): LinearOperator {
  const [outer, inner] = (["outer", "inner"] as const).map((side) => {
    const values = arena.f64(MOST_WIDE_TERMS * matrix.pattern.entries);
    terms.forEach((term, k) => add(term[side], values.subarray(k), MOST_WIDE_TERMS));
    return values.byteOffset;
  });
  const between = arena.f64(4 * matrix.cells).byteOffset;
  return (x, result) => kernels().wideProduct(matrix.address, outer, inner, between, x.byteOffset, result.byteOffset);
}
