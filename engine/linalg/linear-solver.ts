import type { Arena } from "../kernels/arena.ts";
import { converge, type Task } from "./converge.ts";
import {
  conjugateGradients,
  generalisedMinimalResidual,
  type Iteration,
  refinement,
  stabilisedBiconjugateGradients,
} from "./krylov.ts";
import type { Preconditioner } from "./matrix.ts";
import { Preconditioners } from "./preconditioners.ts";
import { Progress } from "./progress.ts";
import { StencilMatrix } from "./stencil-matrix.ts";
import { createStorage, type Storage } from "./storage.ts";
import { type Attempt, isLean, plan } from "./strategy.ts";
import type { Survey } from "./survey.ts";
import type {
  BlockMatrix,
  Connectivity,
  LinearOperator,
  Method,
  SolveReport,
  SolverOptions,
  WideTerm,
} from "./types.ts";
import { combine, fill, largest, powerOfTwo, scale, weightedNorm } from "./vectors.ts";
import type { WideMatrix } from "./wide.ts";

const DEFAULT_TOLERANCE = 1e-8;

const ITERATIONS: Record<Method, Iteration> = {
  cg: conjugateGradients,
  bicgstab: stabilisedBiconjugateGradients,
  gmres: generalisedMinimalResidual,
  direct: refinement,
};

/** Solves systems that share one connectivity. A result depends on the present matrix and right-hand side alone. */
export class LinearSolver {
  readonly #arena: Arena;
  readonly #options: SolverOptions;
  readonly #storage: Storage;
  readonly #preconditioners: Preconditioners;
  readonly #vectors: { b: Float64Array; x: Float64Array; r: Float64Array };
  /** An operator's argument and result, in the caller's order. */
  #outer: [Float64Array, Float64Array] | undefined;
  /** The true system, if the matrix is only the near part of it. */
  #wide: (WideMatrix & { arena: Arena }) | undefined;
  #state: { survey: Survey; fault?: "singular" | "not-finite" } | undefined;

  constructor(arena: Arena, connectivity: Connectivity, unknowns: number, options: SolverOptions) {
    this.#arena = arena;
    this.#options = options;
    this.#storage = createStorage(arena, connectivity, unknowns);
    const { matrix } = this.#storage;
    this.#preconditioners = new Preconditioners(arena, matrix);
    this.#vectors = { b: matrix.space.vector(), x: matrix.space.vector(), r: matrix.space.vector() };
  }

  /** Takes a copy of the matrix. */
  setMatrix(blocks: BlockMatrix): void {
    const { matrix } = this.#storage;
    this.#preconditioners.forget();
    this.#storage.load(blocks);
    const survey = matrix.survey();
    const singular = (): boolean => survey.contrast === Infinity || (survey.stiffness > 1e12 && matrix.floats());
    this.#state = { survey, fault: !survey.finite ? "not-finite" : singular() ? "singular" : undefined };
  }

  /** Whether `setWideTerms` can be used. */
  get widens(): boolean {
    return this.#storage.widen !== undefined;
  }

  /** Takes a copy of terms that are to be added to this matrix and to each later one, which then only precondition the sum. */
  setWideTerms(terms: readonly WideTerm[]): void {
    const arena = this.#wide?.arena ?? this.#arena.child();
    arena.release();
    this.#preconditioners.forget();
    const wide = this.#storage.widen?.(arena, terms);
    this.#wide = wide && { ...wide, arena };
  }

  /** Whether `leanIteration` will be tried, once the matrix has wide terms. */
  get isLean(): boolean {
    const named = this.#options.method ?? this.#options.preconditioner;
    return !named && this.#state !== undefined && isLean(this.#state.survey, this.#storage.matrix.cells);
  }

