import { equationsOf } from "../../equation/equation.ts";
import type { Field } from "../../field/expression.ts";
import type { Space } from "../../field/space.ts";
import { once } from "../../field/walk.ts";
import { EngineError } from "../../kernels/errors.ts";
import { counted } from "../../lisp/errors.ts";
import type { Instance } from "../../simulation/instance.ts";
import type { Job } from "../../simulation/iterate.ts";
import { checkPositive, Scenario } from "../../simulation/scenario.ts";
import type { Workspace } from "../../simulation/workspace.ts";
import { Flow } from "../flow/flow.ts";
import { FlowStepper } from "../flow/scenario.ts";
import type { FlowSettings } from "../flow/settings.ts";
import { boxesOf } from "../flow/staggered/boxes.ts";
import type { Adaptation } from "./adapt.ts";
import { beginEnsemble, type Drawing } from "./begin.ts";
import { Ensemble, ledgerFor, type EnsembleShape } from "./ensemble.ts";
import type { Perturbation } from "./perturbation.ts";
import { EnsembleStep } from "./step.ts";
import { checkSuitable } from "./suitability.ts";

/** How an uncertain flow is sampled, and how many modes it has. */
export interface UncertaintyOptions {
  /** 1000 unless given, or as many as the perturbations' own coefficients. */
  readonly samples?: number;
  /** 1 unless given. */
  readonly seed?: number;
  /** Whether samples are drawn in opposite pairs, which keeps a symmetry exactly. */
  readonly paired?: boolean;
  /** Of the other fields' squares against the velocity's, in a mode's norm. 1 unless given. */
  readonly weight?: number;
  /** With this, the number of modes adapts, up to so many. */
  readonly mostModes?: number;
  /** 1 unless given. */
  readonly fewestModes?: number;
  /** A mode is added while the weakest holds more than this share of the variance. 1e-4 unless given. */
  readonly addAbove?: number;
  /** The weakest is removed when it holds less than this. 1e-7 unless given. */
  readonly removeBelow?: number;
  /** The steps between two such looks. 10 unless given. */
  readonly adaptEvery?: number;
}

const MOST = { modes: 64, samples: 1e6 };

interface Recipe {
  readonly perturbations: readonly Perturbation[];
  readonly shape: EnsembleShape;
  readonly drawing: Drawing;
  readonly adaptation?: Adaptation;
}

function solvedBy({ equations }: Scenario): Field[] {
  return equations.flatMap(equationsOf).map(({ field }) => field);
}

const ensembles = new WeakMap<Space, () => Ensemble>();

/** The ensemble of the simulation that a space belongs to. `what` names the word that needs it. */
export function ensembleIn(space: Space, what: string): Ensemble {
  const ensemble = ensembles.get(space);
  if (ensemble) return ensemble();
  throw new EngineError(`${what} needs a simulation of an uncertain-flow, and this is not one.`);
}

class UncertainStepper extends FlowStepper {
  readonly ledger: Field;
  readonly #recipe: Recipe;

