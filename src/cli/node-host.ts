import { existsSync, lstatSync, mkdirSync, readdirSync, realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import type { Host } from "../../engine/library/host.ts";
import { attempt, readBounded, writeAtomically } from "./files.ts";

/** The largest file that a workbook may read, in bytes. */
const dataLimit = 2 ** 30;

export interface NodeHostOptions extends Pick<Host, "progress" | "stopReason"> {
  /** The folders, besides the workbook's own, whose files it may use. The working directory unless given. */
  readonly roots?: readonly string[];
  /** Whether what it writes is only kept in memory, where it alone can read it again. */
  readonly rehearse?: boolean;
}

/** The name in a path's folder that is the same as its own, once both are folded. */
function namesake(path: string, fold: (name: string) => string): string | undefined {
  const [folder, wanted] = [dirname(path), fold(basename(path))];
  return existsSync(folder) ? readdirSync(folder).find((name) => fold(name) === wanted) : undefined;
}

/** A path with every link followed, as far as it exists. An accent may be stored apart from its letter, as a Mac does. */
function realPath(path: string): string {
  if (lstatSync(path, { throwIfNoEntry: false })) return realpathSync(path);
  const [folder, name] = [realPath(dirname(path)), basename(path)];
  const stored = /\P{ASCII}/u.test(name) ? namesake(join(folder, name), (each) => each.normalize()) : undefined;
  const whole = join(folder, stored ?? name);
  return lstatSync(whole, { throwIfNoEntry: false }) ? realpathSync(whole) : whole;
}

function isUnder(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way !== ".." && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The real place of a file that a workbook names. It throws if that is under none of the allowed folders. */
export function locateFile(path: string, workbookPath: string, roots: readonly string[] = [process.cwd()]): string {
  if (/[\b-\r]/.test(path))
    throw new Error("a backslash in it was read as an escape, such as \\t or \\n. Write a path with /");
  if (/^https?:\/\//i.test(path)) throw new Error("a workbook does not use the network. Save the file beside it");
  const folder = dirname(resolve(workbookPath));
  const real = realPath(resolve(folder, path.replaceAll("\\", "/")));
  if ([folder, ...roots].some((root) => isUnder(real, realPath(resolve(root))))) return real;
  throw new Error("it lies outside the workbook's folder and the working directory. Allow its folder with --root");
}

/** The host for a workbook on disk. */
export function nodeHost(workbookPath: string, { roots, rehearse, ...listeners }: NodeHostOptions = {}): Host {
  const kept = new Map<string, Uint8Array>();
  return {
    ...listeners,
    runGmsh: async (job) => (await import("./run-gmsh.ts")).runGmsh(job, listeners.stopReason),
    readFile: (path) =>
      attempt("read", path, () => {
        const real = locateFile(path, workbookPath, roots);
        const near = kept.has(real) || existsSync(real) ? undefined : namesake(real, (name) => name.toLowerCase());
        if (near) throw new Error(`there is no such file, but there is "${near}"`);
        return kept.get(real) ?? readBounded(real, dataLimit);
      }),
    writeFile: (path, bytes) =>
      attempt("write", path, () => {
        const real = locateFile(path, workbookPath, roots);
        if (real === realPath(resolve(workbookPath))) throw new Error("it is the workbook itself");
        if (rehearse) return void kept.set(real, bytes);
        mkdirSync(dirname(real), { recursive: true });
        writeAtomically(real, bytes);
      }),
  };
}
