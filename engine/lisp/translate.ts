// A procedure that only does arithmetic and calls itself, as WebAssembly.
import * as w from "../kernels/wasm-writer.ts";
import { Op, type Code, type Instruction } from "./code.ts";
import type { Value } from "./values.ts";

/** What a slot holds. Each is kept as a number: a truth as 1 or 0, and the procedure itself as anything. */
export type Kind = "number" | "truth" | "self";

export interface Translation {
  /**
   * A module whose `run` takes the arguments, the values of `inputs`, and how much deeper it may call. To give way, each call
   * under way, the innermost first, passes `keep` whether it is the innermost, its next instruction and its slots, and gives NaN.
   */
  readonly module: Uint8Array<ArrayBuffer>;
  readonly kinds: readonly Kind[];
  /** The instructions that read a number from outside, those that name the procedure, and those that do a builtin's work. */
  readonly inputs: readonly Instruction[];
  readonly selves: readonly Instruction[];
  readonly inlined: readonly Instruction[];
}

/** It gives way after so many calls, which take a few milliseconds. */
const TURN = 500_000;
/** From `Op.add` on, the instruction that does each. */
const arithmetic = [0xa0, 0xa1, 0xa2, 0xa3, 0x63, 0x64, 0x65, 0x66, 0x61];
const [RETURN, F64_UNEQUAL, F64_OF_INTEGER, IS_ZERO, OR, DROP] = [0x0f, 0x62, 0xb8, 0x45, 0x72, 0x1a];
const fuel = { get: [0x23, 0], set: (value: w.Code): w.Code => [value, 0x24, 0] };

/** Nothing if it does anything else. `read` gives the value that an instruction would now find under its name. */
export function translate(
  code: Code,
  self: Value,
  read: (instruction: Instruction) => Value | undefined,
): Translation | undefined {
  const { instructions, constants, arity, size } = code;
  const named = instructions.filter(({ op, a }) => op === Op.global || (op === Op.load && a > 0));
  const inputs = named.filter((instruction) => typeof read(instruction) === "number");
  const selves: Instruction[] = [];
  const inlined = instructions.filter(({ op }) => op >= Op.add);
  const kinds: Kind[] = Array.from({ length: arity + 1 }, () => "number");
  const depth = arity + inputs.length;
  const local = (slot: number): number => (slot <= arity ? slot - 1 : slot + inputs.length);
  const slots = Array.from({ length: size - 1 }, (_, i) => w.get(local(i + 1)));
  let [fits, calls] = [true, 0];

  const kindOf = (operand: number): Kind => {
    if (operand >= 0) return kinds[operand] ?? "number";
    fits &&= ["number", "boolean"].includes(typeof constants[~operand]);
    return typeof constants[~operand] === "number" ? "number" : "truth";
  };
  const get = (operand: number, kind: Kind): w.Code => {
    if (kindOf(operand) !== kind) fits = false;
    return operand >= 0 ? w.get(local(operand)) : w.real(fits ? Number(constants[~operand]) : 0);
  };
  const set = (slot: number, kind: Kind, value: w.Code): w.Code => {
    if ((kinds[slot] ??= kind) !== kind) fits = false;
    return w.set(local(slot), value);
  };
  const namesSelf = (instruction: Instruction): void => {
    selves.push(instruction);
    fits &&= read(instruction) === self;
  };

  /** `nesting` counts the blocks between the call and the loop that a tail call goes back to. */
  const call = (instruction: Instruction, at: number, nesting: number): w.Code => {
    const { op, cell, a, operands, target } = instruction;
    calls++;
    if (cell) namesSelf(instruction);
    fits &&= (cell !== undefined || kindOf(a) === "self") && operands.length === arity;
    const args = operands.map((operand) => get(operand, "number"));
    const leave = [w.real(NaN), RETURN];
    const spent = [fuel.set(w.subtract(fuel.get, w.integer(1))), fuel.get, IS_ZERO, w.get(depth), IS_ZERO, OR];
    const giveWay = [fuel.set(w.integer(TURN)), w.callImport(w.integer(1), w.integer(at), slots), DROP, leave];
    if (op === Op.tailCall)
      return [w.either(spent, giveWay, []), args, args.map((_, i) => w.set(arity - 1 - i, [])), 0x0c, nesting];
    const passed = inputs.map((_, i) => w.get(arity + i));
    const result = w.get(local(target));
    return [
      w.either(spent, giveWay, []),
      set(target, "number", [args, passed, w.subtract(w.get(depth), w.integer(1)), 0x10, 1]),
      w.either(
        [result, result, F64_UNEQUAL],
        w.either(w.callImport(w.integer(0), w.integer(at + 1), slots), leave, []),
        [],
      ),
    ];
  };

  /** `before` are the slots that a definition is sure to have filled. */
  const stretch = (from: number, to: number, nesting: number, before: readonly number[]): w.Code => {
    const parts: w.Code[] = [];
    const defined = [...before];
    for (let at = from; at < to && fits; at++) {
      const instruction = instructions[at];
      const { op, target, a, b, end } = instruction;
      if (op === Op.branch) {
        const test = kindOf(a) === "truth" ? [get(a, "truth"), w.real(0), F64_UNEQUAL] : w.integer(1);
        parts.push(w.either(test, stretch(at + 1, b, nesting + 1, defined), stretch(b, end, nesting + 1, defined)));
        at = end - 1;
      } else if (inputs.includes(instruction)) {
        parts.push(set(target, "number", w.get(arity + inputs.indexOf(instruction))));
      } else if (named.includes(instruction)) {
        namesSelf(instruction);
        parts.push(set(target, "self", w.real(0)));
      } else if (op >= Op.add) {
        const value = [get(a, "number"), get(b, "number"), arithmetic[op - Op.add]];
        parts.push(op < Op.less ? set(target, "number", value) : set(target, "truth", [value, F64_OF_INTEGER]));
      } else if (op === Op.move || op === Op.load) {
        const source = op === Op.move ? a : b;
        fits &&= op === Op.move || b <= arity || defined.includes(b);
        defined.push(target);
        parts.push(set(target, kindOf(source), get(source, kindOf(source))));
      } else if (op === Op.return) parts.push(get(a, "number"), RETURN);
      else if (op === Op.call || op === Op.tailCall) parts.push(call(instruction, at, nesting));
      else fits = op === Op.join;
    }
    return parts;
  };

  const body = [0x03, 0x40, stretch(0, instructions.length, 0, []), 0x0b, w.real(NaN)];
  if (!fits || calls === 0) return undefined;
  const reals = (count: number): number[] => Array.from({ length: count }, () => w.F64);
  const module = w.moduleWith(
    [w.signature([w.I32, w.I32, ...reals(size - 1)], [w.I32]), w.signature([...reals(depth), w.I32], [w.F64])],
    [[w.name("env"), w.name("keep"), 0, 0]],
    [[w.unsigned(size), w.F64]],
    body,
    [[w.I32, 1, w.integer(TURN), 0x0b]],
  );
  return { module, kinds, inputs, selves, inlined };
}
