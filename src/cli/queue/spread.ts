import { filesNamedIn, Storeroom } from "../../../engine/workbook/study/supplies.ts";
import type { EvaluationOptions, Outcome } from "../evaluate.ts";
import { nodeHost } from "../node-host.ts";
import { failed } from "../supervise.ts";
import { complain } from "../terminal.ts";
import { readWorkbook, type WorkbookFile } from "../workbook-file.ts";
import { QueueClient } from "./client.ts";
import type { PageReport } from "./page.ts";

/** A page as it was read, and what a worker made of it. */
export interface CheckedPage {
  readonly workbook: WorkbookFile;
  readonly outcomes: Outcome[];
}

/** Pages that are on the queue. */
export interface Spread {
  /** Nothing stands for a page that the caller must evaluate itself. They reject if the queue fails. */
  readonly pages: readonly Promise<CheckedPage | undefined>[];
  close(): Promise<void>;
}

async function checkOn(
  client: QueueClient,
  path: string,
  { root = [] }: EvaluationOptions,
): Promise<CheckedPage | undefined> {
  const host = nodeHost(path, { roots: [process.cwd(), ...root], rehearse: true });
  // Whatever is wrong with a page's files is found again by the caller, and told in its proper place.
  const workbook = await (async () => readWorkbook(path))().catch(() => undefined);
  if (!workbook?.blocks.length) return undefined;
  const { blocks } = workbook;
  const storeroom = new Storeroom(host, filesNamedIn(blocks.map(({ source }) => source)));
  const reply = await storeroom.runOn(client.lane<PageReport>({ blocks }), 0, () => {});
  if ("loss" in reply)
    return { workbook, outcomes: [failed(blocks[0], `No worker could check this page. ${reply.loss}`)] };
  if (reply.report === "has a study") return undefined;
  try {
    for (const file of reply.report.flatMap(({ filesWritten }) => filesWritten))
      await host.writeFile!(file, new Uint8Array());
  } catch {
    return undefined;
  }
  return { workbook, outcomes: reply.report };
}

/** Puts pages on the queue, a job for each. */
export function spread(paths: readonly string[], address: string, options: EvaluationOptions): Spread {
  const client = new QueueClient(address, { limits: { seconds: options.timeLimit }, tell: complain });
  const pages = paths.map((path) => checkOn(client, path, options));
  // The caller waits for them in turn, and stops at the first that rejects.
  for (const page of pages) page.catch(() => {});
  return { pages, close: () => client.close() };
}
