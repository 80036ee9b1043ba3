import type { BlockResult } from "../../engine/workbook/block.ts";
import { Session } from "../../engine/workbook/session.ts";
import { memoryShortage } from "./memory.ts";
import { nodeHost } from "./node-host.ts";
import { ProgressBar } from "./terminal.ts";
import { useThreads } from "./threads.ts";
import type { WorkbookFile } from "./workbook-file.ts";

/** The options that `run` and `check` share. */
export interface EvaluationOptions {
  /** Folders whose files a workbook may use, besides its own and the working directory. */
  readonly root?: readonly string[];
  /** Seconds for one workbook. */
  readonly timeLimit?: number;
  readonly threads?: number;
  /** Whether the files that a workbook writes go to the disk. Otherwise they last only as long as it runs. */
  readonly writeFiles?: boolean;
}

/** Evaluates a workbook's blocks, with a progress bar on a terminal. */
export async function evaluateFile(
  { path, blocks }: WorkbookFile,
  { root = [], timeLimit = Infinity, threads, writeFiles }: EvaluationOptions,
): Promise<BlockResult[]> {
  useThreads(threads);
  const bar = new ProgressBar();
  const deadline = Date.now() + 1000 * timeLimit;
  const results: BlockResult[] = [];
  const session = new Session(
    nodeHost(path, {
      roots: [process.cwd(), ...root],
      rehearse: !writeFiles,
      progress: (progress) => bar.show(`${path}:${blocks[results.length].line}`, progress),
      stopReason: () =>
        Date.now() > deadline
          ? `Stopped at the time limit of ${timeLimit} s. Raise it with --time-limit.`
          : memoryShortage(),
    }),
  );
  for (const block of blocks) {
    results.push(await session.evaluate(block));
    bar.clear();
  }
  return results;
}
