// A grid's values laid out with a row for each place along one axis, which is how transforms along that axis take them.
import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";

/** Where the values lie, in the terms of engine/kernels/assembly/tables.ts. */
export interface Table {
  readonly rows: number;
  readonly pitch: number;
  /** How many entries of each row belong to cells. */
  readonly used: number;
  readonly turned: boolean;
  readonly starts: Int32Array;
}

/** With `reordered`, the even rows are followed by the odd ones backwards. Fourier's transform of that is a cosine transform. */
export function tableAlong(arena: Arena, counts: readonly number[], axis: number, reordered: boolean): Table {
  const [total, rows] = [counts.reduce((a, b) => a * b), counts[axis]];
  const used = total / rows;
  // An odd multiple of four, so that a column does not fall on one set of the cache.
  const pitch = 4 * (Math.ceil(used / 4) | 1);
  const rowStart = (row: number): number =>
    pitch * (!reordered ? row : row % 2 === 0 ? row >> 1 : rows - 1 - (row >> 1));
  const stride = counts.slice(1, axis).reduce((a, b) => a * b, 1);
  const lineStart = (line: number): number =>
    rowStart(Math.floor(line / stride) % rows) +
    counts[0] * ((line % stride) + stride * Math.floor(line / stride / rows));
  const starts = arena.i32(axis === 0 ? rows : total / counts[0]);
  for (let i = 0; i < starts.length; i++) starts[i] = axis === 0 ? rowStart(i) : lineStart(i);
  return { rows, pitch, used, turned: axis === 0, starts };
}

/** The cells' own order, with x fastest. */
export function plainTable(arena: Arena, counts: readonly number[]): Table {
  const rows = counts.slice(1).reduce((a, b) => a * b, 1);
  const starts = arena.i32From(Array.from({ length: rows }, (_, line) => line * counts[0]));
  return { rows, pitch: counts[0], used: counts[0], turned: false, starts };
}

/** Gives a function that moves the values between two addresses, times a factor. Only one of the tables may be turned. */
export function mover(width: number, from: Table, to: Table, factor = 1): (result: number, source: number) => void {
  const { tableCopy, tableTurn, tableTrim } = kernels();
  const [into, outOf] = [to.starts.byteOffset, from.starts.byteOffset];
  const lines = (from.rows * from.used) / width;
  return (result, source) => {
    if (to.turned) tableTurn(result, into, source, outOf, width, lines, factor, 0);
    else if (from.turned) tableTurn(source, outOf, result, into, width, lines, factor, 1);
    else tableCopy(result, into, source, outOf, width, lines, factor);
    if (to.used < to.pitch) tableTrim(result, to.rows, to.pitch, to.used);
  };
}