  /** result = A·vector, with the wide terms. */
  multiply(vector: Float64Array, result: Float64Array): void {
    const { matrix, scales } = this.#storage;
    const { x, r } = this.#vectors;
    this.#gather(
      vector,
      scales.unknowns.map((factor) => 1 / factor),
      1,
      x,
    );
    if (this.#wide) this.#wide.product(x, r);
    else matrix.multiply(x, r);
    this.#scatter(
      r,
      scales.equations.map((factor) => 1 / factor),
      1,
      result,
    );
  }

  /** Whether the matrix is known, at no further cost, to fix the level of its solution everywhere. */
  get anchored(): boolean {
    const { matrix } = this.#storage;
    return matrix instanceof StencilMatrix && matrix.anchored;
  }

  /**
   * Solves from zero, for arrays in an arena. Failure is reported, not thrown. With an `operator`, that is the true system, and
   * the matrix only preconditions it. A `tolerance` here takes the place of the solver's own. If the right-hand side is what a first
   * guess has left of another, the tolerance is relative to that `original`.
   */
  solve(
    rightHandSide: Float64Array,
    solution: Float64Array,
    extra: { operator?: LinearOperator; tolerance?: number; original?: Float64Array } = {},
  ): SolveReport {
    if (!this.#state) throw new Error("The solver has no matrix yet.");
    const { survey, fault } = this.#state;
    const { matrix, narrow, scales } = this.#storage;
    const { cells, unknowns, space, weights } = matrix;
    const { original, tolerance: asked = this.#options.tolerance ?? DEFAULT_TOLERANCE } = extra;
    const operator = extra.operator ? this.#inner(extra.operator) : this.#wide?.product;
    const even = (): boolean => this.#preconditioners.isEven(survey);
    const attempts = plan(
      {
        survey,
        cells,
        unknowns,
        narrow,
        banded: matrix instanceof StencilMatrix,
        even,
        approximate: operator !== undefined,
        wide: !extra.operator && this.#wide !== undefined,
      },
      this.#options,
    );
    const unsolved = (outcome: SolveReport["outcome"], residual: number): SolveReport => {
      const { method, preconditioner } = attempts[0];
      return { outcome, method, preconditioner, iterations: 0, residual };
    };

    // Two scalings by powers of two: the first lets the norm be taken without overflow, and the second brings it near 1.
    const { b, x, r } = this.#vectors;
    const size = powerOfTwo(largest(rightHandSide));
    this.#gather(rightHandSide, scales.equations, 1 / size, b);
    const norm = weightedNorm(b, weights);
    if (fault || !(norm > 0 && norm < Infinity && size < Infinity)) {
      fill(solution, 0);
      return fault
        ? unsolved(fault, 1)
        : norm === 0 && size < Infinity
          ? unsolved("converged", 0)
          : unsolved("not-finite", NaN);
    }
    scale(b, 1 / powerOfTwo(norm), b);

    if (original) this.#gather(original, scales.equations, 1 / size, r);
    const gain = original ? weightedNorm(r, weights) / norm : 1;
    const apply: LinearOperator = operator ?? ((vector, result) => matrix.multiply(vector, result));
    const updateResidual = (): void => {
      if (!operator) return matrix.residual(b, x, r);
      apply(x, r);
      combine(r, 1, b, -1, r);
    };
    // Where rows differ greatly in size, a small residual in the strong ones can be a large error in the weak ones.
    const hidden = Math.min(survey.contrast, survey.stiffness);
    const [tolerance, aim] = [asked, Math.min(asked, Math.max(1e-16, (10 * asked) / hidden))].map((share) =>
      Math.min(share * gain, Math.max(share, 0.5)),
    );
    const start = norm / powerOfTwo(norm);
    const task = { apply, updateResidual, space, weights, unknowns, b, x, r, start, tolerance, aim };

    let report = unsolved("not-converged", 1);
    for (const attempt of attempts) {
      if (attempt.mostWork && this.#preconditioners.exactWork > attempt.mostWork) continue;
      report = this.#attempt(attempt, task, survey, operator !== undefined);
      if (report.outcome === "converged" || (attempt.method === "direct" && attempt.preconditioner === "none")) break;
    }
    this.#scatter(x, scales.unknowns, size * powerOfTwo(norm), solution);
    return report;
  }

  #attempt(attempt: Attempt, task: Omit<Task, "precondition">, survey: Survey, approximate: boolean): SolveReport {
    const { method, preconditioner, budget, note } = attempt;
    const direct = method === "direct";
    const precondition = this.#preconditionerFor(attempt, survey, approximate);
    if (!precondition) {
      fill(task.x, 0);
      return { outcome: "singular", method, preconditioner, iterations: 0, residual: 1 };
    }
    const progress = new Progress(budget);
    const iterate =
      method === "relaxation"
        ? this.#preconditioners.relaxation()
        : method === "orthomin"
          ? this.#preconditioners.lean(this.#wide as WideMatrix, preconditioner === "multigrid")
          : ITERATIONS[direct && approximate ? "gmres" : method];
    // With exact factors, a few more digits cost little.
    const aim =
      direct && preconditioner === "none" ? Math.min(task.aim, approximate ? 1e-3 * task.tolerance : 1e-14) : task.aim;
    const { outcome, residual } = converge({ ...task, precondition, aim }, iterate, progress);
    return { outcome, method, preconditioner, iterations: progress.iterations, residual, ...(note && { note }) };
  }

  #preconditionerFor({ method, preconditioner }: Attempt, survey: Survey, rough: boolean): Preconditioner | undefined {
    if (preconditioner === "transforms") return this.#preconditioners.transforms();
    if (method === "direct") return this.#preconditioners.exact(survey);
    // Orthomin brings its own.
    const name = method === "orthomin" || preconditioner === "gauss-seidel" ? "none" : preconditioner;
    return this.#preconditioners.approximate(name, survey, rough);
  }

  /** A caller's operator as it acts on the stored matrix's vectors. */
  #inner(operator: LinearOperator): LinearOperator {
    const { matrix, scales } = this.#storage;
    const size = matrix.cells * matrix.unknowns;
    const [argument, image] = (this.#outer ??= [this.#arena.f64(size), this.#arena.f64(size)]);
    return (vector, result) => {
      this.#scatter(vector, scales.unknowns, 1, argument);
      operator(argument, image);
      this.#gather(image, scales.equations, 1, result);
    };
  }

  #gather(outer: Float64Array, scales: Float64Array, size: number, inner: Float64Array): void {
    const { cells } = this.#storage.matrix;
    scales.forEach((factor, k) =>
      this.#storage.gather(outer.subarray(k * cells, (k + 1) * cells), k, factor * size, inner),
    );
  }

  #scatter(inner: Float64Array, scales: Float64Array, size: number, outer: Float64Array): void {
    const { cells } = this.#storage.matrix;
    scales.forEach((factor, k) =>
      this.#storage.scatter(inner, k, factor * size, outer.subarray(k * cells, (k + 1) * cells)),
    );
  }
}
