import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import { evenStencil, transformSolver, type EvenStencil } from "./even-stencil.ts";
import type { Iteration } from "./krylov.ts";
import { leanIteration } from "./lean.ts";
import type { Matrix, Preconditioner } from "./matrix.ts";
import { multigrid } from "./multigrid.ts";
import { Relaxation } from "./relaxation.ts";
import { SparseLU } from "./sparse-lu.ts";
import { StencilMatrix } from "./stencil-matrix.ts";
import type { Survey } from "./survey.ts";
import type { PreconditionerName } from "./types.ts";
import { copy, multiply } from "./vectors.ts";
import type { WideMatrix } from "./wide.ts";

/** The share of its dropped fill that incomplete LU puts on the diagonal, where that is safe (Ashcraft and Grimes 1988). */
const RELAXATION = 0.98;

/** The approximate and exact inverses of one matrix. Each is made when first asked for, and kept until the values change. */
export class Preconditioners {
  readonly #arena: Arena;
  /** For what depends on the values even in its size. */
  readonly #passing: Arena;
  readonly #matrix: Matrix;
  readonly #made = new Map<PreconditionerName | "rough" | "exact", Preconditioner | undefined>();
  #even: { stencil?: EvenStencil; solve?: Preconditioner } | undefined;
  readonly #inverses: { jacobi?: Float64Array; ilu?: Float64Array } = {};
  #factors: SparseLU | undefined;
  #relaxation: Relaxation | undefined;
  #lean: Iteration | undefined;

  constructor(arena: Arena, matrix: Matrix) {
    this.#arena = arena;
    this.#passing = arena.child();
    this.#matrix = matrix;
  }

  /** To be called when the matrix's values change. */
  forget(): void {
    this.#made.clear();
    this.#even = this.#lean = undefined;
    this.#relaxation?.forget();
    this.#passing.release();
  }

  /** `rough` says that the matrix only resembles the true system. */
  approximate(name: PreconditionerName, survey: Survey, rough: boolean): Preconditioner {
    const key = rough && name === "multigrid" ? "rough" : name;
    const preconditioner = this.#made.get(key) ?? this.#make(name, survey, rough);
    this.#made.set(key, preconditioner);
    return preconditioner;
  }

  /** For a matrix on a grid, once its `ilu` has been made. */
  relaxation(): Iteration {
    this.#relaxation ??= new Relaxation(this.#arena, this.#matrix as StencilMatrix, this.#inverses.ilu as Float64Array);
    return this.#relaxation.iterate;
  }

  /** For a wide matrix whose near part this is. */
  lean(wide: WideMatrix, coarsens: boolean): Iteration {
    return (this.#lean ??= leanIteration(this.#passing, wide, coarsens));
  }

  /** Whether `transforms` can serve. */
  isEven({ symmetric }: Survey): boolean {
    const matrix = this.#matrix;
    this.#even ??= { stencil: symmetric && matrix instanceof StencilMatrix ? evenStencil(matrix) : undefined };
    return this.#even.stencil !== undefined;
  }

  transforms(): Preconditioner | undefined {
    const even = this.#even;
    return even?.stencil && (even.solve ??= transformSolver(this.#passing, even.stencil));
  }

  /** About how many multiplications `exact` takes. */
  get exactWork(): number {
    return (this.#factors ??= new SparseLU(this.#arena, this.#matrix.toSparse(this.#passing))).work;
  }

  /** The inverse by complete factors, unless the matrix is singular. */
  exact(survey: Survey): Preconditioner | undefined {
    if (!this.#made.has("exact")) {
      const sparse = this.#matrix.toSparse(this.#passing);
      const factors = (this.#factors ??= new SparseLU(this.#arena, sparse));
      this.#made.set("exact", factors.factor(sparse, survey) ? (b, x) => factors.solve(b, x) : undefined);
    }
    return this.#made.get("exact");
  }

  #make(name: PreconditionerName, survey: Survey, rough: boolean): Preconditioner {
    const matrix = this.#matrix;
    const { cells, unknowns, space } = matrix;
    if (name === "none") return (b, x) => copy(x, b);
    if (name === "multigrid") return multigrid(this.#passing, matrix, survey, rough);
    const inverse = (this.#inverses[name] ??= unknowns === 1 ? space.vector() : this.#arena.f64(cells * unknowns ** 2));
    if (name === "ilu") {
      matrix.factor(inverse, survey.monotone ? RELAXATION : 0);
      return (b, x) => matrix.sweep(inverse, b, x);
    }
    matrix.invertDiagonal(inverse);
    if (unknowns === 1) return (b, x) => multiply(x, inverse, b);
    return (b, x) => kernels().blocksMultiply(inverse.byteOffset, unknowns, cells, b.byteOffset, x.byteOffset);
  }
}
