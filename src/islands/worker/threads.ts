import { allowThreads, threadsWorthUsing } from "../../../engine/kernels/threads.ts";

/** Lets large solves use more workers, which only a page that is isolated from other origins may share its memory with. */
export function useThreads(): void {
  if (!globalThis.crossOriginIsolated) return;
  allowThreads(threadsWorthUsing(navigator.hardwareConcurrency), (kit) =>
    new Worker(new URL("./helper.ts", import.meta.url), { type: "module" }).postMessage(kit),
  );
}
