import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { EngineError } from "../../engine/kernels/errors.ts";
import { inPackage } from "../integration/package.ts";
import { attempt } from "./files.ts";

interface Manifest {
  readonly files: readonly string[];
  readonly scripts: object;
  readonly config: { readonly node: string };
  readonly devDependencies: Readonly<Record<string, string>>;
}

/** Gives whether it succeeded. */
function npm(folder: string, ...args: string[]): boolean {
  const shell = process.platform === "win32";
  return spawnSync("npm", args, { cwd: folder, shell, stdio: ["ignore", "ignore", "inherit"] }).status === 0;
}

function writeJson(file: string, value: object): void {
  writeFileSync(file, `${JSON.stringify(value, undefined, 2)}\n`);
}

/** Packs this very Fluxbook, already built, into a folder. Gives the name of the file. */
function packInto(folder: string, { scripts: _scripts, ...manifest }: Manifest): string {
  const copy = mkdtempSync(join(tmpdir(), "fluxbook-"));
  try {
    for (const path of [...manifest.files, "LICENSE"].filter((each) => existsSync(inPackage(each))))
      cpSync(inPackage(path), join(copy, path), { recursive: true });
    writeJson(join(copy, "package.json"), manifest);
    if (!npm(copy, "pack", "--loglevel=error"))
      throw new EngineError("npm could not pack Fluxbook. Is npm on the PATH?");
    const packed = readdirSync(copy).find((name) => name.endsWith(".tgz"))!;
    cpSync(join(copy, packed), join(folder, packed));
    return packed;
  } finally {
    rmSync(copy, { recursive: true, force: true });
  }
}

/** Makes a small site in a folder that is empty or does not exist yet. */
export function init(folder: string, { install }: { install: boolean }): void {
  const taken =
    existsSync(folder) && attempt("read", folder, () => readdirSync(folder)).some((name) => name !== ".git");
  if (taken) throw new EngineError(`"${folder}" is not empty. Name a new folder.`);
  const own = JSON.parse(readFileSync(inPackage("package.json"), "utf8")) as Manifest;
  const pinned = (name: string): [string, string] => [name, own.devDependencies[name]];
  attempt("write", folder, () => mkdirSync(folder, { recursive: true }));
  const fluxbook = `file:vendor/${packInto(join(folder, "vendor"), own)}`;
  cpSync(inPackage("template"), folder, { recursive: true });
  // npm leaves this file out of a package, so it cannot be in the template.
  writeFileSync(join(folder, ".gitignore"), "node_modules/\ndist/\n.astro/\n");
  writeJson(join(folder, "package.json"), {
    name: basename(resolve(folder))
      .toLowerCase()
      .replace(/[^a-z0-9]+/g, "-"),
    private: true,
    type: "module",
    scripts: { dev: "astro dev", build: "astro build", preview: "astro preview", check: "fluxbook check src/content" },
    // Astro needs a later Node than Fluxbook does, so the site's scripts bring their own.
    allowScripts: { node: true, esbuild: true },
    dependencies: {
      fluxbook,
      ...Object.fromEntries(["@astrojs/starlight", "astro"].map(pinned)),
      node: own.config.node,
    },
  });
  console.log(`Made a site in ${folder}.${install ? " Installing what it needs…" : ""}`);
  if (install && !npm(folder, "install", "--no-audit", "--no-fund", "--loglevel=error"))
    throw new EngineError(`npm install failed. The site's files are in place: run it again in "${folder}".`);
  console.log(
    `In that folder, ${install ? "" : "run npm install. Then "}npm run dev serves it and npm run build checks it.`,
  );
}
