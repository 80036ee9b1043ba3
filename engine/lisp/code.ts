import type { Position } from "./errors.ts";
import type { Cell } from "./globals.ts";
import type { Native } from "./native.ts";
import type { Scope } from "./scope.ts";
import type { Signature } from "./tree.ts";
import { Procedure, type Value } from "./values.ts";

/**
 * What an instruction does. The machine's `switch` repeats these numbers, since it becomes a jump table only if
 * its cases are literals; `satisfies` there keeps the two in step.
 */
export const Op = {
  /** target ← operand a */
  move: 0,
  /** target ← slot b of the procedure a levels out */
  load: 1,
  /** target ← cell */
  global: 2,
  /** target ← a procedure of `code`, closed over these slots */
  closure: 3,
  /** Goes to b if operand a is false. Its `if` ends at `end`. */
  branch: 4,
  /** Ends one arm of an `if`: goes to `end`. */
  join: 5,
  /** Goes to `end` if the target slot was given a value. */
  skipDefault: 6,
  return: 7,
  /** cell ← operand a */
  define: 8,
  /** The cell, or else slot b of the procedure a levels out ← operands[0] */
  set: 9,
  /** Runs a builtin's task to its next pause. */
  resume: 10,
  halt: 11,
  /** target ← the cell, or else operand a, called with `operands` */
  call: 12,
  tailCall: 13,
  // Calls of a cell with operands a and b, done in place while it holds `expected` and both are numbers.
  add: 14,
  subtract: 15,
  multiply: 16,
  divide: 17,
  less: 18,
  greater: 19,
  atMost: 20,
  atLeast: 21,
  equal: 22,
} as const;

const noOperands: readonly number[] = [];

/** One step. An operand is a slot, or if negative the constant at its complement. All have one shape, for speed. */
export class Instruction {
  readonly op: number;
  readonly target: number;
  readonly a: number;
  b: number;
  end = 0;
  readonly operands: readonly number[];
  readonly cell: Cell | undefined;
  readonly expected: Value | undefined;
  readonly code: Code | undefined;
  /** For errors: where it came from, the local name that it reads or calls, and the names in sight. */
  readonly at: Position | undefined;
  readonly name: string | undefined;
  readonly scope: Scope | undefined;

  constructor(op: number, fields: Partial<Instruction> = {}) {
    this.op = op;
    this.target = fields.target ?? 0;
    this.a = fields.a ?? 0;
    this.b = fields.b ?? 0;
    this.operands = fields.operands ?? noOperands;
    this.cell = fields.cell;
    this.expected = fields.expected;
    this.code = fields.code;
    this.at = fields.at;
    this.name = fields.name;
    this.scope = fields.scope;
  }
}

/** The compiled body of a procedure or of a top-level form. */
export class Code {
  readonly name: string;
  readonly signature: Signature;
  /** The number of arguments that go straight into their slots, or -1 if they always need sorting. */
  readonly arity: number;
  readonly instructions: Instruction[] = [];
  readonly constants: Value[] = [];
  /** How many slots a call needs. */
  size: number;
  /** How often it has been called, until it is translated. */
  calls = 0;
  native: Native | undefined = undefined;

  constructor(name: string, size: number, signature: Signature = { positional: [], required: 0, keywords: [] }) {
    this.name = name;
    this.size = size;
    this.signature = signature;
    const { positional, required, keywords, rest } = signature;
    this.arity = required === positional.length && keywords.length === 0 && rest === undefined ? required : -1;
  }
}

/** One call's variables and temporaries. Slot 0 holds the enclosing procedure's slots; an empty slot has no value yet. */
export type Slots = Value[];

/** Empty slots for a call of `code` inside `outer`. */
export function newSlots(code: Code, outer: Slots): Slots {
  // oxlint-disable-next-line unicorn/no-new-array -- the one fast way to make an array of a given length
  const slots = new Array<Value>(code.size);
  slots[0] = outer;
  return slots;
}

export function enclosing(slots: Slots, levels: number): Slots {
  for (; levels > 0; levels--) slots = slots[0] as Slots;
  return slots;
}

/** A procedure written in Lisp. */
export class Closure extends Procedure {
  readonly code: Code;
  readonly outer: Slots;

  constructor(code: Code, outer: Slots) {
    super();
    this.code = code;
    this.outer = outer;
  }

  get name(): string {
    return this.code.name;
  }
}
