import type { Expression } from "../field/expression.ts";
import { expand } from "../mesh/geometry.ts";
import type { Simulation } from "../simulation/simulation.ts";
import type { LiveView } from "./live-view.ts";

/** A parameter that the reader may move. */
export interface Slider {
  readonly name: string;
  readonly value: number;
  /** A parameter that lacks either end takes a typed number. */
  readonly min?: number;
  readonly max?: number;
}

/** A live view's simulation, and all that a reader can do to it. Time moves by steps, never by the clock. */
export class Player {
  readonly view: LiveView;
  simulation: Simulation;
  /** The parameters that the reader has moved. They outlast a reset. */
  readonly #moved = new Map<Expression, number>();

  constructor(view: LiveView) {
    this.view = view;
    this.simulation = view.start();
  }

  /** Whether it has no time, and so is solved again whenever something changes. */
  get steady(): boolean {
    return this.simulation.scenario.steady;
  }

  /** Whether it has reached the view's last time. */
  get finished(): boolean {
    const { until = Infinity } = this.view.options;
    return this.simulation.time >= until * (1 - 1e-12);
  }

  get sliders(): Slider[] {
    return this.simulation.scenario.parameters.map((parameter) => {
      const { name, min, max } = parameter.form;
      return { name, min, max, value: this.simulation.parameterValue(parameter) };
    });
  }

  /** The scalar fields that are solved for, which a brush can paint. */
  get paintable(): Expression[] {
    return this.simulation.scenario.fields.filter(({ form }) => form.kind === "field" && form.rank === 0);
  }

  /** Takes one frame's steps, or just one. */
  advance(steps: number = this.view.options.stepsPerFrame ?? 1): void {
    const { simulation } = this;
    const { dt = simulation.scenario.dt, until = Infinity } = this.view.options;
    if (this.finished) return;
    const overshoots = dt !== undefined && simulation.time + steps * dt > until;
    simulation.advance({ ...(overshoots ? { until } : { steps }), dt: this.view.options.dt });
  }

  reset(): void {
    this.simulation = this.view.start();
    for (const [parameter, value] of this.#moved) this.simulation.setValue(parameter, value);
    if (this.steady && this.#moved.size > 0) this.simulation.settle();
  }

  move(slider: number, value: number): void {
    const parameter = this.simulation.scenario.parameters[slider];
    this.simulation.setValue(parameter, value);
    this.#moved.set(parameter, value);
    if (this.steady) this.simulation.settle();
  }

  /** Sets a field in one cell, and in those whose centres lie within a radius of its own. */
  paint(field: Expression, cell: number, radius: number, value: number): void {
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
