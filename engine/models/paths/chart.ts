// The even grid on which a front is followed, whatever the mesh of its flow.
import { rangeOf } from "../../field/reduce.ts";
import { EngineError } from "../../kernels/errors.ts";
import { expand, type Geometry } from "../../mesh/geometry.ts";
import { locate } from "../../mesh/locate.ts";
import { meshBounds } from "../../mesh/queries.ts";
import { boxesOf } from "../flow/staggered/boxes.ts";

/** A place in the plane. */
export type Point = readonly [x: number, y: number];

/** Layers of closed cells round the chart, as far as the kernel's stencil reaches. */
const MARGIN = 3;
const MOST_CELLS = 4e6;

/** A mesh's counts along the axes, if its cells are equal boxes. */
function evenCounts(geometry: Geometry, extents: readonly number[]): readonly number[] | undefined {
  const counts = boxesOf(geometry)?.counts;
  const [least, most] = rangeOf(expand(geometry.cells.volume(), 1));
  const box = counts && (extents[0] * extents[1]) / (counts[0] * counts[1]);
  return box && most - least < 1e-9 * box && Math.abs(most - box) < 1e-9 * box ? counts : undefined;
}

/** Square cells, four to each of the mesh's own. */
function fittingCounts({ cells }: Geometry, extents: readonly number[]): number[] {
  const area = expand(cells.volume(), cells.count).reduce((a, b) => a + b);
  const side = Math.max(Math.sqrt(area / cells.count) / 2, Math.sqrt((extents[0] * extents[1]) / 250_000));
  return extents.map((extent) => Math.ceil(extent / side));
}

/** Values on it lie in rows of `width`, with margins. NaN marks a cell that is closed. */
export class Chart {
  readonly counts: readonly number[];
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly spacing: readonly number[];
  /** A cell's longer side. */
  readonly cell: number;
  readonly width: number;
  readonly size: number;
  /** The cells whose centres lie in the mesh. */
  readonly places: Int32Array;
  /** Whether those are the mesh's own cells, in its order. */
  readonly isMesh: boolean;

  constructor(geometry: Geometry, given?: readonly number[]) {
    if (geometry.dimension !== 2 || geometry.coordinates !== "cartesian")
      throw new EngineError("Paths are planned on a flat, Cartesian 2D mesh.");
    const { low, high } = meshBounds(geometry);
    const extents = [high[0] - low[0], high[1] - low[1]];
    const own = evenCounts(geometry, extents);
    const counts = given ?? own ?? fittingCounts(geometry, extents);
    if (
      counts.length !== 2 ||
      !counts.every((count) => Number.isInteger(count) && count >= 2) ||
      counts[0] * counts[1] > MOST_CELLS
    )
      throw new EngineError(
        `Paths need 2 cells or more along each of two axes, and at most ${MOST_CELLS} in all, not ${counts.join("×")}. Give :cells.`,
      );
    [this.counts, this.low, this.high] = [counts, low, high];
    this.spacing = extents.map((extent, axis) => extent / counts[axis]);
    this.cell = Math.max(...this.spacing);
    this.width = counts[0] + 2 * MARGIN + (counts[0] % 2);
    this.size = this.width * (counts[1] + 2 * MARGIN);
    this.isMesh = own !== undefined && own.every((count, axis) => count === counts[axis]);
    const { count } = geometry.cells;
    const [xs, ys] = [0, 1].map((axis) => expand(geometry.cells.centre(axis), count));
    this.places = this.isMesh
      ? Int32Array.from(xs, (x, cell) => this.placeOf([x, ys[cell]]))
      : new Int32Array(counts[0] * counts[1])
          .map((_, k) => (MARGIN + Math.floor(k / counts[0])) * this.width + MARGIN + (k % counts[0]))
          .filter((place) => locate(geometry, this.centre(place)) >= 0);
  }

  centre(place: number): Point {
    const [i, j] = [(place % this.width) - MARGIN, Math.floor(place / this.width) - MARGIN];
    return [this.low[0] + (i + 0.5) * this.spacing[0], this.low[1] + (j + 0.5) * this.spacing[1]];
  }

  /** Of values for all its cells without margins, those at its `places`. */
  pick(values: Float64Array): Float64Array {
    const { places, width, counts } = this;
    const picked = new Float64Array(places.length);
    for (let k = 0; k < places.length; k++)
      picked[k] = values[(Math.floor(places[k] / width) - MARGIN) * counts[0] + (places[k] % width) - MARGIN];
    return picked;
  }

  /** The cell that holds a point. For one outside the chart it is a closed cell of the margin. */
  placeOf(point: Point): number {
    const [i, j] = [this.#along(point[0], 0), this.#along(point[1], 1)];
    if (!(i > -1e-9 && j > -1e-9 && i < this.counts[0] + 1e-9 && j < this.counts[1] + 1e-9)) return 0;
    const within = (index: number, axis: number): number =>
      Math.max(0, Math.min(this.counts[axis] - 1, Math.floor(index)));
    return (MARGIN + within(j, 1)) * this.width + MARGIN + within(i, 0);
  }

  /** The open cells round a point, with weights that interpolate between them. There are none if the point's own is closed. */
  around(point: Point, isOpen: (place: number) => boolean): [place: number, weight: number][] {
    const own = this.placeOf(point);
    if (!isOpen(own)) return [];
    const centre = this.centre(own);
    const [a, b] = [(point[0] - centre[0]) / this.spacing[0], (point[1] - centre[1]) / this.spacing[1]];
    const [beside, above] = [own + (a < 0 ? -1 : 1), own + (b < 0 ? -this.width : this.width)];
    const [s, r] = [Math.abs(a), Math.abs(b)];
    const found: [number, number][] = [[own, (1 - s) * (1 - r)]];
    if (isOpen(beside)) found.push([beside, s * (1 - r)]);
    if (isOpen(above)) found.push([above, (1 - s) * r]);
    // Cells that touch only at a corner lie on two sides of a wall.
    if (found.length > 1 && isOpen(beside + above - own)) found.push([beside + above - own, s * r]);
    const total = found.reduce((sum, [, weight]) => sum + weight, 0);
    for (const corner of found) corner[1] /= total;
    return found;
  }

  /** A value between the centres, or NaN in a closed cell. */
  interpolate(values: Float64Array, point: Point): number {
    const corners = this.around(point, (place) => !Number.isNaN(values[place]));
    return corners.length === 0 ? NaN : corners.reduce((sum, [place, weight]) => sum + weight * values[place], 0);
  }

  /** For each cell, whether open ones lead to it from a point. */
  joinedTo(point: Point, isOpen: (place: number) => boolean): Uint8Array {
    const joined = new Uint8Array(this.size);
    for (const pending = [this.placeOf(point)]; pending.length > 0;) {
      const place = pending.pop() as number;
      if (joined[place] || !isOpen(place)) continue;
      joined[place] = 1;
      pending.push(place - 1, place + 1, place - this.width, place + this.width);
    }
    return joined;
  }

  #along(coordinate: number, axis: number): number {
    return (coordinate - this.low[axis]) / this.spacing[axis];
  }
}

/** Such as `[0.25 0.5]`. */
export function showPoint(point: Point): string {
  return `[${point.map((value) => Number(value.toPrecision(4))).join(" ")}]`;
}

export function distance(a: Point, b: Point): number {
  return Math.sqrt((a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1]));
}
