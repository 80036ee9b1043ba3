import type { Parameter } from "../field/expression.ts";
import { Scenario } from "../simulation/scenario.ts";
import { Simulation } from "../simulation/simulation.ts";
import { exhibitOf } from "./exhibits.ts";
import type { Figure, FigureOptions } from "./figure.ts";
import { shownIn, withUnit } from "./labels.ts";
import { plot, type PanelOptions, type PlotItem } from "./plot.ts";

export interface ViewOptions extends PanelOptions, FigureOptions {
  /** How many steps lie between one picture and the next. Below 1, some pictures are held. */
  readonly stepsPerFrame?: number;
  /** A step other than the scenario's. */
  readonly dt?: number;
  /** The time at which playing ends. */
  readonly until?: number;
  /** What the brush paints at first. */
  readonly brushValue?: number;
}

/** A parameter that the reader may move, in its own unit. */
export interface Slider {
  readonly name: string;
  readonly value: number;
  /** A parameter that lacks either end takes a typed number. */
  readonly min?: number;
  readonly max?: number;
}

/** A plot that can be played: a starting state, and what to draw of each state after it. */
export class LiveView {
  readonly typeName = "cfd/plot.LiveView";
  readonly items: readonly PlotItem[];
  readonly options: ViewOptions;
  /** The first picture, which stands in wherever the view cannot play. */
  readonly still: Figure;
  readonly #start: Simulation;

  /** A simulation is copied, so that neither it nor the view moves the other. */
  constructor(source: Scenario | Simulation, items: readonly PlotItem[] = [], options: ViewOptions = {}) {
    this.#start = source instanceof Scenario ? new Simulation(source) : source.copy();
    if (source instanceof Scenario && source.steady) this.#start.settle();
    this.items = exhibitOf(this.#start.scenario)?.arrange(items) ?? items;
    this.options = options;
    this.still = plot(this.#start, this.items, options);
  }

  /** Whether it has no time, and so is solved again whenever something changes. */
  get steady(): boolean {
    return this.#start.scenario.steady;
  }

  /** One for each of the scenario's parameters, as it stands in the first picture. */
  get sliders(): Slider[] {
    return this.#start.scenario.parameters.map((parameter) => {
      const { name, min, max, unit } = parameter.form;
      const shown = (held: number): number => (unit ? Number(shownIn(unit, held).toPrecision(12)) : held);
      const [least, most] = [min, max].map((end) => (end === undefined ? undefined : shown(end)));
      return { name: withUnit(name, unit), min: least, max: most, value: shown(this.#start.parameterValue(parameter)) };
    });
  }

  /** A simulation of its own, in the state of the first picture. */
  start(): Simulation {
    return this.#start.copy();
  }

  /**
   * A simulation at the scenario's beginning, with some parameters moved. If its fields were set by hand, the scenario
   * does not know them, and so it goes back only to the first picture.
   */
  restart(moved: ReadonlyMap<Parameter, number>): Simulation {
    const { scenario, followsScenario } = this.#start;
    const valueOf = (parameter: Parameter): number => moved.get(parameter) ?? this.#start.parameterValue(parameter);
    if (followsScenario)
      return new Simulation(
        scenario,
        scenario.parameters.map((parameter) => [parameter, valueOf(parameter)]),
      );
    const simulation = this.start();
    for (const [parameter, value] of moved) simulation.setValue(parameter, value);
    return simulation;
  }

  summary(): string {
    return this.still.summary().replace("#<figure", "#<view");
  }
}
