// One step of a flow and of all that it carries.
import type { Statement } from "../../equation/statement.ts";
import { showNumber } from "../../field/show.ts";
import { describeMoment, SolveError } from "../../simulation/failures.ts";
import { stepTowards } from "../../simulation/stepping.ts";
import type { Flow } from "./flow.ts";
import { Projection } from "./projection.ts";
import { stepCompanion } from "./scalars.ts";
import type { FlowMethod, FlowSettings } from "./settings.ts";
import { simpleStep } from "./simple-step.ts";
import { largestOf } from "./sizes.ts";
import { controlOf, transientFields } from "./step-control.ts";

type Groups = readonly (readonly Statement[])[];

/** The Courant number that a chosen step keeps under: by the method, and for a limiter to stay sharp. */
const COURANT = { projection: 0.9, simple: 4, limited: 0.5, euler: 0.7 };
const MOST_TRIES = 30;

/** Many flows that take each step together, of which the flow's own fields are the mean. */
export interface Crowd {
  /** Solves the step in hand for them all. */
  solve(afresh: boolean): void;
  /** Reads something while the fields are those of the fastest. */
  atFastest<T>(read: () => T): T;
  /** As `StepControl.surprise`, for their departures from the mean. */
  surprise(): number;
}

export type CrowdMaker = (flow: Flow) => Crowd;

/** Takes a flow's steps by one method. */
export class Steps {
  readonly #method: FlowMethod;
  readonly #settings: FlowSettings;
  readonly #projection: (flow: Flow) => Projection;
  readonly #crowdOf: CrowdMaker | undefined;

  constructor(method: FlowMethod, settings: FlowSettings, crowdOf?: CrowdMaker) {
    [this.#method, this.#settings, this.#crowdOf] = [method, settings, crowdOf];
    this.#projection = (flow) => new Projection(flow, settings.form ?? "rotational");
  }

  /** A step of the given length, or else of one that is stable and accurate. If it fails, it is undone. */
  take(flow: Flow, groups: Groups, given: number | undefined, until: number): void {
    const { store } = flow.workspace;
    const control = flow.part(controlOf);
    const scalars = transientFields(groups);
    const { times, nextDt, smooth } = store.state.clock;
    const crowd = this.#crowdOf && flow.part(this.#crowdOf);
    const atFastest = (read: () => number): number => (crowd ? crowd.atFastest(read) : read());
    if (given !== undefined) {
      return this.#attempt(flow, groups, stepTowards(times[0], given, until), () => {
        if (control.reacts || scalars.length > 0) control.watch(scalars, control.surprise(scalars));
      });
    }
    const longest = atFastest(() => control.longestStep(this.#courant(flow, groups)));
    let meant =
      nextDt ||
      Math.min(
        atFastest(() => control.safeStep()),
        (until - times[0]) / 100,
      );
    if (meant > longest) meant = 0.9 * longest;
    for (let tries = 1; ; tries++, meant /= 4) {
      // Two equal steps to the end are better than a long one and a sliver.
      const left = until - times[0];
      try {
        return this.#attempt(
          flow,
          groups,
          stepTowards(times[0], left > meant && left < 2 * meant ? left / 2 : meant, until),
          () => {
            const surprise = Math.max(control.surprise(scalars), crowd?.surprise() ?? 0);
            if (smooth && control.rejects(surprise) && tries < MOST_TRIES)
              throw new SolveError("The step was too long.");
            const next = control.nextStep(meant, surprise);
            store.setClock({ ...store.state.clock, nextDt: next > longest ? Math.min(next, meant) : next });
          },
        );
      } catch (error) {
        if (!(error instanceof SolveError) || tries === MOST_TRIES || meant < 1e-3 * control.safeStep()) throw error;
      }
    }
  }

  #courant(flow: Flow, groups: Groups): number {
    const terms = groups.flat().flatMap((statement) => statement.terms.filter((term) => term.name === "div"));
    if (terms.length === 0) return Infinity;
    if (terms.some((term) => term.definition.iterated || term.implicit < 1)) return COURANT.limited;
    const isEuler = flow.instance.scenario.options.timeScheme === "euler";
    return this.#method === "projection" && isEuler ? COURANT.euler : COURANT[this.#method];
  }

  #attempt(flow: Flow, groups: Groups, { dt, landing }: { dt: number; landing?: number }, review: () => void): void {
    const { equation, workspace } = flow;
    const { store } = workspace;
    const control = flow.part(controlOf);
    const afresh = !store.state.clock.smooth;
    const simple = this.#method === "simple";
    const guessed = [equation.faces, ...transientFields(groups)];
    if (simple || control.reacts) guessed.push(equation.field);
    if (simple) guessed.push(equation.pressure);
    store.beginStep(dt, landing);
    try {
      control.extrapolate(guessed);
      flow.impose();
      if (this.#crowdOf) flow.part(this.#crowdOf).solve(afresh);
      for (const group of this.#crowdOf ? [] : groups) {
        if (!group.some(({ faces }) => faces)) {
          stepCompanion(flow, group);
          continue;
        }
        if (simple) simpleStep(flow, groups, this.#settings, afresh);
        else flow.part(this.#projection).step(afresh);
        if (!(largestOf(flow.space, flow.pressure) < Infinity)) throw this.#notFinite(flow, dt, landing);
      }
      review();
      // The pressure before such a step was not the flow's own, and is no guide to the next.
      if (simple && afresh) store.forgetPast(equation.pressure);
    } catch (error) {
      store.undoStep();
      throw error;
    }
  }

  #notFinite(flow: Flow, dt: number, landing: number | undefined): SolveError {
    const { store } = flow.workspace;
    const { clock } = store.state;
    // The force is judged by the fields as they were, since it may follow those that have just been spoilt.
    store.undoStep();
    store.beginStep(dt, landing);
    flow.checkForce();
    return new SolveError(
      `The flow's velocity is not finite ${describeMoment(clock, false)}. The step may be too large to be ` +
        `stable: use a shorter :dt than ${showNumber(clock.dt)}, or leave :dt out.`,
    );
  }
}
