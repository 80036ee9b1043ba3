import type { Value } from "./values.ts";

/** How far a long job has come. `done` runs from 0 to 1. */
export interface Progress {
  readonly done: number;
  readonly label: string;
}

/** A request that the evaluator call a procedure, on its own stack. */
export class Call {
  readonly procedure: Value;
  readonly args: Value[];

  constructor(procedure: Value, args: Value[]) {
    this.procedure = procedure;
    this.args = args;
  }
}

/** Work that can pause: to report progress (and be stopped), to have a procedure called, or to wait for a promise. */
export type Task<T> = Generator<Progress | Call | Promise<unknown>, T, unknown>;

/** Calls a Lisp procedure from a task: `const result = yield* call(procedure, [1, 2])`. */
export function* call(procedure: Value, args: Value[]): Task<Value> {
  return (yield new Call(procedure, args)) as Value;
}

/** Waits in a task: `const bytes = yield* wait(promise)`. What is no promise comes straight back. */
export function* wait<T>(pending: T | Promise<T>): Task<T> {
  return pending instanceof Promise ? ((yield pending) as T) : pending;
}
