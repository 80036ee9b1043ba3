// The process that evaluates workbooks for a command that supervises it.
import { evaluateFile } from "./evaluate.ts";
import type { Job, News } from "./evaluator-protocol.ts";

/** Milliseconds between reports of progress. */
const interval = 50;
/** Milliseconds by which a Ctrl+C may be heard later than the end of the command, which it brought about. */
const signalLag = 200;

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

/** Takes jobs until the command lets go of it, or ends. To tidy up after Ctrl+C, remove the `disconnect` listener. */
export function serveAsEvaluator(): void {
  const leave = (): void => {
    if (process.listenerCount("disconnect") > 0) process.exit();
  };
  process.on("message", (job: Job) => void perform(job));
  process.on("disconnect", () => (process.listenerCount("SIGINT") > 0 ? setTimeout(leave, signalLag) : leave()));
}
