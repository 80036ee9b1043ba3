// What passes between the command and the process that evaluates for it.
import type { Progress } from "../../engine/lisp/task.ts";
import type { Block } from "../../engine/workbook/block.ts";
import type { EvaluationOptions, Outcome } from "./evaluate.ts";

/** Starts the program as an evaluator. It is no part of the usage. */
export const evaluatorArgument = "--evaluator";

export interface Job {
  readonly path: string;
  readonly blocks: Block[];
  readonly options: EvaluationOptions;
}

export type News = Progress | Outcome | "done";
