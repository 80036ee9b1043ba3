import { replicate } from "../../../engine/workbook/study/replica.ts";
import { attend, CaseThread } from "../../../engine/workbook/study/thread.ts";

/** A thread in all but fact: its far end is in this one, and hears only copies of what is sent. */
export function nearThread(copy = structuredClone) {
  let isEnded = false;
  const hear = attend(
    (message) => thread.hear(copy(message)),
    (recipe, isDropped) => replicate(recipe, { stopReason: () => (isEnded || isDropped() ? "Stopped." : undefined) }),
  );
  const thread = new CaseThread(
    (message) => hear("work" in message && !message.work ? message : copy(message)),
    () => (isEnded = true),
  );
  return thread;
}

/** A crew that takes every case, as a queue does. It counts them, and keeps its recipes. */
export function farCrew(copy = structuredClone) {
  const crew = {
    cases: 0,
    recipes: [],
    takesAll: true,
    lanesFor: (cases) => ((crew.cases += cases), 1),
    open: (recipe) => (crew.recipes.push(recipe), [nearThread(copy).open(recipe)]),
  };
  return crew;
}
