import { Figure } from "../../../engine/plot/figure.ts";
import { LiveView } from "../../../engine/plot/live-view.ts";
import { missesOf, showMiss } from "../../../engine/workbook/check.ts";
import { Session } from "../../../engine/workbook/session.ts";
import type { Crew } from "../../../engine/workbook/study/work.ts";
import { nodeHost } from "../../cli/node-host.ts";
import { rowOf } from "../../results/row.ts";
import type { BuiltWorkbook } from "../../results/workbook.ts";
import { WrittenFiles } from "../../results/written-files.ts";
import { digestOf } from "../package.ts";
import { coverOf, type PlacedFigure } from "./cover.ts";
import { stillOf, type Publish } from "./stills.ts";
import type { PageJob, VerifiedFence, VerifiedPage } from "./verified-page.ts";

/**
 * Runs a page as a reader's browser will: it can read the files beside it, and what it writes stays in memory. So the
 * build leaves the author's folders as they were.
 */
export async function verifyPage(job: PageJob, onBlock: (line: number) => void, crew: Crew): Promise<VerifiedPage> {
  const assets: Record<string, string> = {};
  const publish: Publish = (contents, extension) => {
    const name = `${digestOf(contents)}.${extension}`;
    assets[name] = Buffer.from(contents).toString("base64");
    return job.assetBase + name;
  };
  const disk = nodeHost(job.file, { roots: [job.root] });
  const [read, written] = [new Map<string, VerifiedPage["files"][string]>(), new WrittenFiles()];
  const session = new Session(
    {
      async readFile(path) {
        const own = written.get(path);
        if (own) return own;
        const bytes = await disk.readFile!(path);
        read.set(path, { digest: digestOf(bytes), address: publish(bytes, "bin") });
        return bytes;
      },
      writeFile: (path, bytes) => written.set(path, bytes),
    },
    { crew: () => crew },
  );

  const [fences, misses, figures]: [VerifiedFence[], string[], PlacedFigure[]] = [[], [], []];
  for (const { code, line, blocks } of job.fences) {
    const rows: VerifiedFence["rows"][number][] = [];
    for (const block of blocks) {
      onBlock(block.line);
      const result = await session.evaluate(block);
      const row = rowOf(result);
      const figure = result.value instanceof LiveView ? result.value.still : result.value;
      const shown = figure instanceof Figure && row.picture !== "on-request";
      if (figure instanceof Figure) figures.push({ figure, line });
      rows.push({ ...row, still: shown ? stillOf(figure, publish) : undefined });
      misses.push(...missesOf(result, { requireOutputs: true }).map((miss) => showMiss(job.path, miss)));
    }
    fences.push({ code, line, rows });
  }

  const workbook: BuiltWorkbook = {
    fences: fences.map(({ code, line }) => ({ code, line })),
    files: Object.fromEntries([...read].map(([path, { address }]) => [path, address])),
    fingerprints: fences.map(({ rows }) => rows.map(({ fingerprint }) => fingerprint)),
  };
  const published = { workbook: publish(JSON.stringify(workbook), "json"), cover: coverOf(figures, publish) };
  return { path: job.path, fences, misses, files: Object.fromEntries(read), assets, ...published };
}
