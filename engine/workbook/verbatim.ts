// The parts of a Markdown document that are not prose.
import type { Code, Html, Nodes, RootContent } from "mdast";
import remarkParse from "remark-parse";
import { unified } from "unified";
import type { Span } from "./block.ts";
import type { Format } from "./find.ts";
import { searchFrom } from "./marks.ts";

// Only the blocks of a document matter here. MDX and plain text have neither indented code nor HTML blocks.
const inlineConstructs = "attention autolink codeText htmlText labelEnd labelStartImage labelStartLink".split(" ");
const frontMatter = /^---[ \t]*[\r\n]+(?:#.*[\r\n]+)*[\w-]+:[^]*?[\r\n]---[ \t]*(?=[\r\n]|$)/;

/** A block of code or HTML, with its place in the whole document. */
export type Verbatim = (Code | Html) & Span;

/** Whether a node is read the same without what precedes it: it stands at the margin after an empty line, and by no indented code. */
function startsAfresh(node: RootContent, before: RootContent, text: string, shift: number): boolean {
  const isIndented = ({ position }: RootContent): boolean => /\s/.test(text[shift + position!.start.offset!]);
  const { line, column } = node.position!.start;
  return column === 1 && line > before.position!.end.line + 1 && !isIndented(node) && !isIndented(before);
}

/**
 * A document's top-level nodes, a stretch at a time, with the offset of each stretch. Parsed whole, its cost would grow as the
 * square of the number of lists and quotations. A stretch's last node may be cut short, so the next stretch goes over it again.
 */
function* inStretches(
  text: string,
  stretch: number,
  parse: (piece: string) => RootContent[],
): Generator<[RootContent[], number]> {
  for (let [start, size] = [0, stretch]; ;) {
    const end = searchFrom(text, start + size, /[\r\n]/g);
    const nodes = parse(text.slice(start, end));
    if (end === text.length) return yield [nodes, start];
    const last = nodes.findLastIndex((node, i) => i > 0 && startsAfresh(node, nodes[i - 1], text, start));
    if (last < 0) {
      size *= 4;
      continue;
    }
    yield [nodes.slice(0, last), start];
    [start, size] = [start + nodes[last].position!.start.offset!, stretch];
  }
}

/** The code and HTML blocks of a document, in order. It is parsed about `stretch` characters at a time. */
export function verbatimIn(text: string, format: Format, stretch = 8000): Verbatim[] {
  if (format !== "markdown" && !/```|~~~/.test(text)) return [];
  const disabled = format === "markdown" ? inlineConstructs : [...inlineConstructs, "codeIndented", "htmlFlow"];
  const parser = unified()
    .use(remarkParse)
    .data("micromarkExtensions", [{ disable: { null: disabled } }]);
  const body = text.replace(frontMatter, (matter) => matter.replace(/[^\r\n]/g, " "));
  const found: Verbatim[] = [];
  for (const [tops, shift] of inStretches(body, stretch, (piece) => parser.parse(piece).children)) {
    const pending: Nodes[] = tops.toReversed();
    for (let node; (node = pending.pop());) {
      if ("children" in node) for (const child of node.children.toReversed()) pending.push(child);
      else if (node.type === "code" || node.type === "html")
        found.push({ ...node, start: shift + node.position!.start.offset!, end: shift + node.position!.end.offset! });
    }
  }
  return format === "mdx" ? markComments(found, text) : found;
}

/** Makes the fences that MDX comments hide into comments themselves. */
function markComments(nodes: Verbatim[], text: string): Verbatim[] {
  let prose = 0;
  return nodes.map((node) => {
    const { start, end } = node;
    const before = text.slice(prose, start);
    const opened = [...before.matchAll(/^[ \t]*\{\/\*/gm)].at(-1);
    const isHidden = opened !== undefined && !before.includes("*/", opened.index);
    if (!isHidden) prose = end;
    return isHidden ? { type: "html", value: "<!---->", start, end } : node;
  });
}
