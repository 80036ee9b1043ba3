import { EngineError } from "../../kernels/errors.ts";
import { calculate } from "../../kernels/operators.ts";
import { showName } from "../mesh.ts";
import { distanceBetween, showPoint } from "../points.ts";

export type Point = readonly number[];

/** A straight line or an arc of a circle, between two corners of an outline. */
export class Side {
  readonly from: Point;
  readonly to: Point;
  /** The angle that it turns through, positive to the left. */
  readonly turn: number;
  readonly name: string;

  constructor(from: Point, to: Point, turn: number, name: string) {
    [this.from, this.to, this.turn, this.name] = [from, to, turn, name];
  }

  get length(): number {
    return distanceBetween(this.from, this.to) * (this.turn ? this.turn / 2 / calculate("sin", this.turn / 2) : 1);
  }

  /** The point that share of the way along it. */
  at(share: number): Point {
    const { from, to, turn } = this;
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    if (turn === 0) return [from[0] + share * dx, from[1] + share * dy];
    // The chord to that point is the whole chord, shortened and turned.
    const scale = calculate("sin", (share * turn) / 2) / calculate("sin", turn / 2);
    const angle = ((share - 1) * turn) / 2;
    const [cosine, sine] = [scale * calculate("cos", angle), scale * calculate("sin", angle)];
    return [from[0] + cosine * dx - sine * dy, from[1] + sine * dx + cosine * dy];
  }

  /** The signed area that it sweeps as seen from a point. */
  sweep([x, y]: Point): number {
    const { from, to, turn } = this;
    const triangle = ((from[0] - x) * (to[1] - y) - (from[1] - y) * (to[0] - x)) / 2;
    const radius = this.length / turn;
    return turn === 0 ? triangle : triangle + (radius * radius * (turn - calculate("sin", turn))) / 2;
  }
}

/** A closed curve in the plane, made of named sides. */
export class Outline {
  readonly typeName = "cfd/geometry.Outline";
  readonly sides: readonly Side[];
  /** Positive if it runs anticlockwise. */
  readonly area: number;

  constructor(sides: readonly Side[]) {
    this.sides = sides;
    this.area = sides.reduce((sum, side) => sum + side.sweep(sides[0].from), 0);
  }

  get names(): string[] {
    return [...new Set(this.sides.map((side) => side.name))];
  }

  summary(): string {
    return `#<outline ${this.sides.length} sides, ${this.names.map(showName).join(" ")}>`;
  }
}

/**
 * An outline through corners, in either direction. Side k runs from corner k to the next. `names` is one name for all sides or
 * one for each, and `turns` makes arcs of them: the angle in radians that each turns through, positive to the left.
 */
export function polygonOutline(
  points: readonly Point[],
  names: string | readonly string[] = "wall",
  turns?: readonly number[],
): Outline {
  const stray = points.find((point) => point.length !== 2 || !point.every(Number.isFinite));
  if (stray) throw new EngineError(`A corner of an outline needs two finite coordinates, not ${showPoint(stray)}.`);
  const closed = points.length > 1 && distanceBetween(points[0], points[points.length - 1]) === 0;
  const corners = (closed ? points.slice(0, -1) : points).map((point) => [...point]);
  for (const [list, what] of [
    [names, "names"],
    [turns, "arcs"],
  ] as const) {
    if (typeof list !== "object" || list.length === corners.length) continue;
    throw new EngineError(
      `The outline has ${corners.length} sides, but ${list.length} ${what}. Give one for each side.`,
    );
  }
  const sides = corners.map((from, k) => {
    const [to, turn] = [corners[(k + 1) % corners.length], turns?.[k] ?? 0];
    if (distanceBetween(from, to) === 0)
      throw new EngineError(`The outline has the corner ${showPoint(from)} twice in a row.`);
    if (!(Math.abs(turn) < 2 * Math.PI))
      throw new EngineError(`An arc's angle is in radians and under 2π, unlike ${turn}.`);
    return new Side(from, to, turn, typeof names === "string" ? names : names[k]);
  });
  const outline = new Outline(sides);
  if (outline.area === 0) throw new EngineError("The outline encloses no area. List its corners in order round it.");
  return outline;
}

/** A circle. A mesh's vertices on it lie on the true curve. */
export function circleOutline(centre: Point, radius: number, name = "wall"): Outline {
  if (centre.length !== 2) throw new EngineError(`A circle's centre needs two coordinates, not ${showPoint(centre)}.`);
  if (!(radius > 0)) throw new EngineError(`A circle's radius must be positive, not ${radius}.`);
  const [x, y] = centre;
  const corners = [
    [x + radius, y],
    [x, y + radius],
    [x - radius, y],
    [x, y - radius],
  ];
  return polygonOutline(corners, name, Array<number>(4).fill(Math.PI / 2));
}
