// Values between cell centres.
import type { Column } from "../kernels/arena.ts";
import { EngineError } from "../kernels/errors.ts";
import { calculate } from "../kernels/operators.ts";
import type { Geometry } from "../mesh/geometry.ts";
import { locate, nearestCell } from "../mesh/locate.ts";
import { meshBounds } from "../mesh/queries.ts";
import { valueAt } from "./graph/evaluator.ts";
import { showNumber } from "./show.ts";
import { remember } from "./walk.ts";

/**
 * `linear` is of second order and meets the walls' values. `gradient` goes from the nearest cell's centre along its gradient,
 * and `nearest` takes that cell's value; these two reach outside the mesh as well.
 */
export type Interpolation = "linear" | "gradient" | "nearest";

/** One scalar's values on a mesh. The parts that a method does not need are not asked for. */
export interface Samples {
  readonly cells: Column;
  walls(): Column;
  gradient(): readonly Column[];
  /** Whether it jumps between cells, so that a neighbour's value is no guide. */
  readonly jumps: boolean;
  readonly angle: boolean;
}

/** What interpolation needs of a mesh, gathered once. */
interface Layout {
  readonly centres: readonly Column[];
  readonly normals: readonly Column[];
  readonly toWall: readonly Column[];
  readonly wallDistance: Column;
  readonly innerDistance: Column;
  /** On a rectilinear mesh, the face on each side of each cell: its index if inner, or its index's complement on the boundary. */
  readonly sides: Int32Array;
  readonly wallsOf: ReadonlyMap<number, number[]>;
}

const layouts = new WeakMap<Geometry, Layout>();

function layoutOf(geometry: Geometry): Layout {
  return remember(layouts, geometry, () => {
    const { dimension, cells, inner, boundary } = geometry;
    const axes = Array.from({ length: dimension }, (_, axis) => axis);
    const normals = axes.map((axis) => boundary.normal(axis));
    const sides = new Int32Array(geometry.rectilinear ? 2 * dimension * cells.count : 0);
    for (const axis of geometry.rectilinear ? axes : []) {
      const slot = (cell: number, normal: number): number => 2 * (dimension * cell + axis) + (normal > 0 ? 1 : 0);
      const across = inner.normal(axis);
      for (let face = 0; face < inner.count; face++) {
        const normal = valueAt(across, face);
        if (Math.abs(normal) > 0.5)
          sides[slot(inner.owner[face], normal)] = sides[slot(inner.neighbour[face], -normal)] = face;
      }
      boundary.owner.forEach((cell, face) => {
        if (Math.abs(valueAt(normals[axis], face)) > 0.5) sides[slot(cell, valueAt(normals[axis], face))] = ~face;
      });
    }
    const wallsOf = new Map<number, number[]>();
    boundary.owner.forEach((cell, face) => remember(wallsOf, cell, () => []).push(face));
    return {
      centres: axes.map((axis) => cells.centre(axis)),
      normals,
      toWall: axes.map((axis) => boundary.delta(axis)),
      wallDistance: boundary.distance(),
      innerDistance: inner.distance(),
      sides,
      wallsOf,
    };
  });
}

const minmod = (a: number, b: number): number => Math.max(0, Math.min(a, b)) + Math.min(0, Math.max(a, b));

