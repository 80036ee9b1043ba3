// The length of a flow's steps when none is given, and the watch for steps that have become unstable.
import type { Statement } from "../../equation/statement.ts";
import type { Field } from "../../field/expression.ts";
import { Pace, type Node, type Variable } from "../../field/graph/node.ts";
import type { Profile } from "../../field/reader.ts";
import { showNumber } from "../../field/show.ts";
import { remember } from "../../field/walk.ts";
import { combine } from "../../linalg/vectors.ts";
import { describeMoment, SolveError } from "../../simulation/failures.ts";
import type { Flow } from "./flow.ts";
import { scalesOf } from "./scales.ts";
import { largestOf, rangeOfNode, rootMeanSquare } from "./sizes.ts";
import { stabilityOf } from "./stability.ts";

/** How far a step may end from where the last two pointed, against the size of the field. An oscillation then has 200 steps. */
const SURPRISE = 1e-3;
/** A step with so many times that is taken again, shorter. */
const REJECTED = 30;
/** A step is lengthened by this factor or not at all, so that matrices are seldom made again. */
const GROWTH = 1.25;
/** The angle through which an inertial or internal wave may turn in one step. */
const TURN = 0.25;
/** So many steps on end with this surprise, over which the flow grows by this factor, are taken for an instability. */
const UNSTABLE = { surprise: 0.1, steps: 20, growth: 20 };

/** The fields that have a time derivative, but for the velocity. */
export function transientFields(groups: readonly (readonly Statement[])[]): Field[] {
  const others = groups.flat().filter(({ faces, terms }) => !faces && terms.some((term) => term.name === "ddt"));
  return others.map(({ field }) => field);
}

export class StepControl {
  readonly #flow: Flow;
  /** This step's length over the last one's. */
  readonly #ratio: Variable;
  readonly #squaredFrequencies: Node[];
  readonly #misses = new Map<Field, Node[]>();
  /** Whether the force follows a field, and so may make a step unstable at any Courant number. */
  readonly reacts: boolean;

