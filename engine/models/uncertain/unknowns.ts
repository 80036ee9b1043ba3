// All of a flow's values as one vector, in the inner product that its modes are orthonormal in.
import type { Field } from "../../field/expression.ts";
import { Pace, type Node, type Site, type Variable } from "../../field/graph/node.ts";
import { kernels } from "../../kernels/load.ts";
import { copy } from "../../linalg/vectors.ts";
import { fromNormalParts, onFaces, type OnFaces } from "../flow/fits.ts";
import type { Flow } from "../flow/flow.ts";
import { padded, type Product } from "./span.ts";

/** One variable's place in a vector. */
export interface Part {
  readonly variable: Variable;
  readonly offset: number;
  readonly count: number;
}

/**
 * A vector holds the velocities on faces and the other equations' fields. After those come the velocity in cells and the pressure,
 * which follow from them and weigh nothing.
 */
export class Unknowns {
  readonly flow: Flow;
  /** The fields that are uncertain. */
  readonly fields: readonly Field[];
  readonly parts: readonly Part[];
  readonly length: number;
  /** That of the part which has weight. */
  readonly weighed: number;
  /** Each entry's control volume, times the weight if it is not a velocity. It is zero where the velocity is given. */
  readonly weights: Float64Array;
  readonly product: Product;
  /** Velocities on faces that are not the flow's own, for a mode to borrow. */
  readonly spare: OnFaces<Variable>;
  readonly #places: ReadonlyMap<Variable, Part>;
  readonly #buffers: Record<Site, Float64Array>;
  readonly #project: () => void;
  readonly #spareCells: readonly Node[];

  constructor(flow: Flow, weight: number) {
    const { space, equation, instance, workspace } = (this.flow = flow);
    const { graph, arena, geometry } = space;
    const others = instance.groups.flat().flatMap(({ field, equation: own }) => (own.isFlow ? [] : field));
    this.fields = [equation.field, equation.pressure, ...others];
    const carried = others.flatMap((field) => workspace.store.variables(field));
    let length = 0;
    this.parts = [...flow.faces(), ...carried, ...flow.cells(), flow.pressure].map((variable) => {
      const part = { variable, offset: length, count: (variable.column as Float64Array).length };
      length += padded(part.count);
      return part;
    });
    this.length = length;
    const [cell, inner, boundary] = [geometry.cells, geometry.inner, geometry.boundary].map(({ count }) =>
      arena.f64(count),
    );
    this.#buffers = { cell, inner, boundary };
    this.#places = new Map(this.parts.map((part) => [part.variable, part]));
    const weights = (this.weights = arena.f64(length));
    onFaces((site, k) => {
      const volumes = graph.multiply(space.area(site), space.distance(site), site === "inner" ? 1 : flow.open);
      this.write(weights, flow.faces()[k], volumes);
    });
    for (const variable of carried) this.write(weights, variable, graph.multiply(weight, space.volume()));
    const weighed = (this.weighed = this.partOf(flow.cells()[0]).offset);
    this.product = (a, b) => kernels().vectorWeightedDot(a.byteOffset, b.byteOffset, weights.byteOffset, weighed);
    this.spare = onFaces((site) => graph.variable(site, Pace.eachSweep, arena.f64(geometry[site].count)));
    this.#project = flow.projector.projection(this.spare);
    this.#spareCells = fromNormalParts(space, this.spare);
  }

  /** A new vector of zeros. */
  vector(): Float64Array {
    return this.flow.space.arena.f64(this.length);
  }

  partOf(variable: Variable): Part {
    return this.#places.get(variable) as Part;
  }

  /** The entries of a vector that stand for one of the flow's variables. */
  view(vector: Float64Array, variable: Variable): Float64Array {
    const { offset, count } = this.partOf(variable);
    return vector.subarray(offset, offset + count);
  }

  /** Sets those entries to a formula. */
  write(vector: Float64Array, variable: Variable, value: Node): void {
    const values = this.#buffers[variable.site ?? "cell"];
    this.flow.space.evaluator.write(value, values);
    copy(this.view(vector, variable), values);
  }

  /** Copies the flow's present values into a vector. */
  save(vector: Float64Array): void {
    for (const { variable } of this.parts) copy(this.view(vector, variable), variable.column as Float64Array);
  }

  /** Sets the flow's variables to base + factor·direction, or else others that stand in for them, part by part. */
  load(base: Float64Array, factor = 0, direction: Float64Array = base, targets?: readonly Variable[]): void {
    const { graph } = this.flow.space;
    this.parts.forEach(({ variable, offset, count }, i) => {
      const target = targets?.[i] ?? variable;
      const [to, a, b] = [(target.column as Float64Array).byteOffset, base.byteOffset, direction.byteOffset];
      kernels().vectorCombine(to, 1, a + 8 * offset, factor, b + 8 * offset, count);
      graph.touch(target);
    });
  }

  /** Puts a vector's velocities in `spare`. */
  lend(vector: Float64Array): void {
    this.spare.forEach((variable, k) => {
      copy(variable.column as Float64Array, this.view(vector, this.flow.faces()[k]));
      this.flow.space.graph.touch(variable);
    });
  }

  /** The reverse. */
  takeBack(vector: Float64Array): void {
    this.spare.forEach((variable, k) => copy(this.view(vector, this.flow.faces()[k]), variable.column as Float64Array));
  }

  /** Takes the divergence out of a departure from the mean, and renews its velocity in cells. */
  readonly project = (vector: Float64Array): void => {
    this.lend(vector);
    this.#project();
    this.takeBack(vector);
    this.flow.cells().forEach((cell, axis) => this.write(vector, cell, this.#spareCells[axis]));
  };
}
