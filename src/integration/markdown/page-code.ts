import type { Block } from "../../../engine/workbook/block.ts";
import { findBlocks, findFences, formatOf } from "../../../engine/workbook/find.ts";
import type { PageFence } from "../verify/verified-page.ts";

/** The `j(…)` blocks in prose, and near misses. Most pages have none, and need not be parsed for them. */
function inlineBlocksOf(text: string, file: string): Block[] {
  const outsideFences = text.replace(/^```workbook\n[^`]*^```$/gm, "");
  if (formatOf(file) === "text" || !(text.includes("j(") || outsideFences.includes(";=>"))) return [];
  return findBlocks(text, formatOf(file)).filter(({ style }) => style === "inline");
}

/** A `j(…)` block and its stored output, as the inside of a fence. */
function codeOf({ source, stored, problem }: Block): string {
  if (problem) return "";
  return stored ? `${source}\n;=> ${stored.text.replaceAll("\n", "\n;   ")}` : source;
}

/** A page's code, in order. A `j(…)` block counts as a fence, and what only looks like code is a fence with none. */
export function fencesOf(text: string, file: string): PageFence[] {
  const fenced = findFences(text, formatOf(file)).map((fence) => ({ ...fence, line: fence.line + 1 }));
  const inline = inlineBlocksOf(text, file).map((block) => ({
    code: codeOf(block),
    line: block.line,
    blocks: [block],
  }));
  return [...fenced, ...inline].sort((a, b) => a.line - b.line);
}

/** Markdown with each `j(…)` block written as a fence, so that its code is not read as prose. */
export function withInlineBlocksFenced(text: string, file: string): string {
  const blocks = inlineBlocksOf(text, file).filter(({ problem }) => !problem);
  return blocks.reduceRight((rewritten, block) => {
    const code = codeOf(block);
    const ticks = "`".repeat(Math.max(2, ...(code.match(/`+/g) ?? []).map((run) => run.length)) + 1);
    const after = rewritten.slice((block.stored ?? block).end).replace(/^[ \t]+/, "");
    return `${rewritten.slice(0, block.start - 1)}\n\n${ticks}workbook\n${code}\n${ticks}\n\n${after}`;
  }, text);
}
