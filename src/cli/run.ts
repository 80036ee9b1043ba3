import { hasFailed, missesOf, showMiss } from "../../engine/workbook/check.ts";
import type { EvaluationOptions, Outcome } from "./evaluate.ts";
import { dismissEvaluator, superviseFile } from "./supervise.ts";
import { resultsTable } from "./table.ts";
import { complain, say } from "./terminal.ts";
import { readWorkbook } from "./workbook-file.ts";

/** Block by block, since all of them together may be more than one string can hold. */
function printJson(results: readonly Outcome[]): void {
  process.stdout.write('{"blocks":[');
  results.forEach(({ json }, i) => process.stdout.write(`${i > 0 ? "," : ""}${JSON.stringify(json)}`));
  process.stdout.write("]}\n");
}

/** `fluxbook run`. It gives the exit status. */
export async function run(path: string, options: EvaluationOptions): Promise<number> {
  const results = await superviseFile(readWorkbook(path), { ...options, writeFiles: true }).finally(dismissEvaluator);
  if (options.json) printJson(results);
  else if (results.length === 0) say(`${path} has no blocks. A block is j(…) in prose, or a form in a workbook fence.`);
  else say(resultsTable(results, process.stdout.isTTY ? process.stdout.columns || 80 : undefined));

  for (const result of results) {
    // JSON has no place for what a block says beside its value.
    const remarks = [
      ...result.notes.map((note) => `note: ${note}`),
      ...result.warnings.map((text) => `warning: ${text}`),
    ];
    if (options.json && result.output) complain(result.output.trimEnd());
    if (options.json)
      for (const message of remarks)
        complain(showMiss(path, { line: result.block.line, column: result.block.column, message }));
    if (hasFailed(result)) for (const miss of missesOf({ ...result, warnings: [] })) complain(showMiss(path, miss));
  }
  return results.some((result) => hasFailed(result) || result.isIncomplete) ? 1 : 0;
}
