import { print } from "../lisp/printer.ts";
import { itemsOf, type Value } from "../lisp/values.ts";
import type { BlockResult } from "./block.ts";

export type Json = number | string | boolean | Json[];

/** A block as `--json` gives it. */
export type BlockJson = { line: number; type: string } & ({ value: Json } | { error: string });

const deepest = 500;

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
  return value === undefined ? { line, type, error: printed } : { line, type, value: toJson(value) };
}
