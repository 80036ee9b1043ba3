import { standingOf } from "../../results/table.ts";
import type { BuiltWorkbook } from "../../results/workbook.ts";
import { Engine } from "../engine.ts";

/**
 * Runs a built page's code in a worker of its own, and gives a sentence for each result that is not the build's. It
 * throws if it is stopped, or if the page's code cannot be fetched.
 */
export async function rerun(address: string, signal: AbortSignal): Promise<string[]> {
  const response = await fetch(address, { signal });
  if (!response.ok) throw new Error("Its code could not be fetched. Reload this page, and try again.");
  const { fences, files, fingerprints } = (await response.json()) as BuiltWorkbook;
  const engine = new Engine();
  const end = (): void => engine.end();
  const differences: string[] = [];
  signal.addEventListener("abort", end);
  try {
    await engine.run(fences, files, (event) => {
      if (event.kind !== "finished") return;
      const built = fingerprints[event.fence];
      if (event.rows.length !== built.length)
        return void differences.push(`Line ${fences[event.fence].line} has other blocks than it had in the build.`);
      for (const row of event.rows.filter(({ fingerprint }, i) => fingerprint !== built[i])) {
        const passes = standingOf(row) === "passed" ? ", though it passes its check" : "";
        differences.push(`Line ${row.block.line} differs from the build${passes}: ${row.printed}`);
      }
    });
    return differences;
  } finally {
    signal.removeEventListener("abort", end);
    end();
  }
}
