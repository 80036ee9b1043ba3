// Lengths that may carry units. A mesh that is given any is held in metres.
import { Quantity } from "../field/units/quantity.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Value } from "../lisp/values.ts";
import * as types from "./types.ts";

type Length = number | Quantity;
type Lengths = Length | readonly Length[];
type Plain<T> = T extends Quantity ? number : T extends readonly Length[] ? number[] : T;

/** A kind of number, or a quantity of that size. */
export function orQuantity(type: types.Type<number>): types.Type<Length> {
  return types.satisfying(
    type.name,
    (value: Value) => type.convert(value instanceof Quantity ? value.value : value) !== undefined,
  );
}

/** A point or a shift, with or without units. In 1D a bare length serves. */
export const place: types.Type<Length[]> = {
  name: "a vector of coordinates, such as [0.5 0.25]",
  convert: (value) => types.vectorOf(orQuantity(types.number)).convert(types.sequence.convert(value) ?? [value]),
};

/** Named lengths as plain numbers, and whether those are metres. Either all have units or none, though 0 needs none. */
export function inMetres<T extends Record<string, Lengths | undefined>>(
  given: T,
): { [K in keyof T]: Plain<T[K]> } & { hasLengthUnit: boolean } {
  const named = Object.entries(given).filter((entry): entry is [string, Lengths] => entry[1] !== undefined);
  const hasLengthUnit = named.some(([, lengths]) => [lengths].flat().some((length) => length instanceof Quantity));
  const plain = (name: string, length: Length): number => {
    if (length instanceof Quantity) return length.in("m");
    if (!hasLengthUnit || length === 0) return length;
    throw new EngineError(`Some lengths have units, but ${length} in ${name} has none. Give it one with quantity.`);
  };
  const converted = named.map(([name, lengths]) => [
    name,
    Array.isArray(lengths) ? lengths.map((length: Length) => plain(name, length)) : plain(name, lengths as Length),
  ]);
  return { ...(Object.fromEntries(converted) as { [K in keyof T]: Plain<T[K]> }), hasLengthUnit };
}
