import type { Fence, Files } from "../results/workbook.ts";
import type { Reply, Request } from "./worker/main.ts";
import type { News } from "./worker/reviser.ts";
import type { RunEvent } from "./worker/runner.ts";
import type { Services } from "./worker/services.ts";

/** How long a worker has to heed Stop before it is ended, in milliseconds. */
const patience = 600;

/** The engine, at the far end of a Web Worker that starts when it is first needed. */
export class Engine {
  /** Hears how a call of `revise` is getting on. */
  onNews?: (news: News) => void;
  #worker?: Worker;
  #lastId = 0;
  readonly #waiting = new Map<number, { resolve: (result: never) => void; reject: (error: Error) => void }>();
  #listener?: (event: RunEvent) => void;
  #runs: Promise<unknown> = Promise.resolve();
  /** Goes up with each Stop, which also cancels the runs that are waiting their turn. */
  #stops = 0;

  /** Calls one of the worker's services. */
  call<Method extends keyof Services>(
    method: Method,
    ...args: Parameters<Services[Method]>
  ): Promise<Awaited<ReturnType<Services[Method]>>> {
    const request: Request = { id: ++this.#lastId, method, args };
    return new Promise((resolve, reject) => {
      this.#waiting.set(request.id, { resolve, reject });
      (this.#worker ??= this.#start()).postMessage(request);
    });
  }

  /** Evaluates fences, after any run that is under way. Gives false if it was stopped. */
  run(fences: readonly Fence[], files: Files, listener: (event: RunEvent) => void): Promise<boolean> {
    const stops = this.#stops;
    const run = this.#runs.then(async () => {
      if (stops !== this.#stops) return false;
      this.#listener = listener;
      try {
        return await this.call("run", fences, files);
      } catch (error) {
        if (stops === this.#stops) throw error;
        return false;
      }
    });
    this.#runs = run.catch(() => {});
    return run;
  }

  /** Asks the run to stop, and ends the worker if it is too busy to hear. */
  async stop(): Promise<void> {
    this.#stops++;
    if (!this.#worker) return;
    const timer = setTimeout(() => this.end(), patience);
    await Promise.allSettled([this.call("stop"), this.#runs]);
    clearTimeout(timer);
  }

  /** Ends the worker, and with it every value and viewer. A later call starts another. */
  end(reason = "This view has been stopped. Run its block again."): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const { reject } of this.#waiting.values()) reject(new Error(reason));
    this.#waiting.clear();
  }

  #start(): Worker {
    const worker = new Worker(new URL("./worker/main.ts", import.meta.url), { type: "module" });
    worker.addEventListener("message", ({ data }: MessageEvent<Reply>) => {
      if ("event" in data) return this.#listener?.(data.event);
      if ("news" in data) return this.onNews?.(data.news);
      const waiting = this.#waiting.get(data.id);
      this.#waiting.delete(data.id);
      if ("error" in data) waiting?.reject(new Error(data.error));
      else waiting?.resolve(data.result as never);
    });
    worker.addEventListener("error", ({ message }) =>
      this.end(`The engine could not run${message ? `: ${message}` : ""}. Check the connection, and try again.`),
    );
    return worker;
  }
}
