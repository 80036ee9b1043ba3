import type { Arena, Column } from "../../kernels/arena.ts";
import { EngineError } from "../../kernels/errors.ts";
import { fuse } from "../../kernels/fuse.ts";
import { CHUNK, WORDS } from "../../kernels/instructions.ts";
import { kernels } from "../../kernels/load.ts";
import { calculate } from "../../kernels/operators.ts";
import { threadsFor } from "../../kernels/threads.ts";
import { copy, fill } from "../../linalg/vectors.ts";
import type { Geometry } from "../../mesh/geometry.ts";
import { runsOf } from "../../mesh/runs.ts";
import { descendants, once, remember } from "../walk.ts";
import type { Graph } from "./graph.ts";
import { isZero, stampOf, type Node, type Side, type Site } from "./node.ts";
import { compile, encode, shapeOf, type Output, type Program } from "./program.ts";

interface Stored {
  column: Column;
  stamp: number;
}

/** A program, the instructions that it has run over all its points, and the address of its fused loop once it has one. */
interface Routine {
  readonly program: Program;
  work: number;
  loop?: number;
}

/** A column's value at one point. */
export function valueAt(column: Column, index: number): number {
  return typeof column === "number" ? column : column[index];
}

/** Computes a graph's nodes, each again only when a variable under it has changed. */
export class Evaluator {
  /** The work after which a program is fused. By then the interpreter has spent about as long on it as fusing takes. */
  static workToFuse = 4e6;
  readonly #graph: Graph;
  readonly #geometry: Geometry;
  readonly #arena: Arena;
  readonly #stored = new Map<Node, Stored>();
  readonly #routines = new Map<string, Routine>();
  readonly #indices: Record<Side, () => Int32Array>;
  readonly #runs: () => Int32Array | undefined;
  #registers: Float64Array;
  #code: Int32Array;

