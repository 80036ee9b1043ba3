import { remember } from "../../field/walk.ts";
import { EngineError } from "../../kernels/errors.ts";
import { expand, type Geometry } from "../../mesh/geometry.ts";

/** Each cell's neighbours along the axes. Entry `width * cell + 2 * axis + side` is for the low (0) or high (1) side. */
export interface Lattice {
  readonly width: number;
  /** −1 beyond a wall. */
  readonly next: Int32Array;
  /** The distance between the two centres. */
  readonly gap: Float64Array;
}

/** Refuses a mesh on which differences can't be taken axis by axis. `name` is that of what needs them. */
export function requireGrid(geometry: Geometry, name: string): void {
  if (geometry.rectilinear) return;
  throw new EngineError(
    `${name} needs a mesh of boxes that lie along the axes, as structured-mesh and cut-out give. ` +
      "Follow the front on such a mesh, and read it on this one with transfer.",
  );
}

const lattices = new WeakMap<Geometry, Lattice>();

/** The lattice of a rectilinear mesh, which may be graded, periodic or have holes. */
export function latticeOf(geometry: Geometry): Lattice {
  return remember(lattices, geometry, () => {
    const { dimension, cells, inner } = geometry;
    const width = 2 * dimension;
    const [next, gap] = [new Int32Array(width * cells.count).fill(-1), new Float64Array(width * cells.count)];
    const distances = expand(inner.distance(), inner.count);
    for (let axis = 0; axis < dimension; axis++) {
      const normals = expand(inner.normal(axis), inner.count);
      for (let face = 0; face < inner.count; face++) {
        if (Math.abs(normals[face]) < 0.5) continue;
        const way = 2 * axis + (normals[face] > 0 ? 1 : 0);
        const [out, back] = [width * inner.owner[face] + way, width * inner.neighbour[face] + (way ^ 1)];
        next[out] = inner.neighbour[face];
        next[back] = inner.owner[face];
        gap[out] = gap[back] = distances[face];
      }
    }
    return { width, next, gap };
  });
}
