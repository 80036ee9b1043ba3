import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { canEncode, decodeText, encodeText, type Encoding } from "../../engine/formats/text.ts";
import type { Block } from "../../engine/workbook/block.ts";
import { findBlocks, formatOf } from "../../engine/workbook/find.ts";
import { updateOutputs } from "../../engine/workbook/update.ts";
import type { Outcome } from "./evaluate.ts";
import { attempt, readBounded, writeAtomically } from "./files.ts";

/** The largest workbook, in bytes. */
const workbookLimit = 16 * 2 ** 20;

/** A workbook as it was read from disk. */
export interface WorkbookFile {
  readonly path: string;
  readonly text: string;
  readonly encoding: Encoding;
  readonly blocks: Block[];
}

function readText(path: string): ReturnType<typeof decodeText> {
  return decodeText(
    attempt("read", path, () => readBounded(path, workbookLimit)),
    `"${path}"`,
  );
}

/** Reads a workbook and finds its blocks. It throws an `EngineError` if the file cannot be read. */
export function readWorkbook(path: string): WorkbookFile {
  const { text, encoding } = readText(path);
  return { path, text, encoding, blocks: findBlocks(text, formatOf(path)) };
}

/** Stores the outputs that fail or are missing in the workbook's file, and gives the results that it stored. */
export function updateWorkbook({ path, text, encoding }: WorkbookFile, results: readonly Outcome[]): Set<Outcome> {
  const { text: rewritten, updated } = updateOutputs(text, results, ({ toStore }) =>
    toStore !== undefined && canEncode(toStore, encoding) ? toStore : undefined,
  );
  if (updated.size === 0) return updated;
  attempt("write", path, () => {
    if (readText(path).text !== text) throw new Error("it was edited during the check, so run the check again");
    writeAtomically(realpathSync(path), encodeText(rewritten, encoding));
  });
  return updated;
}

/** The file itself, or the workbooks under a folder in order of name. Hidden folders and `node_modules` are left out. */
export function workbooksAt(path: string): string[] {
  if (!attempt("read", path, () => statSync(path)).isDirectory()) return [path];
  return attempt("read", path, () => readdirSync(path, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      if (entry.isDirectory()) return workbooksAt(join(path, entry.name));
      return /\.(md|markdown|mdx|txt|jnl)$/i.test(entry.name) ? [join(path, entry.name)] : [];
    });
}