  constructor(graph: Graph, geometry: Geometry, arena: Arena) {
    this.#graph = graph;
    this.#geometry = geometry;
    this.#arena = arena;
    this.#indices = {
      owner: once(() => arena.i32From(geometry.inner.owner)),
      neighbour: once(() => arena.i32From(geometry.inner.neighbour)),
      boundary: once(() => arena.i32From(geometry.boundary.owner)),
    };
    this.#runs = once(() => {
      const runs = runsOf(geometry.inner);
      return runs && arena.i32From(runs);
    });
    this.#registers = arena.f64(8 * CHUNK);
    this.#code = arena.i32(32 * WORDS);
  }

  count(site: Site): number {
    return (site === "cell" ? this.#geometry.cells : this.#geometry[site]).count;
  }

  /** The cell on one side of each face, in the arena. */
  indices(side: Side): Int32Array {
    return this.#indices[side]();
  }

  /** A node's values, which stay the evaluator's and hold until a variable changes. */
  column(node: Node): Column {
    if (node.kind === "constant") return node.value;
    if (node.kind === "variable") return node.column;
    if (node.kind === "lagged" || node.kind === "frozen") return this.column(node.args[0]);
    const stored = remember(this.#stored, node, () => ({
      column: node.site ? this.#arena.f64(this.count(node.site)) : 0,
      stamp: -1,
    }));
    const stamp = stampOf(node);
    if (stored.stamp !== stamp) {
      if (typeof stored.column === "number") stored.column = this.#uniform(node);
      else this.#fill(node, stored.column);
      stored.stamp = stamp;
    }
    return stored.column;
  }

  /** Writes a node's values into an array of the caller's, and stores none. The array must be a whole one from an arena. */
  write(node: Node, result: Float64Array): void {
    const direct = node.site && ["operator", "gather", "sum"].includes(node.kind) && !this.#stored.has(node);
    const column = direct ? undefined : this.column(node);
    if (column === undefined) this.#fill(node, result);
    else if (typeof column === "number") fill(result, column);
    else copy(result, column);
  }

  /** Gives `use` a node's values at a site, in an array that is gone afterwards. */
  borrow<T>(node: Node, site: Site, use: (values: Float64Array) => T): T {
    const values = this.#arena.f64(this.count(site));
    try {
      this.write(node, values);
      return use(values);
    } finally {
      this.#arena.free(values);
    }
  }

  /** A node's values at a site, in an ordinary array. */
  copy(node: Node, site: Site): Float64Array {
    return this.borrow(node, site, (values) => values.slice());
  }

  #uniform(node: Node): number {
    if (node.kind === "computed") {
      const result = new Float64Array(1);
      this.#fill(node, result);
      return result[0];
    }
    // From the bottom up, so that a long chain of operators does not recurse.
    const stale = (other: Node): boolean =>
      other.kind === "operator" && this.#stored.get(other)?.stamp !== stampOf(other);
    if (node.args.some(stale))
      for (const below of descendants(node.args, (other) => (stale(other) ? other.args : []))) this.column(below);
    const [a, b, c] = node.args.map((arg) => this.column(arg) as number);
    return node.kind === "operator" ? calculate(node.operator, a, b, c) : a;
  }

  #fill(node: Node, result: Float64Array): void {
    if (node.kind === "computed") {
      const operands = node.args.map((arg) => this.column(arg));
      node.compute(operands, result);
    } else if (node.kind === "root") {
      this.#findRoot(node, result);
    } else if (node.kind === "sum") {
      const [toOwner, toNeighbour, fromBoundary] = node.args;
      const exchanged = this.#graph.negate(toOwner) === toNeighbour;
      const across: Output[] = [
        { node: toOwner, side: "owner" },
        { node: exchanged ? toOwner : toNeighbour, side: "neighbour", negative: exchanged },
      ];
      fill(result, 0);
      this.#run(node, "inner", across, result);
      this.#run(node, "boundary", [{ node: fromBoundary, side: "boundary" }], result);
    } else if (node.site) {
      this.#run(node, node.site, [{ node }], result);
    }
  }

  /** One pass over a site, as part of computing `whole`. */
  #run(whole: Node, site: Site, given: readonly Output[], result: Float64Array): void {
    const outputs = given.filter(({ node }) => !isZero(node));
    if (outputs.length === 0) return;
    const runs = site === "inner" ? this.#runs() : undefined;
    const routine = remember(this.#routines, `${whole.id} ${site}`, (): Routine => ({
      program: compile(outputs, whole.pace, !!runs),
      work: 0,
    }));
    const { program } = routine;
    const points = this.count(site);
    if (routine.work > Evaluator.workToFuse) routine.loop ??= fuse(shapeOf(program), this.#arena);
    routine.work += points * program.instructions.length;
    const inputs = program.inputs.map((input) => this.column(input));

    // Sums over faces stay on one thread, which adds in one order.
    const threads = outputs[0].side ? 1 : threadsFor(points);
    if (this.#registers.length < threads * program.registers * CHUNK) {
      this.#arena.free(this.#registers);
      this.#registers = this.#arena.f64(2 * threads * program.registers * CHUNK);
    }
    if (this.#code.length < program.instructions.length * WORDS) {
      this.#arena.free(this.#code);
      this.#code = this.#arena.i32(2 * program.instructions.length * WORDS);
    }
    for (const { input, register } of program.uniforms) {
      const address = this.#registers.byteOffset + 8 * CHUNK * register;
      kernels().vectorFill(address, inputs[input] as number, Math.min(points, CHUNK));
    }
    encode(program, this.#code, {
      registers: this.#registers.byteOffset,
      result: result.byteOffset,
      input: (index) => (inputs[index] as Float64Array).byteOffset,
      indices: (side) => this.indices(side).byteOffset,
    });
    const apart = threads > 1 ? 8 * CHUNK * Math.max(1, program.registers) : 0;
    const { length } = program.instructions;
    kernels().runProgram(this.#code.byteOffset, length, points, runs?.byteOffset ?? 0, apart, routine.loop ?? 0);
  }

  /** Newton's method from zero at each point, halving a step after which the residual is no smaller. */
  #findRoot(node: Extract<Node, { kind: "root" }>, best: Float64Array): void {
    const trial = node.unknown.column as Float64Array;
    const least = new Float64Array(best.length).fill(Infinity);
    const done = new Uint8Array(best.length);
    trial.fill(0);
    best.fill(0);
    for (let round = 0, left = best.length; left > 0; round++) {
      if (round === 500) throw new EngineError(node.failure);
      this.#graph.touch(node.unknown);
      const [residuals, slopes, scales] = node.args.map((arg) => this.column(arg));
      for (let i = 0; i < best.length; i++) {
        if (done[i]) continue;
        const [residual, slope] = [valueAt(residuals, i), valueAt(slopes, i)];
        if (round > 0 && !(Math.abs(residual) < least[i])) {
          trial[i] = (trial[i] + best[i]) / 2;
        } else {
          best[i] = trial[i];
          least[i] = Math.abs(residual);
          if (residual !== 0 && slope !== 0) trial[i] -= residual / slope;
          // A start that is not finite also ends here, and shows as such in the result.
          if (Math.abs(trial[i] - best[i]) > 1e-9 * valueAt(scales, i)) continue;
          best[i] = trial[i];
          done[i] = 1;
          left--;
        }
      }
    }
  }
}
