import type { Discretisation } from "../equation/discretisation.ts";
import { constantPart, isLinear, nearBlock, type BlockNodes } from "../equation/jacobian.ts";
import type { Statement } from "../equation/statement.ts";
import { magnitudeOf } from "../field/graph/differentiate.ts";
import { Pace, stampOf, type Node, type Variable } from "../field/graph/node.ts";
import type { Space } from "../field/space.ts";
import { once } from "../field/walk.ts";
import { LinearSolver } from "../linalg/linear-solver.ts";
import type { Block, BlockMatrix, LinearOperator, SolveReport } from "../linalg/types.ts";
import { combine, norm } from "../linalg/vectors.ts";
import { FirstGuess, TRAIL } from "./first-guess.ts";
import { Floating } from "./floating.ts";
import type { Solver } from "./solver.ts";
import type { State } from "./state.ts";
import type { Store } from "./store.ts";
import { wideOf, type Wide } from "./wide.ts";
import type { Mode } from "./workspace.ts";

/** Which statements go into one matrix, and how. */
export interface SystemPlan {
  readonly statements: readonly Statement[];
  /** All the statements that are solved along with them, which give their fields' wall values. */
  readonly company: readonly Statement[];
  readonly mode: Mode;
  /** Whether the matrix is Newton's. */
  readonly exact: boolean;
  readonly relaxed: boolean;
  /** Whether its solves may be rough, as within an outer iteration. */
  readonly rough?: boolean;
}

/** One component of one statement: a block row of the matrix, and the unknown of the matching block column. */
export interface Row {
  readonly statement: Statement;
  readonly component: number;
  readonly unknown: Variable;
  readonly residual: Node;
}

const ROUGH = 1e-2;

/** Statements as one linear system for a correction to their fields: matrix · correction = residual. */
export class System {
  readonly discretisation: Discretisation;
  readonly space: Space;
  readonly rows: readonly Row[];
  /** Whether one solve makes the residual vanish. */
  readonly linear: boolean;
  /** Whether the user gave a solver for it. */
  readonly solverGiven: boolean;
  /** The residual at the last `measure`, one row after another. */
  readonly residual: Float64Array;
  /** What the last `solve` found. The fields get it subtracted. */
  readonly correction: Float64Array;
  readonly #wide: Wide | undefined;
  readonly #blocks: readonly (readonly BlockNodes[])[];
  readonly #relaxation: Variable;
  readonly #solver: () => LinearSolver;
  readonly #magnitudes: () => Node[];
  /** Whether every row has a time derivative, which ties each field's level to its past. */
  readonly #anchored: boolean;
  /** Only for the steps of a linear equation, whose corrections follow on from each other. */
  readonly #guessing: { readonly state: State; readonly guess: FirstGuess; constant(): Node | undefined } | undefined;
  #floating: Floating | undefined;
  #matrixStamp = -1;

