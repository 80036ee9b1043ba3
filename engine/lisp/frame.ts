import { Code, Instruction, Op, type Slots } from "./code.ts";
import { LispError, type TraceEntry } from "./errors.ts";
import type { Task } from "./task.ts";
import type { Value } from "./values.ts";

/** The most calls that may be waiting for their results at once. */
export const recursionLimit = 250_000;
const traceLength = 6;

/** One call under way. Frames link to their callers, and so make the evaluator's own stack. */
export class Frame {
  readonly code: Code;
  readonly slots: Slots;
  readonly caller: Frame | undefined;
  /** The caller's slot that takes the result. */
  readonly target: number;
  readonly depth: number;
  /** The next instruction. */
  next = 0;
  /** If it runs just one arm of an `if`, the place where that ends. */
  until = -1;
  /** If it runs a builtin, the task. Slot 1 holds what to resume that with. */
  task: Task<Value | void> | undefined = undefined;

  constructor(code: Code, slots: Slots, caller: Frame | undefined, target: number) {
    this.code = code;
    this.slots = slots;
    this.caller = caller;
    this.target = target;
    this.depth = caller === undefined ? 0 : caller.depth + 1;
  }
}

function codeOf(op: number): Code {
  const code = new Code("", 2);
  code.instructions.push(new Instruction(op));
  return code;
}

const [halting, resuming] = [codeOf(Op.halt), codeOf(Op.resume)];

/** The bottom of a stack. Its slot 1 takes the final result. */
export function bottomFrame(): Frame {
  return new Frame(halting, [[], false], undefined, 0);
}

export function taskFrame(task: Task<Value | void>, caller: Frame, target: number): Frame {
  const frame = new Frame(resuming, [[], false], caller, target);
  frame.task = task;
  return frame;
}

export function recursionError(): LispError {
  return new LispError(
    `The recursion is too deep: more than ${recursionLimit} calls are waiting for their results. ` +
      "Check that it reaches its base case, or make the recursive call the last thing that the procedure does.",
  );
}

/** Gives an error its position and trace from a stack, and lets the stack's tasks clean up. */
export function unwind(top: Frame, error: LispError): LispError {
  const trace: TraceEntry[] = error.trace;
  for (let frame: Frame | undefined = top; frame; frame = frame.caller) {
    frame.task?.return(undefined);
    const at = frame.code.instructions[frame.next - 1]?.at;
    if (!at) continue;
    error.position ??= at;
    const { name } = frame.code;
    const last = trace.at(-1);
    if (last?.name === name && last.line === at.line) continue;
    // A long trace keeps its innermost calls and its outermost.
    trace[Math.min(trace.length, traceLength - 1)] = { name, ...at };
  }
  return error;
}
