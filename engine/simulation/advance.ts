import type { Solvable } from "../equation/equation.ts";
import { showNumber } from "../field/show.ts";
import { EngineError } from "../kernels/errors.ts";
import { adaptiveStep } from "./adaptive.ts";
import type { Instance } from "./instance.ts";
import type { Job } from "./iterate.ts";
import { checkPositive, isTransient } from "./scenario.ts";
import { step, stepTowards, sweepPlans } from "./stepping.ts";

/** How far to advance. With both `steps` and `until`, whichever comes first. */
export interface AdvanceOptions {
  readonly steps?: number;
  /** The last step is cut to land on this time. */
  readonly until?: number;
  /** In place of the scenario's, for these steps. */
  readonly dt?: number;
  /** Likewise. They must be on the simulation's fields. */
  readonly equations?: readonly Solvable[];
}

/** The step's length, which must have been given. */
export function requireDt(dt: number | undefined): number {
  if (dt === undefined) throw new EngineError("There is no time step. Give :dt to the scenario, or here.");
  return dt;
}

/** Takes steps, pausing after each. */
export function* advancing(instance: Instance, options: AdvanceOptions): Job {
  const { scenario, state } = instance;
  const { sweeps, sweepTolerance, stepTolerance } = scenario.options;
  const { until = Infinity, steps = until === Infinity ? 1 : Infinity, equations = scenario.equations } = options;
  checkPositive("dt", options.dt);
  const [begun] = state.clock.times;
  const reached = (): boolean => until - state.clock.times[0] <= 4 * Number.EPSILON * Math.abs(state.clock.times[0]);
  if (!(until >= begun * (1 - 1e-12))) {
    throw new EngineError(
      `The simulation is at t = ${showNumber(begun)}, and can't go back to ${until}. :until is a time, not a duration.`,
    );
  }
  const groups = equations.map((solvable) => instance.statementsOf(solvable));
  const plan = { plans: sweepPlans(instance, groups, "step"), sweeps, sweepTolerance };
  const span = until === Infinity ? undefined : until - begun;
  // Without a time derivative, a step needs no length.
  const given = options.dt ?? scenario.dt ?? (isTransient(equations) ? undefined : (span ?? 0));

  for (let taken = 0; taken < steps && !reached(); taken++) {
    if (stepTolerance !== undefined && options.dt === undefined && given !== 0) {
      adaptiveStep(instance, plan, stepTolerance, requireDt(given ?? (span && span / 100)), until);
    } else {
      const { dt, landing } = stepTowards(state.clock.times[0], requireDt(given), until);
      step(instance, plan, dt, landing);
    }
    const [time] = state.clock.times;
    yield { done: Math.max((taken + 1) / steps, (time - begun) / (until - begun)), label: `t = ${showNumber(time)}` };
  }
}
