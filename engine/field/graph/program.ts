import {
  ADD_INTO,
  CHUNK,
  COPY,
  GATHER,
  NEIGHBOUR,
  OWNER,
  REGISTER,
  SCATTER,
  SCATTER_LESS,
  STREAM,
  TAKE_FROM,
  WORDS,
} from "../../kernels/instructions.ts";
import { opcodes } from "../../kernels/operators.ts";
import { descendants } from "../walk.ts";
import type { Node, Side } from "./node.ts";

/** How an array is read: point by point, as a whole, or at the cell on one side of each face in a run. */
export type Access = "stream" | "whole" | "owner" | "neighbour";

/** What an instruction reads or writes. It gets its address when the program runs. */
export type Slot =
  | { readonly kind: "register" | "uniform"; readonly index: number }
  | { readonly kind: "input"; readonly index: number; readonly access: Access }
  | { readonly kind: "indices"; readonly side: Side }
  | { readonly kind: "result"; readonly access: Access };

export interface Instruction {
  readonly opcode: number;
  /** The target, then the operands. */
  readonly slots: readonly Slot[];
}

/** One pass over a site that computes formulas from stored values. */
export interface Program {
  readonly instructions: readonly Instruction[];
  /** The nodes whose values it reads. */
  readonly inputs: readonly Node[];
  /** The inputs that are single numbers, each with the register to fill with it. */
  readonly uniforms: readonly { readonly input: number; readonly register: number }[];
  readonly registers: number;
}

/** A formula, and where its values go: into the result point by point, or to the cell on one side of each face. */
export interface Output {
  readonly node: Node;
  readonly side?: Side;
  /** Whether they are taken from that cell, not added to it. */
  readonly negative?: boolean;
}

/**
 * Compiles the pointwise part of formulas at one site. What changes less often than `pace` is left for the evaluator to store.
 * With `inRuns`, the faces come in runs whose cells are consecutive, so that cell values are read in place.
 */
export function compile(outputs: readonly Output[], pace: number, inRuns: boolean): Program {
  const inline = (node: Node): boolean =>
    node.site !== undefined && (node.kind === "operator" || node.kind === "gather") && node.pace >= pace;
  const operandsOf = (node: Node): readonly Node[] => (inline(node) && node.kind === "operator" ? node.args : []);
  const roots = outputs.map(({ node }) => node);
  const order = descendants(roots, operandsOf);
  const lastUse = new Map<Node, Node>();
  for (const node of order) for (const operand of operandsOf(node)) lastUse.set(operand, node);
  for (const root of roots) lastUse.delete(root);
  // An operator may write a few points past its chunk. Within runs those could be another thread's, so a copy comes last.
  const stored = inRuns ? undefined : outputs.find(({ side }) => !side)?.node;
  const result: Slot = { kind: "result", access: "stream" };

  const instructions: Instruction[] = [];
  const inputs: Node[] = [];
  const uniforms: { input: number; register: number }[] = [];
  const slots = new Map<Node, Slot>();
  const free: number[] = [];
  let registers = 0;
  const slotOf = (node: Node): Slot => slots.get(node) as Slot;
  const input = (node: Node, access: Access): Slot => ({ kind: "input", index: inputs.push(node) - 1, access });

  for (const node of order) {
    if (!node.site) {
      uniforms.push({ input: inputs.push(node) - 1, register: registers });
      slots.set(node, { kind: "uniform", index: registers++ });
    } else if (inRuns && node.kind === "gather" && node.side !== "boundary") {
      slots.set(node, input(node.args[0], node.side));
    } else if (!inline(node)) {
      slots.set(node, input(node, "stream"));
    } else {
      for (const operand of new Set(operandsOf(node))) {
        const slot = slotOf(operand);
        if (slot.kind === "register" && lastUse.get(operand) === node) free.push(slot.index);
      }
      const target: Slot = node === stored ? result : { kind: "register", index: free.pop() ?? registers++ };
      slots.set(node, target);
      if (node.kind === "operator") {
        instructions.push({ opcode: opcodes[node.operator], slots: [target, ...node.args.map(slotOf)] });
      } else if (node.kind === "gather") {
        const indices: Slot = { kind: "indices", side: node.side };
        instructions.push({ opcode: GATHER, slots: [target, input(node.args[0], "whole"), indices] });
      }
    }
  }

  for (const { node, side, negative } of outputs) {
    const value = slotOf(node);
    if (!side) {
      if (value !== result) instructions.push({ opcode: COPY, slots: [result, value] });
    } else if (inRuns && side !== "boundary") {
      instructions.push({ opcode: negative ? TAKE_FROM : ADD_INTO, slots: [{ kind: "result", access: side }, value] });
    } else {
      const slots: Slot[] = [{ kind: "result", access: "whole" }, value, { kind: "indices", side }];
      instructions.push({ opcode: negative ? SCATTER_LESS : SCATTER, slots });
    }
  }
  return { instructions, inputs, uniforms, registers };
}

/** Where a program's arrays lie. */
export interface Addresses {
  readonly registers: number;
  readonly result: number;
  input(index: number): number;
  indices(side: Side): number;
}

const accessBits: Record<Access, number> = { whole: 0, stream: STREAM, owner: OWNER, neighbour: NEIGHBOUR };

function addressOf(slot: Slot, addresses: Addresses): number {
  switch (slot.kind) {
    case "register":
    case "uniform":
      return addresses.registers + 8 * CHUNK * slot.index + (slot.kind === "register" ? REGISTER : 0);
    case "indices":
      return addresses.indices(slot.side);
    case "result":
      return addresses.result + accessBits[slot.access];
    default:
      return addresses.input(slot.index) + accessBits[slot.access];
  }
}

/** Writes a program as the kernels read it. */
export function encode({ instructions }: Program, words: Int32Array, addresses: Addresses): Int32Array {
  let word = 0;
  for (const { opcode, slots } of instructions) {
    words[word++] = opcode;
    // The kernel loads all three operands, so a missing one repeats the first.
    for (let i = 0; i < WORDS - 1; i++) words[word++] = addressOf(slots[i] ?? slots[1], addresses);
  }
  return words;
}

/** A program's words with made-up addresses, which are alike only where the arrays must be. */
export function shapeOf(program: Program): Int32Array {
  return encode(program, new Int32Array(program.instructions.length * WORDS), {
    registers: 0,
    result: -8,
    indices: (side) => -8 * (2 + ["owner", "neighbour", "boundary"].indexOf(side)),
    input: (index) => -8 * (5 + index),
  });
}
