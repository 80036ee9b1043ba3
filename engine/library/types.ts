import { Expression, type ExpressionLike } from "../field/expression.ts";
import { Quantity } from "../field/units/quantity.ts";
import { didYouMean } from "../lisp/errors.ts";
import { isVector, itemsOf, Keyword, Procedure, type Value } from "../lisp/values.ts";

/** A kind of argument: how to name it to a user, and how to turn a Lisp value into it. */
export interface Type<T> {
  /** It completes "must be …": `a positive number`. */
  readonly name: string;
  /** Gives `undefined` for a value that is not of this kind. */
  convert(value: Value): T | undefined;
  /** A further sentence for the error about a refused value, with a leading space. */
  advise?(value: Value): string;
  /** The words to offer in completion, without their colons. */
  readonly choices?: readonly string[];
}

/** The values that pass a test, unchanged. */
export function satisfying<T>(name: string, test: (value: Value) => boolean): Type<T> {
  return { name, convert: (value) => (test(value) ? (value as T) : undefined) };
}

function numbers(name: string, test: (value: number) => boolean): Type<number> {
  return satisfying(name, (value) => typeof value === "number" && test(value));
}

export const anything: Type<Value> = { name: "any value", convert: (value) => value };
/** Infinities and NaN too. */
export const anyNumber: Type<number> = numbers("a number", () => true);
export const number: Type<number> = numbers("a finite number", Number.isFinite);
export const positive: Type<number> = numbers("a positive number", (n) => n > 0 && n < Infinity);
export const nonNegative: Type<number> = numbers("a number from 0 up", (n) => n >= 0 && n < Infinity);
export const integer: Type<number> = numbers("a whole number", Number.isInteger);
export const natural: Type<number> = numbers("a whole number from 0 up", (n) => Number.isInteger(n) && n >= 0);
export const count: Type<number> = numbers("a whole number from 1 up", (n) => Number.isInteger(n) && n >= 1);
export const boolean: Type<boolean> = satisfying("#t or #f", (value) => typeof value === "boolean");
export const string: Type<string> = satisfying("a string", (value) => typeof value === "string");
export const callable: Type<Procedure> = satisfying("a procedure", (value) => value instanceof Procedure);

/** A keyword or a string, as its bare text. */
export const name: Type<string> = {
  name: "a keyword or a string",
  convert: (value) => (value instanceof Keyword ? value.name : string.convert(value)),
};

/** A vector or a list, as an array of any values. The array may be the vector itself. */
export const sequence: Type<readonly Value[]> = { name: "a list or a vector", convert: itemsOf };

function isExpressionLike(value: Value): boolean {
  if (isVector(value)) return value.every(isExpressionLike);
  return (
    typeof value === "number" || typeof value === "boolean" || value instanceof Expression || value instanceof Quantity
  );
}

/** Whatever can stand for an expression: a number, a boolean, a field, an expression, or a vector of these. */
export const expression: Type<ExpressionLike> = satisfying("a number, a field or an expression", isExpressionLike);

/** A number from `least` to `most`, both included. */
export function between(least: number, most: number): Type<number> {
  return numbers(`a number from ${least} to ${most}`, (n) => n >= least && n <= most);
}

/** An engine object: `instanceOf(Mesh, "a mesh")`. */
export function instanceOf<T>(type: abstract new (...args: never[]) => T, name: string): Type<T> {
  return satisfying(name, (value) => value instanceof type);
}

/** One of a few keywords, as its bare text. A string serves too. */
export function choice<const C extends string>(...choices: readonly C[]): Type<C> {
  return {
    name: `one of ${choices.map((word) => `:${word}`).join(" ")}`,
    choices,
    convert: (value) => choices.find((word) => word === name.convert(value)),
    advise: (value) => didYouMean(name.convert(value) ?? "", choices, ":"),
  };
}

/** A vector or list whose elements are all of one type, as a new array. */
export function vectorOf<T>(type: Type<T>, name = `a vector in which each element is ${type.name}`): Type<T[]> {
  return {
    name,
    choices: type.choices,
    convert(value) {
      const converted = itemsOf(value)?.map((item) => type.convert(item));
      return converted?.includes(undefined) ? undefined : (converted as T[] | undefined);
    },
    advise(value) {
      const items = itemsOf(value) ?? [];
      const index = items.findIndex((item) => type.convert(item) === undefined);
      return index < 0 ? "" : ` Element ${index} is not ${type.name}.${type.advise?.(items[index]) ?? ""}`;
    },
  };
}

/** The first of two types that fits. */
export function either<A, B>(first: Type<A>, second: Type<B>): Type<A | B> {
  return {
    name: `${first.name}, or ${second.name}`,
    choices: first.choices ?? second.choices,
    convert: (value) => first.convert(value) ?? second.convert(value),
    advise: (value) => first.advise?.(value) || (second.advise?.(value) ?? ""),
  };
}

/** Arrays as the engine gives them, nested or not. */
export type NumberArrays = number | Float64Array | Int32Array | readonly NumberArrays[];

/** The engine's typed arrays as Lisp vectors. */
export function toVector(arrays: NumberArrays): Value {
  if (typeof arrays === "number") return arrays;
  if (!ArrayBuffer.isView(arrays)) return arrays.map(toVector);
  // Begun with a fraction, it is an array of doubles from the start, and is not copied into one.
  const vector = [0.5];
  vector.length = arrays.length;
  for (let i = 0; i < arrays.length; i++) vector[i] = arrays[i];
  return vector;
}
