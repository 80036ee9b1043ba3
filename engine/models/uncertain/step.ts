// A step of the dynamically orthogonal equations (Sapsis and Lermusiaux 2009). They ask that the samples' residual have no part
// along any coefficient, which moves the modes, and none along any mode, which moves the coefficients. Taken in that order, as by
// Ceruti and Lubich (2022), they need no inverse of the covariance, so a mode of little or no variance limits nothing.
import { showNumber } from "../../field/show.ts";
import { combine, copy, dot } from "../../linalg/vectors.ts";
import { describeMoment, SolveError } from "../../simulation/failures.ts";
import type { ProjectionForm } from "../flow/projection.ts";
import type { Crowd } from "../flow/step.ts";
import { Adapter, type Adaptation } from "./adapt.ts";
import { inverse, tabulate } from "./dense.ts";
import type { Ensemble, Expansion } from "./ensemble.ts";
import { Fastest } from "./fastest.ts";
import { Chaos } from "./quadratic.ts";
import { addBlend, blend, orthonormalise, removeAlong, Shelf, type Vectors } from "./span.ts";
import { Sweep, type Departures } from "./sweep.ts";

/** A coefficient's deviation is round-off below these shares of the first one's, and of the mean's size. */
const NOISE = { ofLeader: 1e-10, ofMean: 1e-13 };

export class EnsembleStep implements Crowd {
  readonly #ensemble: Ensemble;
  readonly #fastest: Fastest;
  readonly #sweep: Sweep;
  readonly #chaos: Chaos;
  readonly #adapter: Adapter | undefined;
  readonly #fields: Record<"guesses" | "pasts" | "modes" | "tests" | "work", Shelf>;
  readonly #samples: Record<"variables" | "residuals" | "coefficients", Shelf>;
  #surprise = 0;

  constructor(ensemble: Ensemble, form: ProjectionForm, adaptation?: Adaptation) {
    const { unknowns, samples } = (this.#ensemble = ensemble);
    const { arena } = unknowns.flow.space;
    this.#fastest = new Fastest(unknowns, samples);
    this.#sweep = new Sweep(unknowns, this.#fastest, form);
    this.#chaos = new Chaos(arena, samples);
    this.#adapter = adaptation && new Adapter(ensemble, adaptation);
    const [fields, random] = [unknowns.length, samples.one.length].map((length) => () => new Shelf(arena, length));
    this.#fields = { guesses: fields(), pasts: fields(), modes: fields(), tests: fields(), work: fields() };
    this.#samples = { variables: random(), residuals: random(), coefficients: random() };
  }

  atFastest<T>(read: () => T): T {
    const { modes, coefficients } = this.#ensemble.at();
    return this.#fastest.read(modes, coefficients, read);
  }

  surprise(): number {
    return this.#surprise;
  }

  solve(afresh: boolean): void {
    const [ensemble, chaos] = [this.#ensemble, this.#chaos];
    const levels = [ensemble.at(1), ensemble.at(2)] as const;
    const meanSize = this.#meanSize();
    chaos.renew(this.#variablesAtEnd(levels, meanSize));
    const given = this.#departures(levels);
    const departures = this.#sweep.solve(chaos, given, afresh);
    this.#judge(departures, given.guesses, meanSize);
    const { modes, parts } = this.#spanOf(departures, levels[0].modes);
    this.#keepPressures(ensemble.adopt({ modes, coefficients: this.#coefficients(modes, parts, levels) }), departures);
    this.#adapter?.adapt(chaos, this.#sweep);
    ensemble.record();
  }

  /** The weights of the two earlier levels: in the extrapolation, and in the time derivative with its sign changed. */
  #weights(): Record<"guess" | "past", [number, number]> {
    const { rates, space, instance } = this.#ensemble.unknowns.flow;
    const { dt, previousDt } = instance.state.clock;
    const ratio = rates.older && previousDt > 0 ? dt / previousDt : 0;
    const [newer, older] = [rates.newer, rates.older].map((rate) =>
      rate ? (space.evaluator.column(rate) as number) : 0,
    );
    return { guess: [1 + ratio, -ratio], past: [newer + older, -older] };
  }

  #meanSize(): number {
    const { unknowns } = this.#ensemble;
    const [mean] = this.#fields.work.take(1);
    unknowns.save(mean);
    return Math.sqrt(unknowns.product(mean, mean));
  }

  /** Orthonormal random variables that span the coefficients, as those are extrapolated to the step's end. */
  #variablesAtEnd([now, before]: readonly Expansion[], meanSize: number): Vectors {
    const { unknowns, samples } = this.#ensemble;
    const [newer, older] = this.#weights().guess;
    const leader = Math.sqrt(samples.product(now.coefficients[0], now.coefficients[0]));
    const noise = Math.max(NOISE.ofLeader * leader, NOISE.ofMean * meanSize);
    const room = this.#samples.variables.take(now.modes.length);
    const basis = [samples.one];
    now.modes.forEach((mode, i) => {
      const variable = room[basis.length - 1];
      const earlier = before.modes.map((other) => older && older * unknowns.product(other, mode));
      blend(variable, [now.coefficients[i], ...before.coefficients], [newer, ...earlier]);
      if (orthonormalise(variable, basis, samples.product, noise).at(-1)) basis.push(variable);
    });
    return basis.slice(1);
  }

