import type { Symbolic } from "./choices.ts";
import { Closure } from "./code.ts";
import { compile } from "./compiler.ts";
import { LispError } from "./errors.ts";
import { expand } from "./expander.ts";
import { specialForms } from "./forms/index.ts";
import { Globals, type Vocabulary } from "./globals.ts";
import { Machine, type Pause } from "./machine.ts";
import type { Located } from "./reader.ts";
import { Scope, type Runtime } from "./scope.ts";
import { call, type Progress, type Task } from "./task.ts";
import type { Value } from "./values.ts";

/** All that the Lisp needs from its surroundings. */
export interface Setting {
  readonly vocabulary: Vocabulary;
  readonly symbolic: Symbolic;
  /** Whether an exception from a builtin is the user's fault, with a message that is meant for them. */
  isFault(error: unknown): error is Error;
  /** Called between turns, and with each report of progress. It may throw to stop the run. */
  checkpoint(progress?: Progress): void;
}

/** The most times that the engine and Lisp may call into each other. */
const reentryLimit = 64;
/** Milliseconds between the moments at which a run lets the event loop in. */
const slice = 50;

/** Evaluates forms in one global environment. */
export class Interpreter implements Runtime {
  readonly globals: Globals;
  readonly #setting: Setting;
  #reentries = 0;

  constructor(setting: Setting) {
    const { vocabulary } = setting;
    this.#setting = setting;
    this.globals = new Globals({
      lookUp: (name) => specialForms.get(name) ?? vocabulary.lookUp(name),
      names: () => [...specialForms.keys(), ...vocabulary.names()],
      advise: (name) => vocabulary.advise(name),
    });
  }

  isSymbolic(value: Value): boolean {
    return this.#setting.symbolic.is(value);
  }

  /** Evaluates a top-level form. It rejects only with a `LispError`. */
  evaluate(form: Located): Promise<Value> {
    return this.perform(this.#evaluating(form));
  }

  /** Runs a task to its end, waiting where it waits. */
  async perform(task: Task<Value>): Promise<Value> {
    const machine = new Machine(task, this.globals, this.#setting.symbolic);
    for (let rested = Date.now(); ;) {
      const pause = this.#turn(machine);
      if (pause instanceof Promise) machine.settle((await Promise.allSettled([pause]))[0]);
      else if (pause && "value" in pause) return pause.value;
      if (Date.now() - rested < slice) continue;
      await new Promise((resume) => setTimeout(resume));
      rested = Date.now();
    }
  }

  evaluateNow(form: Located, name: string): Value {
    return this.#performNow(this.#evaluating(form, name));
  }

  /** Calls a procedure without pausing, for code that cannot. */
  callNow(procedure: Value, args: Value[]): Value {
    return this.#performNow(call(procedure, args));
  }

  *#evaluating(form: Located, name?: string): Task<Value> {
    const scope = new Scope(this);
    const node = expand(form, scope);
    const named = name !== undefined && node.kind === "lambda" ? { ...node, name } : node;
    return yield* call(new Closure(compile(named, scope.layout), []), []);
  }

  #performNow(task: Task<Value>): Value {
    if (this.#reentries >= reentryLimit)
      throw new LispError("The recursion is too deep: a procedure that the engine calls keeps calling the engine.");
    const machine = new Machine(task, this.globals, this.#setting.symbolic);
    this.#reentries++;
    try {
      for (;;) {
        const pause = this.#turn(machine);
        if (pause && "value" in pause) return pause.value;
        if (!(pause instanceof Promise)) continue;
        void Promise.allSettled([pause]);
        throw machine.abandon(
          new LispError("A macro, or a procedure that the engine calls, cannot wait. Do this in a block before it."),
        );
      }
    } finally {
      this.#reentries--;
    }
  }

  #turn(machine: Machine): Pause {
    try {
      const pause = machine.run();
      if (!pause || "label" in pause) this.#setting.checkpoint(pause);
      return pause;
    } catch (error) {
      throw machine.abandon(this.explain(error));
    }
  }

  /** Any exception as a Lisp error. */
  explain(error: unknown): LispError {
    if (error instanceof LispError) return error;
    const options = { cause: error };
    if (this.#setting.isFault(error)) return new LispError(error.message, undefined, options);
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    // Firefox reports an overflow of its stack as an InternalError.
    if (/call stack|too much recursion/i.test(message))
      return new LispError("A value or a form is nested too deeply, or contains itself.", undefined, options);
    if (name === "RangeError" && /length|allocation|memory/i.test(message))
      return new LispError(`That is too large to hold in memory (${message}).`, undefined, options);
    return new LispError(`Fluxbook itself went wrong (${name}: ${message}). Please report it.`, undefined, options);
  }
}