  constructor(discretisation: Discretisation, store: Store, plan: SystemPlan, solver: Solver | undefined) {
    this.discretisation = discretisation;
    this.solverGiven = solver !== undefined;
    const space = (this.space = discretisation.reader.space);
    const { graph, arena, geometry } = space;
    const plain = plan.statements.flatMap((statement) =>
      discretisation.residuals(statement).map((residual, component) => ({
        statement,
        component,
        residual,
        unknown: store.variables(statement.field)[component],
      })),
    );
    const unknowns = plain.map((row) => row.unknown);
    this.linear = !plan.relaxed && plain.every((row) => isLinear(row.residual, unknowns));
    this.#anchored =
      plan.mode !== "steady" && plan.statements.every(({ terms }) => terms.some((term) => term.name === "ddt"));
    this.#relaxation = graph.variable(undefined, Pace.seldom, 1);

    // Both changes to the matrix are terms that vanish at the present values, so they leave the residual as it is.
    const still = (unknown: Variable): Node => graph.subtract(unknown, graph.frozen(unknown));
    const diagonalOf = (residual: Node, unknown: Variable): Node =>
      graph.frozen(nearBlock(graph, residual, unknown, plan.exact).diagonal);
    const held = new Map<Variable, Node>();
    this.rows = plain.map((row) => {
      let { residual } = row;
      if (plan.relaxed) {
        const extra = graph.subtract(graph.divide(1, this.#relaxation), 1);
        residual = graph.add(residual, graph.multiply(extra, diagonalOf(residual, row.unknown), still(row.unknown)));
      }
      for (const { field, where } of discretisation.holds(row.statement)) {
        const unknown = store.variables(field)[row.component];
        const diagonal = graph.apply("abs", diagonalOf(row.residual, unknown));
        const mask = graph.frozen(where);
        residual = graph.select(mask, graph.multiply(graph.select(diagonal, diagonal, 1), still(unknown)), residual);
        held.set(unknown, graph.apply("or", held.get(unknown) ?? 0, mask));
      }
      return { ...row, residual };
    });
    this.#blocks = this.rows.map(({ residual }) =>
      unknowns.map((unknown) => {
        // A held cell does not move, so dropping its column changes nothing, and keeps a symmetric matrix symmetric.
        const { diagonal, upper, lower } = nearBlock(graph, residual, unknown, plan.exact);
        const mask = held.get(unknown) ?? graph.constant(0);
        return {
          diagonal,
          upper: graph.select(graph.gather("neighbour", mask), 0, upper),
          lower: graph.select(graph.gather("owner", mask), 0, lower),
        };
      }),
    );

    this.residual = this.vector();
    this.correction = this.vector();
    this.#wide = wideOf(this, plan.exact);
    if (this.#wide && this.#anchored && this.linear && plan.mode === "step" && !plan.rough) {
      const guess = new FirstGuess(arena, geometry.cells.count, (x, result) => this.#solver().multiply(x, result));
      const [{ residual, unknown }, ...others] = this.rows;
      const constant = once(() =>
        others.length === 0 && isLinear(residual, unknowns) ? constantPart(graph, residual, unknown) : undefined,
      );
      this.#guessing = { state: store.state, guess, constant };
    }
    this.#magnitudes = once(() => plain.map((row) => magnitudeOf(graph, row.residual)));
    this.#solver = once(() => {
      const { cells, inner, grid } = geometry;
      const connectivity = {
        cells: cells.count,
        faces: inner.count,
        grid: grid?.counts,
        get owner() {
          return inner.owner;
        },
        get neighbour() {
          return inner.neighbour;
        },
      };
      return new LinearSolver(arena, connectivity, unknowns.length, {
        ...solver?.options,
        ...(plan.rough && { tolerance: ROUGH }),
      });
    });
  }

  /** The whole matrix as a product, if it reaches further than the blocks do. */
  get operator(): LinearOperator | undefined {
    return this.#wide?.operator;
  }

  /** The names of its fields, for messages. */
  get label(): string {
    return [...new Set(this.rows.map(({ statement }) => statement.equation.field.form.name))].join(", ");
  }

  /** A new vector with a part for each row. A kernel may write a few entries past a part, so there is room for that. */
  vector(): Float64Array {
    const size = this.rows.length * this.space.geometry.cells.count;
    return this.space.arena.f64(size + 4).subarray(0, size);
  }

  part(vector: Float64Array, row: number): Float64Array {
    const { count } = this.space.geometry.cells;
    return vector.subarray(row * count, (row + 1) * count);
  }

