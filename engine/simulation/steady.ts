// Finding the steady state.
import { partsOf, type Field } from "../field/expression.ts";
import { largestDifference } from "../field/reduce.ts";
import { showNumber } from "../field/show.ts";
import { adaptiveStep } from "./adaptive.ts";
import { describeSystem, SolveError } from "./failures.ts";
import type { Instance } from "./instance.ts";
import { copyValues, firstThatConverges, hasStopped, iterate, unknownsOf, yardstick, type Job } from "./iterate.ts";
import { sweepPlans } from "./stepping.ts";
import { prepare, sweep } from "./sweep.ts";

const MOST_SWEEPS = 2000;

/** Whether one solve gives the steady state: a single linear system, with a solver that is not told to stop early. */
function isOneSolve(instance: Instance): boolean {
  const [plan, ...others] = sweepPlans(instance, instance.groups, "steady");
  const tolerance = instance.scenario.options.solver?.options.tolerance ?? 0;
  const holds = plan.statements.some(({ terms }) => terms.some((term) => term.name === "fixed-value"));
  return (
    others.length === 0 && tolerance <= 1e-8 && !holds && instance.use((workspace) => prepare(workspace, plan).linear)
  );
}

/** Below this many cells a linear solve is cheap enough to be checked and refined by a second. */
const REFINED_CELLS = 50_000;

function raise(instance: Instance, fields: readonly Field[]): void {
  const raised = (values: Float64Array): Float64Array => values.map((value) => 1.1 * value + 1);
  instance.use(({ store }) => fields.forEach((field) => store.set(field, store.arrays(field).map(raised))));
}

/** Solves the equations without their time derivatives: by sweeps, else by Newton's method on all at once, else by damped sweeps. */
function* solveDirectly(instance: Instance): Job {
  const { groups, scenario } = instance;
  const { method, sweeps, sweepTolerance: tolerance } = scenario.options;
  const plans = sweepPlans(instance, groups, "steady");
  if (scenario.mesh.cellCount >= REFINED_CELLS && isOneSolve(instance)) return void sweep(instance, plans[0]);

  // :sweeps limits a steady solve only beside a tolerance. Alone, it is a count for each step.
  const limited = tolerance !== undefined && sweeps !== undefined;
  const options = { tolerance, most: limited ? sweeps : MOST_SWEEPS, accelerate: method !== "newton" };
  const together = sweepPlans(instance, [groups.flat()], "steady", { exact: true, relaxation: 1 });
  const newton = (): Job => iterate(instance, together, { tolerance, most: 200, accelerate: false });
  const fallbacks = [
    newton,
    // The matrix may be singular only at the start, as that of a wall which radiates is at zero.
    () => (raise(instance, unknownsOf(plans)), newton()),
    () =>
      iterate(instance, sweepPlans(instance, groups, "steady", { exact: false }), {
        ...options,
        accelerate: false,
        damping: 0.3,
        last: tolerance === undefined,
      }),
  ];
  yield* firstThatConverges(instance, unknownsOf(plans), [
    () => iterate(instance, plans, options),
    ...(limited ? [] : fallbacks),
  ]);
}

function dependsOnTime({ groups }: Instance): boolean {
  const expressions = groups
    .flat()
    .flatMap(({ terms, conditions }) => [
      ...terms.flatMap((term) => term.expressions),
      ...[...conditions.values()].flatMap((condition) => condition.values),
    ]);
  return partsOf(expressions).some((part) => part.is("time"));
}

/** Whether the steady equations would still read the same at much later times. */
function staysSo(instance: Instance): boolean {
  return instance.use((workspace) => {
    const { store } = workspace;
    const { clock } = store.state;
    const system = prepare(workspace, sweepPlans(instance, [instance.groups.flat()], "steady")[0]);
    const now = system.measure();
    const same = [1e3 * Math.SQRT2, 1e15 * Math.PI].every((factor) => {
      store.setClock({ ...clock, times: [factor * (1 + clock.times[0]), 0, 0] });
      return system.measure().every((later, row) => later <= 2 * now[row] + 1e-12 * system.scale(row));
    });
    store.setClock(clock);
    return same;
  });
}

const MOST_STEPS = 2000;
/** Loose, since only the end of the path matters: it need only lead to the same state as the true one. */
const PATH_TOLERANCE = 0.01;

