import { print } from "../lisp/printer.ts";
import { itemsOf, type Value } from "../lisp/values.ts";
import type { BlockResult } from "./block.ts";

export type Json = number | string | boolean | Json[];

/** A block as `--json` gives it. */
export type BlockJson = { line: number; type: string } & ({ value: Json } | { error: string });

const deepest = 500;

/** The most elements in one block's JSON. Many more would make a text too long for JavaScript to hold. */
const mostElements = 20_000_000;

/** How many elements a value has at all depths. A part that stands in many places counts in each, but is walked once. */
function sizeOf(value: Value, known = new Map<Value, number>(), depth = 0): number {
  if (typeof value !== "object" || depth >= deepest) return 1;
  if (!known.has(value)) {
    known.set(value, 1);
    known.set(value, itemsOf(value)?.reduce<number>((size, item) => size + sizeOf(item, known, depth + 1), 0) ?? 1);
  }
  return known.get(value)!;
}

/** A value as JSON, at full precision. What JSON lacks, NaN and the infinities too, is its printed form. */
export function toJson(value: Value, within: readonly Value[] = []): Json {
  if (typeof value === "number") return Number.isFinite(value) ? value : print(value);
  if (typeof value !== "object") return value;
  const items = within.length < deepest && !within.includes(value) ? itemsOf(value) : undefined;
  if (!items) return print(value, { exact: true });
  const path = [...within, value];
  return items.map((item) => toJson(item, path));
}

export function blockJson({ block: { line }, type, value, printed }: BlockResult): BlockJson {
  if (value === undefined) return { line, type, error: printed };
  return { line, type, value: sizeOf(value) > mostElements ? printed : toJson(value) };
}
