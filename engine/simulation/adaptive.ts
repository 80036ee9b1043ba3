// Steps under error control. The error is the difference between one whole step and two halves (Hairer, Nørsett and Wanner, II.4).
import type { Field } from "../field/expression.ts";
import { largestDifference, rangeOf } from "../field/reduce.ts";
import { showNumber } from "../field/show.ts";
import { calculate } from "../kernels/operators.ts";
import { EngineError } from "../kernels/errors.ts";
import { SolveError } from "./failures.ts";
import type { Instance } from "./instance.ts";
import { copyValues, unknownsOf } from "./iterate.ts";
import { copyState } from "./state.ts";
import { step, stepTowards, type StepPlan } from "./stepping.ts";

type Range = readonly [number, number];

function widen([low, high]: Range, arrays: readonly Float64Array[]): Range {
  const ranges = arrays.map(rangeOf);
  return [Math.min(low, ...ranges.map((range) => range[0])), Math.max(high, ...ranges.map((range) => range[1]))];
}

function distance(a: readonly Float64Array[], b: readonly Float64Array[]): number {
  return Math.max(...a.map((values, i) => largestDifference(values, b[i])));
}

/** One field's error as a share of the range that it covers. That range is widened by any try whose two answers roughly agree. */
function relativeError(
  instance: Instance,
  field: Field,
  start: Float64Array[],
  whole: Float64Array[],
  halves: Float64Array[],
): number {
  const { ranges } = instance.state;
  const error = distance(whole, halves);
  const known = widen(ranges.get(field) ?? [Infinity, -Infinity], start);
  const [low, high] = widen(known, halves);
  const credible = error <= 2 * Math.min(distance(whole, start), distance(halves, start));
  ranges.set(field, credible ? [low, high] : known);
  return error === 0 ? 0 : error / Math.max(high - low, 1e-9 * Math.max(-low, high));
}

const MOST_TRIES = 60;

/** Takes one step whose error is within `tolerance`, no further than `until`. `first` is the length to try if none is known. */
export function adaptiveStep(
  instance: Instance,
  plan: StepPlan,
  tolerance: number,
  first: number,
  until: number,
): void {
  const fields = unknownsOf(plan.plans);
  const secondOrder = instance.scenario.options.timeScheme === "bdf2" && plan.plans[0]?.mode === "step";
  const valuesNow = (): Float64Array[][] => fields.map((field) => copyValues(instance, [field]));
  instance.use(({ store }) => {
    const saved = copyState(store.state);
    const now = saved.clock.times[0];
    const start = valuesNow();
    let wanted = saved.clock.nextDt || first;
    let failure: EngineError | undefined;
    for (let tries = 0; tries < MOST_TRIES && now + wanted / 2 > now; tries++) {
      const { dt, landing } = stepTowards(now, wanted, until);
      let error = Infinity;
      try {
        step(instance, plan, dt, landing);
        const whole = valuesNow();
        store.restore(saved);
        step(instance, plan, dt / 2);
        step(instance, plan, dt / 2, landing);
        const halves = valuesNow();
        error =
          Math.max(0, ...fields.map((field, i) => relativeError(instance, field, start[i], whole[i], halves[i]))) /
          tolerance;
      } catch (thrown) {
        if (!(thrown instanceof SolveError)) {
          store.restore(saved);
          throw thrown;
        }
        failure ??= thrown;
      }
      const factor = Math.min(
        secondOrder ? 2 : 4,
        Math.max(0.2, 0.9 * calculate("power", error, secondOrder ? -1 / 3 : -1 / 2)),
      );
      if (error <= 1) {
        // A step that was cut short to land says little about how long the next may be.
        const nextDt = dt < wanted && factor > 1 ? Math.max(wanted, dt * factor) : dt * factor;
        store.setClock({ ...store.state.clock, steps: saved.clock.steps + 1, nextDt });
        store.state.undoClock = undefined;
        return;
      }
      store.restore(saved);
      wanted = dt * factor;
    }
    throw (
      failure ??
      new SolveError(
        `No step from t = ${showNumber(now)} is short enough to meet the tolerance, even at :dt ${showNumber(wanted)}. ` +
          "The solution may be blowing up there.",
      )
    );
  });
}
