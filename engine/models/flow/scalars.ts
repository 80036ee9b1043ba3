// The other equations of a flow's scenario. What the flow carries is taken from extrapolated values where that is stable, so that
// the matrix never changes and no limiter is iterated. Otherwise it is implicit, as in any scenario.
import type { Statement } from "../../equation/statement.ts";
import { Term } from "../../equation/term.ts";
import type { Expression } from "../../field/expression.ts";
import type { Node } from "../../field/graph/node.ts";
import { isVector, mapTensor } from "../../field/tensor.ts";
import { solveThrough, sweepPlans } from "../../simulation/stepping.ts";
import { sweep, type SweepPlan } from "../../simulation/sweep.ts";
import { keeperOf } from "./bounds.ts";
import type { Flow } from "./flow.ts";
import { stabilityOf } from "./stability.ts";

function areSameNumber(a: Expression, b: Expression): boolean {
  return a === b
    ? a.is("parameter") || a.is("constant")
    : a.is("constant") && b.is("constant") && a.form.value === b.form.value;
}

/** Whether a term carries a statement's own field at just the flow's speed, and asks to be implicit. */
function isCarried(
  { field, terms }: Statement,
  velocity: Expression,
  { name, implicit, definition: { parts } }: Term,
): boolean {
  if (name !== "div" || implicit !== 1 || parts.operand !== field || parts.velocity !== velocity) return false;
  const stores = terms.filter((term) => term.name === "ddt").map((term) => term.definition.parts);
  return stores.length === 1 && stores[0].operand === field && areSameNumber(stores[0].density, parts.density);
}

/** The same term, kept out of the matrix. A wall's value is still solved for with it. */
function outOfMatrix({ definition }: Term): Term {
  return new Term({
    ...definition,
    iterated: false,
    throughFaces(setting, site) {
      const { graph, outlook } = setting.reader;
      const fluxes = definition.throughFaces?.(setting, site) ?? graph.constant(0);
      return outlook.trials ? fluxes : mapTensor(fluxes, (flux) => graph.frozen(flux));
    },
  });
}

/** One equation or coupled group beside a flow. */
export class Companion {
  /** Its plan with what the flow carries left out of the matrix, if one sweep of that will do. */
  readonly explicit: SweepPlan | undefined;
  readonly #flow: Flow;
  readonly #implicit: SweepPlan;
  readonly #central: boolean;
  readonly #diffusivity: Node;
  readonly #keepers: (() => void)[];

  constructor(flow: Flow, group: readonly Statement[]) {
    const { instance, equation } = (this.#flow = flow);
    const carried = group.flatMap((statement) =>
      statement.terms.filter((term) => isCarried(statement, equation.field, term)),
    );
    const changed = group.map((statement) => ({
      ...statement,
      terms: statement.terms.map((term) => (carried.includes(term) ? outOfMatrix(term) : term)),
    }));
    [this.#implicit] = sweepPlans(instance, [group], "step");
    const iterated = changed.some(({ terms }) => terms.some((term) => term.definition.iterated));
    this.explicit = carried.length > 0 && !iterated ? sweepPlans(instance, [changed], "step")[0] : undefined;
    this.#central = carried.some(({ definition }) => definition.detail?.includes("central"));
    this.#diffusivity =
      group.length === 1 ? this.#uniformDiffusivity(group[0], carried[0]) : flow.space.graph.constant(0);
    this.#keepers = group.flatMap((statement) => keeperOf(flow, statement, (term) => carried.includes(term)) ?? []);
  }

  solves(group: readonly Statement[]): boolean {
    const { statements } = this.#implicit;
    return statements.length === group.length && statements.every((statement, i) => statement === group[i]);
  }

  step(): void {
    const { instance } = this.#flow;
    const passes = this.explicit && this.passes();
    if (this.explicit && passes) for (const share of passes) sweep(instance, this.explicit, { share });
    else solveThrough(instance, this.#implicit);
    this.keepBounds();
  }

  /** The passes of the explicit plan that keep the step in hand stable, if any do. */
  passes(): readonly number[] | undefined {
    return this.#flow.part(stabilityOf).passes(this.#central, this.#diffusivity);
  }

  keepBounds(): void {
    for (const keep of this.#keepers) keep();
  }

  /** The diffusivity that can be counted on to damp every cell. */
  #uniformDiffusivity({ field, terms }: Statement, carried: Term | undefined): Node {
    const { reader } = this.#flow.workspace;
    const own = terms.find(
      ({ name, implicit, definition }) => name === "laplacian" && implicit === 1 && definition.parts.operand === field,
    );
    const gamma = own && reader.read(own.definition.parts.diffusivity, "inner");
    if (!carried || !gamma || isVector(gamma) || gamma.site) return reader.graph.constant(0);
    return reader.graph.divide(gamma, reader.scalar(carried.definition.parts.density, "cell", "A density"));
  }
}

const companionsOf = (): Companion[] => [];

/** Solves one of a flow's other equations, or coupled groups, for the step in hand. */
export function stepCompanion(flow: Flow, group: readonly Statement[]): void {
  const known = flow.part(companionsOf);
  const companion = known.find((other) => other.solves(group)) ?? known[known.push(new Companion(flow, group)) - 1];
  companion.step();
}
