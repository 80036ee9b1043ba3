import type { Position, TraceEntry } from "../lisp/errors.ts";
import type { Value } from "../lisp/values.ts";
import type { Answer } from "../library/context.ts";

/** A stretch of the text in which a block was found. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** What follows `;=>`. Its span runs from the semicolon to the end of its last line. */
export interface StoredOutput extends Span {
  readonly text: string;
  readonly line: number;
}

/** One top-level form, as plain data that can be sent to a worker. */
export interface Block extends Position, Span {
  readonly source: string;
  /** A form in a `workbook` fence, or a `j(…)` in prose. */
  readonly style: "fenced" | "inline";
  /** How many columns a list or quotation takes up before each further line of the source. */
  readonly indent: number;
  readonly stored?: StoredOutput;
  /** Set on what only looks like a block or an output, such as a fence called `workbok`. It evaluates to this error. */
  readonly problem?: string;
}

/** Why a block gave no value. */
export interface BlockError extends Position {
  readonly message: string;
  /** Innermost call first. */
  readonly trace: readonly TraceEntry[];
}

/**
 * How a result stands to its stored output. `missing` is for a result that a site page must store, and `none`
 * for one that needs no stored output.
 */
export type Verdict = "match" | "mismatch" | "missing" | "none";

/** All that came of a block, as plain data that can be sent from a worker or cached. */
export interface BlockReport {
  readonly block: Block;
  /** `number`, `vector`, `cfd/fvm.Simulation`, … or `error`. */
  readonly type: string;
  /** The value as the results table shows it, or the error's message. */
  readonly printed: string;
  readonly error?: BlockError;
  /** Whether the form binds names (`define`, `import`, …). */
  readonly isDefinition: boolean;
  readonly verdict: Verdict;
  readonly answers: readonly Answer[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  /** Set if the block has a value though a part of its work failed, as a warning says: a case of a study. */
  readonly isIncomplete?: boolean;
  /** What `display` wrote. */
  readonly output: string;
  /** Paths as the workbook wrote them. */
  readonly filesRead: readonly string[];
  readonly filesWritten: readonly string[];
}

/** A block's report, with the value itself unless the block failed. */
export interface BlockResult extends BlockReport {
  readonly value?: Value;
}
