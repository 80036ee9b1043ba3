// A mesh as boxes of one grid. It may be graded or periodic, and boxes may be missing.
import { remember } from "../../../field/walk.ts";
import { expand, type Geometry } from "../../../mesh/geometry.ts";

export interface Boxes {
  readonly counts: readonly number[];
  readonly periodic: readonly boolean[];
  /** For each axis, each cell's place along it. */
  readonly places: readonly Int32Array[];
}

/** A grid that is emptier than this, and large, is better served by SIMPLE. */
const MOST_BOXES_PER_CELL = 30;

function placesAlong(geometry: Geometry, axis: number): { count: number; places: Int32Array } | undefined {
  const { cells, dimension } = geometry;
  const { vertices, cellVertices } = geometry.shape();
  const [lows, highs] = [new Float64Array(cells.count).fill(Infinity), new Float64Array(cells.count).fill(-Infinity)];
  let narrowest = Infinity;
  for (let cell = 0; cell < cells.count; cell++) {
    if (cellVertices.starts[cell + 1] - cellVertices.starts[cell] !== 1 << dimension) return undefined;
    for (let k = cellVertices.starts[cell]; k < cellVertices.starts[cell + 1]; k++) {
      lows[cell] = Math.min(lows[cell], vertices[dimension * cellVertices.items[k] + axis]);
      highs[cell] = Math.max(highs[cell], vertices[dimension * cellVertices.items[k] + axis]);
    }
    narrowest = Math.min(narrowest, highs[cell] - lows[cell]);
  }
  const numbers = new Map<number, number>();
  let [count, last] = [-1, -Infinity];
  for (const line of Float64Array.from([...new Set(lows), ...new Set(highs)]).sort()) {
    if (line - last > 1e-6 * narrowest) count++;
    numbers.set((last = line), count);
  }
  const places = Int32Array.from(lows, (low) => numbers.get(low) ?? 0);
  return highs.every((high, cell) => numbers.get(high) === places[cell] + 1) ? { count, places } : undefined;
}

/** Which axes wrap round, if every inner face joins neighbouring boxes and no two boundary faces lie back to back. */
function wrapsOf(
  { inner, boundary, dimension }: Geometry,
  counts: readonly number[],
  places: readonly Int32Array[],
): boolean[] | undefined {
  const periodic = counts.map(() => false);
  const normals = counts.map((_, axis) => expand(inner.normal(axis), inner.count));
  for (let face = 0; face < inner.count; face++) {
    for (let axis = 0; axis < dimension; axis++) {
      const step = Math.round(normals[axis][face]);
      const gap = places[axis][inner.neighbour[face]] - places[axis][inner.owner[face]];
      if (step !== 0 && gap === step * (1 - counts[axis])) periodic[axis] = true;
      else if (gap !== step) return undefined;
    }
  }
  const outwards = counts.map((_, axis) => expand(boundary.normal(axis), boundary.count));
  const keyOf = (cell: number, face: number): string =>
    counts
      .map((count, axis) => {
        const half = 2 * places[axis][cell] + 1 + Math.round(outwards[axis][face]);
        return periodic[axis] ? half % (2 * count) : half;
      })
      .join();
  return new Set(Array.from(boundary.owner, keyOf)).size === boundary.count ? periodic : undefined;
}

function findBoxes(geometry: Geometry): Boxes | undefined {
  const { grid, cells, dimension, rectilinear, coordinates } = geometry;
  if (!rectilinear || coordinates !== "cartesian") return undefined;
  if (grid) {
    let stride = 1;
    const places = grid.counts.map((count) => {
      const along = new Int32Array(cells.count);
      for (let cell = 0; cell < cells.count; cell++) along[cell] = Math.floor(cell / stride) % count;
      stride *= count;
      return along;
    });
    return { counts: grid.counts, periodic: grid.periodic, places };
  }
  const axes = Array.from({ length: dimension }, (_, axis) => placesAlong(geometry, axis)).filter(
    (axis) => axis !== undefined,
  );
  const [counts, places] = [axes.map(({ count }) => count), axes.map((axis) => axis.places)];
  if (axes.length < dimension || counts.reduce((a, b) => a * b) > 1e6 + MOST_BOXES_PER_CELL * cells.count)
    return undefined;
  const periodic = wrapsOf(geometry, counts, places);
  return periodic && { counts, periodic, places };
}

const known = new WeakMap<Geometry, { boxes: Boxes | undefined }>();

/** A Cartesian mesh's cells as boxes of one grid, if they are. */
export function boxesOf(geometry: Geometry): Boxes | undefined {
  return remember(known, geometry, () => ({ boxes: findBoxes(geometry) })).boxes;
}