/** Follows the equations in time, in ever longer steps, so that what is conserved is kept and the state reached is a stable one. */
function* march(instance: Instance): Job {
  const plans = sweepPlans(instance, [instance.groups.flat()], "settle", { exact: true, relaxation: 1 });
  const fields = unknownsOf(plans);
  const start = copyValues(instance, fields);
  const [begun] = instance.state.clock.times;
  const forced = dependsOnTime(instance);
  let [before, change] = [start, Infinity];
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    adaptiveStep(instance, { plans }, PATH_TOLERANCE, instance.scenario.dt ?? 1, Infinity);
    const after = copyValues(instance, fields);
    const last = change;
    change = Math.max(...after.map((values, i) => largestDifference(values, before[i]) / yardstick(values, start[i])));
    before = after;
    const { times, nextDt } = instance.state.clock;
    // A small change proves nothing while it still grows with the step, or while the steps are short beside the time gone by.
    const stopped =
      change <= 1e-10 && (change < last / 2 || change === 0) && steps > 0 && nextDt >= (times[0] - begun) / 4;
    if (stopped && (!forced || staysSo(instance))) return;
    if (times[0] > 1e60) break;
    yield { done: Math.min(1, Math.max(0, -Math.log10(change) / 10)), label: `t = ${showNumber(times[0])}` };
  }
  const cause = forced
    ? "It depends on t, and may never settle."
    : "It may oscillate, or its sources and boundary fluxes may not balance.";
  const label = instance.use((workspace) => workspace.system(plans[0]).label);
  throw new SolveError(
    `${describeSystem(label)} found no steady state: it was still changing at t = ${showNumber(instance.state.clock.times[0])}. ` +
      `${cause}\nRun it for a set time with :until or :steps.`,
  );
}

/** Whether the steady state is unique, so that the way to it need not be followed. */
function hasOneSteadyState(instance: Instance): boolean {
  if (dependsOnTime(instance)) return false;
  const [whole] = sweepPlans(instance, [instance.groups.flat()], "steady", { relaxation: 1 });
  return instance.use((workspace) => {
    const system = prepare(workspace, whole);
    return instance.groups.flat().length === 1 && system.rows.length === 1 && system.linear && !system.floats();
  });
}

const MOST_REPEATS = 100_000;

/** Takes steps of a user's own algorithm until the fields stand still. */
function* repeat(instance: Instance, takeStep: () => void): Job {
  const { fields } = instance;
  const start = copyValues(instance, fields);
  // Each field's yardstick is the largest that it has had, since one that is only a correction dwindles to round-off.
  const largest = start.map(() => 0);
  let [before, change] = [start, Infinity];
  for (let steps = 0; steps < MOST_REPEATS; steps++) {
    takeStep();
    const after = copyValues(instance, fields);
    const last = change;
    change = Math.max(
      ...after.map((values, i) => {
        largest[i] = Math.max(largest[i], yardstick(values, start[i]));
        return largestDifference(values, before[i]) / largest[i];
      }),
    );
    if (hasStopped(change, steps === 0 ? 0 : change / last)) return;
    before = after;
    yield { done: Math.min(1, Math.max(0, -Math.log10(change) / 10)), label: `step ${steps + 1}` };
  }
  throw new SolveError(
    `The :algorithm found no steady state: the fields were still changing after ${MOST_REPEATS} steps.\n` +
      "Run it for a set time with :until or :steps.",
  );
}

/** Brings a simulation to its steady state, or throws. `takeStep` serves a scenario that has its own algorithm. */
export function* settle(instance: Instance, takeStep: () => void): Job {
  const { scenario } = instance;
  if (scenario.options.algorithm) yield* repeat(instance, takeStep);
  else if (scenario.options.stepper) yield* scenario.options.stepper.settle(instance);
  else if (instance.groups.length === 0) return;
  else yield* scenario.steady || hasOneSteadyState(instance) ? solveDirectly(instance) : march(instance);
  instance.use(({ store }) => {
    for (const { field, faces } of instance.groups.flat()) {
      store.forgetPast(field);
      if (faces) store.forgetPast(faces);
    }
    store.setClock({ ...store.state.clock, smooth: false, nextDt: 0 });
  });
}
