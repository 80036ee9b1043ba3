// The first few cells of a voyage. No grid can hold a front that is a point, so that is opened by rays, which turn as Zermelo's
// (1931) equation says. Unlike a disc, they follow the current's shear and keep out of obstacles.
import { calculate } from "../../kernels/operators.ts";
import { distance, type Point } from "./chart.ts";
import { steer, type Fix } from "./steer.ts";
import { endOf, type Spell, type Waters } from "./waters.ts";

const RAYS = 96;

/** A ray that has not been swept into a wall. */
export interface Ray extends Fix {
  /** Its first heading. */
  readonly launch: number;
  /** Whether a wall has turned it in the last step. */
  readonly barred: boolean;
}

/** All such rays at one time, in order. */
export interface Fan {
  readonly time: number;
  readonly spell: Spell;
  readonly rays: readonly Ray[];
}

/** How fast the best heading turns: away from the side on which the vehicle makes more way along it. */
function turning(waters: Waters, spell: Spell, { time, point, heading }: Fix): number {
  const [cos, sin] = [calculate("cos", heading), calculate("sin", heading)];
  const gap = waters.chart.cell / 2;
  const [left, right] = [gap, -gap].map((side) => {
    const water = waters.at(spell, [point[0] - side * sin, point[1] + side * cos], time);
    return water ? water.u * cos + water.v * sin + water.speed : NaN;
  });
  return (right - left) / (2 * gap) || 0;
}

function flown(waters: Waters, spell: Spell, ray: Ray, dt: number): Ray[] {
  const heading = ray.heading + (dt / 2) * turning(waters, spell, ray);
  const end = steer(waters, spell, { ...ray, heading }, dt);
  if (!end) return [];
  const onward = heading + (dt / 2) * turning(waters, spell, { ...end, heading });
  const barred = end.heading !== heading;
  return [{ ...end, heading: barred ? end.heading : onward, launch: ray.launch, barred }];
}

/** Rays from a point, at the start and after each step until a time. They go all round, unless their `launches` are given. */
export function* fanOut(waters: Waters, point: Point, until: number, launches?: readonly number[]): Generator<Fan> {
  const headings = launches ?? Array.from({ length: RAYS }, (_, i) => (2 * Math.PI * i) / RAYS);
  let rays: Ray[] = headings.map((heading) => ({ time: 0, point, heading, launch: heading, barred: false }));
  for (let [time, spell] = [0, waters.opening]; ;) {
    yield { time, spell, rays };
    if (time >= until || rays.length === 0) return;
    if (time >= endOf(spell)) spell = waters.after(spell);
    const [within, end] = [spell, Math.min(until, endOf(spell))];
    const steps = Math.ceil((end - time) * Math.max(spell.first.rate, spell.last.rate));
    const dt = (end - time) / Math.max(1, steps);
    rays = rays.flatMap((ray) => flown(waters, within, { ...ray, time }, dt));
    time = steps > 1 ? time + dt : end;
  }
}

/** How a point lies to the polygon of a fan's ends. */
export interface Bearing {
  /** To the polygon, and negative inside it. */
  readonly distance: number;
  /** The same, but inside it to the part that is a front, and does not lie along a wall. */
  readonly depth: number;
  /** That of the ray which would end nearest. */
  readonly launch: number;
}

export function bearingOf({ rays }: Fan, point: Point): Bearing {
  const [x, y] = point;
  let [least, leastOpen, launch, winding] = [Infinity, Infinity, 0, 0];
  for (let i = 0; i < rays.length; i++) {
    const [a, b] = [rays[i], rays[(i + 1) % rays.length]];
    const [ax, ay] = a.point;
    const [dx, dy] = [b.point[0] - ax, b.point[1] - ay];
    const side = dx * (y - ay) - dy * (x - ax);
    if (ay <= y !== b.point[1] <= y && side * dy > 0) winding += Math.sign(dy);
    const share = Math.max(0, Math.min(1, ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0));
    const gap = distance(point, [ax + share * dx, ay + share * dy]);
    if (!(a.barred && b.barred)) leastOpen = Math.min(leastOpen, gap);
    if (gap >= least) continue;
    const step = (b.launch - a.launch + 2 * Math.PI) % (2 * Math.PI);
    const areNeighbours = step < (3 * Math.PI) / RAYS;
    [least, launch] = [gap, areNeighbours ? a.launch + share * step : (share < 0.5 ? a : b).launch];
  }
  if (winding === 0) return { distance: least, depth: least, launch };
  return { distance: -least, depth: -(leastOpen < Infinity ? leastOpen : least), launch };
}
