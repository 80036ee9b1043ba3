// What a vehicle meets as time goes on: the current, its own speed, and where it may not go.
import { fieldsIn, partsOf, type Expression } from "../../field/expression.ts";
import type { Interpolation } from "../../field/interpolate.ts";
import { initialReader } from "../../field/read-on.ts";
import { Reader } from "../../field/reader.ts";
import { showExpression, showNumber } from "../../field/show.ts";
import { Space } from "../../field/space.ts";
import { flatten } from "../../field/tensor.ts";
import { withArena } from "../../kernels/arena.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { structuredMesh } from "../../mesh/structured.ts";
import type { Simulation } from "../../simulation/simulation.ts";
import { showPoint, type Chart, type Point } from "./chart.ts";

/** The share of a cell that the front may cross in one step. */
export const COURANT = 0.9;

/** The formulas of the waters, which a simulation reads. */
export interface Conditions {
  readonly current: Expression;
  readonly speed: Expression;
  readonly obstacles: Expression;
}

/** The waters at one time since the departure. */
export interface Survey {
  readonly time: number;
  /** Three planes of the chart: the current's two components, and the vehicle's speed, which is NaN where it may not go. */
  readonly planes: Float64Array;
  /** The most cells that anything crosses in unit time. */
  readonly rate: number;
}

/** The time between two surveys, across which the waters change linearly. */
export interface Spell {
  readonly first: Survey;
  readonly last: Survey;
  /** The simulation at its end, which is never advanced. There is none if the waters are steady. */
  readonly state?: Simulation;
}

/** The waters at a point. */
export interface Water {
  readonly u: number;
  readonly v: number;
  readonly speed: number;
}

/** How far through a spell a time lies. */
export function shareOf({ first, last }: Spell, time: number): number {
  return first === last ? 0 : (time - first.time) / (last.time - first.time);
}

/** When a spell ends. */
export function endOf({ first, last }: Spell): number {
  return first === last ? Infinity : last.time;
}

/** Reads the waters from a simulation. Any spell can be had again from the one before it, to the same bits. */
export class Waters {
  readonly chart: Chart;
  readonly steady: boolean;
  /** Whether the obstacles stay where they are. */
  readonly fixedObstacles: boolean;
  readonly opening: Spell;
  readonly #conditions: Conditions;
  readonly #departure: number;
  /** Whether the simulation has fields that move, and so steps of its own. */
  readonly #evolves: boolean;
  readonly #centres: readonly Point[];
  /** The spells that follow the first few, which every ray passes through again. */
  readonly #early = new Map<Spell, Spell>();
  readonly #room: number = 0;
  #grid: Mesh | undefined;
  #running: { simulation: Simulation; after: Spell } | undefined;

