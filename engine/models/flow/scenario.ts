import { Coupled, equationsOf } from "../../equation/equation.ts";
import type { Statement } from "../../equation/statement.ts";
import type { Expression, Field } from "../../field/expression.ts";
import { isZero } from "../../field/graph/node.ts";
import { once } from "../../field/walk.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { SolveError } from "../../simulation/failures.ts";
import type { Instance } from "../../simulation/instance.ts";
import type { Job } from "../../simulation/iterate.ts";
import { checkPositive, Scenario, type ScenarioOptions } from "../../simulation/scenario.ts";
import type { Stepper } from "../../simulation/stepper.ts";
import type { Workspace } from "../../simulation/workspace.ts";
import { Flow } from "./flow.ts";
import { march, schedulesOf } from "./march.ts";
import { MomentumEquation } from "./momentum.ts";
import { splitCompanions } from "./scales.ts";
import type { FlowSettings } from "./settings.ts";
import { simpleSteady } from "./simple-steady.ts";
import { boxesOf } from "./staggered/boxes.ts";
import { beginFaces, followVelocity } from "./start.ts";
import { Steps, type CrowdMaker } from "./step.ts";

/** What a flow solves, and how. */
export interface FlowOptions
  extends FlowSettings, Pick<ScenarioOptions, "mesh" | "equations" | "fields" | "dt" | "solver" | "timeScheme"> {}

function checkMesh({ geometry }: Mesh, { method }: FlowSettings): void {
  if (geometry.dimension === 1 || geometry.cellDimension < geometry.dimension)
    throw new EngineError(
      "A flow needs a flat 2D mesh or a solid one. For a single column of cells, add a periodic axis.",
    );
  if (method === "projection" && !boxesOf(geometry)) {
    throw new EngineError(
      "The projection method needs a Cartesian mesh of boxes, as structured-mesh and cut-out give. Use :method :simple, or leave :method out.",
    );
  }
}

/** How a flow starts, steps and settles. */
export class FlowStepper implements Stepper {
  readonly settings: FlowSettings;
  readonly #projects: () => boolean;
  readonly #steps: () => Steps;

  constructor(mesh: Mesh, settings: FlowSettings, crowdOf?: CrowdMaker) {
    this.settings = settings;
    this.#projects = () => settings.method !== "simple" && boxesOf(mesh.geometry) !== undefined;
    this.#steps = once(() => new Steps(this.#projects() ? "projection" : "simple", settings, crowdOf));
  }

  start(instance: Instance, workspace: Workspace): void {
    checkMesh(instance.scenario.mesh, this.settings);
    beginFaces(instance, workspace);
  }

  follow(
    instance: Instance,
    workspace: Workspace,
    field: Field,
    value: Expression,
    where: Expression,
  ): (() => void) | undefined {
    const flow = Flow.of(instance, workspace);
    return field === flow.equation.field ? followVelocity(flow, value, where) : undefined;
  }

  step(instance: Instance, groups: readonly (readonly Statement[])[], dt: number | undefined, until: number): void {
    instance.use((workspace) => {
      const flow = Flow.of(instance, workspace);
      if (!groups.flat().includes(flow.statement))
        throw new EngineError(
          "A simulation's flow can't be exchanged for another. Make its viscosity, force or conditions depend on a parameter.",
        );
      this.#steps().take(flow, groups, dt, until);
    });
  }

  *settle(instance: Instance): Job {
    const { groups, scenario } = instance;
    const { method, form, tolerance } = this.settings;
    if (form === "non-incremental" && scenario.dt === undefined)
      throw new EngineError(
        "The steady state of the non-incremental form depends on the step. Give :dt, or use another :form.",
      );
    const marching = (): Job => march(instance, () => this.step(instance, groups, scenario.dt, Infinity), tolerance);
    const { given, turning } = instance.use((workspace) => {
      const flow = Flow.of(instance, workspace);
      return { given: flow.given, turning: flow.turning() };
    });
    const pathMatters = isZero(given) || !isZero(turning) || splitCompanions(groups).active.length > 0;
    if (
      method === "projection" ||
      schedulesOf(groups.flat()).length > 0 ||
      (!method && pathMatters && this.#projects())
    )
      return yield* marching();
    try {
      yield* simpleSteady(instance, this.settings);
    } catch (error) {
      const { relaxation, maxIterations } = this.settings;
      if (!(error instanceof SolveError) || !this.#projects() || (relaxation ?? maxIterations) !== undefined)
        throw error;
      yield* marching();
    }
  }
}

/** The scenario of a flow, and of any equations beside it. Its steps are of second order, and choose their own length unless given one. */
export function incompressibleFlow(options: FlowOptions): Scenario {
  const { mesh, equations, fields, dt, solver, timeScheme = "bdf2", ...settings } = options;
  const flows = equations.flatMap(equationsOf).filter((equation) => equation instanceof MomentumEquation);
  if (flows.length !== 1)
    throw new EngineError(
      `incompressible-flow needs one equation from navier-stokes or stokes among its :equations, but has ${flows.length}.`,
    );
  if (equations.some((solvable) => solvable instanceof Coupled && solvable.equations.includes(flows[0])))
    throw new EngineError("A flow's equation can't be coupled with another. List them side by side in :equations.");
  if (equations.flatMap(equationsOf).some(({ field }) => field === flows[0].pressure))
    throw new EngineError(
      `"${flows[0].pressure.form.name}" is the flow's pressure, so it can have no equation of its own.`,
    );
  if (settings.relaxation !== undefined && !(settings.relaxation > 0 && settings.relaxation < 1))
    throw new EngineError(`:relaxation must lie between 0 and 1, not ${settings.relaxation}.`);
  if (
    settings.method === "projection"
      ? (settings.relaxation ?? settings.maxIterations)
      : settings.method && settings.form
  )
    throw new EngineError(
      ":form goes with :method :projection, and :relaxation and :max-iterations with :method :simple.",
    );
  checkPositive("tolerance", settings.tolerance);
  const method = settings.method ?? (settings.form && "projection");
  return new Scenario({
    mesh,
    equations,
    fields,
    dt,
    solver,
    timeScheme,
    stepper: new FlowStepper(mesh, { ...settings, method }),
  });
}
