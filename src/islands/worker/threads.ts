import { allowThreads, threadsWorthUsing } from "../../../engine/kernels/threads.ts";
import type { Crew } from "../../../engine/workbook/study/work.ts";

/** Lets large solves use more workers, which only a page that is isolated from other origins may share its memory with. */
export function useThreads(): void {
  if (!globalThis.crossOriginIsolated) return;
  allowThreads(threadsWorthUsing(navigator.hardwareConcurrency), (kit) =>
    new Worker(new URL("./helper.ts", import.meta.url), { type: "module" }).postMessage(kit),
  );
}

/** The workers that run a study's cases. They share no memory, so any page may have them. */
export async function crew(): Promise<Crew> {
  return (await import("./case-crew.ts")).caseCrew;
}
