import { threadsWorthUsing } from "../../../engine/kernels/threads.ts";
import { threadCrew } from "../../../engine/workbook/study/thread-crew.ts";
import { CaseThread, type FromThread } from "../../../engine/workbook/study/thread.ts";
import type { CaseReport, Crew, Recipe } from "../../../engine/workbook/study/work.ts";

/** Milliseconds without a study after which a worker is ended, to give its memory back. */
const idleTime = 30_000;

function startWorker(): CaseThread<Recipe, CaseReport> {
  const worker = new Worker(location.href, { type: "module", name: "cases" });
  let timer: ReturnType<typeof setTimeout> | undefined;
  const thread: CaseThread<Recipe, CaseReport> = new CaseThread(
    (message) => {
      clearTimeout(timer);
      if ("work" in message && !message.work) timer = setTimeout(() => thread.lose("It was idle."), idleTime);
      worker.postMessage(message);
    },
    () => worker.terminate(),
  );
  worker.addEventListener("message", ({ data }: MessageEvent<FromThread<CaseReport>>) => thread.hear(data));
  worker.addEventListener("error", (event) => {
    // Its cases go to the others, so this must not reach the page as the engine's own failure.
    event.preventDefault();
    thread.lose("A worker could not run.");
  });
  return thread;
}

/** A worker for each core. Not every browser lets one worker start another. */
export const caseCrew: Crew = threadCrew(
  () => (typeof Worker === "undefined" ? 1 : threadsWorthUsing(navigator.hardwareConcurrency || 1)),
  startWorker,
);
