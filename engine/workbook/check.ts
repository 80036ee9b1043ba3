import type { Position } from "../lisp/errors.ts";
import type { BlockError, BlockReport } from "./block.ts";

/** One reason why a block fails a check. */
export interface Miss extends Position {
  readonly message: string;
  readonly stored?: string;
  readonly actual?: string;
}

/** Whether a block gave an error that its stored output does not foresee. */
export function hasFailed({ error, verdict }: BlockReport): boolean {
  return error !== undefined && verdict !== "match";
}

/** The calls that led to an error, one to a line, or nothing if it arose in the block's own form. */
export function showTrace({ trace }: BlockError): string[] {
  if (trace.length < 2) return [];
  return trace.map(({ name, line, column }, i) => {
    const place = name ? `in ${name}` : i === trace.length - 1 ? "in the block" : "in a lambda";
    return `${place}, at line ${line}, column ${column}`;
  });
}

/** Why a block fails a check, if it does. With `requireOutputs`, as on a site page, a missing output is a miss. */
export function missesOf(report: BlockReport, { requireOutputs = false } = {}): Miss[] {
  const { block, error, printed, verdict } = report;
  const at = { line: block.line, column: block.column };
  const stored = block.stored?.text;
  const misses: Miss[] = report.warnings.map((warning) => ({ ...at, message: `warning: ${warning}` }));
  if (error && hasFailed(report)) {
    // An error inside a procedure from an earlier block is reported at this block, with its trace.
    const { line, column } = error.line >= block.line ? error : at;
    misses.push({ line, column, message: [`error: ${error.message}`, ...showTrace(error)].join("\n"), stored });
  } else if (verdict === "mismatch") {
    const message = /\bNaN\b/.test(stored ?? "") ? "a NaN never passes" : "the result is not the stored output";
    misses.push({ ...at, message, stored, actual: printed });
  } else if (verdict === "missing" && requireOutputs) {
    misses.push({ ...at, message: "no output is stored; fluxbook check --update adds it", actual: printed });
  }
  return misses;
}

/** A miss as the command line and the build print it. */
export function showMiss(file: string, { line, column, message, stored, actual }: Miss): string {
  const details = [
    ...(stored === undefined ? [] : [`stored: ${stored}`]),
    ...(actual === undefined ? [] : [`actual: ${actual}`]),
  ];
  return [`${file}:${line}:${column}: ${message}`, ...details].join("\n").replaceAll("\n", "\n    ");
}
