import { CaseThread, type FromThread, type ToThread } from "../../../engine/workbook/study/thread.ts";
import type { Lane, Order, Reply } from "../../../engine/workbook/study/work.ts";
import { Enclosure } from "../enclosure.ts";
import type { Limits, Work } from "./format.ts";

/** The longest that a timer can be set for, in milliseconds. */
const longest = 2 ** 31 - 1;

/** One job, with its parts fetched. */
export interface Assignment {
  readonly digest: string;
  readonly work: Work;
  readonly order: Order;
  readonly limits: Limits;
}

/** Where a worker does one job at a time. Its process is kept, and so is the state that a study's cases start from. */
export class Slot {
  /** The digest of the work that it is ready for. */
  digest?: string;
  #thread?: CaseThread<Work, unknown>;
  #lane?: Lane<unknown>;
  #mebibytes?: number;
  /** Why the job in hand was ended, if it would end so anywhere. */
  #loss?: string;

  /** A job that passes a limit gives that as its loss. It rejects if it was aborted, or if its process broke down. */
  async run({ digest, work, order, limits }: Assignment, progress: (done: number) => void): Promise<Reply<unknown>> {
    if (limits.mebibytes !== this.#mebibytes) this.end();
    if (!this.#thread || this.#thread.fault !== undefined) this.#start(limits.mebibytes);
    if (digest !== this.digest) [this.digest, this.#lane] = [digest, this.#thread!.open(work)];
    const late = (): void => this.end((this.#loss = `Stopped at the time limit of ${limits.seconds} s.`));
    const timer = limits.seconds === undefined ? undefined : setTimeout(late, Math.min(longest, 1000 * limits.seconds));
    try {
      return await this.#lane!.run(order, progress);
    } catch (error) {
      this.end();
      if (this.#loss === undefined) throw error;
      return { loss: this.#loss };
    } finally {
      clearTimeout(timer);
    }
  }

  /** Ends its process, and any job in hand. */
  end(reason = "Stopped."): void {
    this.#thread?.lose(reason);
  }

  #start(mebibytes: number | undefined): void {
    const enclosure = new Enclosure<ToThread<Work>, FromThread<unknown>>("case-thread", {
      mebibytes,
      onMessage: (message) => thread.hear(message),
      onEnd: ({ reason, isOverLimit }) => thread.lose(isOverLimit ? (this.#loss = reason) : reason),
    });
    const thread = new CaseThread<Work, unknown>(
      (message) => enclosure.post(message),
      () => enclosure.end(),
    );
    [this.#thread, this.#mebibytes, this.digest, this.#loss] = [thread, mebibytes, undefined, undefined];
  }
}
