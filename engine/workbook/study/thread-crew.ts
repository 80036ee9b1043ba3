import type { CaseThread } from "./thread.ts";
import type { CaseReport, Crew, Recipe } from "./work.ts";

/**
 * A crew of threads. `size` says how many a study may have, the session's own among them. They start when a study needs
 * them, and are kept for the next.
 */
export function threadCrew(size: () => number, start: () => CaseThread<Recipe, CaseReport>): Crew {
  const threads: CaseThread<Recipe, CaseReport>[] = [];
  return {
    takesAll: false,
    lanesFor: (cases) => Math.max(0, Math.min(size(), cases) - 1),
    open: (recipe, lanes) =>
      Array.from({ length: lanes }, (_, i) => {
        if (!threads[i] || threads[i].fault !== undefined) threads[i] = start();
        return threads[i].open(recipe);
      }),
  };
}
