import { plainSpelling, readNumber, readString } from "../lisp/atoms.ts";
import { print } from "../lisp/printer.ts";
import { itemsOf, type Value } from "../lisp/values.ts";

const relativeTolerance = 1e-5;
const roundOff = 1e-12;

const decimal = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?`;
const token = new RegExp(
  String.raw`"(?:\\.|[^"\\])*"|“[^“”]*”|±|\+/?-|(?<=\p{L})\^\d+|[-+−–]?${decimal}(?:/${decimal})?|\p{L}[\p{L}\d_-]*|\S`,
  "gu",
);

function isString(word: string): boolean {
  return word.length > 1 && /^["“]/.test(word);
}

/** A stored value taken apart. */
interface Expectation {
  readonly words: string[];
  readonly tolerance?: number;
  /** The `±` and any comment after the value, as written. */
  readonly remainder: string;
}

export function readExpectation(stored: string): Expectation {
  const found = [...stored.matchAll(token)];
  const comment = found.findIndex(([word]) => word === ";");
  const words = found.slice(0, comment < 0 ? undefined : comment).map(([word]) => word);
  const hasTolerance = /^(?:±|\+\/?-)$/.test(words.at(-2) ?? "");
  const tolerance = hasTolerance ? readNumber(words.at(-1) ?? "") : undefined;
  if (tolerance !== undefined) words.length -= 2;
  return { words, tolerance, remainder: stored.slice(found[words.length]?.index ?? stored.length) };
}

function sameWord(stored: string, actual: string, tolerance: number | undefined): boolean {
  if (isString(stored) && isString(actual)) return readString(stored) === readString(actual);
  const [wanted, got] = [readNumber(stored), readNumber(actual)];
  if (wanted === undefined || got === undefined) return plainSpelling(stored) === plainSpelling(actual);
  if (!Number.isFinite(wanted)) return wanted === got;
  const size = Math.abs(wanted);
  const isWhole = Number.isInteger(wanted) && !stored.includes(".");
  // Round-off never spans the gap between two whole numbers that can be told apart.
  const forWhole = Math.min(roundOff * Math.max(1, size), Number.isSafeInteger(wanted) ? 0.25 : Infinity);
  const allowed = tolerance ?? (isWhole ? forWhole : relativeTolerance * size);
  return Math.abs(got - wanted) <= allowed + Number.EPSILON * size;
}

function holdsNaN(value: Value, seen = new Set<Value>()): boolean {
  if (typeof value !== "object" || seen.has(value)) return Number.isNaN(value);
  seen.add(value);
  return itemsOf(value)?.some((item) => holdsNaN(item, seen)) ?? false;
}

/** Whether a value is what a stored output says. */
export function matchesValue(stored: string, value: Value): boolean {
  const { words, tolerance } = readExpectation(stored);
  // A long vector may be stored abridged, as it is printed, or in full.
  const limit = words.includes("…") ? undefined : stored.length + 1;
  if (limit === undefined && holdsNaN(value)) return false;
  const actual = print(value, { exact: true, limit }).match(token) ?? [];
  return actual.length === words.length && words.every((word, i) => sameWord(word, actual[i], tolerance));
}

/** The words after `error:`, if a stored output is an error. */
export function storedError(stored: string): string | undefined {
  return /^error(?::|$)/i.test(stored) ? stored.slice("error:".length) : undefined;
}

/** Whether an error's message opens with the words of a stored output. */
export function matchesError(stored: string, message: string): boolean {
  const plain = (text: string): string => text.replace(/[“”]/g, '"').replaceAll("’", "'").replace(/\s+/g, " ").trim();
  const opening = storedError(stored);
  if (opening === undefined) return false;
  const [wanted, got] = [plain(opening), plain(message)];
  const splitsWord = /^[\p{L}\d]{2}$/u.test(got.slice(wanted.length - 1, wanted.length + 1));
  return got.startsWith(wanted) && !splitsWord;
}
