import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import pLimit from "p-limit";
import { failedPage, type PageJob, type VerifiedPage } from "./verified-page.ts";

/** The most milliseconds that a timer can hold. Given more, it fires at once. */
const longestWait = 2 ** 31 - 1;

/** Checks pages side by side, a thread for each core. An idle thread does not keep the process alive. */
export class Threads {
  readonly #script: URL;
  readonly #timeLimit: number;
  readonly #turn = pLimit(availableParallelism());
  readonly #idle: Worker[] = [];
  /** How many pages are being checked. The threads read it, and give any cores that are left to their studies. */
  readonly #busy = new Int32Array(new SharedArrayBuffer(4));

  /** `timeLimit` is in seconds, for each page. */
  constructor(script: URL, timeLimit: number) {
    [this.#script, this.#timeLimit] = [script, timeLimit];
  }

  /** A page that hangs, or brings its thread down, comes back with that as its miss. */
  verify(job: PageJob): Promise<VerifiedPage> {
    return this.#turn(() => {
      const thread = this.#idle.pop() ?? new Worker(this.#script, { workerData: this.#busy });
      Atomics.add(this.#busy, 0, 1);
      return this.#verifyOn(thread, job).finally(() => Atomics.sub(this.#busy, 0, 1));
    });
  }

  /** Ends the idle threads, which gives their memory back. */
  async rest(): Promise<void> {
    await Promise.all(this.#idle.splice(0).map((thread) => thread.terminate()));
  }

  #verifyOn(thread: Worker, job: PageJob): Promise<VerifiedPage> {
    return new Promise((resolve) => {
      let line = job.fences[0].line;
      const finish = (page: VerifiedPage): void => {
        clearTimeout(timer);
        thread.removeAllListeners("message").removeAllListeners("error").unref();
        resolve(page);
      };
      const fail = (reason: string): void => {
        void thread.terminate();
        finish(failedPage(job, line, reason));
      };
      const late = `Still running after ${this.#timeLimit} s. Shorten the run, or raise the integration's timeLimit.`;
      const timer = setTimeout(fail, Math.min(1000 * this.#timeLimit, longestWait), late);
      thread.on("error", (error: Error) => fail(`The check broke down: ${error.message}`));
      thread.on("message", (message: number | VerifiedPage) => {
        if (typeof message === "number") return void (line = message);
        this.#idle.push(thread);
        finish(message);
      });
      thread.postMessage(job);
    });
  }
}
