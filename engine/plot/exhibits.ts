// Things that know how they are best shown. Their pictures are loaded with their words, so the plotting code can't name them.
import type { Simulation } from "../simulation/simulation.ts";
import type { PlotItem } from "./plot.ts";

/** How one thing is shown. */
export interface Exhibit {
  /** What its expressions are read in, unless it is a scenario. */
  readonly simulation?: Simulation;
  /** The step by which a view plays that, if it has none of its own. */
  readonly dt?: number;
  /** All that is drawn, given what the author has listed. */
  arrange(this: void, items: readonly PlotItem[]): readonly PlotItem[];
}

const exhibits = new WeakMap<object, Exhibit>();

/** Says how `plot` and `view` are to show a thing, and gives it back. */
export function exhibit<T extends object>(thing: T, how: Exhibit): T {
  exhibits.set(thing, how);
  return thing;
}

export function exhibitOf(thing: unknown): Exhibit | undefined {
  return exhibits.get(thing as object);
}