  /** It may keep spells of about so many `bytes`. */
  constructor(scene: Simulation, chart: Chart, conditions: Conditions, bytes: number) {
    const { current, speed, obstacles } = conditions;
    [this.chart, this.#conditions, this.#departure] = [chart, conditions, scene.time];
    const evolving = (expressions: Expression[]): boolean =>
      scene.scenario.equations.length > 0 && fieldsIn(expressions).length > 0;
    const changing = (expressions: Expression[]): boolean =>
      evolving(expressions) ||
      partsOf(expressions).some(
        (part) => part.is("time") || (part.is("operation") && part.form.operation.variesWith === "time"),
      );
    this.#evolves = scene.scenario.equations.length > 0;
    [this.steady, this.fixedObstacles] = [!changing([current, speed, obstacles]), !changing([obstacles])];
    this.#centres = chart.isMesh ? [] : Array.from(chart.places, (place) => chart.centre(place));
    const survey = this.#survey(scene);
    this.opening = this.steady
      ? { first: survey, last: survey }
      : this.after({ first: survey, last: survey, state: scene });
    this.#room = bytes / this.bytesPerSpell;
  }

  /** About how much memory a spell holds that its neighbours do not. */
  get bytesPerSpell(): number {
    const { state, last } = this.opening;
    const arrays = state?.instance.state.levels.flatMap((level) => [...level.values()].flat());
    return arrays?.reduce((sum, { byteLength }) => sum + byteLength, 2 * last.planes.byteLength) ?? 0;
  }

  /** The next spell, which is about as long as a step of the front. A simulation keeps to its own steps. */
  after(spell: Spell): Spell {
    const known = this.#early.get(spell);
    if (known) return known;
    const simulation = this.#running?.after === spell ? this.#running.simulation : (spell.state as Simulation).copy();
    const { time, rate } = spell.last;
    const wanted = (0.95 * COURANT) / (rate || 1);
    const hasRoom = (): boolean =>
      simulation.time + simulation.instance.state.clock.dt <= this.#departure + time + wanted;
    do simulation.advance({ dt: this.#evolves ? undefined : wanted });
    while (hasRoom());
    const next = { first: spell.last, last: this.#survey(simulation), state: simulation.copy() };
    this.#running = { simulation, after: next };
    if (this.#early.size < this.#room) this.#early.set(spell, next);
    return next;
  }

  /** Whether a cell is open throughout a spell. */
  isOpen({ first, last }: Spell): (place: number) => boolean {
    const offset = 2 * this.chart.size;
    return (place) => first.planes[offset + place] + last.planes[offset + place] >= 0;
  }

  /** The waters at a place and time, unless the vehicle may not be there. */
  at(spell: Spell, point: Point, time: number): Water | undefined {
    const corners = this.chart.around(point, this.isOpen(spell));
    if (corners.length === 0) return undefined;
    const [share, first, last] = [shareOf(spell, time), spell.first.planes, spell.last.planes];
    const read = (plane: number): number => {
      let total = 0;
      for (const [place, weight] of corners) {
        const index = plane * this.chart.size + place;
        total += weight * (first[index] + share * (last[index] - first[index]));
      }
      return total;
    };
    return { u: read(0), v: read(1), speed: read(2) };
  }

  /** An expression at the chart's places. On another mesh a formula of place and time is still read exactly, and not between cells. */
  #read(simulation: Simulation, expression: Expression, method: Interpolation): Float64Array[] {
    const { isMesh, counts, low, high } = this.chart;
    if (isMesh) return flatten(simulation.values(expression));
    if (
      partsOf([expression]).some(
        (part) => part.is("field") || (part.is("operation") && part.form.operation.variesWith === "position"),
      )
    )
      return flatten(simulation.sample(expression, this.#centres, method));
    this.#grid ??= structuredMesh({
      nx: counts[0],
      ny: counts[1],
      origin: low,
      width: high[0] - low[0],
      height: high[1] - low[1],
    });
    const { geometry } = this.#grid;
    return withArena((arena) => {
      const space = new Space(geometry, arena);
      const { model } = initialReader(space, (parameter) => space.graph.constant(simulation.parameterValue(parameter)));
      const reader = new Reader(space, { ...model, time: () => space.graph.constant(simulation.time) });
      return flatten(reader.read(expression, "cell")).map((node) =>
        this.chart.pick(space.evaluator.copy(node, "cell")),
      );
    });
  }

  #survey(simulation: Simulation): Survey {
    const { places, size, spacing } = this.chart;
    const read = (name: keyof Conditions, count: number): Float64Array[] => {
      const expression = this.#conditions[name];
      const values = this.#read(simulation, expression, name === "obstacles" ? "nearest" : "linear");
      if (values.length === count) return values;
      throw new EngineError(
        `The ${name} must be ${count === 1 ? "a scalar" : "a vector of 2 components"}, unlike ${showExpression(expression)}.`,
      );
    };
    const [[us, vs], [speeds], [closed]] = [read("current", 2), read("speed", 1), read("obstacles", 1)];
    const planes = new Float64Array(3 * size).fill(NaN, 2 * size);
    let rate = 0;
    for (let k = 0; k < places.length; k++) {
      if (closed[k] !== 0) continue;
      const own = (Math.abs(us[k]) + speeds[k]) / spacing[0] + (Math.abs(vs[k]) + speeds[k]) / spacing[1];
      if (!(own < Infinity && speeds[k] >= 0)) {
        const what =
          speeds[k] >= 0 && speeds[k] < Infinity ? `current is [${us[k]} ${vs[k]}]` : `vehicle's speed is ${speeds[k]}`;
        throw new EngineError(
          `The ${what} at ${showPoint(this.chart.centre(places[k]))}, at t = ${showNumber(simulation.time)}.`,
        );
      }
      if (own > rate) rate = own;
      planes[places[k]] = us[k];
      planes[size + places[k]] = vs[k];
      planes[2 * size + places[k]] = speeds[k];
    }
    return { time: simulation.time - this.#departure, planes, rate };
  }
}
