import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { AstroIntegration } from "astro";
import { groups } from "../../../engine/library/groups.ts";
import { filesUnder, pathFrom } from "../../integration/package.ts";
import { apiPages } from "./api-pages.ts";
import { namePages } from "./name-pages.ts";

export { addressOfName } from "./addresses.ts";

/**
 * Writes the generated part of the reference into `content/reference`, as ordinary pages. It must come before Fluxbook's
 * own integration, which then checks their examples as it does any other.
 */
export function reference(): AstroIntegration {
  return {
    name: "reference",
    hooks: {
      "astro:config:setup"({ config }) {
        const root = fileURLToPath(config.root);
        const folder = join(root, "content/reference");
        const pages = new Map([...namePages(groups), ...apiPages(root)]);
        for (const file of ["names", "api"].flatMap((part) => filesUnder(join(folder, part))))
          if (!pages.has(pathFrom(folder, file))) rmSync(file);
        for (const [path, text] of pages) {
          const file = join(folder, path);
          mkdirSync(dirname(file), { recursive: true });
          if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileSync(file, text);
        }
      },
    },
  };
}
