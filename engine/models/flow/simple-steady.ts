// A steady state by SIMPLE, with more under-relaxation each time that it does not get there.
import type { Statement } from "../../equation/statement.ts";
import { showNumber } from "../../field/show.ts";
import { counted } from "../../lisp/errors.ts";
import { SolveError } from "../../simulation/failures.ts";
import type { Instance } from "../../simulation/instance.ts";
import { firstThatConverges, hasLimiter, iterate, unknownsOf, type Job } from "../../simulation/iterate.ts";
import { copyState } from "../../simulation/state.ts";
import { sweepPlans } from "../../simulation/stepping.ts";
import { momentumOf } from "./flow.ts";
import { splitCompanions } from "./scales.ts";
import type { FlowSettings } from "./settings.ts";
import { Attempt } from "./simple-attempt.ts";

const TOLERANCE = 1e-7;
const MOST_ITERATIONS = 50_000;
/** Each is tried in turn, from the same start. */
const RELAXATIONS = [0.95, 0.85, 0.6, 0.3];
/** How many iterations may pass without a new least residual, beyond half of those before it, at the first relaxation. */
const PATIENCE = 400;
/** A limiter may switch to and fro for ever. A residual this small is then enough. */
const CHATTER = 1e-4;

/** Solves other equations to their steady state, in the flow as it stands. */
function* settleCompanions(instance: Instance, groups: readonly (readonly Statement[])[]): Job {
  if (groups.length === 0) return;
  const plans = sweepPlans(instance, groups, "steady");
  const together = sweepPlans(instance, [groups.flat()], "steady", { exact: true });
  yield* firstThatConverges(instance, unknownsOf(plans), [
    () => iterate(instance, plans, { most: 2000, accelerate: true }),
    () => iterate(instance, together, { most: 200, accelerate: false }),
    () => iterate(instance, plans, { most: 2000, accelerate: false, damping: 0.3, last: true }),
  ]);
}

function* converge(
  instance: Instance,
  relaxation: number,
  { tolerance = TOLERANCE, maxIterations = MOST_ITERATIONS }: FlowSettings,
): Job {
  const { active } = splitCompanions(instance.groups);
  const limited = sweepPlans(instance, [[momentumOf(instance)], ...active], "steady").some(hasLimiter);
  const reach = (share: number): number => share / (1 - share);
  const patience = PATIENCE * Math.sqrt(Math.max(1, reach(RELAXATIONS[0]) / reach(relaxation)));
  const attempt = new Attempt(instance, relaxation);
  let [least, leastAt, polishedAt] = [Infinity, 0, active.length > 0 ? -1 : undefined];
  for (;;) {
    const polished = polishedAt === attempt.iterations;
    attempt.advance(polished ? 10 * tolerance : tolerance, maxIterations);
    const { residual, iterations } = attempt;
    if (polishedAt === iterations && residual <= 10 * tolerance) return;
    if (residual <= tolerance) {
      // A relaxed field may creep so slowly that the flow seems to have settled. It has only if that field's own answer leaves it so.
      if (polishedAt === undefined) return;
      yield* settleCompanions(instance, active);
      [least, polishedAt] = [Infinity, iterations];
      continue;
    }
    if (residual < 0.9 * least) [least, leastAt] = [residual, iterations];
    const stalled = iterations > patience + 1.5 * leastAt;
    if (stalled && limited && residual < CHATTER)
      return void instance.notes.add(
        `The flow has a limiter that does not quite settle. Its residual fell below ${CHATTER}.`,
      );
    if (stalled || iterations >= maxIterations || !(residual < Infinity)) {
      throw new SolveError(
        `SIMPLE found no steady state: after ${counted(iterations, "iteration")} at :relaxation ${relaxation} the residual was ` +
          `${showNumber(residual)}, and ${tolerance} is wanted.\nThe flow may have none, as when it sheds vortices: run it with ` +
          ":until. Or try a finer mesh, :scheme :upwind, a lower :relaxation or more :max-iterations.",
      );
    }
    yield { done: Math.min(1, Math.max(0, Math.log(least) / Math.log(tolerance))), label: `iteration ${iterations}` };
  }
}

/** Brings a flow and its other equations to their steady state. If it throws, the simulation is left as it was. */
export function* simpleSteady(instance: Instance, settings: FlowSettings): Job {
  const saved = copyState(instance.state);
  const relaxations = settings.relaxation
    ? [settings.relaxation]
    : RELAXATIONS.slice(0, settings.maxIterations ? 1 : undefined);
  for (const relaxation of relaxations) {
    try {
      yield* converge(instance, relaxation, settings);
      break;
    } catch (error) {
      instance.use(({ store }) => store.restore(saved));
      if (!(error instanceof SolveError) || relaxation === relaxations.at(-1)) throw error;
    }
  }
  yield* settleCompanions(instance, splitCompanions(instance.groups).passive);
}
