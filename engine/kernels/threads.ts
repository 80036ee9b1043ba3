// Helper threads for large solves. The engine starts none by itself: its host says how, if it can.
import { machine } from "./load.ts";
import { LARGE, MOST_THREADS } from "./team-limits.ts";

/** What a new thread needs in order to help. It can be posted to a worker. */
export interface HelperKit {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

let team: { size: number; start: (kit: HelperKit) => void } | undefined;
let started = 1;
let bans = 0;

/**
 * Lets large solves on this thread use `count` threads in all. `start` must pass its kit to `helpWith` on a new thread, and is
 * first called when a solve is large enough. Results are the same to the bit for any count.
 */
export function allowThreads(count: number, start: (kit: HelperKit) => void): void {
  team = { size: Math.min(count, MOST_THREADS), start };
}

/** The most threads that may work on this many points. Any that are missing are started, and join in when they are ready. */
export function threadsFor(points: number): number {
  if (!team || bans > 0 || points < LARGE) return 1;
  const { module, memory } = machine();
  for (; started < team.size; started++) team.start({ module, memory });
  return started;
}

/** Keeps the solves of some work on this thread alone, as when the other cores have cases of their own. */
export async function withoutHelpers(work: () => Promise<void>): Promise<void> {
  bans++;
  await work().finally(() => bans--);
}

/** How many threads to use on so many cores. Beyond eight, they mostly wait for the memory. */
export function threadsWorthUsing(cores: number): number {
  return Math.min(cores, 8);
}
