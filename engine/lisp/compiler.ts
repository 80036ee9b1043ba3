import { Code, Instruction, Op } from "./code.ts";
import { Variable, type Layout } from "./scope.ts";
import type { Node } from "./tree.ts";
import { Builtin, nothing } from "./values.ts";

type NodeOf<K extends Node["kind"]> = Extract<Node, { kind: K }>;

const inlined = new Map<string, number>([
  ["+", Op.add],
  ["-", Op.subtract],
  ["*", Op.multiply],
  ["/", Op.divide],
  ["<", Op.less],
  [">", Op.greater],
  ["<=", Op.atMost],
  [">=", Op.atLeast],
  ["=", Op.equal],
]);

/** Writes one procedure's instructions. Code never jumps back, so a call fills each of its slots at most once. */
class Compiler {
  readonly #code: Code;
  readonly #level: number;

  constructor(code: Code, level: number) {
    this.#code = code;
    this.#level = level;
  }

  #emit(op: number, fields: Partial<Instruction>): Instruction {
    const instruction = new Instruction(op, fields);
    this.#code.instructions.push(instruction);
    return instruction;
  }

  #here(): number {
    return this.#code.instructions.length;
  }

  /** Where a node's value can be read: a constant, a variable's own slot, or a temporary that it is computed into. */
  #operand(node: Node): number {
    if (node.kind === "constant") return ~(this.#code.constants.push(node.value) - 1);
    if (node.kind === "local" && node.variable.level === this.#level && !node.variable.isUnsteady)
      return node.variable.slot;
    const target = this.#code.size++;
    this.#into(node, target, false);
    return target;
  }

  /** Returns a node's value from the procedure. */
  finish(node: Node, allowTailCalls = true): void {
    const continues = node.kind === "if" || node.kind === "call" || node.kind === "sequence";
    const a = continues ? this.#code.size++ : this.#operand(node);
    if (continues) this.#into(node, a, allowTailCalls);
    this.#emit(Op.return, { a });
  }

  #into(node: Node, target: number, isTail: boolean): void {
    switch (node.kind) {
      case "constant":
        return void this.#emit(Op.move, { target, a: this.#operand(node) });
      case "local": {
        const { level, slot, name } = node.variable;
        return void this.#emit(Op.load, { target, a: this.#level - level, b: slot, name, at: node.at });
      }
      case "global":
        return void this.#emit(Op.global, { target, cell: node.cell, scope: node.scope, at: node.at });
      case "lambda": {
        const code = new Code(node.name, node.scope.layout.size, node.signature);
        new Compiler(code, node.scope.layout.level).finish(node.body);
        return void this.#emit(Op.closure, { target, code });
      }
      case "define": {
        const { place, at } = node;
        this.#into(node.value, target, false);
        if (place instanceof Variable) return void this.#emit(Op.move, { target: place.slot, a: target });
        return void this.#emit(Op.define, { cell: place, a: target, at });
      }
      case "set": {
        const { place, at } = node;
        const where = place instanceof Variable ? { a: this.#level - place.level, b: place.slot } : { cell: place };
        this.#emit(Op.set, { ...where, operands: [this.#operand(node.value)], name: place.name, at });
        return this.#into({ kind: "constant", value: nothing }, target, false);
      }
      case "default": {
        const skip = this.#emit(Op.skipDefault, { target: node.variable.slot });
        this.#into(node.value, node.variable.slot, false);
        skip.end = this.#here();
        return;
      }
      case "sequence":
        for (const each of node.nodes.slice(0, -1)) this.#into(each, this.#code.size++, false);
        return node.nodes.slice(-1).forEach((last) => this.#into(last, target, isTail));
      case "if":
        return this.#if(node, target, isTail);
      case "call":
        return this.#call(node, target, isTail);
    }
  }

  #if({ test, yes, no, at }: NodeOf<"if">, target: number, isTail: boolean): void {
    const branch = this.#emit(Op.branch, { target, a: this.#operand(test), at });
    const ends = [branch];
    for (const arm of [yes, no]) {
      branch.b = this.#here();
      if (isTail) this.finish(arm);
      else this.#into(arm, target, false);
      // After an arm that returns, this is never run. It still gives its position to a frame that waits at the end.
      ends.push(this.#emit(Op.join, { target, at }));
    }
    for (const instruction of ends) instruction.end = this.#here();
  }

  #call({ callee, args, at }: NodeOf<"call">, target: number, isTail: boolean): void {
    // A name with no value yet is read first, so that a misspelling is reported before the arguments run.
    const cell = callee.kind === "global" && callee.cell.value !== undefined ? callee.cell : undefined;
    const a = cell ? 0 : this.#operand(callee);
    const operands = args.map((argument) => this.#operand(argument));
    const name =
      callee.kind === "global" ? callee.cell.name : callee.kind === "local" ? callee.variable.name : undefined;
    const expected = cell?.value;
    const op = expected instanceof Builtin && args.length === 2 ? inlined.get(expected.name) : undefined;
    if (op) this.#emit(op, { target, a: operands[0], b: operands[1], operands, cell, expected, name, at });
    else this.#emit(isTail ? Op.tailCall : Op.call, { target, a, operands, cell, name, at });
  }
}

/** The code of a top-level form. It makes no tail call, so that every trace ends at the form. */
export function compile(node: Node, layout: Layout): Code {
  const code = new Code("", layout.size);
  new Compiler(code, layout.level).finish(node, false);
  return code;
}
