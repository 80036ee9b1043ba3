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

/** The first residual is that of a guess of second order, so this fall leaves far less than the step's own error. */
const FALL = 0.01;
/** The same for a step that has no such guess. */
const FALL_AFRESH = 1e-4;
const MOST_ITERATIONS = 500;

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
  let largest = 0;
  for (let done = 0; ; done++) {
    for (const plan of felt) sweep(instance, plan);
    const residual = simple.measure();
    instance.recordResidual(equation.field.form.name, residual);
    if (!Number.isFinite(residual)) flow.checkForce();
    largest = Math.max(largest, residual);
    const settled = 1e-9 * scales.acceleration(scales.speed) + 1e-13 * scales.force;
    if (done > 0 && residual <= Math.max((guessed ? FALL : FALL_AFRESH) * largest, settled)) return;
    if (done % 10 === 0 && Number.isFinite(residual)) {
      simple.linearise(1);
      simple.weigh();
    }
    if (done < maxIterations && Number.isFinite(residual) && simple.improve()) continue;
    throw new SolveError(
      `SIMPLE did not converge ${describeMoment(clock, false)}: after ${counted(done, "iteration")} the residual was ` +
        `${showNumber(residual / largest)} of its largest size.\nUse a shorter :dt than ${showNumber(clock.dt)}, or leave :dt out.`,
    );
  }
}
