import type { Call, Task } from "./task.ts";

/** An object from outside the Lisp. Programs can hold it, pass it on and print it, but never look inside. */
export interface LispObject {
  readonly typeName: string;
  /** `show` prints any value that it holds in the same manner as the whole, such as with every digit. */
  summary(show?: (part: Value) => string): string;
}

/** Anything that a form can give. A vector is a plain array. */
export type Value = number | string | boolean | readonly Value[] | LispSymbol | Keyword | List | Procedure | LispObject;

/** A name. Two that are spelt alike are one object, unless made by `gensym` or by a macro's template. */
export class LispSymbol {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

/** `:name`, which evaluates to itself. Its `name` has no colon. */
export class Keyword {
  readonly name: string;
  readonly isKeyword = true;

  constructor(name: string) {
    this.name = name;
  }
}

function interning<T>(make: (name: string) => T): (name: string) => T {
  const known = new Map<string, T>();
  return (name) => {
    let value = known.get(name);
    if (value === undefined) known.set(name, (value = make(name)));
    return value;
  };
}

/** The one symbol with this name. */
export const symbol: (name: string) => LispSymbol = interning((name) => new LispSymbol(name));
/** The one keyword with this name, given without its colon. */
export const keyword: (name: string) => Keyword = interning((name) => new Keyword(name));

/** A cell of a list. Pairs never change, so no list is circular. */
export class Pair {
  readonly car: Value;
  readonly cdr: Value;

  constructor(car: Value, cdr: Value) {
    this.car = car;
    this.cdr = cdr;
  }
}

/** The empty list. */
export const nil = { typeName: "list", summary: (): string => "()" } as const;
/** What a form gives when it has no value to give. */
export const nothing: LispObject = { typeName: "nothing", summary: () => "#<nothing>" };

export type List = Pair | typeof nil;

/** Something that can be called. */
export abstract class Procedure implements LispObject {
  abstract readonly name: string;

  get typeName(): string {
    return "procedure";
  }

  summary(): string {
    return this.name ? `#<procedure ${this.name}>` : "#<procedure>";
  }
}

/** A procedure written in TypeScript. It gives a value, a task that will give one, or a call to make in its place. */
export class Builtin extends Procedure {
  readonly name: string;
  readonly apply: (args: Value[]) => Value | Task<Value | void> | Call | void;

  constructor(name: string, apply: Builtin["apply"]) {
    super();
    this.name = name;
    this.apply = apply;
  }
}

export function isVector(value: unknown): value is readonly Value[] {
  return Array.isArray(value);
}

/** The list of these items, ending in `tail`. */
export function listOf(items: readonly Value[], tail: Value = nil): Value {
  let list = tail;
  for (let i = items.length - 1; i >= 0; i--) list = new Pair(items[i], list);
  return list;
}

/** The items of a chain of pairs, and what it ends in: `nil` if it is a proper list. */
export function unchain(list: Value): { items: Value[]; tail: Value } {
  const items: Value[] = [];
  let tail = list;
  for (; tail instanceof Pair; tail = tail.cdr) items.push(tail.car);
  return { items, tail };
}

/** The items of a vector or proper list, or `undefined` for anything else. */
export function itemsOf(value: Value): readonly Value[] | undefined {
  if (isVector(value)) return value;
  const { items, tail } = unchain(value);
  return tail === nil ? items : undefined;
}

/** The name of a value's type, as the results table shows it. */
export function typeOf(value: Value): string {
  if (typeof value !== "object") return typeof value;
  if (isVector(value)) return "vector";
  if (value instanceof Pair) return "list";
  if (value instanceof Keyword) return "keyword";
  if (value instanceof LispSymbol) return "symbol";
  return value.typeName;
}
