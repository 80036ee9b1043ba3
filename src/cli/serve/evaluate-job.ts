import { EngineError } from "../../../engine/kernels/errors.ts";
import { Figure } from "../../../engine/plot/figure.ts";
import { layOut } from "../../../engine/plot/layout.ts";
import { LiveView } from "../../../engine/plot/live-view.ts";
import { toSvg } from "../../../engine/plot/svg.ts";
import type { BlockResult } from "../../../engine/workbook/block.ts";
import { findBlocks, formatOf } from "../../../engine/workbook/find.ts";
import { Session, type SessionOptions } from "../../../engine/workbook/session.ts";
import { rowOf } from "../../results/row.ts";
import { protocolVersion, type ServerEvent, type ServerJob, type ServerResult } from "../../results/server-job.ts";
import { fromWire } from "../../results/wire.ts";
import { WrittenFiles } from "../../results/written-files.ts";

/** Milliseconds between reports of progress. */
const interval = 200;

/** The job in a request's body. It throws an `EngineError` that says what is wrong with it. */
export function readJob(body: Uint8Array): ServerJob {
  let job: Partial<ServerJob> | null;
  try {
    job = fromWire(new TextDecoder().decode(body)) as Partial<ServerJob> | null;
  } catch (error) {
    throw new EngineError(`The job is not JSON: ${(error as Error).message}`);
  }
  if (job?.version !== protocolVersion)
    throw new EngineError(
      `This server takes jobs of "version": ${protocolVersion}. Update the older of it and its client.`,
    );
  const { name, text, files = [], width = 0 } = job;
  if (typeof name !== "string" || typeof text !== "string" || typeof width !== "number")
    throw new EngineError('A job needs a "name" and a "text", both strings. Any "width" is a number.');
  const isFile = (file?: { name?: unknown; bytes?: unknown }): boolean =>
    typeof file?.name === "string" && file.bytes instanceof Uint8Array;
  if (!Array.isArray(files) || !files.every(isFile))
    throw new EngineError('A job\'s "files" are a list of {"name": NAME, "bytes": {"$bytes": BASE64}}.');
  return job as ServerJob;
}

/** A result without what would need the value to stay at hand: a live view becomes its still. */
function resultOf(result: BlockResult, width: number): Omit<ServerResult, "written"> {
  const { picture, controls: _controls, ...row } = rowOf(result);
  const still = result.value instanceof LiveView ? result.value.still : result.value;
  if (!(still instanceof Figure) || picture === "on-request") return { row };
  const drawing = layOut(still, { width, resolution: { density: 1.5 } });
  return { row, figure: toSvg(drawing, { description: still.describe() }) };
}

export interface JobSurroundings extends Pick<SessionOptions, "crew"> {
  tell(this: void, event: ServerEvent): void;
  stopReason(this: void): string | undefined;
}

/** Evaluates a job's workbook. All that it can read is what came with it and what it writes, and no disk is behind that. */
export async function evaluateJob(job: ServerJob, { tell, stopReason, crew }: JobSurroundings): Promise<void> {
  const [sent, written] = [new WrittenFiles(), new WrittenFiles()];
  for (const { name, bytes } of job.files ?? []) sent.set(name, bytes);
  const width = Math.min(1600, Math.max(280, job.width || 680));
  let told = 0;
  const session = new Session(
    {
      stopReason,
      progress({ done, label }) {
        if (Date.now() - told < interval) return;
        told = Date.now();
        tell({ progress: { done, label } });
      },
      readFile(path) {
        // As in the playground, where a file that was dropped in has lost its folder.
        const bytes = written.get(path) ?? sent.get(path) ?? sent.get(path.replace(/.*[/\\]/s, ""));
        if (!bytes)
          throw new EngineError(`There is no file "${path}" here. A job can read only the files sent with it.`);
        return bytes;
      },
      writeFile: (path, bytes) => written.set(path, bytes),
    },
    { crew },
  );
  for (const block of findBlocks(job.text, formatOf(job.name))) {
    tell({ line: block.line });
    const result = await session.evaluate(block);
    if (stopReason() !== undefined) return;
    tell({ ...resultOf(result, width), written: result.filesWritten.map((path) => [path, written.get(path)!]) });
  }
}
