import type { Root } from "hast";
import type { Transformer } from "unified";
import { visit } from "unist-util-visit";

/** Displayed maths and tables scroll sideways on a narrow screen, so the keyboard must be able to reach them. */
export function rehypeScrollers(): Transformer<Root> {
  return (tree) =>
    visit(tree, "element", ({ tagName, properties }) => {
      const classes = String(properties.className ?? "");
      if (classes === "katex-display" || (tagName === "table" && classes !== "flux-table")) properties.tabIndex ??= 0;
    });
}
