import type { Column } from "../kernels/arena.ts";

/** The cells of a grid whose index along each axis is at least `from` and below `to`. They are walked x fastest. */
export interface Box {
  readonly from: readonly number[];
  readonly to: readonly number[];
}

export function boxSize({ from, to }: Box): number {
  return to.reduce((product, end, axis) => product * (end - from[axis]), 1);
}

/** The first cell of each row along x, in a box of a grid of `counts` cells. */
export function rowStarts({ from, to }: Box, [nx, ny = 1]: readonly number[]): number[] {
  const [[i0, j0 = 0, k0 = 0], [i1, j1 = 1, k1 = 1]] = [from, to];
  const starts: number[] = [];
  for (let k = k0; k < k1 && i1 > i0; k++) for (let j = j0; j < j1; j++) starts.push(i0 + nx * (j + ny * k));
  return starts;
}

/** The numbers of the cells in each box in turn. */
export function boxCells(boxes: readonly Box[], counts: readonly number[]): Int32Array {
  const cells = new Int32Array(boxes.reduce((sum, box) => sum + boxSize(box), 0));
  let next = 0;
  for (const box of boxes) {
    const length = box.to[0] - box.from[0];
    for (const start of rowStarts(box, counts)) for (let i = 0; i < length; i++) cells[next++] = start + i;
  }
  return cells;
}

/** For the cells of each box in turn, the product over the axes of `factor`. One number if all agree. */
export function boxColumn<B extends Box>(
  boxes: readonly B[],
  factor: (box: B, axis: number, i: number) => number,
): Column {
  const filled = boxes.filter((box) => boxSize(box) > 0);
  const tables = filled.map((box) =>
    [0, 1, 2].map((axis) =>
      axis < box.to.length
        ? Float64Array.from({ length: box.to[axis] - box.from[axis] }, (_, i) => factor(box, axis, box.from[axis] + i))
        : Float64Array.of(1),
    ),
  );
  const firsts = tables.map(([xs, ys, zs]) => xs[0] * (ys[0] * zs[0]));
  const level = tables.every((table) => table.every((values) => values.every((value) => value === values[0])));
  if (level && firsts.every((value) => value === firsts[0])) return firsts[0] ?? 1;

  const column = new Float64Array(filled.reduce((sum, box) => sum + boxSize(box), 0));
  let next = 0;
  for (const [xs, ys, zs] of tables) {
    for (let k = 0; k < zs.length; k++) {
      for (let j = 0; j < ys.length; j++) {
        // A row is most often the same as the one before, and a copy is far quicker than a loop that is not yet compiled.
        if (j > 0 && ys[j] === ys[j - 1]) column.copyWithin(next, next - xs.length, next);
        else for (let i = 0, rest = ys[j] * zs[k]; i < xs.length; i++) column[next + i] = xs[i] * rest;
        next += xs.length;
      }
    }
  }
  return column;
}
