// A thread that runs one job for `fluxbook serve`.
import { parentPort } from "node:worker_threads";
import type { ServerEvent } from "../results/server-job.ts";
import { toWire } from "../results/wire.ts";
import { Hiring } from "./crew.ts";
import { evaluateJob, readJob } from "./serve/evaluate-job.ts";
import type { FromJob, JobSettings, ToJob } from "./serve/job.ts";
import { useThreads } from "./threads.ts";

const send = (message: FromJob): void => parentPort!.postMessage(message);
const tell = (event: ServerEvent): void => send({ line: toWire(event), isLast: "isDone" in event || "error" in event });
let stopped: string | undefined;

async function run(body: Uint8Array, { limits, threads, queue }: JobSettings): Promise<void> {
  useThreads(threads);
  const { seconds, mebibytes } = limits;
  const hiring = new Hiring({
    threads,
    queue,
    limits: { seconds, mebibytes },
    tell: (text, isWait) => tell({ waiting: isWait ? text : "" }),
  });
  try {
    await evaluateJob(readJob(body), { tell, stopReason: () => stopped, crew: hiring.crew });
    tell({ isDone: true });
  } catch (error) {
    tell({ error: (error as Error).message });
  }
  await hiring.release();
  send({ isOver: true });
}

parentPort!.on("message", (message: ToJob) => {
  if ("stop" in message) stopped = message.stop;
  else void run(message.body, message.settings);
});
