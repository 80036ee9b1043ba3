import { Quantity } from "../../field/units/quantity.ts";
import { LispError } from "../../lisp/errors.ts";
import { printBriefly } from "../../lisp/printer.ts";
import * as lisp from "../../lisp/values.ts";

/** A case's result in a form that can be sent. */
export type Datum =
  | number
  | string
  | boolean
  | null
  | Datum[]
  | { readonly list: Datum[]; readonly tail?: Datum }
  | { readonly keyword: string }
  | { readonly symbol: string }
  | { readonly amount: number; readonly unit: string };

const deepest = 100;

/** A copy of a value as plain data. It is an error if it holds anything else. */
export function toDatum(value: lisp.Value, depth = 0): Datum {
  if (typeof value !== "object") return value;
  if (depth > deepest) throw new LispError("The case's result is nested too deeply, or contains itself.");
  const inner = (item: lisp.Value): Datum => toDatum(item, depth + 1);
  if (lisp.isVector(value)) return value.map(inner);
  if (value === lisp.nothing) return null;
  if (value === lisp.nil || value instanceof lisp.Pair) {
    const { items, tail } = lisp.unchain(value);
    return tail === lisp.nil ? { list: items.map(inner) } : { list: items.map(inner), tail: inner(tail) };
  }
  if (value instanceof lisp.Keyword) return { keyword: value.name };
  if (value instanceof lisp.LispSymbol) return { symbol: value.name };
  if (value instanceof Quantity) return { amount: value.value, unit: value.unit.name };
  throw new LispError(
    `A case must give plain data, such as numbers, strings and vectors, but this gave ${printBriefly(value)}. ` +
      "Read what you need from it within the case, with probe, integral or value.",
  );
}

/** The value that a datum stands for. It shares no vector with the datum. */
export function fromDatum(datum: Datum): lisp.Value {
  if (datum === null) return lisp.nothing;
  if (typeof datum !== "object") return datum;
  if (Array.isArray(datum)) return datum.map(fromDatum);
  if ("list" in datum)
    return lisp.listOf(datum.list.map(fromDatum), datum.tail === undefined ? lisp.nil : fromDatum(datum.tail));
  if ("keyword" in datum) return lisp.keyword(datum.keyword);
  if ("symbol" in datum) return lisp.symbol(datum.symbol);
  return new Quantity(datum.amount, datum.unit || undefined);
}
