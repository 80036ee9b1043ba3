import { type Arena, withArena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import type { Block, LinearOperator, WideTerm } from "./types.ts";

/** One for each part of a gradient. */
export const MOST_WIDE_TERMS = 3;

/** Where each part of a block goes among a pattern's entries: to `index[i]`, or with a table, to `table[index[i]]`. */
export type Places = readonly (readonly [part: keyof Block, index: Int32Array, table?: Int32Array])[];

/** A matrix of one unknown and some terms that reach past it, laid out as engine/kernels/assembly/sparse-wide.ts says. */
export interface WideMatrix {
  readonly near: SparseMatrix;
  readonly outer: Float64Array;
  readonly inner: Float64Array;
  readonly between: Float64Array;
  /** It follows the near matrix's values as they change. */
  readonly product: LinearOperator;
}

export function wideMatrix(arena: Arena, near: SparseMatrix, terms: readonly WideTerm[], places: Places): WideMatrix {
  const [outer, inner] = (["outer", "inner"] as const).map((side) => {
    const values = arena.f64(MOST_WIDE_TERMS * near.pattern.entries);
    for (const [part, index, table] of places)
      withArena((own) => {
        const columns = Array.from({ length: MOST_WIDE_TERMS }, () => own.f64(index.length));
        terms.forEach((term, k) => term[side](part, columns[k]));
        const [first, second, third] = columns.map(({ byteOffset }) => byteOffset);
        kernels().wideAdd(
          values.byteOffset,
          index.byteOffset,
          table?.byteOffset ?? 0,
          first,
          second,
          third,
          index.length,
        );
      });
    return values;
  });
  const between = arena.f64(4 * near.cells);
  const product: LinearOperator = (x, result) =>
    kernels().wideProduct(
      near.address,
      outer.byteOffset,
      inner.byteOffset,
      between.byteOffset,
      x.byteOffset,
      result.byteOffset,
    );
  return { near, outer, inner, between, product };
}
