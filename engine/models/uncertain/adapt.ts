// The number of modes, as variance grows and fades (Sapsis and Lermusiaux 2012).
import { copy, dot, scale } from "../../linalg/vectors.ts";
import type { Ensemble } from "./ensemble.ts";
import type { Chaos } from "./quadratic.ts";
import { blend, orthonormalise, Shelf } from "./span.ts";
import type { Sweep } from "./sweep.ts";

/** When modes come and go. A share is the weakest mode's part of the whole variance. */
export interface Adaptation {
  readonly fewestModes: number;
  /** Above this share even the weakest mode matters, so there are too few. */
  readonly addAbove: number;
  readonly removeBelow: number;
  /** In steps. */
  readonly adaptEvery: number;
}

/** A new mode's share of the variance, which is too small for any statistic to jump. */
const SEED_SHARE = 1e-8;
/** For so many steps it may grow, and no mode is removed. */
const GRACE = 50;
const POWER_ITERATIONS = 4;

export class Adapter {
  readonly #ensemble: Ensemble;
  readonly #rules: Adaptation;
  readonly #mode: Float64Array;
  readonly #test: Float64Array;
  readonly #samples: Shelf;

  constructor(ensemble: Ensemble, rules: Adaptation) {
    const { unknowns, samples } = ensemble;
    [this.#ensemble, this.#rules] = [ensemble, rules];
    [this.#mode, this.#test] = [unknowns.vector(), unknowns.vector()];
    this.#samples = new Shelf(unknowns.flow.space.arena, samples.one.length);
  }

  /** Adds or removes a mode, if it is time to look. The arguments are those of the step that has just been solved. */
  adapt(chaos: Chaos, sweep: Sweep): void {
    const ensemble = this.#ensemble;
    const { fewestModes, addAbove, removeBelow, adaptEvery } = this.#rules;
    const { steps } = ensemble.unknowns.flow.instance.state.clock;
    if (steps % adaptEvery !== 0) return;
    const { energies } = ensemble;
    const [count, total] = [energies.length, energies.reduce((a, b) => a + b)];
    const share = energies[count - 1] / total;
    if (share < removeBelow && count > fewestModes && steps >= ensemble.safeUntil) ensemble.resize(count - 1);
    if (!(share > addAbove) || count === ensemble.shape.capacity) return;
    const variable = this.#mostDiscarded(chaos, sweep, total);
    if (!variable) return;
    const { modes, coefficients } = ensemble.resize(count + 1);
    copy(modes[count], this.#mode);
    scale(coefficients[count], Math.sqrt(Math.min(SEED_SHARE * total, energies[count - 1])), variable);
    ensemble.safeUntil = steps + GRACE;
  }

  /**
   * The leading singular vectors of the gain that neither modes nor coefficients could follow: the new mode, and the random
   * variable that is given back. There is none if that gain is round-off, as it is in a linear problem.
   */
  #mostDiscarded({ products }: Chaos, sweep: Sweep, total: number): Float64Array | undefined {
    const { unknowns, samples } = this.#ensemble;
    const { modes, coefficients } = this.#ensemble.at();
    const mode = this.#mode;
    const [variable, ...spanned] = this.#samples.take(coefficients.length + 1);
    const basis: Float64Array[] = [samples.one];
    coefficients.forEach((values, i) => {
      copy(spanned[i], values);
      if (orthonormalise(spanned[i], basis, samples.product, 0).at(-1)) basis.push(spanned[i]);
    });
    const noise = (1e-10 * Math.sqrt(total)) / unknowns.flow.instance.state.clock.dt;
    const terms = sweep.gains.quadratic;
    let along = terms.map((gain) => Math.sqrt(unknowns.product(gain, gain)));
    for (let round = 0; round < POWER_ITERATIONS; round++) {
      blend(variable, products, along);
      if (!orthonormalise(variable, basis, samples.product, 0).at(-1)) return undefined;
      blend(
        mode,
        terms,
        products.map((pair) => samples.product(pair, variable)),
      );
      sweep.toRate(mode);
      unknowns.project(mode);
      if (!orthonormalise(mode, modes, unknowns.product, noise, unknowns.project).at(-1)) return undefined;
      sweep.test(mode, this.#test);
      along = terms.map((gain) => dot(gain, this.#test));
    }
    return variable;
  }
}
