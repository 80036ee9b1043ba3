// One step in time.
import type { Statement } from "../equation/statement.ts";
import { showNumber } from "../field/show.ts";
import { kernels } from "../kernels/load.ts";
import { describeMoment, describeSystem, SolveError, stabilityAdvice } from "./failures.ts";
import type { Instance } from "./instance.ts";
import { finish, firstThatConverges, hasLimiter, iterate, unknownsOf } from "./iterate.ts";
import { sweep, type SweepPlan } from "./sweep.ts";
import type { Mode } from "./workspace.ts";

/** How a step solves its equations. */
export interface StepPlan {
  readonly plans: readonly SweepPlan[];
  readonly sweeps?: number;
  readonly sweepTolerance?: number;
}

/** Groups of statements as the scenario would solve them, apart from what `changes` says. */
export function sweepPlans(
  instance: Instance,
  groups: readonly (readonly Statement[])[],
  mode: Mode,
  changes: { exact?: boolean; relaxation?: number } = {},
): SweepPlan[] {
  const { options } = instance.scenario;
  const { exact = options.method === "newton", relaxation = options.relaxation ?? 1 } = changes;
  const company = groups.flat();
  return groups.map((statements) => ({ statements, company, mode, exact, relaxation, relaxed: relaxation !== 1 }));
}

const MOST_SWEEPS = 500;
/** By how much the residual of an equation with a limiter must fall within one sweep. */
const LIMITER_TOLERANCE = 1e-8;

/** Solves a system once or, if it has a limiter, until that limiter agrees with the new values. */
export function solveThrough(instance: Instance, plan: SweepPlan): void {
  if (!hasLimiter(plan)) return void sweep(instance, plan);
  const options = { tolerance: LIMITER_TOLERANCE, most: MOST_SWEEPS, accelerate: true };
  finish(
    firstThatConverges(instance, unknownsOf([plan]), [
      () => iterate(instance, [plan], options),
      () =>
        iterate(instance, [plan], { ...options, most: 4 * MOST_SWEEPS, accelerate: false, damping: 0.5, last: true }),
    ]),
  );
}

/** So many steps of ever wider swings, growing by this factor in all, are taken for an instability. */
const UNSTABLE = { steps: 8, growth: 20 };

/** Refuses to go on once each step more than undoes the last, as an unstable one does long before anything overflows. */
function watchSwings(instance: Instance, plans: readonly SweepPlan[]): void {
  instance.use((workspace) => {
    const { store } = workspace;
    const discretisation = workspace.discretisation("step", plans[0].company);
    for (const statement of plans[0].company)
      for (const caution of discretisation.cautions(statement)) instance.notes.add(caution);
    const implicit = plans[0].statements.every(({ terms }) => terms.every((term) => term.implicit >= 0.5));
    if (plans.length === 1 && implicit && workspace.system(plans[0]).linear) return;
    let widest = { growth: 0, name: "" };
    for (const field of unknownsOf(plans)) {
      const [now, old, older] = [0, 1, 2].map((level) => store.arrays(field, level));
      const sums = workspace.space.arena.f64(3);
      now.forEach(({ byteOffset, length }, i) =>
        kernels().vectorSwings(byteOffset, old[i].byteOffset, older[i].byteOffset, length, sums.byteOffset),
      );
      const [along, before, size] = sums;
      workspace.space.arena.free(sums);
      if (before > 1e-24 * size && -along / before > widest.growth)
        widest = { growth: -along / before, name: field.form.name };
    }
    const { clock } = store.state;
    const [steps, growth] = widest.growth > 1 ? [clock.swings[0] + 1, clock.swings[1] * widest.growth] : [0, 1];
    store.setClock({ ...clock, swings: [steps, growth] });
    if (steps >= 3 && growth >= UNSTABLE.growth)
      instance.notes.add(
        `${describeSystem(widest.name)} swings wider with each step, and may be unstable.\n${stabilityAdvice}`,
      );
    if (steps < UNSTABLE.steps || growth < UNSTABLE.growth) return;
    throw new SolveError(
      `${describeSystem(widest.name)} is unstable ${describeMoment(clock, false)}: at :dt ${showNumber(clock.dt)} it swings to and fro, ` +
        `${showNumber(widest.growth)} times wider each step, and would soon not be finite.\n${stabilityAdvice}`,
    );
  });
}

/** Takes one step. If it fails, the simulation is left as it was before. `landing` is the exact time at which it ends. */
export function step(
  instance: Instance,
  { plans, sweeps, sweepTolerance }: StepPlan,
  dt: number,
  landing?: number,
): void {
  instance.use(({ store }) => {
    store.beginStep(dt, landing);
    try {
      if (plans.length === 0) return;
      if (sweepTolerance !== undefined) {
        finish(
          iterate(instance, plans, {
            tolerance: sweepTolerance,
            most: sweeps ?? MOST_SWEEPS,
            accelerate: !plans[0].exact,
          }),
        );
      } else {
        for (let round = 0; round < (sweeps ?? 1); round++) for (const plan of plans) solveThrough(instance, plan);
      }
      if (plans[0].mode === "step" && dt > 0) watchSwings(instance, plans);
    } catch (error) {
      store.undoStep();
      throw error;
    }
  });
}

/** The step to take towards `until`: `dt`, or what is left if that is less or hardly more. */
export function stepTowards(now: number, dt: number, until: number): { dt: number; landing?: number } {
  const left = until - now;
  const slack = 1e-9 * dt + 4 * Number.EPSILON * Math.abs(now);
  if (left > dt + slack) return { dt };
  return { dt: left < dt - slack ? left : dt, landing: until };
}
