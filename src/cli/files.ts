import {
  closeSync,
  fchmodSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { EngineError } from "../../engine/kernels/errors.ts";

const reasons: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder",
  ENOTDIR: "there is no such folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the disk is read-only",
  ENOSPC: "the disk is full",
  ENAMETOOLONG: "its name is too long",
  ERR_INVALID_ARG_VALUE: "its name has a character that no file's may have",
  ELOOP: "its links go round in a circle",
};

/** Does something to a file, and words any failure for the user: `Cannot read "a.csv": it is a folder.` */
export function attempt<T>(verb: "read" | "write", shownPath: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new EngineError(`Cannot ${verb} "${shownPath}": ${reasons[code] ?? message}.`, { cause: error });
  }
}

/** The bytes of an ordinary file of at most `limit` bytes. */
export function readBounded(path: string, limit: number): Uint8Array {
  const status = statSync(path);
  if (!status.isFile() && !status.isDirectory()) throw new Error("it is not an ordinary file");
  if (status.size > limit) throw new Error(`it is larger than the limit of ${limit / 2 ** 20} MiB`);
  const { buffer, byteOffset, byteLength } = readFileSync(path);
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Replaces a file in one step, so that an interruption leaves the old one whole. It keeps its permissions. */
export function writeAtomically(path: string, contents: Uint8Array | string): void {
  const mode = statSync(path, { throwIfNoEntry: false })?.mode;
  const draft = join(dirname(path), `.${basename(path)}.${Math.random().toString(36).slice(2)}.tmp`);
  const descriptor = openSync(draft, "wx");
  try {
    try {
      if (mode !== undefined) fchmodSync(descriptor, mode);
      writeFileSync(descriptor, contents);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
