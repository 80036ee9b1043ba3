import { Queue, QueueEvents } from "bullmq";
import { EngineError } from "../../../engine/kernels/errors.ts";
import { counted } from "../../../engine/lisp/errors.ts";
import type { Crew, Lane, Order, Reply } from "../../../engine/workbook/study/work.ts";
import { fromWire, toWire } from "../../results/wire.ts";
import { buildName } from "./build.ts";
import * as format from "./format.ts";
import { Link } from "./link.ts";
import { Roll } from "./roll.ts";

/** The most jobs that are in Redis at once, and in one command. */
const [window, batch] = [10_000, 500];
/** Milliseconds between looks at who is there, and between checks that Redis has lost nothing. */
const [lookInterval, auditInterval] = [200, 2000];
/** A job is tried again if its process dies. Its result is kept apart, so nothing of the job need stay. */
const jobOptions = { attempts: 3, removeOnComplete: true, removeOnFail: true };

/** A job that somebody here is waiting for. */
interface Wish {
  readonly id: string;
  readonly task: format.Task;
  readonly parts: readonly (readonly [digest: string, contents: Buffer])[];
  /** By their lanes. Two pages may be the same job. */
  readonly waiters: Map<object, Waiter>;
}

interface Waiter {
  resolve(reply: Reply<never>): void;
  reject(error: Error): void;
  progress(done: number): void;
}

export interface QueueOptions {
  readonly limits?: format.Limits;
  /** Hears what is being waited for, and other news. */
  tell(this: void, text: string, isWait?: boolean): void;
}

/**
 * Puts work on the queue and waits for it. A job's id is a digest of all that decides its result, and that result is kept
 * under the id. So adding a job is harmless however often it is done, and that mends whatever goes wrong on the way.
 */
export class QueueClient {
  readonly crew: Crew = { takesAll: true, lanesFor: () => 1, open: (recipe) => [this.lane(recipe)] };
  readonly #link: Link;
  readonly #options: QueueOptions;
  readonly #build = buildName();
  readonly #roll: Roll;
  readonly #queue: Promise<Queue<format.Ticket>>;
  readonly #users: (Queue | QueueEvents)[] = [];
  readonly #digests = new WeakMap<Uint8Array, string>();
  /** The wishes that are not yet in Redis, and those that are. */
  readonly #unsent = new Map<string, Wish>();
  readonly #sent = new Map<string, Wish>();
  readonly #timer = setInterval(() => this.#look(), lookInterval);
  /** What is said to Redis about jobs is said in turn, so that none is added after it was withdrawn. */
  #turns: Promise<unknown> = Promise.resolve();
  #isBusy = false;
  #auditedAt = Date.now();

