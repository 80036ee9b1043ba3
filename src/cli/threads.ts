import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { allowThreads, threadsWorthUsing } from "../../engine/kernels/threads.ts";

/** Lets large solves use this many threads. A helper that cannot start is simply missed. */
export function useThreads(count: number = threadsWorthUsing(availableParallelism())): void {
  const script = new URL(import.meta.url.endsWith(".ts") ? "helper-thread.ts" : "helper-thread.js", import.meta.url);
  allowThreads(count, (kit) => {
    new Worker(script, { workerData: kit }).on("error", () => undefined).unref();
  });
}
