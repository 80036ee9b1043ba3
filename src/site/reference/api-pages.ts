// The pages of the TypeScript API, from its doc comments.
import { join } from "node:path";
import { pathFrom } from "../../integration/package.ts";
import { exportsOf, type Declaration } from "./declarations.ts";
import { code, fence, page, prose, type Pages } from "./markdown.ts";

/** Each page's address, its title, and the folders whose exports it lists. The last takes whatever is left. */
const sections: readonly (readonly [string, string, RegExp])[] = [
  ["meshes", "Meshes", /^engine\/mesh\//],
  ["fields", "Fields and expressions", /^engine\/field\//],
  ["equations", "Equations", /^engine\/equation\//],
  ["simulations", "Simulations", /^engine\/(?:simulation|linalg|kernels)\//],
  ["models", "Models", /^engine\/models\//],
  ["files", "Files", /^engine\/formats\//],
  ["figures", "Figures", /^engine\/(?:plot|typeset)\//],
  ["astro", "Astro integration", /^src\//],
  ["workbooks", "Workbooks", /./],
];

/** The pages for `fluxbook` and `fluxbook/astro`, given the project's root. */
export function apiPages(root: string): Pages {
  const declarations = ["engine/index.ts", "src/integration/index.ts"].flatMap((path) => exportsOf(join(root, path)));
  const slugOf = ({ file }: Declaration): string =>
    sections.find(([, , folders]) => folders.test(pathFrom(root, file)))![0];
  // `Equation` and `equation` would share an anchor, so a type's has a prefix.
  const anchorOf = ({ name }: Declaration): string => (/^[A-Z]/.test(name) ? `type-${name}` : name);
  const addresses = new Map(
    declarations.map((each) => [each.name, `/reference/api/${slugOf(each)}/#${anchorOf(each)}`]),
  );

  function partsOf(declaration: Declaration): string[] {
    const { name, comment, text } = declaration;
    const addressOf = (word: string): string | undefined => (word === name ? undefined : addresses.get(word));
    const types = [...new Set(text.replace(/\/\*[^]*?\*\//g, "").match(/\b[A-Z]\w+/g))].filter(addressOf);
    return [
      `<a id="${anchorOf(declaration)}"></a>`,
      `## ${code(name)}`,
      prose(comment, (word) =>
        new RegExp(`[(,{]\\s*${word.replace(/\W/g, "")}\\??[:,]`).test(text) ? undefined : addressOf(word),
      ),
      fence("ts wrap", text),
      types.length > 0 ? prose(`See ${types.map(code).join(", ")}.`, addressOf) : "",
    ];
  }

  return new Map(
    sections.map(([slug, title], order) => {
      const description = `Import these from "${slug === "astro" ? "fluxbook/astro" : "fluxbook"}".`;
      const parts = declarations.filter((each) => slugOf(each) === slug).flatMap(partsOf);
      return [
        `api/${slug}.md`,
        page({ title: `${title} in TypeScript`, description, sidebar: { order, label: title } }, ...parts),
      ];
    }),
  );
}
