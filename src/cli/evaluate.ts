import type { Progress } from "../../engine/lisp/task.ts";
import type { BlockReport } from "../../engine/workbook/block.ts";
import { blockJson, type BlockJson } from "../../engine/workbook/json.ts";
import { reportOf, Session } from "../../engine/workbook/session.ts";
import { outputToStore } from "../../engine/workbook/update.ts";
import { Hiring } from "./crew.ts";
import { memoryShortage } from "./memory.ts";
import { nodeHost } from "./node-host.ts";
import { complain, ProgressBar } from "./terminal.ts";
import { useThreads } from "./threads.ts";
import type { WorkbookFile } from "./workbook-file.ts";

/** The options that `run` and `check` share. */
export interface EvaluationOptions {
  /** Folders whose files a workbook may use, besides its own and the working directory. */
  readonly root?: readonly string[];
  /** Seconds for one workbook. */
  readonly timeLimit?: number;
  readonly threads?: number;
  /** The address of a Redis whose workers run the cases of studies. */
  readonly queue?: string;
  /** Whether the files that a workbook writes go to the disk. Otherwise they last only as long as it runs. */
  readonly writeFiles?: boolean;
  /** Whether each outcome is to have its `json`. */
  readonly json?: boolean;
  /** Whether each outcome is to have its `toStore`. */
  readonly update?: boolean;
}

/** A block's report, with what the commands need of its value. It is plain data, so it can come from another process. */
export interface Outcome extends BlockReport {
  readonly json?: BlockJson;
  readonly toStore?: string;
}

/** Hears of an evaluation as it goes. */
export interface Watcher {
  progress(this: void, progress: Progress): void;
  finished(outcome: Outcome): Promise<void>;
}

/** The error of a block that is stopped for time. */
export function lateMessage({ timeLimit }: EvaluationOptions): string {
  return `Stopped at the time limit of ${timeLimit} s. Raise it with --time-limit.`;
}

/** Evaluates a workbook's blocks in this process. With no watcher, there is a progress bar on a terminal. */
export async function evaluateFile(
  { path, blocks }: Pick<WorkbookFile, "path" | "blocks">,
  options: EvaluationOptions,
  watcher?: Watcher,
): Promise<Outcome[]> {
  const { root = [], timeLimit = Infinity, threads, queue, writeFiles } = options;
  useThreads(threads);
  const bar = new ProgressBar();
  const deadline = Date.now() + 1000 * timeLimit;
  const results: Outcome[] = [];
  const hiring = new Hiring({ threads, queue, limits: { seconds: timeLimit }, tell: complain });
  const session = new Session(
    nodeHost(path, {
      roots: [process.cwd(), ...root],
      rehearse: !writeFiles,
      progress: watcher?.progress ?? ((progress) => bar.show(`${path}:${blocks[results.length].line}`, progress)),
      stopReason: () => (Date.now() > deadline ? lateMessage(options) : memoryShortage()),
    }),
    { crew: hiring.crew },
  );
  for (const block of blocks) {
    const result = await session.evaluate(block);
    const json = options.json ? blockJson(result) : undefined;
    const outcome = { ...reportOf(result), json, toStore: options.update ? outputToStore(result) : undefined };
    results.push(outcome);
    bar.clear();
    await watcher?.finished(outcome);
  }
  await hiring.release();
  return results;
}