  #departures(levels: readonly Expansion[]): Departures {
    const { unknowns, samples } = this.#ensemble;
    const { variables } = this.#chaos;
    const { guess, past } = this.#weights();
    const [guesses, pasts] = [this.#fields.guesses, this.#fields.pasts].map((shelf) => shelf.take(variables.length));
    const [now, before] = this.#fields.work.take(2);
    variables.forEach((variable, m) => {
      [now, before].forEach((departure, level) => {
        const { modes, coefficients } = levels[level];
        blend(
          departure,
          modes,
          coefficients.map((values) => samples.product(values, variable)),
        );
      });
      combine(guesses[m], guess[0], now, guess[1], before);
      combine(pasts[m], past[0], now, past[1], before);
      copy(unknowns.view(guesses[m], unknowns.flow.pressure), unknowns.view(now, unknowns.flow.pressure));
    });
    return { guesses, pasts };
  }

  /** Measures how far the departures ended from their guesses, and refuses a step after which anything is not finite. */
  #judge(departures: Vectors, guesses: Vectors, meanSize: number): void {
    const { flow, product } = this.#ensemble.unknowns;
    const { clock } = flow.instance.state;
    const [miss] = this.#fields.work.take(1);
    let [missed, size] = [0, 1e-16 * meanSize * meanSize];
    departures.forEach((departure, m) => {
      combine(miss, 1, departure, -1, guesses[m]);
      missed += product(miss, miss);
      size += product(departure, departure);
    });
    this.#surprise = (clock.previousDt > 0 && Math.sqrt(missed / size)) || 0;
    if (size + this.#meanSize() < Infinity) return;
    throw new SolveError(
      `The uncertain flow is not finite ${describeMoment(clock, false)}. Its force may have no value in some sample, or the step ` +
        `may be too large to be stable: use a shorter :dt than ${showNumber(clock.dt)}, or leave :dt out.`,
    );
  }

  /** Orthonormal modes that span the departures, and each departure's parts along them. Old modes make up their number. */
  #spanOf(departures: Vectors, old: Vectors): { modes: Vectors; parts: number[][] } {
    const { product, project } = this.#ensemble.unknowns;
    const room = this.#fields.modes.take(old.length);
    const modes: Float64Array[] = [];
    const extend = (source: Float64Array): number[] => {
      const mode = room[modes.length];
      copy(mode, source);
      const parts = orthonormalise(mode, modes, product, 0, project);
      if (parts.at(-1)) modes.push(mode);
      return parts;
    };
    const parts = departures.map(extend);
    while (modes.length < old.length) {
      const covered = old.map((mode) =>
        modes.reduce((sum, other) => sum + product(mode, other) * product(mode, other), 0),
      );
      extend(old[covered.indexOf(Math.min(...covered))]);
    }
    return { modes, parts };
  }

  /** The departures' own coefficients, and what the rest of each sample's gain adds along the modes. Diffusion is implicit. */
  #coefficients(modes: Vectors, parts: readonly number[][], levels: readonly Expansion[]): Vectors {
    const { unknowns, samples } = this.#ensemble;
    const { variables, products } = this.#chaos;
    const { gains } = this.#sweep;
    const { past } = this.#weights();
    const count = modes.length;
    const [tests, costs] = [
      this.#fields.tests.take(count).map((test) => test.subarray(0, unknowns.weighed)),
      this.#fields.work.take(count),
    ];
    modes.forEach((mode, i) => {
      this.#sweep.test(mode, tests[i]);
      this.#sweep.cost(mode, costs[i]);
    });
    const residuals = this.#samples.residuals.take(count);
    modes.forEach((mode, i) => {
      blend(
        residuals[i],
        products,
        gains.quadratic.map((gain) => dot(tests[i], gain)),
      );
      levels.forEach((level, k) => {
        const overlaps = level.modes.map((other) => past[k] && past[k] * unknowns.product(other, mode));
        addBlend(residuals[i], level.coefficients, overlaps);
      });
      removeAlong(residuals[i], [samples.one, ...variables], samples.product);
    });
    const responses = inverse(tabulate(count, count, (i, j) => dot(tests[i], costs[j])));
    const coefficients = this.#samples.coefficients.take(count);
    coefficients.forEach((values, i) =>
      blend(values, [...variables, ...residuals], [...parts.map((along) => along[i] ?? 0), ...responses[i]]),
    );
    return coefficients;
  }

  /** Gives each mode the pressure that goes with its coefficient, for the next step to start from. */
  #keepPressures({ modes, coefficients }: Expansion, departures: Vectors): void {
    const { unknowns, samples } = this.#ensemble;
    const pressureOf = (vector: Float64Array): Float64Array => unknowns.view(vector, unknowns.flow.pressure);
    // A coefficient that is round-off is not free of the others, and would count their pressures again.
    const noise = Math.max(1e-280, NOISE.ofLeader * NOISE.ofLeader * this.#ensemble.energies[0]);
    coefficients.forEach((values, i) => {
      const variance = samples.product(values, values);
      const slopes = this.#chaos.variables.map((variable) =>
        variance > noise ? samples.product(variable, values) / variance : 0,
      );
      blend(pressureOf(modes[i]), departures.map(pressureOf), slopes);
    });
  }
}
