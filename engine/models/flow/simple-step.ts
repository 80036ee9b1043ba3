// A step in time by SIMPLE: iterations from the extrapolated state, until the step's equations hold.
import type { Statement } from "../../equation/statement.ts";
import { showNumber } from "../../field/show.ts";
import { counted } from "../../lisp/errors.ts";
import { describeMoment, SolveError } from "../../simulation/failures.ts";
import { sweepPlans } from "../../simulation/stepping.ts";
import { sweep } from "../../simulation/sweep.ts";
import type { Flow } from "./flow.ts";
import { scalesOf, splitCompanions } from "./scales.ts";
import type { FlowSettings } from "./settings.ts";
import { Simple } from "./simple.ts";
import { stabilityOf } from "./stability.ts";

/** The first residual is that of a guess of second order, so this fall leaves far less than the step's own error. */
const FALL = 0.01;
/** The same for a step that has no such guess. */
const FALL_AFRESH = 1e-4;
const MOST_ITERATIONS = 1000;
/** The most cells that the flow may cross in one iteration. */
const LONGEST_REACH = 8;

const stepping = (flow: Flow): Simple => new Simple(flow, "step");

/** Solves the step in hand for velocity and pressure. Fields that the flow feels are swept along with it. `afresh` is as for a projection. */
export function simpleStep(
  flow: Flow,
  groups: readonly (readonly Statement[])[],
  settings: FlowSettings,
  afresh: boolean,
): void {
  const { instance, equation } = flow;
  const { clock } = instance.state;
  const { maxIterations = MOST_ITERATIONS } = settings;
  const [simple, scales] = [flow.part(stepping), flow.part(scalesOf)];
  const felt = sweepPlans(instance, splitCompanions(groups).active, "step").map((plan) => ({ ...plan, rough: true }));
  const guessed = clock.previousDt > 0 && instance.scenario.options.timeScheme === "bdf2";
  if (afresh) simple.bear();
  // Over a long step the flow changes too much for an iteration to go all the way, so it is given more inertia than the step's.
  const stability = flow.part(stabilityOf);
  const rate = Math.max(stability.rate, afresh ? scales.speed / scales.spacing : 0);
  let inertia = equation.scheme ? Math.max(0, rate / LONGEST_REACH - 1 / clock.dt) : 0;
  let [first, last] = [0, Infinity];
  for (let done = 0; ; done++) {
    for (const plan of felt) sweep(instance, plan);
    const residual = simple.measure();
    instance.recordResidual(equation.field.form.name, residual);
    if (done === 0 && !Number.isFinite(residual)) flow.checkForce();
    if (done < 2) first = Math.max(first, residual);
    if (residual < Infinity) {
      const isSettled = (): boolean => residual <= 1e-9 * scales.acceleration(scales.speed) + 1e-13 * scales.force;
      if (done > 0 && (residual <= (guessed ? FALL : FALL_AFRESH) * first || isSettled())) return;
      const rising = done > 2 && residual > last && residual > 0.1 * first;
      if (rising) inertia = Math.max(1.5 * inertia, 0.5 / clock.dt);
      if (done % 10 === 0 || inertia > 0) {
        simple.linearise(inertia);
        simple.weigh();
      }
      last = residual;
      if (done < maxIterations && simple.improve()) continue;
    }
    throw new SolveError(
      `SIMPLE did not converge ${describeMoment(clock, false)}: after ${counted(done, "iteration")} the residual was ` +
        `${showNumber(residual / first)} of its first size.\nUse a shorter :dt than ${showNumber(clock.dt)}, or leave :dt out.`,
    );
  }
}
