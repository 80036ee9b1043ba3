import { serve, teamEnd } from "./shared/team";

/** Where the module's own tables end and arenas may begin. */
export function heapBase(): usize {
  return teamEnd();
}

/** Makes this thread a helper of the one whose memory it shares. It never returns. */
export function helpForever(): void {
  serve();
}
