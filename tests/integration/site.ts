import { spawn } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { stripVTControlCharacters } from "node:util";

const project = join(import.meta.dirname, "../..");

/** Markdown with a title and one fence, whose code begins on line 6. */
export function pageWith(code: string, prose = "") {
  return `---\ntitle: A page\n---\n\n\`\`\`workbook\n${code}\n\`\`\`\n\n${prose}\n`;
}

/**
 * A plain Astro site in a folder of its own, with its own copy of Fluxbook's source. Its pages come through Astro's
 * content cache, as most sites' do.
 */
export class Site {
  readonly root = realpathSync(mkdtempSync(join(tmpdir(), "fluxbook-site-")));

  constructor(files: Record<string, string> = {}) {
    for (const path of ["engine", "src", "package.json"])
      cpSync(join(project, path), join(this.root, "fluxbook", path), { recursive: true });
    symlinkSync(join(project, "node_modules"), join(this.root, "node_modules"), "junction");
    this.write({
      "package.json": '{ "type": "module" }',
      "astro.config.mjs": `import mdx from "@astrojs/mdx";
        import fluxbook from "./fluxbook/src/integration/index.ts";
        export default {
          base: process.env.SITE_BASE,
          cacheDir: ".cache",
          vite: { cacheDir: ".cache/vite" },
          integrations: [fluxbook(), mdx()],
        };`,
      "src/content.config.mjs": `import { glob } from "astro/loaders";
        import { defineCollection } from "astro:content";
        const loader = glob({ base: "content", pattern: "*.{md,mdx}" });
        export const collections = { notes: defineCollection({ loader }) };`,
      "src/pages/[id].astro": `---
        import { getCollection, render } from "astro:content";
        export const getStaticPaths = async () =>
          (await getCollection("notes")).map((entry) => ({ params: { id: entry.id }, props: { entry } }));
        const { Content } = await render(Astro.props.entry);
        ---
        <html lang="en"><head><meta charset="utf-8" /><title>Notes</title></head><body><Content /></body></html>`.replace(
        /^ +/gm,
        "",
      ),
      ...files,
    });
  }

  write(files: Record<string, string>) {
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(this.root, path)), { recursive: true });
      writeFileSync(join(this.root, path), text);
    }
  }

  read(path: string) {
    return readFileSync(join(this.root, path), "utf8");
  }

  /** Starts Astro. `log` gives all that it has printed so far. */
  start(args: string[], settings: Record<string, string> = {}) {
    const { PATH, HOME, SystemRoot } = process.env;
    const env = { PATH, HOME, SystemRoot, ...settings };
    const child = spawn(process.execPath, [join(project, "scripts/astro.ts"), ...args], { cwd: this.root, env });
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (printed += chunk));
    const ended = new Promise((resolve) => child.on("close", resolve));
    return { child, ended, log: () => stripVTControlCharacters(printed) };
  }

  async build(settings: Record<string, string> = {}) {
    const { ended, log } = this.start(["build"], settings);
    return { passed: (await ended) === 0, log: log() };
  }

  remove() {
    rmSync(this.root, { recursive: true, force: true });
  }
}
