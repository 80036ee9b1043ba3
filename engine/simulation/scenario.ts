import { checkDistinct, equationsOf, type Solvable } from "../equation/equation.ts";
import { timeStep } from "../field/differences.ts";
import { partsOf, type Expression, type Parameter } from "../field/expression.ts";
import { showNumber } from "../field/show.ts";
import { descendants } from "../field/walk.ts";
import { EngineError } from "../kernels/errors.ts";
import { counted } from "../lisp/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Simulation } from "./simulation.ts";
import type { Solver } from "./solver.ts";
import type { Stepper } from "./stepper.ts";

export type TimeScheme = "euler" | "bdf2";
/** How a sweep treats coefficients that depend on the unknowns: at their latest values, or with their derivatives too. */
export type Linearisation = "picard" | "newton";

/** What a scenario solves, and how. */
export interface ScenarioOptions {
  readonly mesh: Mesh;
  /** Solved in order, each seeing the latest values. */
  readonly equations: readonly Solvable[];
  /** Fields to hold and to show, beside those that the equations use. */
  readonly fields?: readonly Expression[];
  /** With `stepTolerance`, only the first step's length. A function is asked before each step. */
  readonly dt?: number | ((simulation: Simulation) => number);
  /** What a step does once it has begun, in place of solving the equations in order. */
  readonly algorithm?: (simulation: Simulation) => void;
  /** A model's own way to start, step and settle. */
  readonly stepper?: Stepper;
  /** Unless given, one is chosen from each matrix. */
  readonly solver?: Solver;
  /** How often a step solves the equations. With `sweepTolerance`, the most times that it may. */
  readonly sweeps?: number;
  /** Sweep until each residual has fallen by this factor. */
  readonly sweepTolerance?: number;
  readonly timeScheme?: TimeScheme;
  readonly method?: Linearisation;
  /** Below 1, each solve's diagonal is divided by this, so that it goes only part of the way. */
  readonly relaxation?: number;
  /** Choose each step so that its error is at most this share of the range that each field has covered. */
  readonly stepTolerance?: number;
}

/** Whether equations say how something changes in time. */
export function isTransient(solvables: readonly Solvable[]): boolean {
  return solvables
    .flatMap(equationsOf)
    .some(
      (equation) =>
        equation.terms.some((term) => term.name === "ddt") || partsOf(equation.expressions).includes(timeStep),
    );
}

/** Refuses a setting that is given but is not a finite number above zero. */
export function checkPositive(keyword: string, value: number | undefined): void {
  if (value !== undefined && !(value > 0 && value < Infinity))
    throw new EngineError(`:${keyword} must be a positive number, not ${value}.`);
}

/** Equations on a mesh, and how to solve them. It holds no arrays: a `Simulation` does. */
export class Scenario {
  readonly typeName = "cfd/fvm.ScenarioDefinition";
  readonly options: ScenarioOptions;

  constructor(options: ScenarioOptions) {
    checkDistinct(options.equations.flatMap(equationsOf));
    if (typeof options.dt !== "function") checkPositive("dt", options.dt);
    if (options.algorithm && (options.sweeps ?? options.sweepTolerance ?? options.stepTolerance) !== undefined)
      throw new EngineError("An :algorithm does its own sweeping, so leave out :sweeps and the two tolerances.");
    if (!options.stepper && options.equations.flatMap(equationsOf).some((equation) => equation.isFlow))
      throw new EngineError(
        "A flow's velocity and pressure are solved together, so give its equation to incompressible-flow.",
      );
    checkPositive("sweeps", options.sweeps);
    checkPositive("sweep-tolerance", options.sweepTolerance);
    checkPositive("step-tolerance", options.stepTolerance);
    checkPositive("relaxation", options.relaxation);
    const stranger = options.fields?.find((field) => !field.is("field") && !field.is("derived"));
    if (stranger) throw new EngineError(`:fields lists prognostic and derived fields, not ${stranger.summary()}.`);
    this.options = { ...options, equations: [...options.equations] };
  }

  get mesh(): Mesh {
    return this.options.mesh;
  }

  get equations(): readonly Solvable[] {
    return this.options.equations;
  }

  /** The step's length, if that is a fixed number. */
  get dt(): number | undefined {
    return typeof this.options.dt === "number" ? this.options.dt : undefined;
  }

  /** Whether it has nothing to step through: no time derivative, and no algorithm. */
  get steady(): boolean {
    return !this.options.algorithm && !isTransient(this.equations);
  }

  /** The fields that it solves for, then the other prognostic and derived ones that it uses or lists. */
  get fields(): Expression[] {
    const inner = this.equations.flatMap(equationsOf).flatMap((equation) => equation.innerFields);
    return partsOf(this.#roots()).filter((part) => part.is("derived") || (part.is("field") && !inner.includes(part)));
  }

  /** The parameters in its equations, conditions and initial values. */
  get parameters(): Parameter[] {
    const parts = descendants(this.#roots(), (part) => (part.is("field") ? [part.form.initial] : part.args));
    return parts.filter((part) => part.is("parameter"));
  }

  summary(): string {
    const names = this.equations.flatMap(equationsOf).map(({ field }) => `"${field.form.name}"`);
    const solving = names.length > 0 ? `solving ${names.join(" ")}` : "no equations";
    const step = this.dt === undefined ? "" : `, dt ${showNumber(this.dt)}`;
    return `#<scenario ${counted(this.mesh.cellCount, "cell")}, ${solving}${step}>`;
  }

  #roots(): Expression[] {
    const equations = this.equations.flatMap(equationsOf);
    return [
      ...equations.map(({ field }) => field),
      ...(this.options.fields ?? []),
      ...equations.flatMap(({ expressions }) => expressions),
    ];
  }
}

/** The general scenario. */
export function pdeSystem(options: ScenarioOptions): Scenario {
  return new Scenario(options);
}

/** Fields carried by a given flow: each equation is solved once a step, and the step is 0.02 unless given. */
export function passiveTransport(
  options: Pick<ScenarioOptions, "mesh" | "equations" | "fields" | "dt" | "solver">,
): Scenario {
  return new Scenario({ ...options, dt: options.dt ?? 0.02 });
}
