/** Writes lib/: the command line, the engine with its types, and the Astro integration, all for Node 20. */
import { execFileSync } from "node:child_process";
import { chmodSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type BuildOptions } from "esbuild";

const root = join(import.meta.dirname, "..");
const draft = mkdtempSync(join(root, "node_modules", ".lib-"));

/** Bundles some entries, and gives the files that went into them. */
async function bundle(options: BuildOptions): Promise<string[]> {
  const { metafile } = await build({
    absWorkingDir: root,
    outdir: draft,
    bundle: true,
    format: "esm",
    target: "node20",
    // Where a library has a form that needs neither Node nor a page, that is the one taken.
    platform: "neutral",
    mainFields: ["module", "main"],
    // The queue's libraries are left where npm puts them, so that only --queue ever reads them.
    external: ["node:*", "bullmq", "ioredis"],
    alias: { papaparse: "papaparse/papaparse.min.js" },
    minifyWhitespace: true,
    lineLimit: 200,
    metafile: true,
    logLevel: "warning",
    ...options,
  });
  return Object.keys(metafile!.inputs);
}

/** The licence of each library whose code is in a bundle. */
function licences(inputs: readonly string[]): string {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((folder) => {
    const read = (name: string): string => readFileSync(join(root, folder, name), "utf8");
    const { name, version, license } = JSON.parse(read("package.json")) as Record<string, string>;
    const file = readdirSync(join(root, folder)).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? read(file).trim() : ""}\n`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}

function writeTypes(): void {
  const settings = join(draft, "tsconfig.json");
  const compilerOptions = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: root,
    outDir: join(draft, "types"),
  };
  const files = ["engine/index.ts", "src/integration/index.ts"].map((path) => join(root, path));
  writeFileSync(
    settings,
    JSON.stringify({ extends: join(root, "tsconfig.json"), compilerOptions, files, include: [] }),
  );
  const compiler = fileURLToPath(new URL("bin/tsc", import.meta.resolve("typescript/package.json")));
  execFileSync(process.execPath, [compiler, "--project", settings], { stdio: "inherit" });
  rmSync(settings);
}

try {
  const inputs = await Promise.all([
    bundle({ entryPoints: { cli: "src/cli/launch.ts" }, format: "cjs", outExtension: { ".js": ".cjs" } }),
    // The libraries are bundled too: reading them as hundreds of files would take longer than a small run does.
    bundle({
      entryPoints: { program: "src/cli/main.ts" },
      format: "cjs",
      supported: { "dynamic-import": false },
      define: { "import.meta.url": "programUrl" },
      banner: {
        js: '(function (require, filename) { "use strict"; const programUrl = require("node:url").pathToFileURL(filename).href;',
      },
      footer: { js: "})" },
    }),
    bundle({
      entryPoints: [
        "src/integration/verify-thread.ts",
        ...["helper-thread", "case-thread", "job-thread", "enclosure-process"].map((name) => `src/cli/${name}.ts`),
      ],
      entryNames: "[name]",
      splitting: true,
      banner: {
        js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
      },
    }),
    // The engine uses nothing of Node, so one file serves a browser as well.
    bundle({ entryPoints: { index: "engine/index.ts" } }),
    bundle({ entryPoints: { astro: "src/integration/index.ts" }, alias: {}, packages: "external" }),
  ]);
  // The launcher reads the program a byte to a character, so what is left beyond ASCII, in patterns and comments, is escaped.
  const program = join(draft, "program.js");
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(program, readFileSync(program, "utf8").replace(/[^\t\n -~]/g, escaped));
  writeFileSync(join(draft, "licences.txt"), licences(inputs.flat()));
  writeTypes();
  for (const path of [draft, join(draft, "cli.cjs")]) chmodSync(path, 0o755);
  rmSync(join(root, "lib"), { recursive: true, force: true });
  renameSync(draft, join(root, "lib"));
} finally {
  rmSync(draft, { recursive: true, force: true });
}
