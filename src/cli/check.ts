import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { EngineError } from "../../engine/kernels/errors.ts";
import { counted } from "../../engine/lisp/errors.ts";
import type { BlockReport } from "../../engine/workbook/block.ts";
import { missesOf, showMiss } from "../../engine/workbook/check.ts";
import type { EvaluationOptions } from "./evaluate.ts";
import { attempt, writeAtomically } from "./files.ts";
import { junitXml, type TestCase, type TestSuite } from "./junit.ts";
import type { CheckedPage } from "./queue/spread.ts";
import { dismissEvaluator, superviseFile } from "./supervise.ts";
import { complain, say } from "./terminal.ts";
import { readWorkbook, updateWorkbook, workbooksAt } from "./workbook-file.ts";

export interface CheckOptions extends EvaluationOptions {
  /** Whether a missing output fails, as it does on a site page. */
  readonly requireOutputs?: boolean;
  /** Where to write a JUnit report. */
  readonly junit?: string;
}

/** The running totals of a check. */
class Tally {
  outputs = 0;
  answers = 0;
  unchecked = 0;
  updated = 0;
  failed = 0;
  unreadable = 0;
  /** Files that were written only to memory. */
  readonly kept = new Set<string>();

  summary(files: number): string {
    const checked = `${counted(this.outputs, "stored output")} and ${counted(this.answers, "documented answer")}`;
    return (
      [
        `Checked ${checked} in ${counted(files, "file")}: ${this.failed} failed`,
        ...(this.updated > 0 ? [`${this.updated} updated`] : []),
        ...(this.unchecked > 0 ? [`${counted(this.unchecked, "result")} not stored`] : []),
        ...(this.kept.size > 0 ? [`${counted(this.kept.size, "file")} not written (see --write-files)`] : []),
        ...(this.unreadable > 0 ? [`${counted(this.unreadable, "file")} unusable`] : []),
      ].join(", ") + "."
    );
  }
}

/** Prints what is wrong with a block and counts it. It is a test case if it checks something or fails. */
function judge(path: string, result: BlockReport, isUpdated: boolean, options: CheckOptions, tally: Tally): TestCase[] {
  const { block, answers, printed, verdict } = result;
  const { line, column, stored } = block;
  // After --update, an output that is still missing is one that could not be stored.
  const requireOutputs = options.requireOutputs || options.update;
  const misses = isUpdated ? [] : missesOf(result, { requireOutputs });
  const refusal =
    " (--update stores no NaN, no result with a warning, and no character that the file's encoding lacks)";
  const failure = misses
    .map((miss) => (options.update && miss.actual ? { ...miss, message: `not stored${refusal}` } : miss))
    .map((miss) => showMiss(path, miss))
    .join("\n");
  if (failure) say(failure);
  if (isUpdated) say(showMiss(path, { line, column, message: "updated", stored: stored?.text, actual: printed }));

  const isStored = stored !== undefined || isUpdated;
  if (!options.writeFiles) for (const file of result.filesWritten) tally.kept.add(join(dirname(path), file));
  tally.outputs += Number(isStored);
  tally.answers += answers.length;
  tally.unchecked += Number(verdict === "missing" && !isUpdated);
  tally.updated += Number(isUpdated);
  tally.failed += Number(failure !== "");
  if (!isStored && answers.length === 0 && !failure) return [];
  const title = answers[0]?.label ?? block.source.replace(/\s+/g, " ").slice(0, 80);
  return [{ name: `${line}:${column} ${title}`, line, failure: failure || undefined }];
}

async function checkFile(path: string, options: CheckOptions, tally: Tally, done?: CheckedPage): Promise<TestCase[]> {
  try {
    const workbook = done?.workbook ?? readWorkbook(path);
    const results = done?.outcomes ?? (await superviseFile(workbook, options));
    const updated = options.update ? updateWorkbook(workbook, results) : undefined;
    return results.flatMap((result) => judge(path, result, updated?.has(result) ?? false, options, tally));
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    complain(error.message);
    tally.unreadable++;
    return [{ name: "the file", line: 1, failure: error.message }];
  }
}

/** `fluxbook check`. It gives the exit status. */
export async function check(paths: readonly string[], options: CheckOptions): Promise<number> {
  const tally = new Tally();
  const suites: TestSuite[] = [];
  const files = [...new Set(paths.flatMap(workbooksAt))];
  const { queue, writeFiles } = options;
  // One page may read what another has written, so then they are taken in turn.
  const spread = queue && !writeFiles ? (await import("./queue/spread.ts")).spread(files, queue, options) : undefined;
  try {
    for (const [i, file] of files.entries()) {
      const started = Date.now();
      const cases = await checkFile(file, options, tally, await spread?.pages[i]);
      if (cases.length > 0) suites.push({ file, cases, seconds: (Date.now() - started) / 1000 });
    }
  } finally {
    dismissEvaluator();
    await spread?.close();
  }
  if (suites.length > 0) {
    say(tally.summary(suites.length));
  } else {
    const failure = "Found nothing to check: no stored output (;=>) and no documented answer (expect).";
    say(failure);
    suites.push({ file: paths.join(" "), seconds: 0, cases: [{ name: "something to check", line: 1, failure }] });
    tally.failed++;
  }
  const { junit } = options;
  if (junit !== undefined)
    attempt("write", junit, () => {
      mkdirSync(dirname(junit), { recursive: true });
      writeAtomically(junit, junitXml(suites));
    });
  if (tally.unreadable > 0) return 2;
  return tally.failed > 0 ? 1 : 0;
}
