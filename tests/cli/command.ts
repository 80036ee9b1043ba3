import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";

/** The command as users get it, which `npm run prepare` builds. From its sources it takes ten times as long to start. */
export const program = join(import.meta.dirname, "../../lib/cli.cjs");

export const fence = (code: string) => `\`\`\`workbook\n${code}\n\`\`\`\n`;

/** A folder that holds some files for the length of a test, and the command line to run in it. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), "fluxbook cahier d'été "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (name: string) => join(folder, name);
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), contents);
  }
  const fluxbookIn = (cwd: string, ...args: string[]) =>
    spawnSync(process.execPath, [program, ...args], { cwd: path(cwd), encoding: "utf8", timeout: 100_000 });
  return {
    path,
    bytes: (name: string) => readFileSync(path(name)),
    fluxbookIn,
    fluxbook: (...args: string[]) => fluxbookIn(".", ...args),
  };
}
