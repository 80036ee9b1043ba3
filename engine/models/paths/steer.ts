// A vehicle's motion over a short time, forwards or backwards.
import { calculate } from "../../kernels/operators.ts";
import type { Point } from "./chart.ts";
import type { Spell, Waters } from "./waters.ts";

/** Where a vehicle is, and where it points: in radians, anticlockwise from the x axis. */
export interface Fix {
  readonly time: number;
  readonly point: Point;
  readonly heading: number;
}

/** The same direction, within half a turn of another. */
export function nearest(heading: number, other: number): number {
  return other + calculate("wrapAngle", heading - other);
}

/** Where a fixed heading leads, by the midpoint rule, unless the way is closed. */
function moved(waters: Waters, spell: Spell, { time, point, heading }: Fix, dt: number): Point | undefined {
  const [cos, sin] = [calculate("cos", heading), calculate("sin", heading)];
  const from = (at: Point, when: number, span: number): Point | undefined => {
    const water = waters.at(spell, at, when);
    return water && [point[0] + span * (water.u + water.speed * cos), point[1] + span * (water.v + water.speed * sin)];
  };
  const middle = from(point, time, dt / 2);
  const end = middle && from(middle, time + dt / 2, dt);
  return end && waters.isOpen(spell)(waters.chart.placeOf(end)) ? end : undefined;
}

/** The headings that are tried to each side of one that is barred. */
const TRIES = 60;

/** Holds a heading for a time, or else the nearest one that keeps clear of the walls, if any does. */
export function steer(waters: Waters, spell: Spell, fix: Fix, dt: number): Fix | undefined {
  for (let tried = 0; tried < 2 * TRIES; tried++) {
    const heading = fix.heading + ((tried % 2 === 0 ? -1 : 1) * Math.ceil(tried / 2) * Math.PI) / TRIES;
    const point = moved(waters, spell, { ...fix, heading }, dt);
    if (point) return { time: fix.time + dt, point, heading };
  }
  return undefined;
}
