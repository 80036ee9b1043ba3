// The first half of a step. With the random variables Z held fixed, each sample is mean + Σ Zₘ·departureₘ, and the deterministic
// step is asked to hold for the mean and for the part along each Zₘ.
import { combine, copy, multiply } from "../../linalg/vectors.ts";
import type { ProjectionForm } from "../flow/projection.ts";
import { CarriedStage } from "./carried-stage.ts";
import { degreeOf, degreeOfTerm, leansUpwind } from "./degree.ts";
import type { Fastest } from "./fastest.ts";
import { MomentumStage } from "./momentum-stage.ts";
import { pairOf, Quadratic, type Chaos, type Point } from "./quadratic.ts";
import { addBlend, blend, Shelf, type Vectors } from "./span.ts";
import type { Stage } from "./stage.ts";
import type { Unknowns } from "./unknowns.ts";

/** The departures from the mean, one along each random variable. */
export interface Departures {
  /** Extrapolated to the step's end. */
  readonly guesses: Vectors;
  /** What the earlier levels add to each one's rate of gain, per unit of content. */
  readonly pasts: Vectors;
}

export class Sweep {
  /** The gains of the last pass of each stage. */
  readonly gains: Quadratic;
  /** The content of each control volume at a value of 1. */
  readonly #capacities: Float64Array;
  /** Their reciprocals, or zero where a value is given. */
  readonly #rates: Float64Array;
  readonly #unknowns: Unknowns;
  readonly #fastest: Fastest;
  readonly #momentum: MomentumStage;
  readonly #stages: readonly Stage[];
  readonly #quadratic: ReadonlySet<Stage>;
  readonly #shelves: readonly Shelf[];
  readonly #work: Record<"mean" | "guess" | "direction" | "gain", Float64Array>;

  constructor(unknowns: Unknowns, fastest: Fastest, form: ProjectionForm) {
    const { flow, fields, length } = unknowns;
    const { arena } = flow.space;
    [this.#unknowns, this.#fastest] = [unknowns, fastest];
    this.#momentum = new MomentumStage(unknowns, form);
    this.#stages = flow.instance.groups.map((group) =>
      group.includes(flow.statement) ? this.#momentum : new CarriedStage(unknowns, group),
    );
    const isQuadratic = ({ statements }: Stage): boolean =>
      statements.every(
        ({ terms, conditions, faces }) =>
          terms.every((term) => !leansUpwind(term) && degreeOfTerm(term, fields) <= 2) &&
          (faces ?? [...conditions.values()].every(({ values }) => values.every((v) => degreeOf(v, fields) === 0))),
      );
    this.#quadratic = new Set(this.#stages.filter(isQuadratic));
    [this.gains, this.#capacities, this.#rates] = [new Quadratic(arena, length), unknowns.vector(), unknowns.vector()];
    this.#shelves = [0, 1].map(() => new Shelf(arena, length));
    const [mean, guess, direction, gain] = new Shelf(arena, length).take(4);
    this.#work = { mean, guess, direction, gain };
  }

  /** Takes the flow's fields to the step's end, and gives the departures there. */
  solve(chaos: Chaos, given: Departures, afresh: boolean): Float64Array[] {
    const departures = this.#shelves[0].take(given.guesses.length);
    departures.forEach((departure, m) => copy(departure, given.guesses[m]));
    this.#momentum.load();
    for (const stage of this.#stages) {
      stage.weigh(this.#capacities);
      const passes = this.#fastest.read(departures, chaos.variables, () => stage.passes());
      if (afresh && stage.findPressure) {
        const gains = this.#measure(stage, chaos, departures, given, false);
        stage.findPressure(this.#meanGain(chaos, 0), departures, gains);
      }
      passes.forEach((share, pass) => {
        const gains = this.#measure(stage, chaos, departures, given, pass > 0);
        departures.forEach((departure, m) => stage.move(departure, gains[m], share));
        stage.moveMean(this.#meanGain(chaos, 1), share);
      });
      stage.finish(departures);
    }
    const [rates, capacities, { weighed }] = [this.#rates, this.#capacities, this.#unknowns];
    for (let i = 0; i < weighed; i++) rates[i] = capacities[i] === 0 ? 0 : 1 / capacities[i];
    return departures;
  }

  /** Turns a gain into a rate of change, in place. */
  toRate(gain: Float64Array): void {
    multiply(gain, gain, this.#rates);
  }

  /** Makes the vector whose plain product with a gain is that gain's rate of change along a mode. */
  test(mode: Float64Array, result: Float64Array): void {
    multiply(result, mode, this.#unknowns.weights);
    this.toRate(result);
  }

  /** The gain that a change uses up, in all the equations. */
  cost(change: Float64Array, result: Float64Array): void {
    for (const stage of this.#stages) stage.cost(change, result);
  }

  /** Fits a stage's gain, and gives its part along each variable. A `later` pass is still carried by the first one's velocity. */
  #measure(stage: Stage, chaos: Chaos, departures: Vectors, { guesses, pasts }: Departures, later: boolean): Vectors {
    const { mean, guess, direction } = this.#work;
    const place = (base: Float64Array, shapes: Vectors, [[m, a] = [0, 0], second]: Point): void => {
      if (!second) return this.#unknowns.load(base, a, shapes[m]);
      combine(direction, a, shapes[m], second[1], shapes[second[0]]);
      this.#unknowns.load(base, 1, direction);
    };
    this.#unknowns.save(mean);
    if (!later) copy(guess, mean);
    try {
      this.gains.fit(chaos, stage.span, this.#quadratic.has(stage), (point, gain) => {
        const carriedApart = later && stage.carry !== undefined;
        place(carriedApart ? guess : mean, carriedApart ? guesses : departures, point);
        stage.carry?.();
        if (carriedApart) place(mean, departures, point);
        stage.measure(gain);
      });
    } finally {
      this.#unknowns.load(mean);
    }
    const own = (vector: Float64Array): Float64Array => vector.subarray(...stage.span);
    const terms = this.gains.quadratic.map(own);
    const gains = this.#shelves[1].take(departures.length);
    gains.map(own).forEach((gain, m) => {
      multiply(gain, own(this.#capacities), own(pasts[m]));
      addBlend(gain, [own(this.gains.linear[m]), ...terms], [1, ...chaos.thirdMoments[m]]);
    });
    return gains;
  }

  /** What the departures add to the mean's gain, with so many times its own. */
  #meanGain({ variables }: Chaos, own: number): Float64Array {
    const squares = variables.map((_, m) => this.gains.quadratic[pairOf(m, m)]);
    blend(this.#work.gain, [this.gains.constant, ...squares], [own, ...squares.map(() => 1)]);
    return this.#work.gain;
  }
}
