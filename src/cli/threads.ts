import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { allowThreads, threadsWorthUsing } from "../../engine/kernels/threads.ts";
import { scriptNamed } from "./scripts.ts";

/** Lets large solves use this many threads. A helper that cannot start is simply missed. */
export function useThreads(count: number = threadsWorthUsing(availableParallelism())): void {
  allowThreads(count, (kit) => {
    new Worker(scriptNamed("helper-thread"), { workerData: kit }).on("error", () => undefined).unref();
  });
}
