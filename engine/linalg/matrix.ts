import type { Arena } from "../kernels/arena.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import type { Survey } from "./survey.ts";
import type { VectorSpace } from "./vectors.ts";

/** A square matrix in the solvers' own storage. Its vectors come from `space`, and hold each cell's unknowns together. */
export interface Matrix {
  readonly cells: number;
  readonly unknowns: number;
  readonly space: VectorSpace;
  /** One over the square of each row's size. In norms with these weights, a residual has the units of the solution. */
  readonly weights: Float64Array;
  /** Looks over the values, and brings `weights` up to date. */
  survey(): Survey;
  /** Whether a constant on some part of the mesh is a null vector, from the right or the left. Ask after `survey`. */
  floats(): boolean;
  multiply(x: Float64Array, result: Float64Array): void;
  /** result = b − A·x. */
  residual(b: Float64Array, x: Float64Array, result: Float64Array): void;
  invertDiagonal(inverse: Float64Array): void;
  /** The inverse pivots D⁻¹ of an incomplete factorisation, with that share of the dropped fill put on the diagonal. */
  factor(inverse: Float64Array, relaxation: number): void;
  /** Solves (D + L)·D⁻¹·(D + U)·x = b, given D⁻¹. x may be b. */
  sweep(inverse: Float64Array, b: Float64Array, x: Float64Array): void;
  /** Merges cells that are strongly coupled, if that makes a much smaller matrix. */
  coarsen(arena: Arena): Coarsening | undefined;
  /** The same matrix as compressed rows: itself, or a copy in that arena. */
  toSparse(arena: Arena): SparseMatrix;
}

/** A matrix summed over groups of its cells, and the way between their vectors. */
export interface Coarsening {
  readonly matrix: Matrix;
  restrict(fine: Float64Array, coarse: Float64Array): void;
  /** Adds `factor` times each group's value to its cells. */
  prolong(coarse: Float64Array, factor: number, fine: Float64Array): void;
}

/** An approximate inverse of a matrix. It need not be the same linear map at every call. */
export type Preconditioner = (residual: Float64Array, result: Float64Array) => void;
