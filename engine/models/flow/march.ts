// A steady state by following the flow in time, so that it is one that the flow would really come to.
import type { Statement } from "../../equation/statement.ts";
import { fieldsIn, partsOf, type Expression } from "../../field/expression.ts";
import { largestDifference, largestSize } from "../../field/reduce.ts";
import { showNumber } from "../../field/show.ts";
import { flatten } from "../../field/tensor.ts";
import { descendants } from "../../field/walk.ts";
import { SolveError } from "../../simulation/failures.ts";
import type { Instance } from "../../simulation/instance.ts";
import { copyValues, yardstick, type Job } from "../../simulation/iterate.ts";
import { faceSites } from "./fits.ts";
import { Flow, momentumOf } from "./flow.ts";
import { scalesOf } from "./scales.ts";

/** The fields are compared after each so many steps. */
const WINDOW = 25;
const TOLERANCE = 1e-6;
/** In windows: how long to wait for the changes to fall, beyond twice as long as they have been falling. */
const PATIENCE = 200;
const MOST_WINDOWS = 40_000;

/** The largest parts of some statements that change with time, and not with any field. */
export function schedulesOf(statements: readonly Statement[]): Expression[] {
  const roots = statements.flatMap(({ terms, conditions }) => [
    ...terms.flatMap((term) => term.expressions),
    ...[...conditions.values()].flatMap(({ values }) => values),
  ]);
  const isGiven = (part: Expression): boolean => fieldsIn([part]).length === 0;
  const tops = descendants(roots, (part) => (isGiven(part) ? [] : part.args)).filter(isGiven);
  return tops.filter((part) => partsOf([part]).some((inner) => inner.is("time")));
}

/** Whether those parts would still read the same at much later times. */
function haveEnded(instance: Instance, schedules: readonly Expression[], tolerance: number): boolean {
  return instance.use(({ store, reader, space }) => {
    const { clock } = store.state;
    const read = (): Float64Array[] =>
      faceSites.flatMap((site) =>
        schedules.flatMap((part) => flatten(reader.read(part, site)).map((node) => space.evaluator.copy(node, site))),
      );
    const now = read();
    const same = [Math.SQRT2, 1e3 * Math.PI, 1e9 * Math.E].every((factor) => {
      store.setClock({ ...clock, times: [factor * (1 + clock.times[0]), 0, 0] });
      return read().every(
        (later, i) => largestDifference(later, now[i]) <= tolerance * Math.max(1, largestSize(later)),
      );
    });
    store.setClock(clock);
    return same;
  });
}

/** Takes steps until what the fields have yet to change is within the tolerance, or throws. */
export function* march(instance: Instance, takeStep: () => void, tolerance: number = TOLERANCE): Job {
  const { field: velocity, equation } = momentumOf(instance);
  const others = instance.groups
    .flat()
    .map(({ field }) => field)
    .filter((field) => field !== velocity && field !== equation.pressure);
  const schedules = schedulesOf(instance.groups.flat());
  const snapshot = (): Float64Array[][] => [copyValues(instance, [velocity]), copyValues(instance, others)];
  const start = snapshot();
  let [before, peak] = [start, 0];
  let [lastRate, lastStirring, leastAt, rising, calm] = [Infinity, Infinity, 0, 0, 0];
  /** The least rates of change so far, of the velocity and of the rest. */
  const least = [Infinity, Infinity];
  for (let window = 1; window <= Math.min(MOST_WINDOWS, PATIENCE + 2 * leastAt); window++) {
    const [begun] = instance.state.clock.times;
    for (let step = 0; step < WINDOW; step++) takeStep();
    const [after, [time]] = [snapshot(), instance.state.clock.times];
    const { speed, noise } = instance.use((workspace) => Flow.of(instance, workspace).part(scalesOf));
    peak = Math.max(peak, speed);
    const stirred = Math.max(...after[0].map((values, i) => largestDifference(values, before[0][i])));
    const carried = Math.max(
      0,
      ...after[1].map((values, i) => largestDifference(values, before[1][i]) / yardstick(values, start[1][i])),
    );
    const change = Math.max(stirred / Math.max(speed, 1e-3 * peak, noise) || 0, carried);
    // What is still to come is the sum of a geometric series.
    const rate = change / (time - begun);
    const ratio = Math.min(0.999, rate / lastRate || 0);
    calm = change <= tolerance * (1 - ratio) ? calm + 1 : 0;
    if (calm >= 3 && haveEnded(instance, schedules, tolerance)) return;
    // A disturbance that grows without a pause is on its way to another state, so the wait begins again.
    rising = stirred / (time - begun) > 1.001 * lastStirring ? rising + 1 : 0;
    lastStirring = stirred / (time - begun);
    [lastStirring, carried / (time - begun)].forEach((own, k) => {
      if (own < 0.9 * least[k] || rising >= PATIENCE / 4) [least[k], leastAt] = [own, window];
    });
    [before, lastRate] = [after, rate];
    yield { done: Math.min(1, Math.max(0, Math.log(change) / Math.log(tolerance))), label: `t = ${showNumber(time)}` };
  }
  const { times, steps } = instance.state.clock;
  throw new SolveError(
    `The flow found no steady state: it was still changing at t = ${showNumber(times[0])}, after ${steps} steps.\n` +
      "It may shed vortices or be driven in time. Run it for a set time with :until or :steps.",
  );
}