/** Multilinear among the centres round a point, with the walls' values standing in where there is no neighbour. */
function multilinear(
  geometry: Geometry,
  layout: Layout,
  samples: Samples,
  cell: number,
  offset: readonly number[],
): number {
  const { dimension, inner } = geometry;
  const faceOf = (from: number, axis: number, towards = 1): number =>
    layout.sides[2 * (dimension * from + axis) + (offset[axis] * towards > 0 ? 1 : 0)];
  const beyond = (from: number, face: number): number => inner.owner[face] + inner.neighbour[face] - from;
  const reach = (face: number): number =>
    face < 0 ? valueAt(layout.wallDistance, ~face) : valueAt(layout.innerDistance, face);
  const wall = (face: number): number => valueAt(samples.walls(), ~face);

  /** From one wall's value on to the next wall, by the gentler of the slopes along the wall and one cell in. */
  const alongWall = (from: number, axis: number, other: number): number => {
    const inside = wall(faceOf(from, other)) - valueAt(samples.cells, from);
    const back = faceOf(from, other, -1);
    const previous = back < 0 ? 0 : faceOf(beyond(from, back), axis);
    if (previous >= 0) return inside;
    return minmod(inside, ((wall(faceOf(from, axis)) - wall(previous)) * reach(faceOf(from, other))) / reach(back));
  };
  const corner = (from: number, axes: readonly number[]): number => {
    if (axes.length === 0) return valueAt(samples.cells, from);
    const open = axes.findIndex((axis) => faceOf(from, axis) >= 0);
    if (open >= 0) return corner(beyond(from, faceOf(from, axes[open])), axes.toSpliced(open, 1));
    const estimates = axes.map((axis) =>
      axes.reduce((sum, other) => sum + (other === axis ? wall(faceOf(from, axis)) : alongWall(from, axis, other)), 0),
    );
    return estimates.reduce((a, b) => a + b) / axes.length;
  };

  const own = valueAt(samples.cells, cell);
  const shares = offset.map((part, axis) => Math.abs(part) / reach(faceOf(cell, axis)));
  let value = own;
  for (let subset = 1; subset < 1 << dimension; subset++) {
    const weight = shares.reduce((product, share, axis) => product * (subset & (1 << axis) ? share : 1 - share), 1);
    if (weight === 0) continue;
    const rise =
      corner(
        cell,
        shares.flatMap((_, axis) => (subset & (1 << axis) ? [axis] : [])),
      ) - own;
    value += weight * (samples.angle ? calculate("wrapAngle", rise) : rise);
  }
  return value;
}

/** Along the cell's gradient. With `toWalls`, bent so as to reach the value of the wall that the point is nearest to. */
function extrapolate(
  layout: Layout,
  samples: Samples,
  cell: number,
  offset: readonly number[],
  toWalls: boolean,
): number {
  const slope = samples.gradient().map((part) => valueAt(part, cell));
  const along = (way: readonly number[]): number =>
    way.reduce((sum, part, axis) => sum + part * slope[axis], valueAt(samples.cells, cell));
  let [nearness, miss] = [0, 0];
  for (const face of (toWalls && layout.wallsOf.get(cell)) || []) {
    const share =
      offset.reduce((sum, part, axis) => sum + part * valueAt(layout.normals[axis], face), 0) /
      valueAt(layout.wallDistance, face);
    if (share > nearness)
      [nearness, miss] = [
        share,
        valueAt(samples.walls(), face) - along(layout.toWall.map((part) => valueAt(part, face))),
      ];
  }
  return along(offset) + Math.min(1, nearness) * miss;
}

/** The error for a point that lies in no cell. */
export function outsideError(geometry: Geometry, point: readonly number[]): EngineError {
  const { low, high } = meshBounds(geometry);
  const [place, from, to] = [point, low, high].map((vector) => `[${vector.map(showNumber).join(" ")}]`);
  return new EngineError(`The point ${place} is outside the mesh, which lies between ${from} and ${to}.`);
}

/** A scalar's value at a point, or `undefined` if the method does not reach it. */
export function interpolate(
  geometry: Geometry,
  samples: Samples,
  point: readonly number[],
  method: Interpolation,
): number | undefined {
  const inside = locate(geometry, point);
  if (inside < 0 && method === "linear") return undefined;
  const cell = inside < 0 ? nearestCell(geometry, point) : inside;
  if (method === "nearest") return valueAt(samples.cells, cell);
  const layout = layoutOf(geometry);
  const offset = point.map((part, axis) => part - valueAt(layout.centres[axis], cell));
  if (method === "linear" && geometry.rectilinear && !samples.jumps)
    return multilinear(geometry, layout, samples, cell, offset);
  return extrapolate(layout, samples, cell, offset, method === "linear");
}

/** Two meshes of one curved shape don't quite cover each other. This gives a value to a point about a cell beyond a wall, at most. */
export function extrapolateOutside(geometry: Geometry, samples: Samples, point: readonly number[]): number {
  const layout = layoutOf(geometry);
  const cell = nearestCell(geometry, point);
  const offset = point.map((part, axis) => part - valueAt(layout.centres[axis], cell));
  const reach = 6 * Math.max(0, ...(layout.wallsOf.get(cell) ?? []).map((face) => valueAt(layout.wallDistance, face)));
  if (offset.reduce((sum, part) => sum + part * part, 0) > reach * reach) throw outsideError(geometry, point);
  return extrapolate(layout, samples, cell, offset, false);
}
