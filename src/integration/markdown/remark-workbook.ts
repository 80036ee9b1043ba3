import { existsSync } from "node:fs";
import type { Element } from "hast";
import type { Code, Parent, Root, RootContent } from "mdast";
import type { Processor, Transformer } from "unified";
import { visit } from "unist-util-visit";
import { isWorkbookFence } from "../../../engine/workbook/find.ts";
import { digestOf } from "../package.ts";
import type { Verifier } from "../verify/verifier.ts";
import { highlight } from "./highlight.ts";
import { blockOf, toolbarOf } from "./markup.ts";
import { withInlineBlocksFenced } from "./page-code.ts";

export interface RemarkWorkbookOptions {
  readonly verifier: Verifier;
  readonly linkName?: (name: string) => string | undefined;
  readonly linkPlayground?: (path: string) => string;
  /**
   * Astro keeps rendered Markdown for as long as its file and the site's configuration are unchanged. This is part of
   * that configuration, and changes with any result.
   */
  readonly edition: string;
}

/** Puts each `workbook` fence's verified results beside it. */
export function remarkWorkbook(
  this: Processor,
  { verifier, linkName, linkPlayground }: RemarkWorkbookOptions,
): Transformer<Root> {
  const parse = this.parser!;
  this.parser = (text, file) => parse(withInlineBlocksFenced(text, file.path ?? ""), file);

  return async (tree, file) => {
    const places: { node: Code; parent: Parent }[] = [];
    visit(tree, "code", (node, _, parent) => {
      if (isWorkbookFence(node.lang)) places.push({ node, parent: parent! });
    });
    if (places.length === 0) return;
    // Markdown that a loader made up has no file, and so is checked from its text.
    const text = file.path && existsSync(file.path) ? undefined : String(file);
    const page = await verifier.verify(file.path ?? `${digestOf(text!)}.md`, text);
    const fences = page?.fences.filter(({ code }) => code !== "") ?? [];
    const shown = places.filter(({ node }) => node.value !== "");
    const lines = (code: string): string => code.replace(/\r\n?/g, "\n");
    if (!page || shown.some(({ node }, i) => lines(node.value) !== lines(fences[i]?.code ?? "")))
      file.fail("The code on this page is not the code that was checked. Does an earlier plugin change its fences?");

    const defined = new Set(
      fences.flatMap(({ code }) => [...code.matchAll(/\(define[\s(]+([^\s()]+)/g)].map(([, name]) => name)),
    );
    const addressOf = (name: string): string | undefined => (defined.has(name) ? undefined : linkName?.(name));
    let first = 1;
    shown.forEach(({ node, parent }, i) => {
      const block = blockOf(page!.path, fences[i], first, highlight(lines(node.value), addressOf));
      parent.children[parent.children.indexOf(node)] = asMarkdown(block);
      first += fences[i].rows.length;
    });
    const opening = tree.children.findIndex(({ type }) => !["yaml", "toml", "mdxjsEsm"].includes(type));
    const titled = tree.children[opening].type === "heading" && tree.children[opening].depth === 1;
    if (shown.length > 0)
      tree.children.splice(opening + +titled, 0, asMarkdown(toolbarOf(page!, linkPlayground?.(page!.path))));
  };
}

/** A Markdown node that becomes this element, in `.md` and `.mdx` alike. */
function asMarkdown({ tagName, properties, children }: Element): RootContent {
  return { type: "blockquote", children: [], data: { hName: tagName, hProperties: properties, hChildren: children } };
}
