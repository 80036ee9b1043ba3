import { relative } from "node:path";
import { expect, test } from "vitest";
import { missesOf, showMiss } from "../../engine/workbook/check.ts";
import { evaluateFile } from "../../src/cli/evaluate.ts";
import { readWorkbook, workbooksAt } from "../../src/cli/workbook-file.ts";

test.each(workbooksAt(import.meta.dirname).map((path) => relative(process.cwd(), path)))("%s", async (path) => {
  const results = await evaluateFile(readWorkbook(path), {});
  const misses = results.flatMap((result) => missesOf(result, { requireOutputs: true }));
  expect(misses.map((miss) => showMiss(path, miss))).toEqual([]);
  expect(results.some(({ answers, verdict }) => answers.length > 0 || verdict === "match")).toBe(true);
});