  /** Computes the residual, and gives the norm of each row's part. */
  measure(): number[] {
    if (!this.#measureByMatrix())
      this.rows.forEach((row, i) => this.space.evaluator.write(row.residual, this.part(this.residual, i)));
    return this.rows.map((_, i) => norm(this.part(this.residual, i)));
  }

  /** A stored wide matrix gives a linear residual several times quicker than its formulas do. If it is not stiff, it loses no digit that counts. */
  #measureByMatrix(): boolean {
    const constant = this.#guessing?.constant();
    if (!constant) return false;
    this.#loadMatrix();
    const solver = this.#solver();
    if (!solver.isLean || !this.#wide?.assemble(solver)) return false;
    solver.multiply(this.rows[0].unknown.column as Float64Array, this.residual);
    this.space.evaluator.borrow(constant, "cell", (rest) => combine(this.residual, 1, this.residual, 1, rest));
    return true;
  }

  /** The size of the terms that cancel in a row's residual, in each cell. */
  magnitude(row: number): Node {
    return this.#magnitudes()[row];
  }

  /** The norm of that. A residual of a few roundings of it is as good as zero. */
  scale(row: number): number {
    return this.space.evaluator.borrow(this.magnitude(row), "cell", norm);
  }

  relax(factor: number): void {
    this.space.graph.touch(this.#relaxation, factor);
  }

  /** The part of the matrix that joins each cell to itself and its neighbours. */
  matrix(): BlockMatrix {
    const column = (node: Node): Block["diagonal"] => this.space.evaluator.column(node);
    return this.#blocks.map((row) =>
      row.map(({ diagonal, upper, lower }) => ({
        diagonal: column(diagonal),
        upper: column(upper),
        lower: column(lower),
      })),
    );
  }

  /** Whether some part of the mesh has nothing that fixes a field's level. */
  floats(): boolean {
    this.#loadMatrix();
    return this.#floating !== undefined;
  }

  /** Finds the correction for the residual of the last `measure`, which it may change. */
  solve(): SolveReport {
    this.#loadMatrix();
    const solver = this.#solver();
    const assembled = this.#wide?.assemble(solver);
    if (assembled && this.#guessing) return this.#solveFromGuess(this.#guessing.state, this.#guessing.guess);
    const operator = assembled ? undefined : (this.#floating?.pinned(this.operator) ?? this.operator);
    const solve = (b: Float64Array, x: Float64Array): SolveReport => solver.solve(b, x, { operator });
    return this.#floating ? this.#floating.solve(solve) : solve(this.residual, this.correction);
  }

  #solveFromGuess({ clock, trails }: State, guess: FirstGuess): SolveReport {
    const { residual, correction } = this;
    const { field } = this.rows[0].statement;
    const last = trails.get(field);
    if (last?.step === clock.steps) return this.#solver().solve(residual, correction);
    const trail = last?.step === clock.steps - 1 && clock.dt === clock.previousDt ? last.corrections : [];
    const report = guess.from(trail, residual, (first, left) => {
      const rest = this.#solver().solve(left, correction, { original: residual });
      combine(correction, 1, correction, 1, first);
      return rest;
    });
    trails.set(field, { step: clock.steps, corrections: [correction.slice(), ...trail].slice(0, TRAIL) });
    return report;
  }

  /** Moves the fields by this share of the correction. */
  correct(share: number): void {
    this.rows.forEach(({ unknown }, i) => {
      const values = unknown.column as Float64Array;
      combine(values, 1, values, -share, this.part(this.correction, i));
      this.space.graph.touch(unknown);
    });
  }

  #loadMatrix(): void {
    const stamp = Math.max(
      ...this.#blocks.flat().flatMap(({ diagonal, upper, lower }) => [diagonal, upper, lower].map(stampOf)),
    );
    if (stamp === this.#matrixStamp) return;
    const matrix = this.matrix();
    const solver = this.#solver();
    const floated = this.#floating !== undefined;
    this.#floating?.release();
    if (!floated) solver.setMatrix(matrix);
    const anchored = this.#anchored || (!floated && solver.anchored);
    this.#floating = anchored ? undefined : Floating.find(this, this.#blocks);
    if (floated || this.#floating) solver.setMatrix(this.#floating?.pin(matrix) ?? matrix);
    this.#guessing?.guess.forget();
    this.#matrixStamp = stamp;
  }
}
