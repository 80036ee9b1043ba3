// The edge of all that a vehicle can have reached, as the zero of a level set (Lolla, Lermusiaux, Ueckermann and Haley 2014).
import type { Arena } from "../../kernels/arena.ts";
import { kernels } from "../../kernels/load.ts";
import { bearingOf, type Fan } from "./fan.ts";
import { COURANT, endOf, shareOf, type Spell, type Survey, type Waters } from "./waters.ts";

/** In cells: how far the rays go before the grid takes over, and the most that φ may be either way. */
export const OPENING = 5;
const BAND = 9;

/** The front at one time. All that follows can be had again from it. */
export interface Moment {
  readonly step: number;
  readonly time: number;
  /** Negative where the vehicle can be, and NaN where it may not. */
  readonly phi: Float64Array;
  /** The one in which the step to this moment lay. */
  readonly spell: Spell;
}

/** Shu and Osher's three stages: how much of each is kept, and how far through the step it is taken. */
const STAGES = [
  [1, 0],
  [1 / 4, 1],
  [2 / 3, 1 / 2],
] as const;

export class Front {
  readonly #waters: Waters;
  readonly #cap: number;
  readonly #stages: readonly Float64Array[];
  readonly #surveys: { survey?: Survey; planes: Float64Array }[];

  constructor(waters: Waters, arena: Arena) {
    const { size, cell } = waters.chart;
    [this.#waters, this.#cap] = [waters, BAND * cell];
    this.#stages = [0, 1, 2].map(() => arena.f64(size).fill(NaN));
    this.#surveys = (waters.steady ? [0] : [0, 1]).map(() => ({ planes: arena.f64(3 * size) }));
  }

  /** The signed distance to the ends of some rays. */
  open(fan: Fan): Moment {
    const { chart } = this.#waters;
    const [cap, isOpen] = [this.#cap, this.#waters.isOpen(fan.spell)];
    const ends = [0, 1].map((axis) => fan.rays.map(({ point }) => point[axis]));
    const [low, high] = [ends.map((along) => Math.min(...along) - cap), ends.map((along) => Math.max(...along) + cap)];
    const phi = new Float64Array(chart.size).fill(NaN);
    for (const place of chart.places.filter(isOpen)) {
      const centre = chart.centre(place);
      const isNear = centre.every((value, axis) => value > low[axis] && value < high[axis]);
      phi[place] = isNear ? Math.max(-cap, Math.min(cap, bearingOf(fan, centre).depth)) : cap;
    }
    return { step: 0, time: fan.time, phi, spell: fan.spell };
  }

  /** One step later. */
  after(moment: Moment): Moment {
    const waters = this.#waters;
    const { size, width, spacing, places } = waters.chart;
    const spell = moment.time < endOf(moment.spell) ? moment.spell : waters.after(moment.spell);
    const longest = COURANT / Math.max(spell.first.rate, spell.last.rate);
    const steps = Math.ceil((endOf(spell) - moment.time) / longest);
    const dt = waters.steady ? longest : (endOf(spell) - moment.time) / Math.max(1, steps);
    const [first, last] = this.#load(spell);
    const [base, ...spare] = this.#stages;
    base.set(moment.phi);
    if (!waters.fixedObstacles) {
      const isOpen = waters.isOpen(spell);
      for (const place of places)
        base[place] = isOpen(place) ? (Number.isNaN(base[place]) ? this.#cap : base[place]) : NaN;
    }
    let latest = base;
    STAGES.forEach(([weight, when], i) => {
      const [result, share] = [spare[i % 2], shareOf(spell, moment.time + when * dt)];
      const [to, from, start] = [result.byteOffset, latest.byteOffset, base.byteOffset];
      kernels().reachStage(
        to,
        from,
        start,
        weight,
        dt,
        first,
        last,
        share,
        size,
        width,
        spacing[0],
        spacing[1],
        this.#cap,
      );
      latest = result;
    });
    return { step: moment.step + 1, time: steps > 1 ? moment.time + dt : endOf(spell), phi: latest.slice(), spell };
  }

  /** The addresses of a spell's two surveys in the kernels' memory. */
  #load({ first, last }: Spell): number[] {
    return [first, last].map((survey) => {
      const slots = this.#surveys;
      const slot =
        slots.find((each) => each.survey === survey) ??
        slots.find((each) => each.survey !== first && each.survey !== last) ??
        slots[0];
      if (slot.survey !== survey) slot.planes.set((slot.survey = survey).planes);
      return slot.planes.byteOffset;
    });
  }
}
