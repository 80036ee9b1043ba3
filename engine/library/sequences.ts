// What the entries for lists, vectors and strings share.
import { counted, LispError } from "../lisp/errors.ts";
import { isVector, listOf, Pair, type Value } from "../lisp/values.ts";
import { required, type Argument } from "./entry.ts";
import * as types from "./types.ts";

/** The most elements that one call may put in a list, a vector or a string. */
export const elementLimit = 20_000_000;

/** Refuses, before any memory is taken, a size that is over the limit. */
export function checkSize(size: number): number {
  if (size <= elementLimit) return size;
  throw new LispError(`That would have ${size} elements, and the limit is ${elementLimit}.`);
}

/** A list or a vector, with a way to make another of the same kind. */
export interface Sequence {
  readonly items: readonly Value[];
  like(this: void, items: readonly Value[]): Value;
}

export const sequenceType: types.Type<Sequence> = {
  name: types.sequence.name,
  convert(value) {
    const items = types.sequence.convert(value);
    return items && { items, like: isVector(value) ? (others) => others : (others) => listOf(others) };
  },
};

export const sequenceArgument: Argument<Sequence> = required(sequenceType, "A list or a vector.");

export const pairType: types.Type<Pair> = {
  ...types.instanceOf(Pair, "a list that is not empty"),
  advise: (value) => (isVector(value) ? " For a vector, use first, rest or vector-ref." : ""),
};

export const vectorType: types.Type<Value[]> = types.satisfying("a vector", isVector);

/** The element at an index, or an error that gives the range. */
export function elementAt<T>(items: readonly T[], index: number, name: string): T {
  if (index >= 0 && index < items.length) return items[index];
  const range = items.length === 0 ? "there are no elements" : `the indices run from 0 to ${items.length - 1}`;
  throw new LispError(`${name}: there is no element ${index}: ${range}.`);
}

/** The elements from `start` up to `end`, or an error if those are not within the whole. */
export function stretch<T>(items: readonly T[], start: number, end: number | undefined, name: string): T[] {
  if (start <= (end ?? items.length) && (end ?? 0) <= items.length) return items.slice(start, end);
  throw new LispError(`${name}: ${start} to ${end ?? "the end"} is no part of ${counted(items.length, "element")}.`);
}