  constructor(address: string, options: QueueOptions) {
    this.#link = new Link(address);
    this.#options = options;
    this.#roll = new Roll(this.#link, this.#build, options.tell);
    this.#queue = this.#connect();
    this.#link.redis.on("ready", () => (this.#auditedAt = 0));
    process.once("SIGINT", this.#interrupt);
    for (const risk of [this.#queue, this.#link.refused]) risk.catch((error: Error) => this.#failAll(error));
  }

  /** A lane that takes any number of orders at once. */
  lane<Report>(work: format.Work): Lane<Report> {
    const contents = Buffer.from(toWire(work));
    const lane: Lane<Report> = {
      run: (order, progress) =>
        new Promise((resolve, reject) =>
          this.#wishFor(contents, order).waiters.set(lane, { resolve, reject, progress }),
        ),
      close: () => this.#withdraw((waiter) => waiter === lane),
    };
    return lane;
  }

  /** Withdraws what is unfinished, and disconnects. */
  async close(): Promise<void> {
    clearInterval(this.#timer);
    process.off("SIGINT", this.#interrupt);
    this.#withdraw(() => true);
    await this.#link.close(this.#turns, this.#users);
  }

  /** Ctrl+C means that the work is not wanted. After any other end, the workers go on with it for the next run to find. */
  readonly #interrupt = (): void => {
    // A process that supervises this one has gone already, and must not take it along yet.
    process.removeAllListeners("disconnect");
    for (const { waiters } of [...this.#unsent.values(), ...this.#sent.values()]) waiters.clear();
    void this.close().then(() => process.kill(process.pid, "SIGINT"));
  };

  async #connect(): Promise<Queue<format.Ticket>> {
    await this.#link.ready();
    const settings = { connection: this.#link.redis, prefix: format.prefix };
    const name = format.queueName(this.#build);
    const queue = new Queue<format.Ticket>(name, settings);
    // It listens from this moment by Redis's clock, however long its own connection takes.
    const [seconds, micros] = await this.#link.redis.time();
    const lastEventId = `${Number(seconds) * 1000 + Math.floor(Number(micros) / 1000) - 1}-0`;
    const events = new QueueEvents(name, { ...settings, lastEventId });
    this.#users.push(queue, events);
    // The link tells of trouble with the connection.
    queue.on("error", () => {});
    events.on("error", () => {});
    events.on("completed", ({ jobId }) => {
      if (this.#sent.has(jobId)) this.#collect([this.#sent.get(jobId)!]).catch(() => {});
    });
    events.on("failed", ({ jobId, failedReason }) => {
      if (failedReason === format.droppedReason) return void (this.#auditedAt = 0);
      this.#settle(jobId, { loss: /stalled/.test(failedReason) ? "Every worker that took it died." : failedReason });
    });
    events.on("progress", ({ jobId, data }) => {
      for (const waiter of this.#sent.get(jobId)?.waiters.values() ?? []) waiter.progress(Number(data));
    });
    return queue;
  }

  #wishFor(work: Buffer, { index, supplies }: Order): Wish {
    const parts: [string, Buffer][] = [];
    const named = (bytes: Uint8Array): string => {
      const digest = this.#digests.get(bytes) ?? format.digestOf(bytes);
      this.#digests.set(bytes, digest);
      parts.push([digest, Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)]);
      return digest;
    };
    const task: format.Task = {
      version: format.formatVersion,
      build: this.#build,
      work: named(work),
      index,
      supplies: supplies.map((each) => ("bytes" in each ? { want: each.want, part: named(each.bytes) } : each)),
    };
    const id = format.digestOf(JSON.stringify(task));
    const known = this.#sent.get(id) ?? this.#unsent.get(id);
    if (known) return known;
    const wish = { id, task, parts, waiters: new Map() };
    if (this.#unsent.set(id, wish).size === 1) setImmediate(() => this.#look());
    return wish;
  }

  #look(): void {
    if (this.#unsent.size + this.#sent.size === 0) return this.#roll.rest();
    this.#roll.call(!this.#isBusy && this.#sent.size > 0);
    // A check costs in proportion to the jobs, so it is rarer when they are many.
    const isDue = Date.now() - this.#auditedAt > Math.max(auditInterval, 3 * this.#sent.size);
    if (this.#isBusy || (!isDue && this.#unsent.size === 0)) return;
    this.#isBusy = true;
    this.#inTurn(async (queue) => {
      if (isDue) {
        this.#auditedAt = Date.now();
        await this.#ensure(queue, [...this.#sent.values()]);
      }
      const fresh = [...this.#unsent.values()].slice(0, window - this.#sent.size);
      for (const wish of fresh) {
        this.#unsent.delete(wish.id);
        this.#sent.set(wish.id, wish);
      }
      const found = await this.#ensure(queue, fresh);
      if (found > 0) this.#options.tell(`Took ${counted(found, "result")} that the queue had already.`);
    }).then(
      () => (this.#isBusy = false),
      (error: Error) => {
        this.#isBusy = false;
        // Redis says this while it reads its file after a restart.
        if (!error.message.startsWith("LOADING")) this.#failAll(error);
      },
    );
  }

  #inTurn(work: (queue: Queue<format.Ticket>) => Promise<void>): Promise<void> {
    const done = this.#turns.then(async () => work(await this.#queue));
    this.#turns = done.catch(() => {});
    return done;
  }

  /** Sees that each wish has its result or else its job. It gives how many had their reports. */
  async #ensure(queue: Queue<format.Ticket>, wishes: readonly Wish[]): Promise<number> {
    const { redis } = this.#link;
    const stored = new Set<string>();
    let found = 0;
    for (let first = 0; first < wishes.length; first += batch) {
      const some = wishes.slice(first, first + batch);
      // A job goes only after its result has come, so by looking in this order neither is missed.
      const exists = await Promise.all(some.map(({ id }) => redis.exists(queue.toKey(id))));
      found += await this.#collect(some);
      for (const [digest, contents] of some.flatMap(({ id, parts }) => (this.#sent.has(id) ? parts : []))) {
        if (stored.has(digest)) continue;
        stored.add(digest);
        const key = format.partKey(digest);
        if (!(await redis.expire(key, format.keptFor))) await redis.set(key, contents, "EX", format.keptFor);
      }
      const missing = some.filter(({ id }, i) => !exists[i] && this.#sent.has(id));
      const { seconds = Infinity, mebibytes } = this.#options.limits ?? {};
      const limits = { seconds: Number.isFinite(seconds) ? seconds : undefined, mebibytes };
      if (missing.length > 0)
        await queue.addBulk(
          missing.map(({ id, task }) => ({
            name: "job",
            data: { ...task, limits },
            opts: { ...jobOptions, jobId: id },
          })),
        );
    }
    return found;
  }

  /** Settles the wishes whose results are there. It gives how many of those were reports. */
  async #collect(wishes: readonly Wish[]): Promise<number> {
    const texts = await this.#link.redis.mget(wishes.map(({ id }) => format.resultKey(id)));
    const replies = texts.map((text) => (text === null ? undefined : (fromWire(text) as Reply<never>)));
    replies.forEach((reply, i) => reply && this.#settle(wishes[i].id, reply));
    return replies.filter((reply) => reply && "report" in reply).length;
  }

  #settle(id: string, reply: Reply<never>): void {
    for (const waiter of this.#sent.get(id)?.waiters.values() ?? []) waiter.resolve(reply);
    this.#sent.delete(id);
  }

  #failAll(error: Error): void {
    const message = `The queue at ${this.#link.name} failed: ${error.message}`;
    this.#withdraw(() => true, error instanceof EngineError ? error : new EngineError(message));
  }

  /** Rejects what some lanes wait for, and takes back the jobs that no other wants, whether or not they have started. */
  #withdraw(isGone: (lane: object) => boolean, reason: Error = new EngineError("Stopped.")): void {
    const withdrawn: string[] = [];
    for (const wishes of [this.#unsent, this.#sent])
      for (const { id, waiters } of wishes.values()) {
        for (const [lane, waiter] of waiters) if (isGone(lane) && waiters.delete(lane)) waiter.reject(reason);
        if (waiters.size === 0 && wishes.delete(id) && wishes === this.#sent) withdrawn.push(id);
      }
    if (withdrawn.length === 0) return;
    this.#inTurn(async (queue) => {
      await Promise.all(withdrawn.map((id) => queue.remove(id)));
      await this.#roll.announce(this.#build, { withdrawn });
    }).catch(() => {});
  }
}
