import { join } from "node:path";
import { expect, test } from "vitest";
import { missesOf, showMiss } from "../../engine/workbook/check.ts";
import { evaluateFile } from "../../src/cli/evaluate.ts";
import { readWorkbook } from "../../src/cli/workbook-file.ts";

// What a browser stores is opened in tests/browser/compatibility.spec.ts.
test("a workbook of the first release passes, and its checkpoints open and go on", async () => {
  const results = await evaluateFile(readWorkbook(join(import.meta.dirname, "samples/1-workbook.md")), {});
  expect(results.flatMap((result) => missesOf(result)).map((miss) => showMiss("1-workbook.md", miss))).toEqual([]);
  expect(results.flatMap(({ answers }) => answers)).toHaveLength(2);
});
