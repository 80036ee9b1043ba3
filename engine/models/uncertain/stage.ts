import type { Statement } from "../../equation/statement.ts";

/**
 * One of a flow's equations, or coupled groups, as a step solves it for the mean and for each mode. A gain is what each control
 * volume gains in unit time beyond the change in its content. It lies in a vector of `Unknowns`, of which a stage touches only its
 * own entries.
 */
export interface Stage {
  readonly statements: readonly Statement[];
  /** Its entries are those from the first of these to before the second. */
  readonly span: readonly [from: number, to: number];
  /** Sets its entries to the content of each control volume at a value of 1. */
  weigh(capacities: Float64Array): void;
  /** How much of its change each pass keeps, for the present fields to be stable. */
  passes(): readonly number[];
  /** Takes the present velocity as the one that carries, where that stays the same through all passes. */
  carry?(): void;
  /** The gain at the present fields. */
  measure(gain: Float64Array): void;
  /** Only where there is a pressure: finds it for a step that has none to start from, given the gains that it must bear. */
  findPressure?(meanExtra: Float64Array, departures: readonly Float64Array[], gains: readonly Float64Array[]): void;
  /** Moves the flow's own fields by a share of the change that would use a gain up. */
  moveMean(gain: Float64Array, share: number): void;
  /** The same for a departure from them. */
  move(departure: Float64Array, gain: Float64Array, share: number): void;
  /** What follows the last pass. */
  finish(departures: readonly Float64Array[]): void;
  /** The gain that a change uses up: the product with its matrix. */
  cost(change: Float64Array, result: Float64Array): void;
}
