import type { Position } from "../../../engine/lisp/errors.ts";
import type { Cell } from "../../../engine/lisp/globals.ts";
import { Lines } from "../../../engine/lisp/lines.ts";
import type { Value } from "../../../engine/lisp/values.ts";
import type { Block, BlockResult } from "../../../engine/workbook/block.ts";
import type { JournalEntry } from "../../../engine/workbook/journal.ts";
import { verdictOf } from "../../../engine/workbook/session.ts";
import type { Footprint, Origin } from "../../../engine/workbook/footprint.ts";

/** A block's lines, whose positions follow the block as it moves. So a procedure that is kept reports its present place. */
export class MovingLines extends Lines {
  block: Block;

  constructor(block: Block) {
    super(block.source);
    this.block = block;
  }

  override positionAt(offset: number): Position {
    const { line, column } = super.positionAt(offset);
    const placed = (): Block => this.block;
    return {
      get line() {
        return placed().line + line - 1;
      },
      get column() {
        return column + (line === 1 ? placed().column - 1 : placed().indent);
      },
    };
  }
}

/** All that came of evaluating a block, kept so that it need not be done again. */
export interface Evaluation extends Origin {
  readonly footprint: Footprint<Evaluation>;
  readonly lines: MovingLines;
  result: BlockResult;
  /** What it gave to global names. A failed definition gave none. */
  readonly assigned: readonly (readonly [Cell, Value | undefined])[];
  /** How the workers of a later study can do it again. */
  readonly entry: JournalEntry;
  readonly filesRead: ReadonlyMap<string, Uint8Array | undefined>;
  readonly filesWritten: ReadonlyMap<string, Uint8Array>;
  /** The last block that changed its values in place, wherever that block now is. */
  changer?: Evaluation;
}

function isSameMap<K, V>(a: ReadonlyMap<K, V>, b: ReadonlyMap<K, V>): boolean {
  return a.size === b.size && [...a].every(([key, value]) => b.get(key) === value);
}

/** Whether an evaluation of the same source still holds for a block with this footprint. */
export function stillHolds({ result, ...kept }: Evaluation, block: Block, footprint: Footprint<Evaluation>): boolean {
  const { error, value } = result;
  if (result.block.problem !== block.problem) return false;
  // These errors speak of other places and names than the block's own.
  if (error && (error.trace.length > 1 || /line \d|is not defined/.test(error.message))) return false;
  if (error && (block.column !== result.block.column || error.trace[0]?.name)) return false;
  // So does the report of a case that failed, but a study is too dear to run again until it has moved.
  const remarks = [...result.warnings, ...result.notes];
  if (block.line !== result.block.line && remarks.some((text) => /, at line \d/.test(text))) return false;
  // An object may have changed since it was printed, so it cannot be judged again.
  if (typeof value === "object" && block.stored?.text !== result.block.stored?.text) return false;
  return isSameMap(kept.footprint.providers, footprint.providers) && isSameMap(kept.footprint.states, footprint.states);
}

/** A result as it stands for its block in a new place, perhaps with a new stored output. */
export function movedTo(block: Block, result: BlockResult): BlockResult {
  const down = <P extends Position>(at: P): P => ({ ...at, line: at.line + block.line - result.block.line });
  const error = result.error && { ...down(result.error), trace: result.error.trace.map(down) };
  const moved = { ...result, block, ...(error && { error }) };
  return typeof result.value === "object" ? moved : { ...moved, verdict: verdictOf(moved) };
}
