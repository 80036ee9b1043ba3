import { Discretisation } from "../../equation/discretisation.ts";
import { fieldsIn, type Expression } from "../../field/expression.ts";
import { Pace, type Variable } from "../../field/graph/node.ts";
import type { Reader } from "../../field/reader.ts";
import { remember } from "../../field/walk.ts";
import { EngineError } from "../../kernels/errors.ts";
import { degreeOf } from "./degree.ts";
import type { Ensemble } from "./ensemble.ts";
import { blend } from "./span.ts";

const understudies = new WeakMap<Ensemble, Understudy>();

/** A second set of a flow's fields, which can play any sample while the flow's own stay as they are. */
export class Understudy {
  readonly ensemble: Ensemble;
  /** Reads expressions with these fields, and with the flow's boundary conditions. */
  readonly reader: Reader;
  readonly variables: readonly Variable[];
  readonly #mean: Float64Array;
  readonly #departure: Float64Array;

  static of(ensemble: Ensemble): Understudy {
    return remember(understudies, ensemble, () => new Understudy(ensemble));
  }

  private constructor(ensemble: Ensemble) {
    const { unknowns } = (this.ensemble = ensemble);
    const { space, workspace, instance, rates } = unknowns.flow;
    const { store } = workspace;
    const own = unknowns.parts.map(({ variable }) => variable);
    this.variables = unknowns.parts.map(({ variable, count }) =>
      space.graph.variable(variable.site, Pace.eachSweep, space.arena.f64(count)),
    );
    const cells: typeof store.nodes.cells = (field, level) => {
      if (level > 0)
        throw new EngineError("The samples of an uncertain flow can be read only as they are now, not with old.");
      return store.variables(field).map((variable) => this.variables[own.indexOf(variable)] ?? variable);
    };
    const timing = { rates, weighted: true };
    this.reader = new Discretisation(
      space,
      instance.scenario.mesh,
      { ...store.nodes, cells },
      instance.groups.flat(),
      timing,
    ).reader;
    [this.#mean, this.#departure] = [unknowns.vector(), unknowns.vector()];
  }

  /** Whether an expression is linear in the uncertain fields. One that reads the pressure is refused. `what` names the reader. */
  isLinear(expression: Expression, what: string): boolean {
    const { fields, flow } = this.ensemble.unknowns;
    if (fieldsIn([expression]).includes(flow.equation.pressure))
      throw new EngineError(
        `${what} can't read "${flow.equation.pressure.form.name}", since the modes hold only a part of the pressure. ` +
          "The field itself is the mean, and each realisation has its own.",
      );
    return degreeOf(expression, fields) <= 1;
  }

  /** Takes on the mean, plus so much of each mode. */
  play(amounts: readonly number[]): void {
    const { unknowns } = this.ensemble;
    unknowns.save(this.#mean);
    blend(this.#departure, this.ensemble.at().modes, amounts);
    unknowns.load(this.#mean, 1, this.#departure, this.variables);
  }

  /** By how much a linear reading changes with one mode. The mean is left out of the sum, so that it takes no digits. */
  slope(mode: number, read: () => Float64Array): Float64Array {
    const { unknowns } = this.ensemble;
    const nothing = this.#departure.fill(0);
    unknowns.load(nothing, 0, nothing, this.variables);
    const base = read();
    unknowns.load(nothing, 1, this.ensemble.at().modes[mode], this.variables);
    return read().map((value, i) => value - base[i]);
  }

  /** Calls `visit` while it plays each sample in turn. */
  eachSample(visit: (sample: number) => void): void {
    const { coefficients } = this.ensemble.at();
    for (let sample = 0; sample < this.ensemble.samples.count; sample++) {
      this.play(coefficients.map((values) => values[sample]));
      visit(sample);
    }
  }
}
