import type { Column } from "../kernels/arena.ts";

/** Which cells a matrix couples: one pair for each inner face. A pair may repeat, and a cell may face itself. */
export interface Connectivity {
  readonly cells: number;
  /** A grid's solver may never read these two, so they can be made when asked for. */
  readonly owner: Int32Array;
  readonly neighbour: Int32Array;
  /** Their length, if it is known without them. */
  readonly faces?: number;
  /**
   * Cells along each axis, if the mesh is a whole box numbered x fastest. Its faces then come axis by axis, in the order of
   * their owners, each joining a cell to the next along that axis. Faces that close a periodic axis come after all those.
   */
  readonly grid?: readonly number[];
}

/** How one equation depends on one unknown. The arrays lie in an arena. A symmetric block may give one array twice. */
export interface Block {
  /** For each cell. */
  readonly diagonal: Column;
  /** For each inner face: the neighbour's coefficient in the owner's row. */
  readonly upper: Column;
  /** For each inner face: the owner's coefficient in the neighbour's row. */
  readonly lower: Column;
}

/** A block that writes one of its parts into an array when asked, so that they need not all be held. */
export type LentBlock = (part: keyof Block, values: Float64Array) => void;

/** The product of two blocks, which reaches past the next cell, as a flux that uses one part of the cells' gradients does. */
export interface WideTerm {
  readonly outer: LentBlock;
  readonly inner: LentBlock;
}

/** A square table of blocks, by equation and then by unknown. Vectors hold all cells of one unknown, then the next. */
export type BlockMatrix = readonly (readonly Block[])[];

/** result = A·vector, for arrays in an arena. */
export type LinearOperator = (vector: Float64Array, result: Float64Array) => void;

/** A way to solve a linear system. */
export type Method = "cg" | "bicgstab" | "gmres" | "direct";
/** A preconditioner for the iterative methods. */
export type PreconditionerName = "none" | "jacobi" | "ilu" | "multigrid";

/** What a user asks of a linear solver. What is left out is chosen from the matrix. */
export interface SolverOptions {
  readonly method?: Method;
  readonly preconditioner?: PreconditionerName;
  /** Relative to the solve's starting residual. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

/** How one solve went. */
export interface SolveReport {
  readonly outcome: "converged" | "not-converged" | "singular" | "not-finite";
  /** The method and preconditioner that ran last, which need not be the ones asked for. */
  readonly method: Method | "relaxation" | "orthomin";
  /** `transforms` are exact, and go with the method `direct`. */
  readonly preconditioner: PreconditionerName | "transforms" | "gauss-seidel";
  readonly iterations: number;
  /** The last residual over the first. */
  readonly residual: number;
  /** Something that the user should know but that is no fault, such as a change of method. */
  readonly note?: string;
}
