import type { Position } from "../lisp/errors.ts";
import type { Task } from "../lisp/task.ts";
import type { Value } from "../lisp/values.ts";
import type { Host } from "./host.ts";

/** One comparison that `expect` made with an answer from outside the engine. */
export interface Answer {
  readonly label?: string;
  readonly source: string;
  /** Both values, printed. */
  readonly actual: string;
  readonly reference: string;
  /** The difference, and the most that was allowed, at the element that used most of its allowance. */
  readonly error: number;
  readonly tolerance: number;
  readonly passed: boolean;
}

/** What one case of a study gave, or why it failed. */
export type CaseResult = { readonly value: Value } | { readonly error: string; readonly position?: Position };

/** What an entry can ask of the session that it runs in. */
export interface Context {
  readonly host: Host;
  /** Calls a Lisp procedure at once, from code that cannot pause. A task uses `yield* call(…)` instead. */
  callNow(this: void, procedure: Value, args: Value[]): Value;
  readFile(this: void, path: string): Task<Uint8Array>;
  /** Text is written as UTF-8. */
  writeFile(this: void, path: string, contents: Uint8Array | string): Task<void>;
  /** Tells the reader something beside the block's result. A repeat within one block is dropped. */
  note(this: void, text: string): void;
  /** Like a note, but it fails a check. */
  warn(this: void, text: string): void;
  /** Like a warning, and says that a part of the block's work failed, though the block keeps its value. */
  fail(this: void, text: string): void;
  /** Adds to the block's printed output. */
  display(this: void, text: string): void;
  record(this: void, answer: Answer): void;
  /** Calls a procedure with each list of arguments, each time from the present state, and perhaps on other threads. */
  study(this: void, procedure: Value, cases: readonly Value[][]): Task<CaseResult[]>;
  /** Binds the names of a module, such as `maths`, each behind the prefix. */
  importModule(this: void, module: string, prefix: string): void;
}
