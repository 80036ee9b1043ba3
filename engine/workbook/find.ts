import { distance } from "fastest-levenshtein";
import { plainSpelling } from "../lisp/atoms.ts";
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
  return (
    plainSpelling(language ?? "")
      .trim()
      .toLowerCase() === "workbook"
  );
}

const hiddenFence = /^[ \t]*(?:```+|~~~+)[ \t]*workbook\b/im;

function problemWith(node: Verbatim, text: string): string | undefined {
  const advice = "so nothing in it would be checked.";
  if (node.type === "html")
    return hiddenFence.test(node.value) && !/^\s*<(?:!--|pre)/i.test(node.value)
      ? `A workbook fence here is part of the HTML above it, ${advice} Put an empty line before it.`
      : undefined;
  const [mark] = /^(?:```+|~~~+)/.exec(text.slice(node.start, node.start + 80)) ?? [];
  if (!mark)
    return hiddenFence.test(node.value) ? `This workbook fence is indented too far to be one, ${advice}` : undefined;
  // A fence that is only shown has a shorter mark than the one round it.
  if (new RegExp(`^ {0,3}${mark}+ *workbook\\b`, "im").test(node.value))
    return `This fence is never closed, and takes in the workbook fence below it. End it with ${mark}.`;
  if (isWorkbookFence(node.lang))
    return node.meta?.startsWith("(")
      ? "Code on a fence's first line would not be run. Start a new line for it."
      : undefined;
  if (!node.lang && /^workbook *[\r\n]/i.test(node.value))
    return `This fence has no name, ${advice} Put workbook on the line of its backticks.`;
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
  const found = Array.from(text.matchAll(/[`~'‘’´]{2}workbook(?=\s*?[\n-\r\u2028])/gi), ({ index, 0: opening }) => ({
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
    const problem = problemWith(node, text);
    const end = searchFrom(text, node.start, /[\r\n]/g);
    const found: Fence[] = problem ? [{ line, code: "", blocks: [cutter.block(node.start, end, problem)] }] : [];
    if (node.type === "code" && isWorkbookFence(node.lang))
      found.push({ line, code: node.value, blocks: blocksOf(node, text, lines) });
    return found;
  });
  return [...fences, ...broken].sort((a, b) => a.line - b.line);
}

/** The `workbook` fences of a document, in order. */
export function findFences(text: string, format: Format): Fence[] {
  return fencesAmong(verbatimIn(text, format), text, new Lines(text));
}

/** In MDX `j(…)` is prose, and only an output shows that a block was meant. */
function inMdx({ stored, ...block }: Block): Block[] {
  if (stored) return [{ ...block, problem: "MDX has no j(…) blocks, so this would not be checked. Use a fence." }];
  return block.problem ? [block] : [];
}

/** All the blocks of a document, fenced and inline, in order. */
export function findBlocks(text: string, format: Format): Block[] {
  const lines = new Lines(text);
  const nodes = verbatimIn(text, format);
  const fenced = fencesAmong(nodes, text, lines).flatMap(({ blocks }) => blocks);
  // A fence that is commented out takes its outputs with it.
  const code = nodes.filter(
    ({ type, value }) => type === "code" || format === "mdx" || (value.startsWith("<!--") && hiddenFence.test(value)),
  );
  const fences = code.filter((node) => node.type === "code" && isWorkbookFence(node.lang));
  const inline = findInlineBlocks(text, lines, code, fences);
  const all = [...fenced, ...(format === "mdx" ? inline.flatMap(inMdx) : inline)].sort((a, b) => a.start - b.start);
  // What looks like a near miss is none if it lies inside a form or an output.
  let reached = 0;
  return all.filter(({ start, end, stored, problem }) => {
    if (problem && start < reached) return false;
    reached = stored?.end ?? end;
    return true;
  });
}
