import type { Call, Task } from "../lisp/task.ts";
import type { Value } from "../lisp/values.ts";
import type { Context } from "./context.ts";
import type { Type } from "./types.ts";

/** One argument of a procedure. `T` is what the entry's `run` receives for it. */
export interface Argument<T = unknown> {
  readonly type: Type<T>;
  readonly description: string;
  readonly required: boolean;
  /** What stands in when it is left out, as a Lisp value. */
  readonly fallback?: Value;
}

/** An argument that must be given. */
export function required<T>(type: Type<T>, description: string): Argument<T> {
  return { type, description, required: true };
}

/** An argument that may be left out. It is then `fallback`, or `undefined` if there is none. */
export function optional<T>(type: Type<T>, description: string): Argument<T | undefined>;
export function optional<T>(type: Type<T>, description: string, fallback: Value): Argument<T>;
export function optional<T>(type: Type<T>, description: string, fallback?: Value): Argument<T | undefined> {
  return { type, description, required: false, fallback };
}

/** A rest argument that may collect nothing. */
export function many<T>(type: Type<T>, description: string): Argument<T> {
  return { type, description, required: false };
}

/** Arguments by name, in order. A key in camel case is a name in kebab case: `maxIterations` is `:max-iterations`. */
export type Arguments = Readonly<Record<string, Argument>>;

type Received<A extends Arguments> = { [K in keyof A]: A[K] extends Argument<infer T> ? T : never };
type ReceivedMany<A extends Arguments> = { [K in keyof A]: Received<A>[K][] };
type ReceivedByName<A extends Arguments> = { [K in keyof A]: Map<string, Received<A>[K]> };

/** A value, a task that will give one, a call to make in the procedure's place, or nothing. */
export type Outcome = Value | Task<Value | void> | Call | void;

interface Documented {
  readonly name: string;
  /** One or two sentences. Markdown code spans may be used. */
  readonly summary: string;
  /** The inside of a `workbook` fence, with stored outputs. It stands alone, and the tests check it. */
  readonly example: string;
  /** The module that `import` must bring in first. Without one, the name is always bound. */
  readonly module?: string;
}

export interface ProcedureEntry<
  P extends Arguments = Arguments,
  R extends Arguments = Arguments,
  K extends Arguments = Arguments,
  N extends Arguments = Arguments,
> extends Documented {
  readonly kind: "procedure";
  /** Required ones first. */
  readonly positional?: P;
  /** One argument, which collects those after the positional ones. If `required`, there must be at least one. */
  readonly rest?: R;
  readonly keywords?: K;
  /** One argument, which collects pairs of any other name (a keyword or a string) and a value. */
  readonly named?: N;
  run(args: Received<P> & ReceivedMany<R> & Received<K> & ReceivedByName<N>, context: Context): Outcome;
}

export interface ConstantEntry extends Documented {
  readonly kind: "constant";
  readonly value: Value;
}

/** The description of a special form. The evaluator itself gives it its meaning. */
export interface SyntaxEntry extends Documented {
  readonly kind: "syntax";
  readonly usage: string;
}

/** The one definition of a word. Argument checks, suggestions, completion, help and reference pages come from it. */
export type Entry = ProcedureEntry | ConstantEntry | SyntaxEntry;

/** Entries that belong on one reference page. */
export interface Group {
  readonly title: string;
  readonly summary: string;
  readonly entries: readonly Entry[];
}

type None = Record<never, Argument>;

export function procedure<
  P extends Arguments = None,
  R extends Arguments = None,
  K extends Arguments = None,
  N extends Arguments = None,
>(entry: Omit<ProcedureEntry<P, R, K, N>, "kind">): Entry {
  return { kind: "procedure", ...entry } as ProcedureEntry;
}

export function constant(entry: Omit<ConstantEntry, "kind">): Entry {
  return { kind: "constant", ...entry };
}
