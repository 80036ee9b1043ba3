import type { Root } from "hast";
import type { Transformer } from "unified";
import { visit } from "unist-util-visit";

/** An address from the site's root, as it must be written under a base such as `/manual/`. */
export function underBase(address: string, base: string): string {
  const fromRoot = address.startsWith("/") && !address.startsWith("//") && !`${address}/`.startsWith(base);
  return fromRoot ? base + address.slice(1) : address;
}

/** Lets authors write `/guides/meshes/` wherever the site is served from. */
export function rehypeBase({ base }: { base: string }): Transformer<Root> {
  return (tree) =>
    visit(tree, "element", ({ tagName, properties }) => {
      const attribute = tagName === "a" ? "href" : "src";
      const address = properties[attribute];
      if (typeof address === "string") properties[attribute] = underBase(address, base);
    });
}
