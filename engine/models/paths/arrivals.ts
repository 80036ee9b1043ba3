import type { Chart } from "./chart.ts";
import type { Moment } from "./front.ts";

/** In steady waters the front has stopped if, in the time it takes to sail so many cells, it gains less than this share of one. */
const STALL = { cells: 10, gain: 1e-3 };

/** When the front first reached each cell, and whether it is still gaining. */
export class Arrivals {
  /** NaN for a cell that it has not reached. */
  readonly times: Float64Array;
  readonly #chart: Chart;
  /** The least φ so far in each cell, but no less than zero: at present, and at the last look. */
  readonly #least: Float64Array;
  readonly #earlier: Float64Array;
  #lookedAt: number;
  /** Whether the vehicle can be nowhere at all. */
  vanished = false;
  /** Whether it has reached every cell that has been open. */
  complete = false;

  constructor(chart: Chart, { time, phi }: Moment) {
    [this.#chart, this.#lookedAt] = [chart, time];
    this.times = new Float64Array(chart.size).fill(NaN);
    this.#least = phi.map((value) => (Number.isNaN(value) ? Infinity : Math.max(0, value)));
    this.#earlier = this.#least.slice();
  }

  /** Gives a cell its time, unless it has one. */
  reach(place: number, time: number): void {
    if (Number.isNaN(this.times[place])) this.times[place] = time;
  }

  record(earlier: Moment, later: Moment): void {
    const [least, before, after, { places }] = [this.#least, earlier.phi, later.phi, this.#chart];
    let [inside, left] = [0, 0];
    for (let k = 0; k < places.length; k++) {
      const place = places[k];
      const value = after[place];
      if (value <= 0) inside++;
      else if (least[place] > 0 && least[place] < Infinity) left++;
      if (!(value < least[place]) || least[place] === 0) continue;
      least[place] = Math.max(0, value);
      if (value <= 0) this.reach(place, crossing(earlier.time, before[place], later.time, value));
    }
    [this.vanished, this.complete] = [inside === 0, left === 0];
  }

  /** Whether it has stopped gaining. `speed` is the vehicle's. */
  hasStalled({ time }: Moment, speed: number): boolean {
    const { cell, places } = this.#chart;
    if (time - this.#lookedAt < (STALL.cells * cell) / speed) return false;
    const gains = places.some((place) => this.#earlier[place] - this.#least[place] > STALL.gain * cell);
    this.#earlier.set(this.#least);
    this.#lookedAt = time;
    return !gains;
  }
}

/** The time at which a value that falls from `before` to `after` passes zero. */
export function crossing(from: number, before: number, to: number, after: number): number {
  return before > 0 && before < Infinity ? from + ((to - from) * before) / (before - after) : before <= 0 ? from : to;
}
