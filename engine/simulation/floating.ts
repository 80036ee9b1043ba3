// A steady problem that fixes only fluxes leaves a field's level open, and its matrix singular. Adding to one diagonal entry of
// each such part mends the matrix; the level is then chosen to keep the part's mean.
import type { BlockNodes } from "../equation/jacobian.ts";
import { valueAt } from "../field/graph/evaluator.ts";
import { isZero, type Node } from "../field/graph/node.ts";
import { showNumber } from "../field/show.ts";
import type { Space } from "../field/space.ts";
import { EngineError } from "../kernels/errors.ts";
import { expand } from "../mesh/geometry.ts";
import type { BlockMatrix, LinearOperator, SolveReport } from "../linalg/types.ts";
import type { System } from "./system.ts";

/** Connected cells in which nothing fixes the level of one row's unknown. */
interface Part {
  readonly row: number;
  readonly cells: number[];
  /** Whether adding a constant changes no residual. */
  readonly level: boolean;
  /** Whether the residuals' total can't be changed, since all that leaves one cell enters another. */
  readonly sealed: boolean;
  readonly pin: number;
  readonly stiffness: number;
}

/** For each cell, the first cell of those that are joined to it through faces where `link` is not zero. */
function connect({ geometry, evaluator }: Space, link: Node): Int32Array {
  const { cells, inner, grid } = geometry;
  const root = new Int32Array(cells.count);
  if (grid && !link.site && evaluator.column(link) !== 0) return root;
  root.forEach((_, cell) => (root[cell] = cell));
  const find = (cell: number): number => {
    while (root[cell] !== cell) cell = root[cell] = root[root[cell]];
    return cell;
  };
  evaluator.borrow(link, "inner", (links) => {
    for (let face = 0; face < inner.count; face++) {
      if (links[face] === 0) continue;
      const [a, b] = [find(inner.owner[face]), find(inner.neighbour[face])];
      root[Math.max(a, b)] = Math.min(a, b);
    }
  });
  return root.map((_, cell) => find(cell));
}

function floatingParts(space: Space, blocks: readonly (readonly BlockNodes[])[], row: number): Part[] {
  const { graph, evaluator } = space;
  const [across, down] = [blocks[row], blocks.map((others) => others[row])];
  const rowSum = ({ diagonal, upper, lower }: BlockNodes): Node => graph.add(diagonal, graph.sum(upper, lower, 0));
  const columnSum = ({ diagonal, upper, lower }: BlockNodes): Node => graph.add(diagonal, graph.sum(lower, upper, 0));
  const anchors = (among: readonly BlockNodes[], sum: (block: BlockNodes) => Node): Node =>
    graph.add(
      ...among.map((block) => {
        const size = graph.apply("abs", block.diagonal);
        return isZero(block.upper) && isZero(block.lower)
          ? size
          : graph.less(graph.multiply(1e-14, size), graph.apply("abs", sum(block)));
      }),
    );
  const [fixing, leaking] = [anchors(down, rowSum), anchors(across, columnSum)];
  if ([fixing, leaking].every((anchor) => !anchor.site && evaluator.column(anchor) !== 0)) return [];

  const link = graph.add(
    ...[...across, ...down].flatMap(({ upper, lower }) => [upper, lower].map((entry) => graph.apply("abs", entry))),
  );
  const root = connect(space, link);
  const [fixed, leaks] = [fixing, leaking].map((anchor) => {
    const roots = new Set<number>();
    evaluator.borrow(anchor, "cell", (values) => {
      for (let cell = 0; cell < values.length; cell++) if (values[cell] !== 0) roots.add(root[cell]);
    });
    return roots;
  });
  const members = new Map<number, number[]>();
  for (let cell = 0, last = -1; cell < root.length; cell++) {
    const first = root[cell];
    if (first === last) continue;
    if (fixed.has(first) && leaks.has(first)) last = first;
    else if (!members.get(first)?.push(cell)) members.set(first, [cell]);
  }
  if (members.size === 0) return [];

  const [diagonal, gain] = [blocks[row][row].diagonal, rowSum(blocks[row][row])].map((node) =>
    evaluator.copy(node, "cell"),
  );
  return [...members].map(([first, cells]) => {
    const level = !fixed.has(first);
    // Pin where the field gathers, or else where it is coupled most strongly, so that the pin has the most say.
    const merit = (cell: number): number => (level ? Math.abs(diagonal[cell]) : -gain[cell] / diagonal[cell]);
    const pin = cells.reduce((best, cell) => (merit(cell) > merit(best) ? cell : best));
    return { row, cells, level, sealed: !leaks.has(first), pin, stiffness: diagonal[pin] || 1 };
  });
}

type Solve = (rightHandSide: Float64Array, solution: Float64Array) => SolveReport;

/** The floating parts of one matrix. */
export class Floating {
  readonly #system: System;
  readonly #parts: readonly Part[];
  readonly #arrays: Float64Array[] = [];

  private constructor(system: System, parts: readonly Part[]) {
    this.#system = system;
    this.#parts = parts;
  }

  static find(system: System, blocks: readonly (readonly BlockNodes[])[]): Floating | undefined {
    const parts = blocks.flatMap((_, row) => floatingParts(system.space, blocks, row));
    return parts.length > 0 ? new Floating(system, parts) : undefined;
  }

