import { Scenario } from "../simulation/scenario.ts";
import { Simulation } from "../simulation/simulation.ts";
import type { Figure, FigureOptions } from "./figure.ts";
import { plot, type PanelOptions, type PlotItem } from "./plot.ts";

export interface ViewOptions extends PanelOptions, FigureOptions {
  /** How many steps lie between one picture and the next. */
  readonly stepsPerFrame?: number;
  /** A step other than the scenario's. */
  readonly dt?: number;
  /** The time at which playing ends. */
  readonly until?: number;
  /** What the brush paints at first. */
  readonly brushValue?: number;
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
    this.items = items;
    this.options = options;
    this.still = plot(this.#start, items, options);
  }

  /** A simulation of its own, in the starting state. */
  start(): Simulation {
    return this.#start.copy();
  }

  summary(): string {
    return this.still.summary().replace("#<figure", "#<view");
  }
}
