// The linear system, laid open.
import { valueAt } from "../field/graph/evaluator.ts";
import { EngineError } from "../kernels/errors.ts";
import type { LinearOperator } from "../linalg/types.ts";
import type { System } from "./system.ts";

/**
 * L and b of Lφ = b, which is left side less right side, integrated over each cell. Entries of L that are not zero are listed
 * row by row. Rows and columns run over all cells of one unknown, then the next.
 */
export interface Matrix {
  readonly size: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
  readonly rightHandSide: Float64Array;
}

type Put = (row: number, column: number, value: number) => void;

/** A wide matrix is found one column at a time, at a cost that grows with the square of its size. */
const MOST_WIDE_ROWS = 20_000;

function probeColumns(system: System, operator: LinearOperator, put: Put): void {
  if (system.residual.length > MOST_WIDE_ROWS) {
    throw new EngineError(
      `A matrix that reaches beyond neighbouring cells can be shown for at most ${MOST_WIDE_ROWS} rows. Use a coarser mesh.`,
    );
  }
  const [unit, image] = [system.vector(), system.vector()];
  for (let column = 0; column < unit.length; column++) {
    unit[column] = 1;
    operator(unit, image);
    unit[column] = 0;
    for (let row = 0; row < image.length; row++) if (image[row] !== 0) put(row, column, image[row]);
  }
  for (const vector of [unit, image]) system.space.arena.free(vector);
}

function readBlocks(system: System, put: Put): void {
  const { cells, inner } = system.space.geometry;
  system.matrix().forEach((blocks, i) =>
    blocks.forEach(({ diagonal, upper, lower }, j) => {
      const [top, left] = [i * cells.count, j * cells.count];
      for (let cell = 0; cell < cells.count; cell++) put(top + cell, left + cell, valueAt(diagonal, cell));
      for (let face = 0; face < inner.count; face++) {
        put(top + inner.owner[face], left + inner.neighbour[face], valueAt(upper, face));
        put(top + inner.neighbour[face], left + inner.owner[face], valueAt(lower, face));
      }
    }),
  );
}

/** A system's matrix and right-hand side at the present values. */
export function matrixOf(system: System): Matrix {
  const size = system.residual.length;
  const entries = new Map<number, number>();
  const put: Put = (row, column, value) =>
    entries.set(row * size + column, (entries.get(row * size + column) ?? 0) + value);
  if (system.operator) probeColumns(system, system.operator, put);
  else readBlocks(system, put);

  const kept = [...entries].filter(([, value]) => value !== 0).sort(([a], [b]) => a - b);
  const rows = Int32Array.from(kept, ([place]) => Math.floor(place / size));
  const columns = Int32Array.from(kept, ([place]) => place % size);
  const values = Float64Array.from(kept, ([, value]) => value);
  const unknowns = new Float64Array(size);
  system.rows.forEach(({ unknown }, row) => system.part(unknowns, row).set(unknown.column as Float64Array));
  system.measure();
  const rightHandSide = system.residual.map((residual) => 0 - residual);
  values.forEach((value, k) => (rightHandSide[rows[k]] += value * unknowns[columns[k]]));
  return { size, rows, columns, values, rightHandSide };
}

/** The entry that ties each row to its own unknown in its own cell, leaving out what comes back through a gradient. */
export function diagonalOf(system: System): Float64Array {
  const diagonal = new Float64Array(system.residual.length);
  system.matrix().forEach((blocks, row) => {
    const part = system.part(diagonal, row);
    part.forEach((_, cell) => (part[cell] = valueAt(blocks[row].diagonal, cell)));
  });
  return diagonal;
}
