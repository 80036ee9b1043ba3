// Sweeping over and over until the equations hold.
import type { Field } from "../field/expression.ts";
import { largestDifference, rangeOf } from "../field/reduce.ts";
import { showNumber } from "../field/show.ts";
import { EngineError } from "../kernels/errors.ts";
import { counted } from "../lisp/errors.ts";
import { Anderson } from "./anderson.ts";
import { describeMoment, describeSystem, SolveError } from "./failures.ts";
import type { Instance } from "./instance.ts";
import { isRounding, sweep, type SweepPlan, type SweepResult } from "./sweep.ts";
import type { System } from "./system.ts";

/** How far a long job has come, from 0 to 1. */
export interface Progress {
  readonly done: number;
  readonly label: string;
}

/** Work that pauses now and then, so that its caller can show progress or stop it. */
export type Job<T = void> = Generator<Progress, T, unknown>;

/** Runs a job to its end. */
export function finish<T>(job: Job<T>): T {
  for (;;) {
    const step = job.next();
    if (step.done) return step.value;
  }
}

/** The fields that the plans solve for. */
export function unknownsOf(plans: readonly SweepPlan[]): Field[] {
  return plans.flatMap((plan) => plan.statements.map((statement) => statement.field));
}

/** A copy of each component of the fields. */
export function copyValues(instance: Instance, fields: readonly Field[]): Float64Array[] {
  return instance.use(({ store }) => fields.flatMap((field) => store.arrays(field).map((array) => array.slice())));
}

/** What a change in a field is measured against: its spread over the mesh, or how far it has come, and at least its rounding. */
export function yardstick(values: Float64Array, start: Float64Array): number {
  const [low, high] = rangeOf(values);
  return Math.max(high - low, largestDifference(values, start), 1e-5 * Math.max(-low, high)) || 1;
}

export interface IterationOptions {
  /** By how much each residual must fall. Without it, sweeps go on until the fields stop changing. */
  readonly tolerance?: number;
  readonly most: number;
  /** Whether to mix the latest sweeps when they converge slowly or not at all. */
  readonly accelerate: boolean;
  /** The share of each sweep's change to keep. */
  readonly damping?: number;
  /** Whether this is the last way to be tried, so that a limiter which never quite settles is put up with. */
  readonly last?: boolean;
}

/** The change, against `yardstick`, below which the fields have stopped. */
const STILL = 1e-10;

/** Whether changes that shrink by `ratio` each time are over. What is still to come is the sum of a geometric series. */
export function hasStopped(change: number, ratio: number): boolean {
  return change <= STILL * (1 - Math.min(0.999, ratio));
}

/** A limiter may switch to and fro for ever. Totals are kept all the same, so a residual this small is then enough. */
const CHATTER = 1e-4;

export function hasLimiter({ statements }: SweepPlan): boolean {
  return statements.some(({ terms }) => terms.some((term) => term.definition.iterated));
}

/** Sweeps until the equations hold, or throws a `SolveError`. */
export function* iterate(instance: Instance, plans: readonly SweepPlan[], options: IterationOptions): Job {
  const { tolerance, most, accelerate, damping = 1 } = options;
  const fields = unknownsOf(plans);
  const start = copyValues(instance, fields);
  const largest = plans.map((): number[] => []);
  const { cells, cellDimension } = instance.scenario.mesh.geometry;
  // A front that moves one cell a sweep may have to cross the mesh before the changes begin to fall.
  const patience = 60 + (cellDimension === 1 ? cells.count : 2 * Math.sqrt(cells.count));
  let anderson: Anderson | undefined;
  let units: number[] = [];
  let before = start;
  let [lastChange, least, leastAt] = [Infinity, Infinity, 0];
  let worst = { label: "", fall: 1 };

  for (let round = 0; ; round++) {
    worst = { label: worst.label, fall: 0 };
    const results = plans.map((plan, p): SweepResult => {
      const satisfied = (residuals: readonly number[], system: System): boolean => {
        const falls = residuals.map((residual, row) => {
          largest[p][row] = Math.max(largest[p][row] ?? 0, residual);
          // Without a tolerance, a residual at round-off still gets its solve as long as that shrinks the change.
          const spent = (tolerance !== undefined || round > leastAt + 1) && round > 0;
          return residual === 0 || (spent && isRounding(system, row, residual)) ? 0 : residual / largest[p][row];
        });
        const fall = Math.max(...falls);
        if (fall > worst.fall) worst = { label: system.label, fall };
        return fall <= (tolerance ?? 0) || round === most;
      };
      return sweep(instance, plan, { satisfied, cautious: plan.exact });
    });
    if (worst.fall <= (tolerance ?? 0) && results.every(({ solved }) => !solved)) return;
    if (round === most || round > leastAt + patience) {
      if (options.last && worst.fall <= CHATTER && plans.some(hasLimiter)) {
        const subject = describeSystem(worst.label);
        instance.notes.add(`${subject} has a limiter that does not quite settle. Its residual fell below ${CHATTER}.`);
        return;
      }
      throw new SolveError(
        `${describeSystem(worst.label)} did not converge ${describeMoment(instance.state.clock, plans[0].mode !== "step")}: ` +
          `after ${counted(round, "sweep")} the residual was ${showNumber(worst.fall)} of its largest size.\n` +
          "Try :method :newton, coupled equations, a :relaxation below 1, more :sweeps, a shorter :dt or a closer initial value.",
      );
    }

    let after = copyValues(instance, fields);
    const scales = after.map((values, i) => yardstick(values, start[i]));
    const change = Math.max(...after.map((values, i) => largestDifference(values, before[i]) / scales[i]));
    const ratio = round === 0 ? 0 : change / lastChange;
    if (tolerance === undefined && hasStopped(change, ratio)) return;
    if (change < 0.9 * least) [least, leastAt] = [change, round];
    lastChange = change;

    if (accelerate && !anderson && round >= 3 && ratio > 0.4) [anderson, units] = [new Anderson(), scales];
    if (anderson || damping < 1) {
      const size = cells.count;
      const [result, steps] = [new Float64Array(size * after.length), new Float64Array(size * after.length)];
      after.forEach((values, i) =>
        values.forEach((value, cell) => {
          const step = value - before[i][cell];
          result[i * size + cell] = value - (1 - damping) * step;
          steps[i * size + cell] = step / units[i];
        }),
      );
      const mixed = anderson?.next(result, steps) ?? result;
      after = after.map((_, i) => mixed.subarray(i * size, (i + 1) * size));
      const remaining = [...after];
      instance.use(({ store }) =>
        fields.forEach((field) => store.set(field, remaining.splice(0, store.variables(field).length))),
      );
    }
    before = after;
    yield { done: Math.min(1, Math.max(0, Math.log(least) / Math.log(STILL))), label: `sweep ${round + 1}` };
  }
}

/** Tries each way of converging in turn, from the same values, and throws the first one's error if all fail. */
export function* firstThatConverges(
  instance: Instance,
  fields: readonly Field[],
  attempts: readonly (() => Job)[],
): Job {
  const start = fields.map((field) => copyValues(instance, [field]));
  let failure: unknown;
  for (const attempt of attempts) {
    try {
      return yield* attempt();
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      failure ??= error;
      instance.use(({ store }) => fields.forEach((field, i) => store.set(field, start[i])));
    }
  }
  throw failure;
}
