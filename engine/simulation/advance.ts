import type { Solvable } from "../equation/equation.ts";
import { showNumber } from "../field/show.ts";
import { EngineError } from "../kernels/errors.ts";
import { adaptiveStep } from "./adaptive.ts";
import type { Instance } from "./instance.ts";
import type { Job } from "./iterate.ts";
import { checkPositive, isTransient } from "./scenario.ts";
import type { Simulation } from "./simulation.ts";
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

/** Refuses to solve single equations where a stepper's own state would be left behind. */
export function requireSeparable({ scenario }: Instance): void {
  const ledger = scenario.options.stepper?.ledger;
  if (ledger)
    throw new EngineError(
      `This simulation also holds "${ledger.form.name}", which only a whole step of its own equations moves. Use advance! without :equations.`,
    );
}

/** The length that a simulation's scenario gives its next step, if it gives one. */
export function nextDt(simulation: Simulation): number | undefined {
  const { dt } = simulation.scenario.options;
  if (typeof dt !== "function") return dt;
  const chosen = dt(simulation);
  checkPositive("dt", chosen);
  return chosen;
}

/** A step by the scenario's own algorithm. If that fails, the simulation is left as it was before. */
function stepByHand(simulation: Simulation, instance: Instance, dt: number, landing?: number): void {
  const before = instance.state.clock.steps;
  instance.use(({ store }) => store.beginStep(dt, landing));
  try {
    instance.scenario.options.algorithm?.(simulation);
  } catch (error) {
    if (instance.state.undoClock?.steps === before) simulation.undoStep();
    throw error;
  }
  if (instance.state.clock.steps <= before)
    throw new EngineError("The :algorithm undid its step and began no other, so the simulation cannot go on.");
}

/** Takes steps, pausing after each. `instance` is the simulation's own. */
export function* advancing(simulation: Simulation, instance: Instance, options: AdvanceOptions): Job {
  const { scenario, state } = instance;
  const { sweeps, sweepTolerance, stepTolerance, algorithm, stepper } = scenario.options;
  const { until = Infinity, steps = until === Infinity ? 1 : Infinity, equations = scenario.equations } = options;
  checkPositive("dt", options.dt);
  if (options.equations) requireSeparable(instance);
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
  const timeless = isTransient(equations) ? undefined : (span ?? 0);

  for (let taken = 0; taken < steps && !reached(); taken++) {
    const given = options.dt ?? nextDt(simulation) ?? timeless;
    if (stepper && groups.flat().some(({ faces }) => faces)) {
      stepper.step(instance, groups, given, until);
    } else if (stepTolerance !== undefined && options.dt === undefined && given !== 0) {
      adaptiveStep(instance, plan, stepTolerance, requireDt(given ?? (span && span / 100)), until);
    } else {
      const { dt, landing } = stepTowards(state.clock.times[0], requireDt(given), until);
      if (algorithm && !options.equations) stepByHand(simulation, instance, dt, landing);
      else step(instance, plan, dt, landing);
    }
    const [time] = state.clock.times;
    yield { done: Math.max((taken + 1) / steps, (time - begun) / (until - begun)), label: `t = ${showNumber(time)}` };
  }
}