  constructor(flow: Flow) {
    const { space } = (this.#flow = flow);
    const { graph } = space;
    this.#ratio = graph.variable(undefined, Pace.eachStep, 0);
    this.reacts = flow.force("inner").some((part) => part.pace >= Pace.eachSweep);
    this.#squaredFrequencies = [flow.layering(), graph.multiply(flow.turning(), flow.turning())];
  }

  /** Begins the step in hand from values that are extrapolated from the last two. */
  extrapolate(fields: readonly Field[]): void {
    const { space, instance, workspace } = this.#flow;
    const { dt, previousDt } = instance.state.clock;
    const ratio = previousDt > 0 ? dt / previousDt : 0;
    space.graph.touch(this.#ratio, ratio);
    for (const field of fields) {
      const [old, older] = [1, 2].map((level) => workspace.store.arrays(field, level));
      if (instance.scenario.options.timeScheme !== "bdf2" || ratio === 0) continue;
      workspace.store.variables(field).forEach((variable, i) => {
        combine(variable.column as Float64Array, 1 + ratio, old[i], -ratio, older[i]);
        space.graph.touch(variable);
      });
    }
  }

  /** A step so short that nothing yet known about the flow can change much in it. */
  safeStep(): number {
    const { spacing, speed, force, viscosity } = this.#flow.part(scalesOf);
    const least = Math.min(
      (spacing * spacing) / viscosity,
      spacing / speed,
      Math.sqrt(spacing / force),
      1 / this.#frequency(),
    );
    return least < Infinity ? 0.1 * least : 1e-3;
  }

  /** The longest step at the present state, for a Courant number of at most `courant`. */
  longestStep(courant: number): number {
    const flow = this.#flow;
    const { length, viscosity } = flow.part(scalesOf);
    return Math.min(
      courant / flow.part(stabilityOf).rate,
      TURN / this.#frequency(),
      (0.02 * length * length) / viscosity,
      1e9 * this.safeStep(),
    );
  }

  /** How far the step just solved ended from the guess, as a share of the field's size: the most of any field. */
  surprise(scalars: readonly Field[]): number {
    const flow = this.#flow;
    const { space, instance, equation } = flow;
    if (instance.state.clock.previousDt === 0) return 0;
    const miss = (field: Field): number => rootMeanSquare(space, this.#missesOf(field));
    const { speed, noise } = flow.part(scalesOf);
    const ofFlow = miss(equation.faces) / Math.max(rootMeanSquare(space, [flow.faces()[0]]), 0.1 * speed, noise) || 0;
    return Math.max(ofFlow, ...scalars.map((field) => miss(field) / this.#spread(field) || 0));
  }

  /** Whether a step with this surprise should be taken again, shorter. */
  rejects(surprise: number): boolean {
    return surprise > REJECTED * SURPRISE && this.#flow.instance.state.clock.dt > this.safeStep();
  }

  /** The step to take after one that was meant to be `meant` long, and had this surprise. */
  nextStep(meant: number, surprise: number): number {
    const { dt, previousDt, times } = this.#flow.instance.state.clock;
    if (previousDt === 0) return meant;
    const wanted = dt * Math.sqrt(SURPRISE / surprise);
    if (wanted >= meant) return wanted > GROWTH * meant ? GROWTH * meant : meant;
    // A force that is noise surprises a step of any length, so there is a least one.
    return Math.max(0.9 * wanted, meant / 2, Math.min(meant, 0.01 * this.safeStep(), 1e-4 * times[0]));
  }

  /** Refuses to go on once the fields have grown for long in a way that the steps do not follow. */
  watch(scalars: readonly Field[], surprise: number): void {
    const flow = this.#flow;
    const { store } = flow.workspace;
    const { clock } = store.state;
    let swings: [number, number] = [0, 1];
    if (surprise > UNSTABLE.surprise) {
      const sizeAt = (field: Field, level: number): number => rootMeanSquare(flow.space, store.variables(field, level));
      const growths = [flow.equation.faces, ...scalars].map((field) => sizeAt(field, 0) / sizeAt(field, 1) || 1);
      const most = growths.reduce((a, b) => (Math.max(a, 1 / a) > Math.max(b, 1 / b) ? a : b));
      swings = [clock.swings[0] + 1, clock.swings[1] * Math.min(most, 10)];
    }
    store.setClock({ ...clock, swings });
    if (swings[0] < UNSTABLE.steps || swings[1] < UNSTABLE.growth) return;
    throw new SolveError(
      `The step is too large to be stable ${describeMoment(clock, false)}: at :dt ${showNumber(clock.dt)} the fields swing ever wider.\n` +
        "A force or a term that is taken explicitly changes too fast. Use a shorter :dt, or leave :dt out.",
    );
  }

  #frequency(): number {
    return Math.sqrt(Math.max(0, ...this.#squaredFrequencies.map((node) => largestOf(this.#flow.space, node))));
  }

  /** By how much each component differs from where the last two steps pointed. */
  #missesOf(field: Field): Node[] {
    return remember(this.#misses, field, () => {
      const { space, workspace } = this.#flow;
      const { graph } = space;
      const [now, old, older] = [0, 1, 2].map((level) => workspace.store.variables(field, level));
      const misses = now.map((value, i) =>
        graph.subtract(graph.subtract(value, old[i]), graph.multiply(this.#ratio, graph.subtract(old[i], older[i]))),
      );
      return field.form.onFaces ? misses.slice(0, 1) : misses;
    });
  }

  /** The range of a field's values, those on its walls too. If it is nearly level, a share of that level. */
  #spread(field: Field): number {
    const { space, workspace } = this.#flow;
    const profiles = [workspace.reader.profiles(field)].flat() as Profile[];
    const ends = profiles
      .flatMap((profile) => [...rangeOfNode(space, profile.cell), ...rangeOfNode(space, profile.wall())])
      .filter(Number.isFinite);
    const [low, high] = [Math.min(...ends), Math.max(...ends)];
    return Math.max(high - low, 0.1 * Math.max(-low, high));
  }
}

/** The one `StepControl` of a flow, for `Flow.part`. */
export const controlOf = (flow: Flow): StepControl => new StepControl(flow);
