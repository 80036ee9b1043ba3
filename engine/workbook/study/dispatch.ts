import { withoutHelpers } from "../../kernels/threads.ts";
import type { Host } from "../../library/host.ts";
import { LispError } from "../../lisp/errors.ts";
import type { CaseRunner } from "./case-runner.ts";
import { Storeroom } from "./supplies.ts";
import type { CaseReport, Lane, Want } from "./work.ts";

/** Milliseconds between looks at progress and Stop, and the longest that small cases keep the event loop waiting. */
const tick = 50;
const turn = 10;
/** The most cases that lie ready for one lane. */
const deepest = 32;

function failure(error: string): CaseReport {
  const nothing = { answers: [], notes: [], warnings: [], output: "", filesRead: [], written: [] };
  return { end: { error }, isIncomplete: false, ...nothing };
}

/** Shares out one study's cases, and gathers their reports. Who runs a case has no bearing on its report. */
export class Dispatch {
  readonly #host: Host;
  readonly #storeroom: Storeroom;
  readonly #reports: (CaseReport | undefined)[];
  /** The cases that nobody has, last first. */
  readonly #waiting: number[];
  /** Those that a lane has, but has not started. */
  readonly #promised = new Set<number>();
  /** How far each of those under way has come. */
  readonly #running = new Map<number, number>();
  #finished = 0;
  #failure?: Error;
  #changed = signal();

  constructor(count: number, host: Host, foreseen?: readonly Want[]) {
    this.#host = host;
    this.#storeroom = new Storeroom(host, foreseen);
    this.#reports = Array.from({ length: count }, () => undefined);
    this.#waiting = this.#reports.map((_, i) => count - 1 - i);
  }

  /** Runs every case on one lane. */
  onQueue(lane: Lane): Promise<CaseReport[]> {
    return this.#seeThrough([lane], async () => {
      for (const index of this.#waiting.splice(0).reverse())
        this.#runOn(lane, index).catch((error: Error) => this.#fail(error));
      while (!this.#isOver) await this.#changed.promise;
    });
  }

  /** Runs cases here, and on any lanes beside. A lane that breaks down leaves its cases to the others. */
  beside(runner: CaseRunner, lanes: readonly Lane[]): Promise<CaseReport[]> {
    return this.#seeThrough(lanes, async () => {
      this.#look();
      const first = this.#waiting.pop();
      // Further cases lie ready for each lane, since one that runs here may keep this thread from answering it.
      // There are fewer as the end nears, so that no lane is left with a long tail.
      for (let ready = 0; ready < deepest; ready++)
        for (const lane of lanes) void this.#feed(lane, ready * (lanes.length + 1));
      let rested = Date.now();
      for (let index = first; !this.#isOver; index = this.#waiting.pop() ?? this.#takeBack()) {
        if (index === undefined) await this.#changed.promise;
        else if (lanes.length === 0) await this.#runHere(runner, index);
        else await withoutHelpers(() => this.#runHere(runner, index));
        if (Date.now() - rested < turn) continue;
        await new Promise((resume) => setTimeout(resume));
        rested = Date.now();
      }
    });
  }

  get #isOver(): boolean {
    return this.#failure !== undefined || this.#finished === this.#reports.length;
  }

  async #seeThrough(lanes: readonly Lane[], work: () => Promise<void>): Promise<CaseReport[]> {
    const timer = setInterval(() => this.#look(), tick);
    try {
      await work();
    } finally {
      clearInterval(timer);
      for (const lane of lanes) lane.close(this.#failure !== undefined);
    }
    if (this.#failure) throw this.#failure;
    return this.#reports as CaseReport[];
  }

  /** Gives a lane one case after another, while more than `spare` are waiting. */
  async #feed(lane: Lane, spare: number): Promise<void> {
    while (!this.#isOver && this.#waiting.length > spare) {
      const index = this.#waiting.pop()!;
      try {
        await this.#runOn(lane, index);
      } catch {
        this.#running.delete(index);
        if (!this.#reports[index]) this.#promised.add(index);
        return this.#wake();
      }
    }
  }

  async #runOn(lane: Lane, index: number): Promise<void> {
    this.#promised.add(index);
    const reply = await this.#storeroom.runOn(lane, index, (done) => {
      this.#promised.delete(index);
      if (!this.#reports[index]) this.#running.set(index, done);
    });
    this.#finish(index, "report" in reply ? reply.report : failure(reply.loss));
  }

  /** A lane may take long to reach the study, so a case that it has not started is run here too. The first to end counts. */
  #takeBack(): number | undefined {
    const index = [...this.#promised].at(-1);
    if (index !== undefined) this.#promised.delete(index);
    return index;
  }

  async #runHere(runner: CaseRunner, index: number): Promise<void> {
    if (this.#reports[index]) return;
    this.#running.set(index, 0);
    try {
      const report = await runner.run(index, this.#storeroom.supplier, {
        progress: ({ done }) => {
          if (!this.#reports[index]) this.#running.set(index, done);
        },
        stopReason: () => this.#failure?.message ?? (this.#reports[index] ? "Done." : this.#host.stopReason?.()),
      });
      this.#finish(index, report);
    } catch (error) {
      if (!this.#reports[index]) this.#fail(error as Error);
    }
  }

  #finish(index: number, report: CaseReport): void {
    this.#running.delete(index);
    this.#promised.delete(index);
    if (!this.#reports[index]) this.#finished++;
    this.#reports[index] ??= report;
    this.#wake();
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    this.#wake();
  }

  #wake(): void {
    this.#changed.resolve();
    this.#changed = signal();
  }

  #look(): void {
    const count = this.#reports.length;
    const done = [...this.#running.values()].reduce((sum, share) => sum + share, this.#finished) / count;
    this.#host.progress?.({ done, label: `${this.#finished} of ${count} cases` });
    const reason = this.#host.stopReason?.();
    if (reason !== undefined) this.#fail(new LispError(reason));
  }
}

/** Node 20 has no `Promise.withResolvers`. */
function signal(): { promise: Promise<void>; resolve: () => void } {
  let resolve = (): void => {};
  return { promise: new Promise<void>((given) => (resolve = given)), resolve: () => resolve() };
}
