import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";

function findRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : findRoot(dirname(folder));
}

/** A path in Fluxbook's own package, whether this code runs from its source or from its bundle. */
export function inPackage(path: string): string {
  return join(findRoot(dirname(fileURLToPath(import.meta.url))), path);
}

/** Every file under a folder, in a fixed order. */
export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  return entries
    .filter((entry) => !entry.isDirectory())
    .map(({ parentPath, name }) => join(parentPath, name))
    .sort();
}

/** A path from a folder, with forward slashes on every system. */
export function pathFrom(folder: string, file: string): string {
  return relative(folder, file).replaceAll("\\", "/");
}

/** A short name for some contents, which changes whenever they do. */
export function digestOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 20);
}

/** The files that decide what a page's code gives and how that is drawn. `package.json` pins the libraries. */
export function engineFiles(): string[] {
  const folders = ["engine", "src/results", "src/integration/verify"];
  return [inPackage("package.json"), ...folders.flatMap((folder) => filesUnder(inPackage(folder)))];
}

/** Names this build of the engine. */
export function engineBuild(): string {
  return digestOf(...engineFiles().map((file) => readFileSync(file)));
}
