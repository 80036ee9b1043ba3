import { infixProblem, isInfixWord } from "../lisp/atoms.ts";
import type { Position } from "../lisp/errors.ts";
import { endOfForm, tokenAt } from "../lisp/lexer.ts";
import { Lines } from "../lisp/lines.ts";
import type { Block } from "./block.ts";
import { BlockCutter, nearOutputProblem, outputAt, outputMark, searchFrom, strayOutputProblem } from "./marks.ts";

/** The blocks in the code of a `workbook` fence, whose first character stands at `origin`. */
export function splitFence(code: string, origin: Position = { line: 1, column: 1 }): Block[] {
  const indent = origin.column - 1;
  const lines = new Lines(code, origin, indent);
  const cutter = new BlockCutter(code, lines, "fenced", indent);
  const blocks: Block[] = [];

  /** Where an unclosed form is taken to end: at its output, or at the next form that is indented no further. */
  function nextForm(start: number): number {
    const column = start - lines.starts[lines.indexAt(start)];
    return searchFrom(code, start + 1, new RegExp(`;=>|^[ \\t]{0,${column}}[([]`, "gm"));
  }

  function takeComment(start: number, end: number): number {
    const stored = outputAt(code, start, lines);
    const last = blocks.at(-1);
    const problem = stored ? strayOutputProblem : nearOutputProblem(code.slice(start, end));
    if (stored && last && !last.stored) blocks[blocks.length - 1] = { ...last, stored };
    else if (problem) blocks.push(cutter.block(start, end, problem));
    return stored?.end ?? end;
  }

  function takeForm(start: number, firstEnd: number, isAtom: boolean): number {
    const word = code.slice(start, firstEnd);
    if (/^(?::?=+>|⇒)$/.test(word)) return takeComment(start, searchFrom(code, start, /[\r\n]/g));
    if (isInfixWord(word) && /^[ \t]+[^\s;]/.test(code.slice(firstEnd, firstEnd + 40))) {
      blocks.push(cutter.block(start, firstEnd, infixProblem(word)));
      return firstEnd;
    }
    const glued = isAtom && /[([]/.test(code.charAt(firstEnd)) ? endOfForm(code, firstEnd) : undefined;
    const problem = `A call has its name inside the brackets: (${word} …), with no commas.`;
    const block = glued
      ? cutter.block(start, glued, code[firstEnd] === "(" ? problem : `An element is written (vector-ref ${word} 0).`)
      : cutter.form(
          start,
          (_, token) => token.startsWith(outputMark),
          () => nextForm(start),
        );
    // A form that is commented out with #; is no block.
    if (!block.source.startsWith("#;") || endOfForm(block.source, 0) === undefined) blocks.push(block);
    return block.end;
  }

  for (let token = tokenAt(code, 0); token.kind !== "end";) {
    const { kind, start, end } = token;
    token = tokenAt(code, kind === "comment" ? takeComment(start, end) : takeForm(start, end, kind === "atom"));
  }
  return blocks;
}
