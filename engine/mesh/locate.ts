import { EngineError } from "../kernels/errors.ts";
import { counted } from "../lisp/errors.ts";
import { BoxTree } from "./box-tree.ts";
import { solids } from "./cell-shapes.ts";
import type { Geometry, GridLayout } from "./geometry.ts";
import { emptyMeasures, measurePolygon } from "./measure.ts";
import { showPoint, withDimension } from "./points.ts";
import { centresOf } from "./queries.ts";

/** How far outside a cell a point may lie and still be its own, over the distance from its centre to its faces. */
const ROUND_OFF = 1e-6;
/** The same where the boundary may be curved, so that a point on the true curve lies outside the straight faces. */
const CURVED = 0.2;

function locateInGrid({ lines }: GridLayout, point: readonly number[], clamp: boolean): number {
  let cell = 0;
  for (let axis = lines.length - 1; axis >= 0; axis--) {
    const [line, value] = [lines[axis], point[axis]];
    let [low, high] = [0, line.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      const width = line[middle] - line[middle - 1];
      const past = clamp
        ? value > line[middle] + (line[middle + 1] - line[middle] - width) / 4
        : value >= line[middle] - 1e-9 * width;
      if (past) low = middle;
      else high = middle;
    }
    const slack = (ROUND_OFF * (line[high] - line[low])) / 2;
    if (!clamp && !(value >= line[low] - slack && value <= line[high] + slack)) return -1;
    cell = cell * (line.length - 1) + low;
  }
  return cell;
}

/** Finds cells in a mesh that is no whole grid. */
class CellFinder {
  readonly #geometry: Geometry;
  readonly #points: Float64Array;
  readonly #centres: Float64Array;
  readonly #starts: Int32Array;
  readonly #items: Int32Array;
  readonly #allowance: number;
  readonly #tree: BoxTree;
  readonly #face = emptyMeasures(1);
  readonly #corners = new Int32Array(4);

