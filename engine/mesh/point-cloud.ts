import type { Geometry } from "./geometry.ts";
import { indicesWhere, listsOf } from "./lists.ts";

/** Loose points as the centres of cells that have no faces, so that a formula of position can be read at them. */
export function pointCloud(points: Float64Array, dimension: number): Geometry {
  const count = points.length / dimension;
  const [none, zero] = [new Int32Array(0), (): number => 0];
  const faces = { count: 0, owner: none, area: zero, centre: zero, normal: zero, delta: zero, distance: zero };
  return {
    dimension,
    cellDimension: dimension,
    coordinates: "cartesian",
    rectilinear: true,
    cells: {
      count,
      volume: zero,
      centre: (axis) => new Float64Array(count).map((_, k) => points[k * dimension + axis]),
    },
    inner: { ...faces, neighbour: none, weight: zero },
    boundary: faces,
    faceGroups: new Map(),
    regions: new Map(),
    shape: () => ({
      vertices: points,
      cellVertices: { starts: indicesWhere(count + 1), items: indicesWhere(count) },
      faceVertices: listsOf([]),
    }),
  };
}