  /** The matrix with a pin in each part. */
  pin(matrix: BlockMatrix): BlockMatrix {
    const { arena, geometry } = this.#system.space;
    return matrix.map((blocks, row) => {
      const parts = this.#parts.filter((part) => part.row === row);
      if (parts.length === 0) return blocks;
      const diagonal = arena.f64From(expand(blocks[row].diagonal, geometry.cells.count));
      this.#arrays.push(diagonal);
      for (const { pin, stiffness } of parts) diagonal[pin] += stiffness;
      return blocks.with(row, { ...blocks[row], diagonal });
    });
  }

  /** The same for a matrix that is given as a product. */
  pinned(operator: LinearOperator | undefined): LinearOperator | undefined {
    if (!operator) return undefined;
    const system = this.#system;
    return (vector, result) => {
      operator(vector, result);
      for (const { row, pin, stiffness } of this.#parts)
        system.part(result, row)[pin] += stiffness * system.part(vector, row)[pin];
    };
  }

  /** Solves for the system's correction, given a solver of the pinned matrix. */
  solve(solve: Solve): SolveReport {
    const system = this.#system;
    const volumes = system.space.geometry.cells.volume();
    const weighted = (part: Part, vector: Float64Array): number => {
      const values = system.part(vector, part.row);
      return part.cells.reduce((sum, cell) => sum + valueAt(volumes, cell) * values[cell], 0);
    };
    const allowances = this.#allowances();
    this.#parts.forEach((part, i) => {
      if (!part.sealed) return;
      const residual = system.part(system.residual, part.row);
      const excess = part.cells.reduce((sum, cell) => sum + residual[cell], 0);
      this.#requireBalance(part, excess, allowances[i]);
      const volume = part.cells.reduce((sum, cell) => sum + valueAt(volumes, cell), 0);
      for (const cell of part.cells) residual[cell] -= (excess * valueAt(volumes, cell)) / volume;
    });
    const report = solve(system.residual, system.correction);
    if (report.outcome !== "converged") return report;
    this.#parts.forEach((part, i) => {
      if (part.sealed) return;
      const slack =
        100 * report.residual * system.part(system.residual, part.row).reduce((sum, value) => sum + Math.abs(value), 0);
      this.#requireBalance(
        part,
        part.stiffness * system.part(system.correction, part.row)[part.pin],
        allowances[i] + slack,
      );
    });

    // A shift that changes no residual is a constant, or else the pinned matrix's answer to a unit value at the pin.
    const shifts = new Map<number, Float64Array>();
    for (const row of new Set(this.#parts.map((part) => part.row))) {
      const parts = this.#parts.filter((part) => part.row === row);
      const [shift, push] = [system.vector(), system.vector()];
      if (parts.every((part) => part.level)) system.part(shift, row).fill(1);
      else {
        for (const { pin, stiffness } of parts) system.part(push, row)[pin] = stiffness;
        const second = solve(push, shift);
        if (second.outcome !== "converged") Object.assign(report, second);
      }
      shifts.set(row, shift.slice());
      for (const vector of [shift, push]) system.space.arena.free(vector);
    }
    // In a coupled system one field's shift moves the others' means, so go round until all are kept.
    for (let round = shifts.size > 1 ? 0 : 49; round < 50; round++) {
      for (const part of this.#parts) {
        const shift = shifts.get(part.row) as Float64Array;
        const amount = weighted(part, system.correction) / weighted(part, shift);
        system.rows.forEach((_, row) => {
          const [correction, along] = [system.part(system.correction, row), system.part(shift, row)];
          for (const cell of part.cells) correction[cell] -= amount * along[cell];
        });
      }
    }
    return report;
  }

  release(): void {
    for (const array of this.#arrays.splice(0)) this.#system.space.arena.free(array);
  }

  /** How far each part's gains and losses may differ: a millionth of their size, and rounding. */
  #allowances(): number[] {
    const system = this.#system;
    const { graph, evaluator } = system.space;
    const byRow = system.rows.map(({ statement, component }, row) => {
      if (!this.#parts.some((part) => part.row === row)) return undefined;
      const within = graph.apply("abs", system.discretisation.amounts(statement)[component]);
      const through = graph.sum(
        0,
        0,
        graph.apply("abs", system.discretisation.fluxes(statement, "boundary")[component]),
      );
      return evaluator.copy(graph.dot([1e-6, 1e-6, 1e-14], [within, through, system.magnitude(row)]), "cell");
    });
    return this.#parts.map(({ row, cells }) => cells.reduce((sum, cell) => sum + (byRow[row]?.[cell] ?? 0), 0));
  }

  #requireBalance(part: Part, excess: number, allowance: number): void {
    if (!(Math.abs(excess) > allowance)) return;
    const { rows, space } = this.#system;
    if (part.cells.length === 1 && space.geometry.cells.count > 1) {
      throw new EngineError(
        `Nothing in the equation for "${this.#system.label}" depends on the field in the cell at ${space.describePlace("cell", part.pin)}, so it can't be satisfied there.\n` +
          "Check that a term acts on the field itself, and that its coefficient is not zero.",
      );
    }
    const whole = part.cells.length === space.geometry.cells.count;
    const where = whole ? "" : ` in the part of the mesh round ${space.describePlace("cell", part.pin)}`;
    throw new EngineError(
      `"${rows[part.row].statement.equation.field.form.name}" has no steady state: only fluxes are fixed${where}, and they don't balance. ` +
        `Sources and boundaries together ${excess < 0 ? "add" : "remove"} ${showNumber(Math.abs(excess))} per unit time.\n` +
        "Make them balance, fix the value on a boundary, or add a ddt term and run it with :until.",
    );
  }
}
