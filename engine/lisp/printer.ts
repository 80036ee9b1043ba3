import { isVector, Keyword, LispSymbol, nil, Pair, unchain, type Value } from "./values.ts";

export interface PrintOptions {
  /** Every digit of each number, so that reading the text gives the value back. Otherwise six. */
  readonly exact?: boolean;
  /** Roughly how many elements to show in all before abridging. */
  readonly limit?: number;
  /** Strings without their quotes, as `display` shows them. */
  readonly bare?: boolean;
}

/** The most elements that a result shows in full. */
export const printLimit = 200;
const deepest = 200;

/** A number with every digit that it needs to be read back, and no more. */
export function printExactNumber(value: number): string {
  return String(value).replace("e+", "e");
}

/** Six significant digits. Only a whole number has no point, since a stored output holds that to round-off. */
export function printNumber(value: number): string {
  if (Number.isSafeInteger(value) || !Number.isFinite(value)) return String(value);
  const rounded = Math.abs(Number(value.toPrecision(6)));
  if (rounded >= 1e5 || rounded < 1e-4)
    return value
      .toExponential(5)
      .replace(/0{1,4}e/, "e")
      .replace("e+", "e");
  return Number.isInteger(rounded) ? value.toPrecision(6) : value.toPrecision(6).replace(/0+$/, "");
}

/** What is left of `room` after a value's elements are counted. Counting stops once it is negative. */
function roomAfter(value: Value, room: number, depth = 0): number {
  if (!(isVector(value) || value instanceof Pair)) return room - 1;
  if (depth > deepest) return -1;
  for (const item of isVector(value) ? value : unchain(value).items)
    if ((room = roomAfter(item, room, depth + 1)) < 0) break;
  return room;
}

/** A value as text. Long vectors and lists show their ends and their length. */
export function print(value: Value, { exact = false, limit = printLimit, bare = false }: PrintOptions = {}): string {
  function elements(items: readonly Value[], room: number): string {
    if (room <= 0 && items.length > 0) return "…";
    const shown = items.length <= Math.max(room, 6) ? items.length : Math.max(4, Math.min(12, Math.floor(room)));
    const each = (part: readonly Value[]): string => part.map((item) => show(item, (room - 1) / shown)).join(" ");
    if (shown === items.length) return each(items);
    const last = Math.floor(shown / 3);
    return `${each(items.slice(0, shown - last))} …${items.length - shown} more… ${each(items.slice(-last))}`;
  }

  function show(item: Value, room: number): string {
    if (typeof item === "number") return exact ? printExactNumber(item) : printNumber(item);
    if (typeof item === "boolean") return item ? "#t" : "#f";
    if (typeof item === "string") return bare ? item : JSON.stringify(item);
    if (isVector(item)) return `[${elements(item, room)}]`;
    if (item instanceof Keyword) return `:${item.name}`;
    if (item instanceof LispSymbol) return item.name;
    if (!(item instanceof Pair)) return item.summary((part) => print(part, { exact, limit }));
    const { items, tail } = unchain(item);
    return `(${elements(items, room)}${tail === nil ? "" : ` . ${show(tail, room / 2 - 1)}`})`;
  }

  return show(value, roomAfter(value, limit) < 0 ? Math.min(limit, printLimit) : Infinity);
}

/** A value in a few words, for an error message. */
export function printBriefly(value: Value): string {
  const text = print(value, { limit: 8 });
  return text.length > 80 ? `${text.slice(0, 79)}…` : text;
}
