// A path, from its goal back to the start. The best heading is always the front's outward normal, at full speed.
import { calculate } from "../../kernels/operators.ts";
import { crossing } from "./arrivals.ts";
import { distance, type Point } from "./chart.ts";
import { bearingOf, fanOut, type Fan } from "./fan.ts";
import type { Moment } from "./front.ts";
import { nearest, steer, type Fix } from "./steer.ts";
import type { Waters } from "./waters.ts";

/** Slopes to the two sides of a cell that fall by this share of the gradient mark a ridge, where two fronts have met. */
const RIDGE = 0.6;
/** A path on a gentler ridge leaves it by itself, once it leans to one side by this angle. */
const LEAN = 1e-4;
/** Normals that differ by more than the angle of this cosine belong to different fronts. */
const SAME_FRONT = 0.9;

/** The slopes along an axis from which a cell's can be chosen: the central one, or on a ridge that of each side. */
function slopesAt(phi: Float64Array, place: number, stride: number, spacing: number, scale: number): number[] {
  const [behind, ahead] = [(phi[place] - phi[place - stride]) / spacing, (phi[place + stride] - phi[place]) / spacing];
  if (Number.isNaN(behind + ahead)) return [behind || ahead || 0];
  return behind - ahead > RIDGE * scale ? [behind, ahead] : [(behind + ahead) / 2];
}

/** A cell's gradient. On a ridge it is that of the front which advances faster, and so will hold the cell. */
function gradientAt(waters: Waters, { phi, spell }: Moment, place: number): { gradient: Point; ridge: boolean } {
  const { width, spacing, size } = waters.chart;
  const slopes = (scale: number): number[][] =>
    [1, width].map((stride, axis) => slopesAt(phi, place, stride, spacing[axis], scale));
  const scale = slopes(0).reduce((most, along) => Math.max(most, ...along.map(Math.abs)), 0);
  const [ps, qs] = slopes(scale);
  const [u, v, speed] = [0, 1, 2].map((plane) => spell.last.planes[plane * size + place]);
  const advance = ([p, q]: Point): number => u * p + v * q + speed * Math.sqrt(p * p + q * q);
  const choices = ps.flatMap((p) => qs.map((q): Point => [p, q]));
  const gradient = choices.reduce((best, choice) => (advance(choice) > advance(best) ? choice : best));
  return { gradient, ridge: choices.length > 1 };
}

/** The direction of the front's normal at a point. Where fronts tie it keeps to that of the point's own cell. It lies within half a turn of `former`. */
function normalAt(waters: Waters, moment: Moment, point: Point, former?: number): number | undefined {
  const corners = waters.chart
    .around(point, (place) => !Number.isNaN(moment.phi[place]))
    .map(([place, weight]) => {
      const { gradient, ridge } = gradientAt(waters, moment, place);
      const [p, q] = gradient;
      return { weight, ridge, p, q, size: Math.sqrt(p * p + q * q) };
    })
    .filter(({ size }) => size > 0);
  const [leader] = corners;
  if (!leader) return former;
  const tied = corners.some(({ ridge }) => ridge);
  let [p, q] = [0, 0];
  for (const corner of corners) {
    if (tied && corner.p * leader.p + corner.q * leader.q < SAME_FRONT * corner.size * leader.size) continue;
    p += corner.weight * corner.p;
    q += corner.weight * corner.q;
  }
  const heading = calculate("atan2", q, p) + LEAN;
  return nearest(heading, former ?? heading);
}

/** The point itself, unless a moving obstacle has its cell. It is then the nearest in a cell beside that, where the vehicle can be. */
function clearOf({ chart }: Waters, { phi }: Moment, point: Point): Point {
  const own = chart.placeOf(point);
  if (!Number.isNaN(phi[own])) return point;
  const others = [-chart.width, 0, chart.width].flatMap((row) => [own + row - 1, own + row, own + row + 1]);
  const refuges = others
    .filter((place) => phi[place] <= 0)
    .map((place): Point => {
      const [x, y] = chart.centre(place).map((centre, axis) => {
        const reach = 0.49 * chart.spacing[axis];
        return Math.max(centre - reach, Math.min(centre + reach, point[axis]));
      });
      return [x, y];
    });
  return refuges.sort((a, b) => distance(a, point) - distance(b, point))[0] ?? point;
}

/** In cells: a path that ends further than this outside the opening rays has lost the front. */
const MOST_GAP = 3;
/** In cells: how far behind the front a vehicle may lie before it has time to lose. */
const SLACK = 0.25;
/** A turn of more than this angle from one leg to the next is made at once, and not spread over the two. */
const SHARP = 0.2;

