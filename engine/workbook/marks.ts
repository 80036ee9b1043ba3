// How blocks and stored outputs are marked out in text, whether in a fence or in prose.
import { endOfForm } from "../lisp/lexer.ts";
import type { Lines } from "../lisp/lines.ts";
import type { Block, StoredOutput } from "./block.ts";

export const outputMark = ";=>";

const continuation = String.raw`(?:\r\n?|\n)[ \t>]*;[ \u00a0]{2}`;
const output = new RegExp(String.raw`;=>[^\r\n]*(?:${continuation}[^\r\n]*)*`, "y");
const furtherLine = /(?:\r\n?|\n)[ \t>]*;/g;
// A word processor turns a typed arrow into one of its own, some of them from a symbol font's private codes.
const nearOutput =
  /^(?:;[;\s\u200b]*(?![;\s\u200b])|:?(?==+>|⇒))(?:=+\s*(?:>|&gt;)|[⇒⟹➔\uf0e8]|(?:-+>|(?<=;)>=|[=>→\uf0e0]|.*;=>)\s*(?:[-+.]?\d|#[tf]|["[]))/;

/** The stored output that starts at an offset, if one does. */
export function outputAt(text: string, start: number, lines: Lines): StoredOutput | undefined {
  output.lastIndex = start;
  const [found] = output.exec(text) ?? [];
  if (found === undefined) return undefined;
  const stated = found.slice(outputMark.length).split(furtherLine);
  const { line } = lines.positionAt(start);
  return {
    text: stated
      .map((part) => part.trim())
      .join("\n")
      .trim(),
    line,
    start,
    end: start + found.trimEnd().length,
  };
}

/** Whether a text that follows a stored output would be read as more of it. */
export function continuesOutput(text: string): boolean {
  return new RegExp(`^${continuation}`).test(text);
}

/** What is wrong with a comment that looks like a stored output and is none. */
export function nearOutputProblem(comment: string): string | undefined {
  if (!nearOutput.test(comment)) return undefined;
  return "This looks like a stored output, but would not be checked. Start it with exactly ;=> or else reword it.";
}

export const strayOutputProblem = "This stored output belongs to no form. Each ;=> comes straight after its own form.";

/** Makes the blocks of one text. */
export class BlockCutter {
  readonly #text: string;
  readonly #lines: Lines;
  readonly #style: Block["style"];
  readonly #indent: number;
  #unclosed = 0;

  constructor(text: string, lines: Lines, style: Block["style"], indent = 0) {
    this.#text = text;
    this.#lines = lines;
    this.#style = style;
    this.#indent = indent;
  }

  block(start: number, end: number, problem?: string): Block {
    const source = this.#text.slice(start, end);
    const block = { source, ...this.#lines.positionAt(start), start, end, style: this.#style, indent: this.#indent };
    return problem === undefined ? block : { ...block, problem };
  }

  /**
   * The form that starts at an offset. If it is never closed, or only by taking in a place where `mustEnd` says
   * that it cannot go on, it is cut short at `fallback()`, so that the blocks after it still run.
   */
  form(start: number, mustEnd: (offset: number, token: string) => boolean, fallback: () => number): Block {
    // Each unclosed form costs a search to the end of the text, so after a few the search stops at the fallback.
    const text = this.#unclosed < 20 ? this.#text : this.#text.slice(0, fallback());
    let overran = false;
    const end = endOfForm(text, start, (token) => {
      overran ||= mustEnd(token.start, text.slice(token.start, token.end));
    });
    if (end !== undefined && !overran) return this.block(start, end);
    this.#unclosed++;
    return this.block(start, start + this.#text.slice(start, fallback()).trimEnd().length);
  }
}

/** The offset of the next match of a global pattern, or else the text's length. */
export function searchFrom(text: string, offset: number, pattern: RegExp): number {
  pattern.lastIndex = offset;
  return pattern.exec(text)?.index ?? text.length;
}
