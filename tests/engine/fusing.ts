import { onTestFinished } from "vitest";
import { Evaluator } from "../../engine/field/graph/evaluator.ts";

const usual = Evaluator.workToFuse;

/** For the rest of a test, fuses each formula after this much work. With 0, the loops' own memory is taken in the first steps. */
export function fuseAfter(work: number) {
  Evaluator.workToFuse = work;
  onTestFinished(() => void (Evaluator.workToFuse = usual));
}
