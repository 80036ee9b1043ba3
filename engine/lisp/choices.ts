import type { Slots } from "./code.ts";
import { LispError } from "./errors.ts";
import type { Frame } from "./frame.ts";
import { call, type Task } from "./task.ts";
import { isVector, Procedure, type Value } from "./values.ts";

/** Values that stand for a formula, so that a test on one has no single answer. */
export interface Symbolic {
  is(value: Value): boolean;
  /** The formula that is `yes` where `test` holds, and `no` elsewhere. */
  select(test: Value, yes: Value, no: Value): Value;
}

/** The most choices on a formula that may be open inside one another. */
export const choiceLimit = 1000;

/** One arm of an `if`, to be run like a call, but in the slots of the frame that it belongs to. */
export class Arm extends Procedure {
  readonly name = "if";
  readonly frame: Frame;
  readonly start: number;
  readonly end: number;

  constructor(frame: Frame, start: number, end: number) {
    super();
    this.frame = frame;
    this.start = start;
    this.end = end;
  }
}

/** The `if`s under way whose tests are formulas. Both arms of each are evaluated, so neither may change anything. */
export class Choices {
  readonly #symbolic: Symbolic;
  readonly #open: { readonly slots: Slots; readonly before: Slots }[] = [];

  constructor(symbolic: Symbolic) {
    this.#symbolic = symbolic;
  }

  get isOpen(): boolean {
    return this.#open.length > 0;
  }

  /** Whether a test needs both arms. A vector of truth values is an error, since it has no one answer either. */
  needsBoth(test: Value): boolean {
    let first = test;
    for (let depth = 0; isVector(first) && depth < 8; depth++) first = first[0];
    if (first !== test && typeof first === "boolean")
      throw new LispError(
        "A whole vector of #t and #f cannot be one condition. Use all or any to get one answer, or where to choose by element.",
      );
    return this.#symbolic.is(test);
  }

  *choose(test: Value, yes: Arm, no: Arm): Task<Value> {
    if (this.#open.length >= choiceLimit)
      throw new LispError(
        "The end of this loop depends on an expression, which has a different value at each point, so it never ends. " +
          "Loop a fixed number of times instead.",
      );
    const { slots } = yes.frame;
    this.#open.push({ slots, before: slots.slice() });
    try {
      return this.#symbolic.select(test, yield* call(yes, []), yield* call(no, []));
    } finally {
      this.#open.pop();
    }
  }

  /** Whether a variable was there before one of the open choices. */
  isOutside(owner: Slots, slot: number): boolean {
    return this.#open.some(({ slots, before }) => {
      if (slots === owner) return before[slot] !== undefined;
      for (let outer = slots[0] as Slots | undefined; outer; outer = outer[0] as Slots | undefined)
        if (outer === owner) return true;
      return false;
    });
  }
}

/** The error for a change made in an arm of such an `if`. */
export function changeError(what: string): LispError {
  return new LispError(
    `${what} cannot depend on an expression: the test has a different answer at each point, so both branches are ` +
      "built. Let the if give a value, and make the change outside it.",
  );
}
