import {
  fieldsIn,
  perform,
  toExpression,
  type Expression,
  type ExpressionLike,
  type Parameter,
} from "../../field/expression.ts";
import { derivedScalarField, derivedVectorField } from "../../field/fields.ts";
import { valueAt } from "../../field/graph/evaluator.ts";
import { showNumber } from "../../field/show.ts";
import { isNothing } from "../../field/vectors.ts";
import { EngineError } from "../../kernels/errors.ts";
import { counted } from "../../lisp/errors.ts";
import { Mesh } from "../../mesh/mesh.ts";
import { Instance } from "../../simulation/instance.ts";
import { finish, type Job } from "../../simulation/iterate.ts";
import { checkPositive, Scenario } from "../../simulation/scenario.ts";
import { Simulation } from "../../simulation/simulation.ts";
import { Chart, showPoint, type Point } from "./chart.ts";
import { Voyage, type Errand, type Path } from "./voyage.ts";
import { Waters, type Conditions } from "./waters.ts";

/** A vehicle, and where it is to go. */
export interface PathOptions {
  /** Its greatest speed through the water. */
  readonly speed: ExpressionLike;
  readonly from: readonly number[];
  /** Its goals. With none, the front is followed as far as it goes. */
  readonly to?: readonly (readonly number[])[];
  /** True where it may not go. */
  readonly obstacles?: ExpressionLike;
  /** The longest travel time that is of interest. */
  readonly until?: number;
  /** Whether a simulation's fields stay as they stand. Otherwise a copy of it runs on during the voyage. */
  readonly frozen?: boolean;
  /** The counts of the even grid on which the front is followed. Unless given, they suit the mesh. */
  readonly cells?: readonly number[];
  /** About how much memory the stored fronts may take. Those that don't fit are computed again. 32 unless given. */
  readonly megabytes?: number;
}

interface Brief {
  /** The flow at the departure. It is never advanced. */
  readonly scene: Simulation;
  readonly chart: Chart;
  readonly conditions: Conditions;
  readonly errand: Errand;
}

/** The quickest paths from one start. It never changes. */
export class PathPlan {
  readonly typeName = "cfd/fvm.PathPlan";
  /** One for each goal. */
  readonly paths: readonly Path[];
  /** The time at which the vehicle can first be at each place. It is NaN where the front had not come when the search ended. */
  readonly arrivalTime: Expression;
  readonly #brief: Brief;

  /** @internal */
  constructor(brief: Brief, paths: readonly Path[], times: Float64Array) {
    [this.#brief, this.paths] = [brief, paths];
    this.arrivalTime = perform({
      name: "arrival-time",
      measure: {},
      variesWith: "position",
      lower: ({ graph, space }, _, site) =>
        graph.computed(times, site, [space.centre(site, 0), space.centre(site, 1)], ([xs, ys], result) =>
          result.forEach((__, i) => (result[i] = brief.chart.interpolate(times, [valueAt(xs, i), valueAt(ys, i)]))),
        ),
    });
  }

  get start(): Point {
    return this.#brief.errand.from;
  }

  /** The current, the vehicle's speed and the obstacles, as they were given. */
  get conditions(): Conditions {
    return this.#brief.conditions;
  }

  /** A simulation at the departure, in which those can be read. */
  scene(): Simulation {
    return this.#brief.scene.copy();
  }

  /** The path to a goal, counted from 0. */
  path(goal = 0): Path {
    if (this.paths[goal]) return this.paths[goal];
    throw new EngineError(
      `There is no goal ${goal}, counting from 0. The plan has ${counted(this.paths.length, "goal")}.`,
    );
  }

  /** @internal The plan with other ends or parameters, for a reader who is waiting. Waters that change are searched only briefly. */
  replan(from: Point, to: readonly Point[], parameters: Iterable<readonly [Parameter, number]> = []): PathPlan {
    const scene = this.scene();
    for (const [parameter, value] of parameters)
      if (value !== scene.parameterValue(parameter)) scene.setValue(parameter, value);
    return finish(sailing({ ...this.#brief, scene, errand: { ...this.#brief.errand, from, to, crossings: 2 } }));
  }

  summary(): string {
    const ends = this.paths.map(
      ({ goal, time }) => `${showPoint(goal)} ${time === undefined ? "not reached" : `in ${showNumber(time)}`}`,
    );
    return `#<paths from ${showPoint(this.start)}${ends.length > 0 ? " to " : ""}${ends.join(", ")}>`;
  }
}

function* sailing(brief: Brief): Job<PathPlan> {
  const { scene, chart, conditions, errand } = brief;
  const { paths, times } = yield* new Voyage(new Waters(scene, chart, conditions, errand.bytes), errand).sail();
  return new PathPlan(brief, paths, times);
}

/** A copy of a simulation that goes on as it would, or else one in which only the time moves. */
function sceneOf(subject: Simulation | Mesh, { current, speed, obstacles }: Conditions, frozen: boolean): Simulation {
  const moves =
    !(subject instanceof Mesh || frozen || subject.scenario.steady) && fieldsIn([current, speed, obstacles]).length > 0;
  if (moves) return new Simulation(new Instance(subject.scenario, subject.state(), subject.instance));
  const fields = [
    derivedVectorField("current", current),
    derivedScalarField("speed", speed),
    derivedScalarField("obstacles", obstacles),
  ];
  const mesh = subject instanceof Mesh ? subject : subject.mesh;
  const still = new Scenario({ mesh, equations: [], fields, algorithm: () => {} });
  return subject instanceof Mesh
    ? new Simulation(still)
    : new Simulation(new Instance(still, subject.state(), subject.instance));
}

function pointOf(what: string, coordinates: readonly number[]): Point {
  if (coordinates.length === 2 && coordinates.every(Number.isFinite)) return [coordinates[0], coordinates[1]];
  throw new EngineError(`${what} must be a point of two finite coordinates, not [${coordinates.join(" ")}].`);
}

/** The same as `optimalPaths`, pausing after each step. */
export function planningPaths(
  subject: Simulation | Mesh,
  current: ExpressionLike,
  options: PathOptions,
): Job<PathPlan> {
  const { speed, obstacles = false, to = [], until, frozen = false, cells, megabytes = 32 } = options;
  checkPositive("until", until);
  checkPositive("megabytes", megabytes);
  const chart = new Chart((subject instanceof Mesh ? subject : subject.mesh).geometry, cells);
  const water = isNothing(toExpression(current)) ? [0, 0] : current;
  const conditions = { current: toExpression(water), speed: toExpression(speed), obstacles: toExpression(obstacles) };
  const errand = {
    from: pointOf("The start", options.from),
    to: to.map((goal) => pointOf("A goal", goal)),
    until,
    bytes: (megabytes * 2 ** 20) / 2,
  };
  return sailing({ scene: sceneOf(subject, conditions, frozen), chart, conditions, errand });
}

/**
 * The quickest paths through a current, which may be faster than the vehicle. On a mesh the current is a formula, and the
 * vehicle sets out at time 0. In a simulation it sets out at that one's time, and the simulation itself is left as it is.
 */
export function optimalPaths(subject: Simulation | Mesh, current: ExpressionLike, options: PathOptions): PathPlan {
  return finish(planningPaths(subject, current, options));
}
