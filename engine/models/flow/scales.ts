// A flow's own scales, against which errors and residuals are judged.
import { fieldsIn } from "../../field/expression.ts";
import type { Statement } from "../../equation/statement.ts";
import type { Node } from "../../field/graph/node.ts";
import type { Flow } from "./flow.ts";
import { largestOf, passageWidth, rangeOfNode } from "./sizes.ts";

export class Scales {
  readonly length: number;
  /** The least distance between two centres. */
  readonly spacing: number;
  readonly #flow: Flow;
  readonly #walls: Node[];
  readonly #pushes: Node[];
  readonly #viscosity: Node;

  constructor(flow: Flow) {
    const { space } = (this.#flow = flow);
    const { graph } = space;
    this.length = passageWidth(space);
    this.spacing = Math.min(rangeOfNode(space, space.distance("inner"))[0], this.length);
    this.#walls = flow.walls().map((wall) => graph.select(flow.given, wall, 0));
    const outlets = graph.select(flow.open, graph.divide(flow.pressureRise()[1], this.length), 0);
    this.#pushes = [...flow.force("inner"), outlets];
    this.#viscosity = flow.cellViscosity();
  }

  /** The largest speed along an axis, in the fluid or on its boundary. */
  get speed(): number {
    return this.#largest([...this.#flow.cells(), ...this.#walls]);
  }

  get force(): number {
    return this.#largest(this.#pushes);
  }

  get viscosity(): number {
    return this.#largest([this.#viscosity]);
  }

  /** A speed that is only the round-off of a force which the pressure balances. */
  get noise(): number {
    const { force, length } = this;
    return 1e-7 * Math.min(Math.sqrt(force * length), (force * length * length) / this.viscosity || 0);
  }

  /** The size of the inertial and viscous terms in a flow of this speed. */
  acceleration(speed: number): number {
    const { length } = this;
    const inertial = this.#flow.equation.scheme ? speed / length : 0;
    return speed * (inertial + (10 * this.viscosity) / (length * length));
  }

  #largest(nodes: readonly Node[]): number {
    return Math.max(...nodes.map((node) => largestOf(this.#flow.space, node)));
  }
}

/** The one `Scales` of a flow, for `Flow.part`. */
export const scalesOf = (flow: Flow): Scales => new Scales(flow);

type Groups = readonly (readonly Statement[])[];

/** The other equations among these, split by whether the flow feels them, however indirectly. */
export function splitCompanions(groups: Groups): { active: Groups; passive: Groups } {
  const others = groups.filter((group) => !group.some(({ faces }) => faces));
  const felt = new Set(groups.filter((group) => !others.includes(group)));
  for (const group of felt) {
    const read = fieldsIn(
      group.flatMap(({ terms, conditions }) => [
        ...terms.flatMap((term) => term.expressions),
        ...[...conditions.values()].flatMap(({ values }) => values),
      ]),
    );
    for (const other of others) if (other.some(({ field }) => read.includes(field))) felt.add(other);
  }
  return { active: others.filter((group) => felt.has(group)), passive: others.filter((group) => !felt.has(group)) };
}
