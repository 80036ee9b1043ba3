import { distance } from "fastest-levenshtein";

/** A place in a workbook. Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** A call that was under way when an error arose: the procedure, and the place that it had reached. */
export interface TraceEntry extends Position {
  readonly name: string;
}

/** A fault in a program. The evaluator fills in the position and trace where the thrower could not. */
export class LispError extends Error {
  override readonly name: string = "LispError";
  position: Position | undefined;
  /** Innermost call first. */
  trace: TraceEntry[] = [];

  constructor(message: string, position?: Position, options?: ErrorOptions) {
    super(message, options);
    this.position = position;
  }
}

/** The candidate that `word` is most likely a slip for, if any is close enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const plain = (text: string): string => text.toLowerCase().replaceAll("_", "-");
  const letters = (text: string): string => text.split("").sort().join("");
  const wanted = plain(word);
  let best: string | undefined;
  let least = Math.max(1, Math.floor(word.length / 3)) + 0.75;
  for (const candidate of candidates) {
    const offered = plain(candidate);
    let cost = distance(wanted, offered);
    if (cost >= wanted.length) continue;
    // Two swapped letters are one slip, and so is leaving off the end of a long name.
    if (cost === 2 && letters(wanted) === letters(offered)) cost = 1;
    else if (cost > 1 && wanted.length >= 3 && offered.startsWith(wanted)) cost = 1.5;
    if (cost < least) [best, least] = [candidate, cost];
  }
  return best;
}

/** ` Did you mean …?`, with its leading space, or the empty string if nothing is close. */
export function didYouMean(word: string, candidates: Iterable<string>, prefix = ""): string {
  const found = nearest(word, candidates);
  return found === undefined ? "" : ` Did you mean ${prefix}${found}?`;
}

/** A count with its noun: `1 argument`, `2 arguments`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** The error for a call with too few or too many arguments. `usage` shows a right one. */
export function arityError(name: string, least: number, most: number, given: number, usage: string): LispError {
  let wanted = counted(most, "argument");
  if (most === Infinity) wanted = `at least ${counted(least, "argument")}`;
  else if (least < most) wanted = `${least} ${most === least + 1 ? "or" : "to"} ${wanted}`;
  return new LispError(`${name} takes ${wanted}, but was given ${given}. It is called as ${usage}.`);
}

/** The error for a keyword that a procedure lacks. */
export function keywordError(name: string, given: string, known: readonly string[]): LispError {
  const all = known.map((word) => `:${word}`).join(" ");
  return new LispError(`${name} has no keyword :${given}.${didYouMean(given, known, ":")} It takes ${all}.`);
}
