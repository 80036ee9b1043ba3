import { availableParallelism } from "node:os";
import { Worker } from "bullmq";
import { counted } from "../../../engine/lisp/errors.ts";
import { log } from "../terminal.ts";
import { buildName } from "./build.ts";
import { channelOf, prefix, queueName, type Call, type Ticket } from "./format.ts";
import { Labourer } from "./labourer.ts";
import { Link } from "./link.ts";

export interface WorkerOptions {
  readonly queue: string;
  readonly threads?: number;
  /** Seconds, and MiB, for one job. */
  readonly timeLimit?: number;
  readonly memoryLimit?: number;
  /** Seconds of silence after which its jobs go to others. */
  readonly lease: number;
  /** Seconds without a job after which it ends. */
  readonly idleLimit?: number;
}

/** How many of a job's workers may die before the job is taken to be the cause. */
const deathLimit = 5;

/** Hears what clients say to the workers of this build. Listening is also what makes it count as one. */
function listen(link: Link, build: string, labourer: Labourer): { ready: Promise<unknown>; close(): Promise<void> } {
  const listener = link.redis.duplicate();
  const refused = new Set<string>();
  listener.on("error", () => {});
  listener.on("message", (_, text: string) => {
    const call = JSON.parse(text) as Call;
    if ("withdrawn" in call) return labourer.drop(call.withdrawn);
    if (!refused.has(call.build)) log(`Refusing the jobs of engine build ${call.build}, since this is ${build}.`);
    refused.add(call.build);
  });
  const ready = listener.subscribe(channelOf(link.database, build)).catch(({ message }: Error) => log(message));
  return { ready, close: async () => listener.disconnect() };
}

/** `fluxbook worker`. It serves until a signal ends it, or until it has been idle for long enough. */
export async function work(options: WorkerOptions): Promise<void> {
  const { threads = availableParallelism(), lease, idleLimit = Infinity } = options;
  const [link, build] = [new Link(options.queue), buildName()];
  const limits = { seconds: options.timeLimit, mebibytes: options.memoryLimit };
  const labourer = new Labourer(link.redis, { build, limits, log });
  const users: { close(): Promise<void> }[] = [];
  let worker: Worker<Ticket> | undefined;
  let [told, timer]: [string?, NodeJS.Timeout?] = [];

  const ended = new Promise<string>((end) => {
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => end(`Leaving on ${signal}.`));
    timer = setInterval(() => {
      if (labourer.idleTime > 1000 * idleLimit) end(`Leaving after ${idleLimit} s without a job.`);
      const ready = `Serving ${link.name} with engine build ${build}, ${counted(threads, "job")} at a time.`;
      const state = link.isUp ? worker && ready : link.delay;
      if (state && state !== told) log((told = state));
    }, 100);
  });
  try {
    if ((await Promise.race([link.ready().then(() => true), ended])) === true) {
      const listener = listen(link, build, labourer);
      users.push(listener);
      // It listens before it takes a job, or it could miss that job's withdrawal.
      await Promise.race([listener.ready, ended]);
      const lockDuration = Math.ceil(1000 * lease);
      worker = new Worker<Ticket>(queueName(build), (job, token) => labourer.take(job, token), {
        connection: link.redis,
        prefix,
        concurrency: threads,
        lockDuration,
        stalledInterval: Math.ceil(lockDuration / 5),
        maxStalledCount: deathLimit,
        runRetryDelay: 500,
      });
      // While Redis is away, that is all there is to say.
      worker.on("error", ({ message }) => link.isUp && log(`The queue says: ${message}`));
    }
    log(await Promise.race([ended, link.refused]));
  } finally {
    clearInterval(timer);
    const closed = worker?.close() ?? Promise.resolve();
    labourer.leave();
    await link.close(closed, users);
  }
}
