import type { Lines } from "../lisp/lines.ts";
import type { Block, Span } from "./block.ts";
import { BlockCutter, nearOutputProblem, outputAt, outputMark, searchFrom, strayOutputProblem } from "./marks.ts";

const opener = String.raw`(?<![\p{L}\p{N}\p{M}_])j\(`;
const openerOrOutput = new RegExp(`${opener}|;=>`, "gu");
const landmark = new RegExp(`${opener}|(?:^|\\))[ \\t]*;=>|\\\\[\\\\\`]|\`+`, "gmu");
const backticksOrBreak = /`+|(?:\r\n|\r(?!\n)|\n)[ \t>]*(?:[\r\n]|```|~~~|#{1,6} |[-*+] )/g;
const gap = /[^\S\r\n]*(?:(?:\r\n?|\n)[ \t>]*(?=;))?/y;

/** Where a code span ends, given its opening backticks. If the paragraph has no matching run, they are plain text. */
function endOfCodeSpan(text: string, start: number, length: number): number {
  backticksOrBreak.lastIndex = start + length;
  for (let found; (found = backticksOrBreak.exec(text))?.[0].startsWith("`");)
    if (found[0].length === length) return backticksOrBreak.lastIndex;
  return start + length;
}

/** The `j(…)` blocks in prose. `code` holds the stretches of Markdown code blocks, in order, and `fences` those of them that are run, which no form in prose may reach into. */
export function findInlineBlocks(text: string, lines: Lines, code: readonly Span[], fences: readonly Span[]): Block[] {
  const cutter = new BlockCutter(text, lines, "inline");
  const blocks: Block[] = [];
  const startsLine = (offset: number): boolean => text.slice(lines.starts[lines.indexAt(offset)], offset).trim() === "";

  let nextFence = 0;

  function takeBlock(start: number): number {
    while (fences[nextFence]?.start < start) nextFence++;
    const limit = fences[nextFence]?.start ?? text.length;
    const block = cutter.form(
      start,
      (offset, token) => offset >= limit || (token === "j" && text[offset + 1] === "(" && startsLine(offset)),
      () => Math.min(limit, searchFrom(text, start, openerOrOutput)),
    );
    gap.lastIndex = block.end;
    gap.test(text);
    const after = gap.lastIndex;
    const stored = outputAt(text, after, lines);
    // An output runs to the end of its line, so a block after it on that line would be lost.
    if (stored && !new RegExp(opener, "u").test(stored.text.replace(/"(?:\\.|[^"\\])*"/g, ""))) {
      blocks.push({ ...block, stored });
      return stored.end;
    }
    blocks.push(block);
    const [rest] = text.slice(after, Math.min(after + 200, limit)).split(/[\r\n`]|j\(/);
    let problem = rest.includes(outputMark) ? strayOutputProblem : undefined;
    if (/^[;:]/.test(rest)) problem ??= nearOutputProblem(rest);
    if (stored) problem = "A stored output runs to the end of its line. Start a new line for the block after it.";
    if (!problem) return block.end;
    blocks.push(cutter.block(after, after + rest.length, problem));
    return after + rest.length;
  }

  let next = 0;
  for (let offset = 0; offset < text.length;) {
    landmark.lastIndex = offset;
    const found = landmark.exec(text);
    if (!found) break;
    // What seemed to start a code block inside a form, such as an indented line, starts none.
    while (next < code.length && (code[next].start < offset || code[next].end <= found.index)) next++;
    const [mark] = found;
    const end = found.index + mark.length;
    if (next < code.length && code[next].start < end) offset = code[next].end;
    else if (mark === "j(") offset = takeBlock(found.index + 1);
    else if (mark.startsWith("`")) offset = endOfCodeSpan(text, found.index, mark.length);
    else {
      const advice = mark.startsWith(")") ? " In prose a block opens with j(, a small j and no space." : "";
      if (mark.endsWith(">")) blocks.push(cutter.block(end - 3, end, strayOutputProblem + advice));
      offset = end;
    }
  }
  return blocks;
}
