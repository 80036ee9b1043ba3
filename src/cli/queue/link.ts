import { Redis } from "ioredis";
import { EngineError } from "../../../engine/kernels/errors.ts";

/** Milliseconds between tries to connect, and the longest that a goodbye may take. */
const [retryDelay, goodbyeTime] = [500, 2000];

/** What ends with a link: a BullMQ queue, worker or listener. */
interface Closable {
  close(): Promise<void>;
}

/** A connection to Redis that waits for it, and comes back after losing it. Commands wait with it. */
export class Link {
  readonly redis: Redis;
  /** The address without its password, for messages. */
  readonly name: string;
  /** It rejects when Redis turns the connection away for good. */
  readonly refused: Promise<never>;
  #trouble?: string;
  #isClosed = false;
  readonly #begun = Date.now();

  constructor(address: string) {
    const url = new URL(address);
    this.name = `${url.protocol}//${url.host}${url.pathname}`;
    this.redis = new Redis(address, {
      password: process.env.FLUXBOOK_QUEUE_PASSWORD,
      maxRetriesPerRequest: null,
      keepAlive: 10_000,
      disconnectTimeout: 100,
      retryStrategy: () => (this.#isClosed ? null : retryDelay),
    });
    this.redis.on("ready", () => (this.#trouble = undefined));
    this.redis.on("close", () => (this.#trouble ??= "the connection was lost"));
    this.refused = new Promise((_, reject) =>
      this.redis.on("error", ({ code, message }: NodeJS.ErrnoException) => {
        this.#trouble = code === "ECONNREFUSED" ? "nothing is listening there" : message || code;
        const advice = /^(NOAUTH|WRONGPASS)/.test(message) ? " Put its password in FLUXBOOK_QUEUE_PASSWORD." : "";
        if (advice || /^(NOPERM|DENIED|ERR)/.test(message))
          reject(new EngineError(`Redis at ${this.name} refused the connection: ${message}${advice}`));
      }),
    );
    this.refused.catch(() => {});
  }

  get database(): number {
    return this.redis.options.db ?? 0;
  }

  get isUp(): boolean {
    return this.redis.status === "ready";
  }

  /** What to tell someone who is waiting, if it is for Redis. A first try is given a second to succeed. */
  get delay(): string | undefined {
    if (this.isUp || (!this.#trouble && Date.now() - this.#begun < 1000)) return undefined;
    return `Waiting for Redis at ${this.name}: ${this.#trouble ?? "it has not answered"}.`;
  }

  /** Resolves when it is first up. */
  ready(): Promise<unknown> {
    return Promise.race([
      this.refused,
      new Promise((resolve) => (this.isUp ? resolve(0) : this.redis.once("ready", resolve))),
    ]);
  }

  /** Lets some last commands through if Redis is there to take them, and then ends every connection. */
  async close(last: Promise<unknown>, users: readonly Closable[]): Promise<void> {
    const briefly = async (work: Promise<unknown>): Promise<void> => {
      let timer: NodeJS.Timeout | undefined;
      const late = new Promise((resolve) => (timer = setTimeout(resolve, this.isUp ? goodbyeTime : 0)));
      await Promise.race([work.catch(() => {}), late]);
      clearTimeout(timer);
    };
    await briefly(last);
    this.#isClosed = true;
    await briefly(Promise.allSettled(users.map((user) => user.close())));
    this.redis.disconnect();
  }
}
