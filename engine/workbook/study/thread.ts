// The two ends of the talk with a thread that runs cases. Node's threads and a browser's workers both use it.
import { EngineError } from "../../kernels/errors.ts";
import type { Hand } from "./replica.ts";
import type { Lane, Order, Reply } from "./work.ts";

/** To a thread: the work that the next orders are for, or none; or an order. */
export type ToThread<Work> = { readonly work: Work | undefined } | { readonly id: number; readonly order: Order };

export type FromThread<Report> = { readonly id: number } & (
  { readonly done: number } | { readonly reply: Reply<Report> } | { readonly fault: string }
);

/** Milliseconds between reports of progress. */
const interval = 100;

/** The thread's end: a listener for its messages. `open` makes ready for some work, and must heed `isDropped`. */
export function attend<Work, Report>(
  post: (message: FromThread<Report>) => void,
  open: (work: Work, isDropped: () => boolean) => Promise<Hand<Report>>,
): (message: ToThread<Work>) => void {
  let current: { work?: Work; hand?: Promise<Hand<Report>> } = {};
  let turns = Promise.resolve();

  async function carryOut(id: number, order: Order, mine: typeof current): Promise<void> {
    if (mine !== current || !mine.work) return;
    try {
      const hand = await (mine.hand ??= open(mine.work, () => mine !== current));
      let told = 0;
      const progress = (done: number): void => {
        if (Date.now() - told < interval) return;
        told = Date.now();
        post({ id, done });
      };
      progress(0);
      post({ id, reply: await hand(order, progress) });
    } catch (error) {
      post({ id, fault: (error as Error).message });
    }
  }

  return (message) => {
    if ("work" in message) return void (current = { work: message.work });
    const mine = current;
    turns = turns.then(() => carryOut(message.id, message.order, mine));
  };
}

interface Pending<Report> {
  readonly resolve: (reply: Reply<Report>) => void;
  readonly reject: (error: Error) => void;
  readonly progress: (done: number) => void;
}

/** The owner's end. It does one piece of work at a time. */
export class CaseThread<Work, Report> {
  /** Why it can do no more, once that is so. */
  fault?: string;
  readonly #post: (message: ToThread<Work>) => void;
  readonly #end: () => void;
  readonly #pending = new Map<number, Pending<Report>>();
  #lastId = 0;

  /** `end` ends the thread, whatever it is doing. */
  constructor(post: (message: ToThread<Work>) => void, end: () => void) {
    [this.#post, this.#end] = [post, end];
  }

  /** Pass it each of the thread's messages. */
  hear(message: FromThread<Report>): void {
    const pending = this.#pending.get(message.id);
    if ("done" in message) return pending?.progress(message.done);
    this.#pending.delete(message.id);
    if ("reply" in message) pending?.resolve(message.reply);
    else pending?.reject(new EngineError(message.fault));
  }

  /** Ends the thread, or tells that it has ended. The orders in hand are rejected with this reason. */
  lose(fault: string): void {
    if (this.fault !== undefined) return;
    this.#drop((this.fault = fault));
    this.#end();
  }

  /** A lane for some work. Close it before opening another. */
  open(work: Work): Lane<Report> {
    let isOpen = true;
    this.#post({ work });
    return {
      run: (order, progress) =>
        new Promise((resolve, reject) => {
          if (this.fault !== undefined || !isOpen) throw new EngineError(this.fault ?? "Stopped.");
          this.#pending.set(++this.#lastId, { resolve, reject, progress });
          this.#post({ id: this.#lastId, order });
        }),
      close: (isAbandoned) => {
        isOpen = false;
        // A case that never ends may never listen either.
        if (isAbandoned) this.lose("Stopped.");
        if (this.fault !== undefined) return;
        this.#drop("Stopped.");
        this.#post({ work: undefined });
      },
    };
  }

  #drop(reason: string): void {
    for (const { reject } of this.#pending.values()) reject(new EngineError(reason));
    this.#pending.clear();
  }
}
