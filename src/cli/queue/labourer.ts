import { UnrecoverableError, WaitingError, type Job } from "bullmq";
import type { Redis } from "ioredis";
import type { Supply } from "../../../engine/workbook/study/work.ts";
import { fromWire, toWire } from "../../results/wire.ts";
import * as format from "./format.ts";
import { Slot } from "./slot.ts";

/** Milliseconds between reports of a job's progress. */
const progressInterval = 500;

export interface LabourerOptions {
  readonly build: string;
  readonly limits: format.Limits;
  log(this: void, text: string): void;
}

const least = (a?: number, b?: number): number | undefined => (a === undefined ? b : Math.min(a, b ?? a));

/** Does the jobs that BullMQ hands to a worker. */
export class Labourer {
  readonly #redis: Redis;
  readonly #options: LabourerOptions;
  readonly #free: Slot[] = [];
  readonly #inHand = new Map<string, { readonly done: Promise<void>; readonly abort: AbortController }>();
  /** The parts of the last job, which the next is likely to share. */
  #parts = new Map<string, Buffer>();
  readonly #works = new WeakMap<Buffer, format.Work>();
  #isLeaving = false;
  #idleSince = Date.now();

  constructor(redis: Redis, options: LabourerOptions) {
    [this.#redis, this.#options] = [redis, options];
  }

  /** For how many milliseconds it has had no job. */
  get idleTime(): number {
    return this.#inHand.size > 0 ? 0 : Date.now() - this.#idleSince;
  }

  /** BullMQ's processor. */
  async take(job: Job<format.Ticket>, token?: string): Promise<void> {
    const id = job.id!;
    // After Redis has been away for a while, a job may be handed out again to the worker that still has it.
    if (!this.#inHand.has(id) && !this.#isLeaving) {
      const abort = new AbortController();
      const done = this.#do(job, abort.signal).finally(() => {
        this.#inHand.delete(id);
        this.#idleSince = Date.now();
      });
      this.#inHand.set(id, { done, abort });
    }
    try {
      await (this.#inHand.get(id)?.done ?? Promise.reject(new Error("The worker is leaving.")));
    } catch (error) {
      if (!this.#isLeaving) throw error;
      await job.moveToWait(token);
      throw new WaitingError();
    }
  }

  /** Gives up these jobs, if it has them. */
  drop(ids: Iterable<string>): void {
    for (const id of ids) this.#inHand.get(id)?.abort.abort();
  }

  /** Hands its jobs back to the queue, and ends its processes. */
  leave(): void {
    this.#isLeaving = true;
    this.drop(this.#inHand.keys());
    for (const slot of this.#free) slot.end();
  }

  async #do(job: Job<format.Ticket>, signal: AbortSignal): Promise<void> {
    const { version, build, work: digest, index, supplies: named, limits: asked } = job.data;
    const { log, ...own } = this.#options;
    if (version !== format.formatVersion || build !== own.build)
      throw new UnrecoverableError(`A worker refused it: it is for engine build ${build}, and that has ${own.build}.`);
    // Its last worker may have died between storing the result and saying so.
    if (await this.#redis.exists(format.resultKey(job.id!))) return;
    const parts = await this.#fetch([digest, ...named.flatMap((each) => ("part" in each ? each.part : []))]);
    const work = this.#workIn(parts.get(digest)!);
    const supplies = named.map((each): Supply =>
      "part" in each ? { want: each.want, bytes: parts.get(each.part)! } : each,
    );
    const limits = {
      seconds: least(asked.seconds, own.limits.seconds),
      mebibytes: least(asked.mebibytes, own.limits.mebibytes),
    };
    if (signal.aborted) throw new UnrecoverableError(format.droppedReason);

    const title = "blocks" in work ? `page ${digest.slice(1, 9)}` : `case ${index + 1} of study ${digest.slice(1, 9)}`;
    const ready = this.#free.findIndex((slot) => slot.digest === digest);
    const slot = this.#free.splice(ready, 1)[0] ?? new Slot();
    const begun = Date.now();
    let told = begun;
    const progress = (done: number): void => {
      if (Date.now() - told < progressInterval) return;
      told = Date.now();
      job.updateProgress(done).catch(() => {});
    };
    const end = (): void => slot.end();
    signal.addEventListener("abort", end);
    log(`Started ${title}.`);
    try {
      const reply = await slot.run({ digest, work, order: { index, supplies }, limits }, progress);
      if ("loss" in reply) throw new UnrecoverableError(reply.loss);
      await this.#redis.set(format.resultKey(job.id!), toWire(reply), "EX", format.keptFor, "NX");
      log(
        "want" in reply ? `Asked for a file for ${title}.` : `Finished ${title} in ${(Date.now() - begun) / 1000} s.`,
      );
    } catch (error) {
      if (!signal.aborted) log(`Gave up ${title}: ${(error as Error).message}`);
      else log(`${this.#isLeaving ? "Handed back" : "Dropped"} ${title}.`);
      throw signal.aborted ? new UnrecoverableError(format.droppedReason) : error;
    } finally {
      signal.removeEventListener("abort", end);
      this.#free.push(slot);
    }
  }

  async #fetch(digests: readonly string[]): Promise<Map<string, Buffer>> {
    const parts = new Map<string, Buffer>();
    for (const digest of digests) {
      const part = this.#parts.get(digest) ?? (await this.#redis.getBuffer(format.partKey(digest)));
      if (!part) throw new UnrecoverableError(format.droppedReason);
      parts.set(digest, part);
    }
    return (this.#parts = parts);
  }

  #workIn(part: Buffer): format.Work {
    if (!this.#works.has(part)) this.#works.set(part, fromWire(part.toString()) as format.Work);
    return this.#works.get(part)!;
  }
}