  constructor(geometry: Geometry) {
    const { dimension, cellDimension, cells, rectilinear } = geometry;
    const { vertices, cellVertices } = geometry.shape();
    const { starts, items } = cellVertices;
    this.#geometry = geometry;
    this.#points = withDimension(vertices, dimension, 3);
    this.#centres = withDimension(centresOf(cells, dimension), dimension, 3);
    [this.#starts, this.#items] = [starts, items];
    this.#allowance = rectilinear ? ROUND_OFF : CURVED;
    const lows = new Float64Array(cells.count * dimension).fill(Infinity);
    const highs = new Float64Array(cells.count * dimension).fill(-Infinity);
    for (let cell = 0, at = 0; cell < cells.count; cell++, at += dimension) {
      let widest = 0;
      for (let axis = 0; axis < dimension; axis++) {
        for (let k = starts[cell]; k < starts[cell + 1]; k++) {
          lows[at + axis] = Math.min(lows[at + axis], vertices[items[k] * dimension + axis]);
          highs[at + axis] = Math.max(highs[at + axis], vertices[items[k] * dimension + axis]);
        }
        widest = Math.max(widest, highs[at + axis] - lows[at + axis]);
      }
      for (let axis = 0; axis < dimension; axis++) {
        const margin =
          this.#allowance * (dimension > cellDimension ? widest : (highs[at + axis] - lows[at + axis]) / 2);
        lows[at + axis] -= margin;
        highs[at + axis] += margin;
      }
    }
    this.#tree = new BoxTree(dimension, lows, highs);
  }

  find(point: readonly number[], slack: number): number {
    const [x, y = 0, z = 0] = point;
    let [best, least] = [-1, 1 + slack * this.#allowance];
    this.#tree.eachHolding(point, (cell) => {
      const reach = this.#reach(
        cell,
        x - this.#centres[3 * cell],
        y - this.#centres[3 * cell + 1],
        z - this.#centres[3 * cell + 2],
        least,
      );
      // On a face, the later cell has the point, as on a grid.
      if (reach < least - 1e-9 || (reach <= least + 1e-9 && cell > best)) [best, least] = [cell, reach];
    });
    return best;
  }

  /** How much a cell must be enlarged about its centre to hold the point at this offset. Any value over `limit` will do for one that is. */
  #reach(cell: number, x: number, y: number, z: number, limit: number): number {
    const [from, end] = [this.#starts[cell], this.#starts[cell + 1]];
    if (this.#geometry.cellDimension === 2) return this.#reachInPolygon(cell, x, y, z);
    if (this.#geometry.cellDimension === 1)
      return Math.abs(x / (this.#points[3 * this.#items[from]] - this.#centres[3 * cell]));
    const { centre, vector } = this.#face;
    let reach = 0;
    for (const places of solids[end - from].faces) {
      for (let k = 0; k < places.length; k++) this.#corners[k] = this.#items[from + places[k]];
      measurePolygon(this.#points, this.#corners, 0, places.length, this.#face, 0);
      let height = 0;
      for (let axis = 0; axis < 3; axis++) height += vector[axis] * (centre[axis] - this.#centres[3 * cell + axis]);
      reach = Math.max(reach, (vector[0] * x + vector[1] * y + vector[2] * z) / height);
      if (reach > limit + 1e-9) break;
    }
    return reach;
  }

  /** A polygon, even a concave one, is a fan of triangles round its centre: the point's offset is u·a + v·b in one of them. */
  #reachInPolygon(cell: number, x: number, y: number, z: number): number {
    const [points, items, end] = [this.#points, this.#items, this.#starts[cell + 1]];
    const [cx, cy, cz] = this.#centres.subarray(3 * cell, 3 * cell + 3);
    let reach = Infinity;
    for (let k = this.#starts[cell], last = end - 1; k < end; last = k++) {
      const [a, b] = [3 * items[last], 3 * items[k]];
      const [ax, ay, az] = [points[a] - cx, points[a + 1] - cy, points[a + 2] - cz];
      const [bx, by, bz] = [points[b] - cx, points[b + 1] - cy, points[b + 2] - cz];
      const [nx, ny, nz] = [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];
      const square = nx * nx + ny * ny + nz * nz;
      const u = (nx * (y * bz - z * by) + ny * (z * bx - x * bz) + nz * (x * by - y * bx)) / square;
      const v = (nx * (ay * z - az * y) + ny * (az * x - ax * z) + nz * (ax * y - ay * x)) / square;
      if (u < -1e-9 || v < -1e-9) continue;
      // Off a surface, a point may stand about a third of a cell's width away.
      const height = Math.abs(nx * x + ny * y + nz * z) / Math.sqrt(square * Math.sqrt(square));
      reach = Math.min(reach, height > 0.6 ? Infinity : u + v + 0.1 * height);
    }
    return reach;
  }
}

const finders = new WeakMap<Geometry, CellFinder>();
const centreTrees = new WeakMap<Geometry, BoxTree>();

function checkPoint({ dimension }: Geometry, point: readonly number[]): void {
  if (point.length === dimension && point.every(Number.isFinite)) return;
  throw new EngineError(
    `A point in a ${dimension}D mesh needs ${counted(dimension, "finite number")}, not ${showPoint(point)}.`,
  );
}

/**
 * The cell that holds a point, or −1. A point on the boundary is inside, and with `slack`, so is one on the curve that the
 * boundary's straight faces stand for.
 */
export function locate(geometry: Geometry, point: readonly number[], slack: 0 | 1 = 1): number {
  checkPoint(geometry, point);
  if (geometry.grid) return locateInGrid(geometry.grid, point, false);
  const finder = finders.get(geometry) ?? new CellFinder(geometry);
  finders.set(geometry, finder);
  return finder.find(point, slack);
}

/** The cell whose centre is nearest to a point, which may lie outside the mesh. */
export function nearestCell(geometry: Geometry, point: readonly number[]): number {
  checkPoint(geometry, point);
  if (geometry.grid) return locateInGrid(geometry.grid, point, true);
  const tree =
    centreTrees.get(geometry) ?? new BoxTree(geometry.dimension, centresOf(geometry.cells, geometry.dimension));
  centreTrees.set(geometry, tree);
  return tree.nearest(point);
}