/** The ray with which a path begins: its first heading, and the time until which it is followed. */
export interface Join {
  readonly launch: number;
  readonly time: number;
}

/** One path, as far back as it has been traced. */
export class Backtrack {
  /** From the goal backwards. Each heading is the one that is held until the fix before it in this list. */
  readonly fixes: Fix[] = [];
  /** Whether the way back was closed at some time. */
  lost = false;
  readonly #waters: Waters;
  #time: number;
  #point: Point;
  #heading: number | undefined;

  constructor(waters: Waters, goal: Point, time: number) {
    [this.#waters, this.#point, this.#time] = [waters, goal, time];
  }

  /** Goes back to the earlier of two moments, if it has not yet passed it. */
  retrace(earlier: Moment, later: Moment): void {
    const [waters, time] = [this.#waters, this.#time];
    if (time <= earlier.time || this.lost) return;
    const point = clearOf(waters, later, this.#point);
    const dt = earlier.time - time;
    const outset = normalAt(waters, later, point, this.#heading) ?? 0;
    const trial = steer(waters, later.spell, { time, point, heading: outset }, dt);
    const heading = trial && (outset + (normalAt(waters, earlier, trial.point, outset) ?? outset)) / 2;
    if (heading === undefined) return void (this.lost = true);
    const fix = steer(waters, later.spell, { time, point, heading: heading + this.#tack(later, point, -dt) }, dt);
    if (!fix) return void (this.lost = true);
    this.fixes.push({ ...fix, time: earlier.time });
    [this.#point, this.#time, this.#heading] = [fix.point, earlier.time, heading];
  }

  /**
   * The angle by which to sail off the normal. A vehicle that lies behind the front has time in hand, as one does that waits for a
   * way to open. It uses that up by tacking, so that it is at full speed throughout. In steady waters it sets out later instead.
   */
  #tack(moment: Moment, point: Point, dt: number): number {
    const { chart, steady } = this.#waters;
    if (steady) return 0;
    const slope = distance([0, 0], gradientAt(this.#waters, moment, chart.placeOf(point)).gradient);
    const behind = -chart.interpolate(moment.phi, point) / Math.max(1, slope) - SLACK * chart.cell;
    if (!(behind > 0)) return 0;
    const stride = dt * (this.#waters.at(moment.spell, point, this.#time)?.speed ?? 0);
    return (this.fixes.length % 2 === 0 ? 1 : -1) * calculate("acos", Math.max(-1, 1 - behind / stride));
  }

  /**
   * The ray that leads to where the path now ends, unless it has lost the front. In steady waters any ray that gets there will
   * do, whenever it does. The time is then that of a course which can be sailed, and the grid's error enters only as its square.
   */
  join(start: Point, opening: Fan): Join | undefined {
    if (this.lost) return undefined;
    const { distance: gap, launch } = bearingOf(opening, this.#point);
    let before = { time: 0, level: Infinity };
    for (const fan of this.#waters.steady ? fanOut(this.#waters, start, (gap > 0 ? 2 : 1) * opening.time) : []) {
      const bearing = bearingOf(fan, this.#point);
      if (bearing.distance <= 0)
        return { time: crossing(before.time, before.level, fan.time, bearing.distance), launch: bearing.launch };
      before = { time: fan.time, level: bearing.distance };
    }
    return gap > MOST_GAP * this.#waters.chart.cell ? undefined : { time: opening.time, launch };
  }
}

/** A ray and then some legs, as fixes from the start to the end. The legs' times are moved to follow on from the ray's. */
export function wholePath(
  waters: Waters,
  start: Point,
  join: Join,
  legs: readonly Fix[],
  end: Omit<Fix, "heading">,
): Fix[] {
  const fixes = [...fanOut(waters, start, join.time, [join.launch])].flatMap(({ rays, time }) =>
    rays.map(({ point, heading }) => ({ time, point, heading })),
  );
  const delay = legs.length > 0 ? join.time - legs[0].time : 0;
  let before = (fixes.pop() as Fix).heading;
  for (const leg of legs) {
    const heading = nearest(leg.heading, before);
    const [time, isSharp] = [leg.time + delay, Math.abs(heading - before) > SHARP && fixes.length > 0];
    if (isSharp)
      fixes.push({ point: leg.point, time: time - 1e-6 * (time - fixes[fixes.length - 1].time), heading: before });
    fixes.push({ point: leg.point, time, heading: isSharp ? heading : (before + heading) / 2 });
    before = heading;
  }
  fixes.push({ point: end.point, time: end.time + delay, heading: before });
  const turns = fixes[0].heading - nearest(fixes[0].heading, 0);
  return fixes.map((fix) => ({ ...fix, heading: fix.heading - turns }));
}
