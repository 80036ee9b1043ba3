import { bindArguments } from "./arguments.ts";
import { Arm, changeError, Choices, type Symbolic } from "./choices.ts";
import { Closure, enclosing, newSlots, Op, type Code, type Instruction } from "./code.ts";
import { LispError } from "./errors.ts";
import { bottomFrame, Frame, recursionError, recursionLimit, taskFrame, unwind } from "./frame.ts";
import type { Cell, Globals } from "./globals.ts";
import { callsToTranslate, nativeOf } from "./native.ts";
import { printBriefly } from "./printer.ts";
import { Call, type Progress, type Task } from "./task.ts";
import { Builtin, nothing, Procedure, type Value } from "./values.ts";

type Ops = typeof Op;

/** Why a run gave way: it has a value, a task has progress to report or waits, or (`undefined`) its turn is up. */
export type Pause = { readonly value: Value } | Progress | Promise<unknown> | undefined;

// A turn is counted in calls, a builtin's at a higher rate, and lasts a few milliseconds.
const turnLength = 100_000;
const builtinCost = 100;
/** One builtin can take long, or much memory, so a turn that calls them also ends after this many milliseconds. */
const turnTime = 20;

function isTask(outcome: unknown): outcome is Task<Value | void> {
  return (
    typeof outcome === "object" && (outcome as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === "Generator"
  );
}

function notCallable(callee: Value, args: readonly Value[], name: string | undefined): LispError {
  const subject = name ? `${name} is ${printBriefly(callee)}, which` : printBriefly(callee);
  const [first] = args;
  const advice =
    first instanceof Procedure && args.length > 1
      ? `The operator comes first: (${first.name} ${name ?? printBriefly(callee)} ${printBriefly(args[1])}).`
      : "A call is written (f x), not f(x), and a vector [1 2].";
  return new LispError(`${subject} is not a procedure. ${advice}`);
}

/** Runs one call to its end, in turns, on a stack of its own. */
export class Machine {
  readonly #globals: Globals;
  readonly #choices: Choices;
  #frame: Frame;
  #failure: { readonly reason: unknown } | undefined;

  constructor(task: Task<Value>, globals: Globals, symbolic: Symbolic) {
    this.#globals = globals;
    this.#choices = new Choices(symbolic);
    this.#frame = taskFrame(task, bottomFrame(), 1);
  }

  /** Hands the outcome of a promise to the task that waits for it. */
  settle(outcome: PromiseSettledResult<unknown>): void {
    if (outcome.status === "fulfilled") this.#frame.slots[1] = outcome.value as Value;
    else this.#failure = outcome;
  }

  /** Gives up the run, and gives the error back with its position and trace. */
  abandon(error: LispError): LispError {
    return unwind(this.#frame, error);
  }

  /** Runs for one turn. Before anything that can throw, the frame knows its place and `#frame` knows the frame. */
  run(): Pause {
    let frame = this.#frame;
    const deadline = Date.now() + turnTime;
    for (let fuel = turnLength; fuel > 0; fuel--) {
      const { slots } = frame;
      const { instructions, constants } = frame.code;
      let { next } = frame;
      // This inner loop runs one frame, until control passes to another.
      frames: for (;;) {
        const instruction = instructions[next++];
        const { op, target, a, b } = instruction;
        switch (op) {
          case 0 satisfies Ops["move"]:
            slots[target] = a < 0 ? constants[~a] : slots[a];
            continue;
          case 1 satisfies Ops["load"]:
            if ((slots[target] = enclosing(slots, a)[b]) !== undefined) continue;
            this.#stopAt(frame, next);
            throw new LispError(`${instruction.name} is used before it is defined.`);
          case 2 satisfies Ops["global"]:
            if ((slots[target] = (instruction.cell as Cell).value as Value) !== undefined) continue;
            this.#stopAt(frame, next);
            throw this.#unbound(instruction);
          case 3 satisfies Ops["closure"]:
            slots[target] = new Closure(instruction.code as Code, slots);
            continue;
          case 4 satisfies Ops["branch"]: {
            const test = a < 0 ? constants[~a] : slots[a];
            if (test === false) next = b;
            if (typeof test !== "object") continue;
            this.#stopAt(frame, next);
            if (!this.#choices.needsBoth(test)) continue;
            frame = this.#choose(frame, instruction, test);
            break frames;
          }
          case 5 satisfies Ops["join"]:
            next = instruction.end;
            if (next !== frame.until) continue;
            frame = this.#return(frame, slots[target]);
            break frames;
          case 6 satisfies Ops["skipDefault"]:
            if (slots[target] !== undefined) next = instruction.end;
            continue;
          case 7 satisfies Ops["return"]:
            frame = this.#return(frame, a < 0 ? constants[~a] : slots[a]);
            break frames;
          case 8 satisfies Ops["define"]:
          case 9 satisfies Ops["set"]:
            this.#stopAt(frame, next);
            this.#assign(frame, instruction);
            continue;
          case 10 satisfies Ops["resume"]: {
            this.#frame = frame;
            const step = this.#resume(frame);
            if (step.done) frame = this.#return(frame, step.value ?? nothing);
            else if (!(step.value instanceof Call)) return step.value;
            else frame = this.#apply(frame, step.value.procedure, step.value.args, 1, false);
            break frames;
          }
          case 11 satisfies Ops["halt"]:
            return { value: slots[1] };
          case 12 satisfies Ops["call"]:
          case 13 satisfies Ops["tailCall"]:
            break;
          default: {
            const left = a < 0 ? constants[~a] : slots[a];
            const right = b < 0 ? constants[~b] : slots[b];
            if (typeof left !== "number" || typeof right !== "number") break;
            if ((instruction.cell as Cell).value !== instruction.expected) break;
            slots[target] = calculate(op, left, right);
            continue;
          }
        }

        const { cell, operands } = instruction;
        const callee = cell !== undefined ? cell.value : a < 0 ? constants[~a] : slots[a];
        frame.next = next;
        if (callee instanceof Closure && callee.code.arity === operands.length && frame.depth < recursionLimit) {
          const inner = newSlots(callee.code, callee.outer);
          for (let i = 0; i < operands.length; i++) {
            const operand = operands[i];
            inner[i + 1] = operand < 0 ? constants[~operand] : slots[operand];
          }
          const isTail = op === (13 satisfies Ops["tailCall"]);
          const caller = isTail ? (frame.caller as Frame) : frame;
          const slot = isTail ? frame.target : target;
          const { code } = callee;
          if (code.calls <= callsToTranslate && code.calls++ === callsToTranslate) code.native = nativeOf(callee);
          const after = code.native?.(callee, inner, caller, slot);
          if (after) fuel = Date.now() > deadline ? 0 : fuel - builtinCost;
          frame = after ?? new Frame(code, inner, caller, slot);
          break;
        }
        this.#frame = frame;
        if (callee === undefined) throw this.#unbound(instruction);
        const args = operands.map((operand) => (operand < 0 ? constants[~operand] : slots[operand]));
        frame = this.#apply(frame, callee, args, target, op === Op.tailCall, instruction.name);
        fuel = Date.now() > deadline ? 0 : fuel - builtinCost;
        break;
      }
    }
    this.#frame = frame;
    return undefined;
  }

  #stopAt(frame: Frame, next: number): void {
    frame.next = next;
    this.#frame = frame;
  }

  #unbound({ cell, scope }: Instruction): LispError {
    return this.#globals.unbound(cell as Cell, scope?.localNames() ?? []);
  }

  #return(frame: Frame, value: Value): Frame {
    const caller = frame.caller as Frame;
    caller.slots[frame.target] = value;
    return caller;
  }

  #resume(frame: Frame): ReturnType<Task<Value | void>["next"]> {
    const task = frame.task as Task<Value | void>;
    const failure = this.#failure;
    this.#failure = undefined;
    return failure ? task.throw(failure.reason) : task.next(frame.slots[1]);
  }

  #choose(frame: Frame, { b, end, target }: Instruction, test: Value): Frame {
    const [yes, no] = [new Arm(frame, frame.next, end), new Arm(frame, b, end)];
    frame.next = end;
    return taskFrame(this.#choices.choose(test, yes, no), frame, target);
  }

  #assign({ slots, code }: Frame, instruction: Instruction): void {
    const { op, cell, a, b, operands } = instruction;
    const source = op === Op.define ? a : operands[0];
    const value = source < 0 ? code.constants[~source] : slots[source];
    if (this.#choices.isOpen && (cell || this.#choices.isOutside(enclosing(slots, a), b)))
      throw changeError(op === Op.define ? "A definition" : "set!");
    if (!cell) enclosing(slots, a)[b] = value;
    else if (op === Op.define || cell.value !== undefined) cell.assign(value);
    else throw this.#unbound(instruction);
  }

  /** Makes any call, and gives the frame to go on with. */
  #apply(frame: Frame, callee: Value, args: Value[], target: number, isTail: boolean, name?: string): Frame {
    if (frame.depth >= recursionLimit) throw recursionError();
    if (callee instanceof Builtin) {
      if (this.#choices.isOpen && callee.name.endsWith("!")) throw changeError(callee.name);
      const outcome = callee.apply(args);
      if (outcome instanceof Call) return this.#apply(frame, outcome.procedure, outcome.args, target, isTail);
      if (isTask(outcome)) return taskFrame(outcome, frame, target);
      frame.slots[target] = outcome ?? nothing;
      return frame;
    }
    if (callee instanceof Closure) {
      const slots = bindArguments(callee, args);
      return new Frame(callee.code, slots, isTail ? frame.caller : frame, isTail ? frame.target : target);
    }
    if (!(callee instanceof Arm)) throw notCallable(callee, args, name);
    const arm = new Frame(callee.frame.code, callee.frame.slots, frame, target);
    arm.next = callee.start;
    arm.until = callee.end;
    return arm;
  }
}

function calculate(op: number, left: number, right: number): number | boolean {
  switch (op) {
    case 14 satisfies Ops["add"]:
      return left + right;
    case 15 satisfies Ops["subtract"]:
      return left - right;
    case 16 satisfies Ops["multiply"]:
      return left * right;
    case 17 satisfies Ops["divide"]:
      return left / right;
    case 18 satisfies Ops["less"]:
      return left < right;
    case 19 satisfies Ops["greater"]:
      return left > right;
    case 20 satisfies Ops["atMost"]:
      return left <= right;
    case 21 satisfies Ops["atLeast"]:
      return left >= right;
    default:
      return left === right;
  }
}
