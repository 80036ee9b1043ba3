import { equationsOf } from "../equation/equation.ts";
import { partsOf, type Expression, type Parameter } from "../field/expression.ts";
import { unitOf } from "../field/measure.ts";
import { expand } from "../mesh/geometry.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { heldFrom } from "./labels.ts";
import type { LiveView } from "./live-view.ts";

/** A live view's simulation, and all that a reader can do to it. Time moves by steps, never by the clock. */
export class Player {
  readonly view: LiveView;
  simulation: Simulation;
  /** The last time of a view that does not give one itself. */
  until = Infinity;
  /** The parameters that the reader has moved. They outlast a reset. */
  readonly #moved = new Map<Parameter, number>();

  constructor(view: LiveView) {
    this.view = view;
    this.simulation = view.start();
  }

  /** Whether it has reached the view's last time. */
  get finished(): boolean {
    const { until = this.until } = this.view.options;
    return this.simulation.time >= until * (1 - 1e-12);
  }

  /** The scalar fields that are solved for, which a brush can paint. */
  get paintable(): Expression[] {
    return this.simulation.scenario.fields.filter(({ form }) => form.kind === "field" && form.rank === 0);
  }

  /** Takes some steps. The last is cut to land on the view's last time. */
  advance(steps: number): void {
    const { dt, until = this.until } = this.view.options;
    if (!this.finished) this.simulation.advance({ steps, until, dt });
  }

  reset(): void {
    const simulation = this.view.restart(this.#moved);
    this.simulation = this.view.steady ? simulation.settle() : simulation;
  }

  /** A parameter that only the initial values use can show its effect only by a new start. */
  move(slider: number, shown: number): void {
    const { parameters, equations, fields } = this.simulation.scenario;
    const parameter = parameters[slider];
    const value = heldFrom(parameter.form.unit, shown);
    this.#moved.set(parameter, value);
    const used = partsOf([...fields, ...equations.flatMap(equationsOf).flatMap(({ expressions }) => expressions)]);
    if (!used.includes(parameter)) return this.reset();
    this.simulation.setValue(parameter, value);
    if (this.view.steady) this.simulation.settle();
  }

  /** Sets a field in one cell, and in those whose centres lie within a radius of its own. */
  paint(field: Expression, cell: number, radius: number, shown: number): void {
    const value = heldFrom(unitOf(field), shown);
    const { cells, dimension } = this.simulation.mesh.geometry;
    const centres = Array.from({ length: dimension }, (_, axis) => expand(cells.centre(axis), cells.count));
    const within = (other: number): boolean =>
      centres.reduce((sum, along) => sum + (along[other] - along[cell]) ** 2, 0) <= radius ** 2;
    const values = this.simulation.values(field) as Float64Array;
    this.simulation.setValue(
      field,
      values.map((old, other) => (within(other) ? value : old)),
    );
  }
}
