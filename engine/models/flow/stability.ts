// When advection may be taken from an extrapolated state, with no matrix. The bounds come from von Neumann's analysis of the
// schemes here, as C⁴ ≤ a + b·d + c·d², for a Courant number C and a diffusion number d = ν·dt/h².
import type { Node } from "../../field/graph/node.ts";
import { remember } from "../../field/walk.ts";
import { onFaces, overFaces } from "./fits.ts";
import type { Flow } from "./flow.ts";
import { largestOf } from "./sizes.ts";

type Bound = readonly [a: number, b: number, c: number];

const bounds = {
  euler: { central: [1e-5, 0, 4], damping: [1e-5, 0, 4], corrected: [0.31, 0, 4] },
  bdf2: { central: [1e-5, 1.6, 1.5], damping: [0.03, 0.8, 1], corrected: [1, 8, 9] },
} satisfies Record<string, Record<string, Bound>>;

/**
 * How much of its change each pass keeps. A second pass carries the first one's result. Keeping two thirds of that makes every
 * scheme stable up to a Courant number of 1, where one pass alone is stable only as far as diffusion damps it.
 */
const PASSES = { one: [1], two: [1, 2 / 3] } as const;

/** A flow's Courant number, and what it allows. */
export class Stability {
  readonly #flow: Flow;
  /** In each cell: the share of it that flows out in unit time. */
  readonly #rate: Node;
  readonly #squaredSpeed: Node;
  readonly #excesses = new Map<string, Node>();

  constructor(flow: Flow) {
    const { space } = (this.#flow = flow);
    const { graph } = space;
    const flows = onFaces((site, k) => graph.multiply(space.area(site), graph.apply("abs", flow.faces()[k])));
    this.#rate = graph.multiply(overFaces(space, flows), graph.divide(0.5, space.volume()));
    this.#squaredSpeed = graph.dot(flow.cells(), flow.cells());
  }

  /** The Courant number of a step of length 1, at the present velocities. */
  get rate(): number {
    return largestOf(this.#flow.space, this.#rate);
  }

  /** The passes that keep the step in hand stable, or nothing if it is too long for any. */
  passes(central: boolean, diffusivity: Node): readonly number[] | undefined {
    const { scenario, state } = this.#flow.instance;
    const own = bounds[scenario.options.timeScheme ?? "bdf2"];
    const courant = this.rate * state.clock.dt;
    const holds = (bound: Bound): boolean =>
      courant * courant * courant * courant <= bound[0] ||
      largestOf(this.#flow.space, this.#excess(bound, diffusivity)) <= 1;
    if (holds(central ? own.central : own.damping)) return PASSES.one;
    return holds(own.corrected) ? PASSES.two : undefined;
  }

  /** In each cell: C⁴ over what a bound allows. */
  #excess(bound: Bound, diffusivity: Node): Node {
    return remember(this.#excesses, `${bound.join()} ${diffusivity.id}`, () => {
      const { space, workspace } = this.#flow;
      const { graph } = space;
      const [a, b, c] = bound;
      const dt = workspace.store.nodes.timeStep();
      const squaredCourant = graph.multiply(graph.multiply(dt, dt), graph.multiply(this.#rate, this.#rate));
      // A cell's width along the flow is its speed over its rate.
      const d = graph.divide(
        graph.multiply(graph.divide(diffusivity, dt), squaredCourant),
        graph.add(this.#squaredSpeed, 1e-100),
      );
      const allowed = graph.add(a, graph.multiply(d, graph.add(b, graph.multiply(c, d))));
      return graph.divide(graph.multiply(squaredCourant, squaredCourant), allowed);
    });
  }
}

/** The one `Stability` of a flow, for `Flow.part`. */
export const stabilityOf = (flow: Flow): Stability => new Stability(flow);
