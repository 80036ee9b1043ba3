import { Worker } from "node:worker_threads";
import { threadCrew } from "../../engine/workbook/study/thread-crew.ts";
import { CaseThread, type FromThread } from "../../engine/workbook/study/thread.ts";
import type { CaseReport, Crew, Recipe } from "../../engine/workbook/study/work.ts";
import { scriptNamed } from "./scripts.ts";

function startThread(): CaseThread<Recipe, CaseReport> {
  const worker = new Worker(scriptNamed("case-thread"));
  const thread = new CaseThread<Recipe, CaseReport>(
    (message) => worker.postMessage(message),
    () => void worker.terminate(),
  );
  worker.on("message", (message: FromThread<CaseReport>) => thread.hear(message));
  worker.on("error", (error: Error) => thread.lose(error.message));
  worker.on("exit", () => thread.lose("The thread ended."));
  worker.unref();
  return thread;
}

/** Threads of this process for the cases of studies, as many as `size` gives at the time. They do not keep it alive. */
export function localCrew(size: () => number): Crew {
  return threadCrew(size, startThread);
}