  constructor(certain: Scenario, settings: FlowSettings, recipe: Recipe) {
    const stepOf = ({ space }: Flow): EnsembleStep =>
      new EnsembleStep(ensembleIn(space, "A step"), settings.form ?? "rotational", recipe.adaptation);
    super(certain.mesh, settings, stepOf);
    [this.ledger, this.#recipe] = [ledgerFor(solvedBy(certain), recipe.shape), recipe];
  }

  open(instance: Instance, workspace: Workspace): void {
    const make = (): Ensemble => {
      const ensemble = new Ensemble(Flow.of(instance, workspace), this.ledger, this.#recipe.shape);
      checkSuitable(ensemble.unknowns.flow, ensemble.unknowns.fields);
      return ensemble;
    };
    ensembles.set(workspace.space, once(make));
  }

  override start(instance: Instance, workspace: Workspace): void {
    super.start(instance, workspace);
    beginEnsemble(ensembleIn(workspace.space, "A start"), this.#recipe.perturbations, this.#recipe.drawing);
  }

  override settle(): Job {
    throw new EngineError("An uncertain flow has no steady solve. Run it for a set time with :until or :steps.");
  }
}

/** A flow whose start is not known exactly. Its own fields hold the mean. */
export class UncertainScenario extends Scenario {
  /** The flow that each sample follows. */
  readonly certain: Scenario;
  readonly #recipe: Recipe;

  /** @internal */
  constructor(certain: Scenario, settings: FlowSettings, recipe: Recipe) {
    super({ ...certain.options, stepper: new UncertainStepper(certain, settings, recipe) });
    [this.certain, this.#recipe] = [certain, recipe];
  }

  override summary(): string {
    const { shape, adaptation } = this.#recipe;
    const modes = `${adaptation ? "up to " : ""}${counted(shape.capacity, "mode")}`;
    return `${super.summary().slice(0, -1)}, ${modes}, ${shape.samples} samples>`;
  }
}

function settingsOf(flow: Scenario): FlowSettings {
  const { stepper } = flow.options;
  if (flow instanceof UncertainScenario)
    throw new EngineError("This flow is uncertain already. List all its perturbations at once.");
  if (!(stepper instanceof FlowStepper))
    throw new EngineError("Only a scenario from incompressible-flow can be made uncertain.");
  const { method, form } = stepper.settings;
  if (method === "simple" || !boxesOf(flow.mesh.geometry))
    throw new EngineError(
      "An uncertain flow is solved by projection, which needs a Cartesian mesh of boxes, as structured-mesh and cut-out give, and not :method :simple.",
    );
  if (form === "non-incremental")
    throw new EngineError("An uncertain flow needs the :rotational or the :incremental :form.");
  return stepper.settings;
}

function checkCount(keyword: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new EngineError(`${keyword} must be a whole number from ${least} to ${most}, not ${value}.`);
}

function adaptationOf(count: number, options: UncertaintyOptions): Adaptation | undefined {
  const { mostModes, fewestModes = 1, addAbove = 1e-4, removeBelow = 1e-7, adaptEvery = 10 } = options;
  if (mostModes === undefined) {
    if ((options.fewestModes ?? options.addAbove ?? options.removeBelow ?? options.adaptEvery) === undefined)
      return undefined;
    throw new EngineError("The number of modes adapts only if :most-modes is given.");
  }
  checkCount(":most-modes", mostModes, count, MOST.modes);
  checkCount(":fewest-modes", fewestModes, 1, count);
  checkCount(":adapt-every", adaptEvery, 1, 1e9);
  if (!(removeBelow >= 0 && removeBelow < addAbove))
    throw new EngineError(
      `:remove-below must lie from 0 to below :add-above, which is ${addAbove}, and not at ${removeBelow}.`,
    );
  return { fewestModes, addAbove, removeBelow, adaptEvery };
}

/** Adds initial uncertainty to an `incompressibleFlow`. Its mean, modes and coefficients then evolve together. */
export function uncertainFlow(
  flow: Scenario,
  perturbations: readonly Perturbation[],
  options: UncertaintyOptions = {},
): Scenario {
  const settings = settingsOf(flow);
  const solved = solvedBy(flow);
  const stranger = perturbations.flatMap(({ fields }) => fields).find((field) => !solved.includes(field));
  if (stranger)
    throw new EngineError(
      `"${stranger.form.name}" can't be perturbed. The flow solves for ${solved.map(({ form }) => `"${form.name}"`).join(" ")}.`,
    );
  const count = checkCount(
    "The number of modes",
    perturbations.reduce((sum, { modeCount }) => sum + modeCount, 0),
    1,
    MOST.modes,
  );
  const lengths = perturbations.flatMap(({ coefficients }) => coefficients?.length ?? []);
  const { samples = lengths[0] ?? 1000, seed = 1, paired = false, weight = 1, mostModes: capacity = count } = options;
  checkCount(":samples", samples, 2, MOST.samples);
  checkPositive("weight", weight);
  const odd = lengths.find((length) => length !== samples);
  if (odd !== undefined)
    throw new EngineError(`There are ${samples} samples, but a perturbation has ${odd} :coefficients.`);
  if (paired && samples % 2 === 1) throw new EngineError(`Samples in pairs must be even in number, not ${samples}.`);
  return new UncertainScenario(flow, settings, {
    perturbations: [...perturbations],
    shape: { capacity, samples, weight },
    drawing: { seed, paired },
    adaptation: adaptationOf(count, options),
  });
}
