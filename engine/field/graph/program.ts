import { COPY, EXCHANGE, GATHER, SCATTER } from "../../kernels/instructions.ts";
import { opcodes } from "../../kernels/operators.ts";
import { descendants } from "../walk.ts";
import type { Node, Side } from "./node.ts";

/** What an instruction reads or writes. It gets its address when the program runs. */
export type Slot =
  | { readonly kind: "register"; readonly index: number }
  /** The stored values of one of the program's inputs, point by point or as a whole array. */
  | { readonly kind: "stream" | "array"; readonly input: number }
  | { readonly kind: "indices"; readonly side: Side }
  | { readonly kind: "result"; readonly whole: boolean };

export interface Instruction {
  readonly opcode: number;
  /** The target, then the operands. */
  readonly slots: readonly Slot[];
}

/** One pass over a site that computes a formula from stored values. */
export interface Program {
  readonly instructions: readonly Instruction[];
  /** The nodes whose values it reads. */
  readonly inputs: readonly Node[];
  /** The inputs that are single numbers, each with the register to fill with it. */
  readonly uniforms: readonly { readonly input: number; readonly register: number }[];
  readonly registers: number;
}

/** Where a program's values go: into the result point by point, or added to the cells on one or both sides of each face. */
export type Destination = "store" | "exchange" | Side;

/** Compiles the pointwise part of a formula. What changes less often than `pace` is left for the evaluator to store. */
export function compile(root: Node, destination: Destination, pace: number): Program {
  const inline = (node: Node): boolean =>
    node.site !== undefined && (node.kind === "operator" || node.kind === "gather") && node.pace >= pace;
  const operandsOf = (node: Node): readonly Node[] => (inline(node) && node.kind === "operator" ? node.args : []);
  const order = descendants([root], operandsOf);
  const lastUse = new Map<Node, Node>();
  for (const node of order) for (const operand of operandsOf(node)) lastUse.set(operand, node);

  const instructions: Instruction[] = [];
  const inputs: Node[] = [];
  const uniforms: { input: number; register: number }[] = [];
  const slots = new Map<Node, Slot>();
  const free: number[] = [];
  let registers = 0;
  const slotOf = (node: Node): Slot => slots.get(node) as Slot;

  for (const node of order) {
    if (!inline(node)) {
      const input = inputs.push(node) - 1;
      if (!node.site) uniforms.push({ input, register: registers++ });
      slots.set(node, node.site ? { kind: "stream", input } : { kind: "register", index: registers - 1 });
      continue;
    }
    for (const operand of new Set(operandsOf(node))) {
      const slot = slotOf(operand);
      if (inline(operand) && slot.kind === "register" && lastUse.get(operand) === node) free.push(slot.index);
    }
    const target: Slot =
      node === root && destination === "store"
        ? { kind: "result", whole: false }
        : { kind: "register", index: free.pop() ?? registers++ };
    slots.set(node, target);
    if (node.kind === "operator") {
      instructions.push({ opcode: opcodes[node.operator], slots: [target, ...node.args.map(slotOf)] });
    } else if (node.kind === "gather") {
      const source: Slot = { kind: "array", input: inputs.push(node.args[0]) - 1 };
      instructions.push({ opcode: GATHER, slots: [target, source, { kind: "indices", side: node.side }] });
    }
  }

  if (destination !== "store") {
    const sides: Side[] = destination === "exchange" ? ["owner", "neighbour"] : [destination];
    instructions.push({
      opcode: destination === "exchange" ? EXCHANGE : SCATTER,
      slots: [{ kind: "result", whole: true }, slotOf(root), ...sides.map((side): Slot => ({ kind: "indices", side }))],
    });
  } else if (!inline(root)) {
    instructions.push({ opcode: COPY, slots: [{ kind: "result", whole: false }, slotOf(root)] });
  }
  return { instructions, inputs, uniforms, registers };
}
