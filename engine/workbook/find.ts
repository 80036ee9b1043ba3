import { distance } from "fastest-levenshtein";
import { Lines } from "../lisp/lines.ts";
import type { Block, Span } from "./block.ts";
import { splitFence } from "./fence.ts";
import { findInlineBlocks } from "./inline.ts";
import { BlockCutter, searchFrom } from "./marks.ts";
import { verbatimIn, type Verbatim } from "./verbatim.ts";

/** The kinds of file that a workbook can be. */
export type Format = "text" | "markdown" | "mdx";

/** A `workbook` fence, or something that was probably meant as one: that has no code, and one block with a problem. */
export interface Fence {
  /** The line of its opening backticks. */
  readonly line: number;
  readonly code: string;
  readonly blocks: Block[];
}

/** A file's format, by its name. */
export function formatOf(path: string): Format {
  if (/\.mdx$/i.test(path)) return "mdx";
  return /\.(md|markdown)$/i.test(path) ? "markdown" : "text";
}

/** Whether a fence of this language is run. */
export function isWorkbookFence(language: string | null | undefined): boolean {
  return language?.toLowerCase() === "workbook";
}

const hiddenFence = /^[ \t]*(?:```+|~~~+)[ \t]*workbook\b/im;

function problemWith(node: Verbatim, text: string): string | undefined {
  const advice = "so nothing in it would be checked.";
  if (node.type === "html")
    return hiddenFence.test(node.value) && !/^\s*<(?:!--|pre)/i.test(node.value)
      ? `A workbook fence here is part of the HTML above it, ${advice} Put an empty line before it.`
      : undefined;
  if (!/^(?:```|~~~)/.test(text.slice(node.start, node.start + 3)))
    return hiddenFence.test(node.value) ? `This workbook fence is indented too far to be one, ${advice}` : undefined;
  const isNamedLate = node.lang === "work" || /^workbook\b/i.test(node.meta ?? "");
  const language = `${node.lang ?? ""}${isNamedLate ? node.meta : ""}`.toLowerCase();
  if (!language.includes("workbook") && language !== "fluxbook" && distance(language, "workbook") > 2) return undefined;
  return `This fence is called ${node.lang}, ${advice} Call it workbook to run it, or text to only show it.`;
}

/** A fence's blocks, placed in the file. A list or quotation puts a prefix on each line, so lines are matched by their ends. */
function blocksOf({ value: code, start }: Verbatim, text: string, lines: Lines): Block[] {
  const codeLines = new Lines(code);
  const first = lines.indexAt(start) + 1;
  const shifts = codeLines.starts.map(
    (offset, i) =>
      searchFrom(text, lines.starts[first + i] ?? text.length, /[\r\n]/g) - searchFrom(code, offset, /[\r\n]/g),
  );
  const inFile = (offset: number): number => offset + shifts[codeLines.indexAt(offset)];
  const placed = <S extends Span>(span: S): S => ({ ...span, start: inFile(span.start), end: inFile(span.end) });
  const { column } = lines.positionAt(inFile(Math.max(0, code.search(/[^\r\n]/))));
  return splitFence(code, { line: first + 1, column }).map((block) =>
    placed(block.stored ? { ...block, stored: placed(block.stored) } : block),
  );
}

/** What was meant to open a fence and is prose: too few backticks, quotation marks in their place, or text before them. */
function brokenOpenings(nodes: readonly Verbatim[], text: string): Span[] {
  const found = Array.from(text.matchAll(/[`~'‘’´]{2}workbook(?=[ \t]*[\r\n])/gi), ({ index, 0: opening }) => ({
    start: index,
    end: index + opening.length,
  }));
  let next = 0;
  return found.filter(({ start }) => {
    while (nodes[next]?.end <= start) next++;
    return !(nodes[next]?.start <= start);
  });
}

function fencesAmong(nodes: readonly Verbatim[], text: string, lines: Lines): Fence[] {
  const cutter = new BlockCutter(text, lines, "fenced");
  const broken = brokenOpenings(nodes, text).map(({ start, end }) => ({
    line: lines.positionAt(start).line,
    code: "",
    blocks: [
      cutter.block(
        start,
        end,
        "This opens no fence, so nothing after it would be checked. A fence starts its own line with three backticks.",
      ),
    ],
  }));
  const fences = nodes.flatMap((node) => {
    const { line } = lines.positionAt(node.start);
    if (node.type === "code" && isWorkbookFence(node.lang))
      return [{ line, code: node.value, blocks: blocksOf(node, text, lines) }];
    const problem = problemWith(node, text);
    const end = searchFrom(text, node.start, /[\r\n]/g);
    return problem ? [{ line, code: "", blocks: [cutter.block(node.start, end, problem)] }] : [];
  });
  return [...fences, ...broken].sort((a, b) => a.line - b.line);
}

/** The `workbook` fences of a document, in order. */
export function findFences(text: string, format: Format): Fence[] {
  return fencesAmong(verbatimIn(text, format), text, new Lines(text));
}

/** All the blocks of a document, fenced and inline, in order. */
export function findBlocks(text: string, format: Format): Block[] {
  const lines = new Lines(text);
  const nodes = verbatimIn(text, format);
  const fenced = fencesAmong(nodes, text, lines).flatMap(({ blocks }) => blocks);
  if (format === "mdx") return fenced;
  const code = nodes.filter((node) => node.type === "code");
  const fences = code.filter(({ lang }) => isWorkbookFence(lang));
  const all = [...fenced, ...findInlineBlocks(text, lines, code, fences)].sort((a, b) => a.start - b.start);
  // What looks like a near miss is none if it lies inside a form or an output.
  let reached = 0;
  return all.filter(({ start, end, stored, problem }) => {
    if (problem && start < reached) return false;
    reached = stored?.end ?? end;
    return true;
  });
}
