// What a worker does that runs the cases of another's studies.
import { replicate } from "../../../engine/workbook/study/replica.ts";
import { attend, type ToThread } from "../../../engine/workbook/study/thread.ts";
import type { CaseReport, Recipe } from "../../../engine/workbook/study/work.ts";
import { loadWordsIn } from "./later.ts";

export const hear: (message: ToThread<Recipe>) => void = attend<Recipe, CaseReport>(
  (message) => postMessage(message),
  (recipe, isDropped) =>
    replicate(recipe, { stopReason: () => (isDropped() ? "Stopped." : undefined), prepare: loadWordsIn }),
);
