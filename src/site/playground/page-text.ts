import type { Nodes } from "mdast";
import remarkMath from "remark-math";
import remarkParse from "remark-parse";
import { unified } from "unified";

/** What the playground fetches to open a page. */
export interface PageAsWorkbook {
  readonly name: string;
  readonly text: string;
  /** The address of the page's `BuiltWorkbook`, which lists its files. */
  readonly built: string;
}

const parser = unified().use(remarkParse).use(remarkMath);

/** A page's Markdown or MDX as a workbook to edit: with its title, each paragraph on one line, and no imports or markup. */
export function pageText(title: string, body: string): string {
  const text = body.replace(/\r\n?/g, "\n").replace(/^<nav[^]*?^<\/nav>/m, "");
  const edits: { from: number; to: number; text: string }[] = [];
  function visit(node: Nodes): void {
    const [from = 0, to = 0] = [node.position?.start.offset, node.position?.end.offset];
    const source = text.slice(from, to);
    const isMarkup =
      node.type === "html" || (node.type === "paragraph" && /^(?:import .* from |export const |<[A-Z])/.test(source));
    if (isMarkup && !source.includes("```"))
      edits.push({ from, to: to + /^\n*/.exec(text.slice(to, to + 9))![0].length, text: "" });
    else if (node.type === "paragraph" && !/^(?:\||:::)|j\(|;=>/m.test(source))
      edits.push({ from, to, text: source.replace(/\n[ \t>]*/g, " ") });
    else if ("children" in node && node.type !== "paragraph") node.children.forEach(visit);
  }
  visit(parser.parse(text));
  const plain = edits.reduceRight((whole, edit) => whole.slice(0, edit.from) + edit.text + whole.slice(edit.to), text);
  return `# ${title}\n\n${plain.trim()}\n`;
}
