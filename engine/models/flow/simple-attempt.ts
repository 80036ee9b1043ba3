import { valueAt } from "../../field/graph/evaluator.ts";
import type { Variable } from "../../field/graph/node.ts";
import { Anderson } from "../../simulation/anderson.ts";
import type { Instance } from "../../simulation/instance.ts";
import { unknownsOf } from "../../simulation/iterate.ts";
import { sweepPlans } from "../../simulation/stepping.ts";
import { prepare, sweep, type SweepPlan } from "../../simulation/sweep.ts";
import { Flow } from "./flow.ts";
import { scalesOf, splitCompanions } from "./scales.ts";
import { Simple } from "./simple.ts";
import { rangeOfNode, rootMeanSquare } from "./sizes.ts";

/** So many iterations are mixed as one, since mixing costs more than an iteration does. */
const BATCH = 4;
/** Mixing assumes a linear map, so it waits until the residual has fallen to this share of its peak. */
const NEARLY_LINEAR = 0.03;

/** A field that is not relaxed is taken to answer as one would whose relaxation held it back by this share. */
const UNRELAXED = 0.1;

const settling = (flow: Flow): Simple => new Simple(flow, "steady");

/** SIMPLE's iterations at one relaxation, mixed by Anderson's method. No batch counts on the workspace of the last. */
export class Attempt {
  iterations = 0;
  residual = Infinity;
  readonly #instance: Instance;
  readonly #relaxation: number;
  readonly #plans: readonly SweepPlan[];
  #anderson: Anderson | undefined;
  #weighed: { simple: Simple; lags: Float64Array } | undefined;
  #peak = { speed: 0, residual: 0 };
  #least = Infinity;

  constructor(instance: Instance, relaxation: number) {
    [this.#instance, this.#relaxation] = [instance, relaxation];
    // Relaxation would let the total of a sealed field drift.
    const plans = sweepPlans(instance, splitCompanions(instance.groups).active, "steady");
    this.#plans = instance.use((workspace) =>
      plans.map((plan) => ({
        ...plan,
        rough: true,
        ...(!prepare(workspace, plan).floats() && { relaxed: true, relaxation }),
      })),
    );
  }

  /** Takes a batch of iterations, or as many as lead to a residual that is `enough` or is not finite. */
  advance(enough: number, most: number): void {
    this.#instance.use((workspace) => {
      const flow = Flow.of(this.#instance, workspace);
      const simple = flow.part(settling);
      if (this.iterations === 0) simple.bear();
      const before = this.#anderson && pack(this.#unknowns(flow));
      for (let k = 0; k < BATCH; k++, this.iterations++) {
        flow.impose();
        for (const plan of this.#plans) sweep(this.#instance, plan);
        this.#measure(flow, simple);
        if (!(this.residual > enough && this.residual < Infinity) || this.iterations >= most) return;
        if (k === 0 || !this.#anderson) this.#linearise(flow, simple);
        if (!simple.improve()) return void (this.residual = NaN);
      }
      if (before) this.#mix(flow, before);
      if (this.#anderson && this.residual > 30 * this.#least) [this.#anderson, this.#least] = [undefined, Infinity];
      else if (this.residual < NEARLY_LINEAR * this.#peak.residual && this.iterations > 10)
        this.#anderson ??= new Anderson();
      if (this.#anderson) this.#least = Math.min(this.#least, this.residual);
    });
  }

  #measure(flow: Flow, simple: Simple): void {
    const { space, equation, projector } = flow;
    const scales = flow.part(scalesOf);
    const { speed: now, force, length } = scales;
    this.#peak.speed = Math.max(this.#peak.speed, now);
    const speed = Math.max(now, 1e-3 * this.#peak.speed, scales.noise);
    const unexplained = simple.measure();
    if (!Number.isFinite(unexplained) && this.iterations === 0) flow.checkForce();
    this.residual = unexplained && unexplained / (Math.max(scales.acceleration(speed), 1e-5 * force) || unexplained);
    // At rest there is no speed to judge a residual by.
    if (this.iterations > 1) this.#peak.residual = Math.max(this.#peak.residual, this.residual);
    this.#instance.recordResidual(equation.field.form.name, this.residual);
    if (this.iterations === 0) return;
    const divergence = rootMeanSquare(space, [space.graph.divide(projector.imbalance, space.volume())]);
    this.#instance.recordResidual(equation.pressure.form.name, divergence && (divergence * length) / speed);
  }

  /** The pressure's matrix is costly, so it is kept while it is roughly right. */
  #linearise({ space, workspace }: Flow, simple: Simple): void {
    const delays = (simple.delay.column as Float64Array).fill(0);
    const volumes = space.evaluator.column(space.volume());
    for (const plan of this.#plans) {
      const { diagonal } = workspace.system(plan).matrix()[0][0];
      const share = (1 - this.#relaxation) * (plan.relaxed ? 1 : UNRELAXED);
      for (let cell = 0; cell < delays.length; cell++)
        delays[cell] = Math.max(delays[cell], valueAt(volumes, cell) / (share * Math.abs(valueAt(diagonal, cell))));
    }
    space.graph.touch(simple.delay);
    simple.linearise(this.#relaxation);
    if (this.#weighed && this.#weighed.simple !== simple) {
      simple.weigh(this.#weighed.lags);
      this.#weighed.simple = simple;
    }
    const [low, high] = rangeOfNode(space, space.graph.divide(simple.lag, simple.weights));
    if (this.#weighed && low > 0.5 && high < 1.5) return;
    this.#weighed = { simple, lags: space.evaluator.copy(simple.lag, "cell") };
    simple.weigh(this.#weighed.lags);
  }

  #unknowns(flow: Flow): Variable[] {
    const others = unknownsOf(this.#plans).flatMap((field) => flow.workspace.store.variables(field));
    return [...flow.cells(), ...flow.faces(), flow.pressure, ...others];
  }

  #mix(flow: Flow, before: Float64Array): void {
    const { space, pressure } = flow;
    const unknowns = this.#unknowns(flow);
    const after = pack(unknowns);
    // Pressure follows the velocity, so it has no say. Another field's spread weighs as the flow's speed does.
    forEachPart(unknowns, (unknown, from, to, index) => {
      const [low, high] = index > space.axes.length + 2 ? rangeOfNode(space, unknown) : [0, this.#peak.speed];
      const weight = unknown === pressure || high === low ? 0 : 1 / (high - low);
      for (let i = from; i < to; i++) before[i] = weight * (after[i] - before[i]);
    });
    const mixed = this.#anderson?.next(after, before) ?? after;
    forEachPart(unknowns, (unknown, from, to) => {
      (unknown.column as Float64Array).set(mixed.subarray(from, to));
      space.graph.touch(unknown);
    });
  }
}

function forEachPart(
  variables: readonly Variable[],
  visit: (variable: Variable, from: number, to: number, index: number) => void,
): number {
  return variables.reduce((from, variable, index) => {
    const to = from + (variable.column as Float64Array).length;
    visit(variable, from, to, index);
    return to;
  }, 0);
}

function pack(variables: readonly Variable[]): Float64Array {
  const packed = new Float64Array(forEachPart(variables, () => {}));
  forEachPart(variables, (variable, from) => packed.set(variable.column as Float64Array, from));
  return packed;
}
