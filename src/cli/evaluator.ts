// The process that evaluates workbooks for a command that supervises it.
import { evaluateFile } from "./evaluate.ts";
import type { Job, News } from "./evaluator-protocol.ts";

/** Milliseconds between reports of progress. */
const interval = 50;

/** Resolves once the news has left, so that it arrives even if the next block never gives way. */
function tell(news: News): Promise<void> {
  return new Promise((resolve) => process.send!(news, () => resolve()));
}

async function perform(job: Job): Promise<void> {
  let toldAt = 0;
  await evaluateFile(job, job.options, {
    finished: tell,
    progress({ done, label }) {
      if (Date.now() - toldAt < interval) return;
      toldAt = Date.now();
      void tell({ done, label });
    },
  });
  await tell("done");
}

/** Takes jobs until the command lets go of it, or ends. */
export function serveAsEvaluator(): void {
  process.on("message", (job: Job) => void perform(job)).on("disconnect", () => process.exit());
}
