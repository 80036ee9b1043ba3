// Vectors of vectors as arrays with several axes. The first axis is the outermost.
import { LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { isVector, type Value } from "../lisp/values.ts";
import { sharedLength } from "./broadcast.ts";
import { checkSize } from "./sequences.ts";

/** Every element at any depth, in order. */
export function flatten<T extends Value>(array: T | readonly T[], into: T[] = []): T[] {
  if (!isVector(array)) checkSize(into.push(array));
  else for (const element of array) flatten(element as T, into);
  return into;
}

/** The length along each axis, or `undefined` if rows differ. */
export function shapeOf(array: Value): number[] | undefined {
  const shape: number[] = [];
  for (let part = array; isVector(part) && shape.length < 100; part = part[0]) shape.push(part.length);
  const fits = (part: Value, axis: number): boolean =>
    isVector(part) ? part.length === shape[axis] && part.every((each) => fits(each, axis + 1)) : axis === shape.length;
  return fits(array, 0) ? shape : undefined;
}

function rowsOf(array: Value): readonly Value[] {
  if (isVector(array)) return array;
  throw new LispError(
    `There is no such axis: where a vector is needed, there is ${printBriefly(array)}. Axes count from 0.`,
  );
}

/** Rows and columns exchanged. */
export function transposed(rows: readonly Value[]): Value[][] {
  const all = rows.map(rowsOf);
  return Array.from({ length: all.length === 0 ? 0 : sharedLength(all) }, (_, j) => all.map((row) => row[j]));
}

/** The array with each vector at the depth of an axis replaced. */
export function atAxis(array: Value, axis: number, change: (rows: readonly Value[]) => Value): Value {
  return axis === 0 ? change(rowsOf(array)) : rowsOf(array).map((row) => atAxis(row, axis - 1, change));
}

/** The array without one axis: each line of single values along it is made into one. */
export function reduceAxis(array: Value, axis: number, reduce: (line: readonly Value[]) => Value): Value {
  const lines = (rows: readonly Value[]): Value => (isVector(rows[0]) ? transposed(rows).map(lines) : reduce(rows));
  return atAxis(array, axis, lines);
}
