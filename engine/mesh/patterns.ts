// Meshes made from a grid. They have its outline and boundary names, but faces that are not square to the lines between cells.
import { EngineError } from "../kernels/errors.ts";
import { DerivedMesh } from "./derived.ts";
import { generalGeometry } from "./general.ts";
import type { Geometry } from "./geometry.ts";
import { listAt, ListsBuilder } from "./lists.ts";
import type { Mesh } from "./mesh.ts";
import { meanPoint, short } from "./points.ts";
import { meshBounds } from "./queries.ts";
import { checkCellCount, structuredMesh, type StructuredMeshOptions } from "./structured.ts";
import { tablesOf } from "./tables.ts";

/** A 2D grid whose boxes are cut in four by both diagonals. All right-hand triangles come first, then top, left and bottom. */
export function crossedTriangleMesh(options: StructuredMeshOptions): Mesh {
  const grid = structuredMesh(options);
  if (grid.dimension !== 2) throw new EngineError("Crossed triangles need a 2D grid: give :nx and :ny.");
  checkCellCount(4 * grid.cellCount);
  const build = (): Geometry => {
    const tables = tablesOf(grid.geometry);
    const corners = tables.vertices.length / 2;
    const vertices = new Float64Array(2 * (corners + grid.cellCount));
    vertices.set(tables.vertices);
    for (let box = 0; box < grid.cellCount; box++) {
      vertices.set(meanPoint(tables.vertices, 2, listAt(tables.cells, box)), 2 * (corners + box));
    }
    const cells = new ListsBuilder();
    const { items } = tables.cells;
    for (const side of [1, 2, 3, 0]) {
      for (let box = 0; box < grid.cellCount; box++) {
        cells.add([items[4 * box + side], items[4 * box + ((side + 1) % 4)], corners + box]);
      }
    }
    return generalGeometry({ ...tables, vertices, cells: cells.finish() });
  };
  return DerivedMesh.from(grid, "each cut into 4 triangles", { build, boundaryNames: grid.boundaryNames });
}

/** A number from −1 to 1 that depends on the seed and the index alone. */
function jitter(seed: number, index: number): number {
  let bits = Math.imul(seed + 1, 0x9e3779b1) + index;
  for (const multiplier of [0x85ebca6b, 0xc2b2ae35]) bits = Math.imul(bits ^ (bits >>> 15), multiplier);
  return (bits ^ (bits >>> 16)) / 2 ** 31;
}

/** A grid whose inner vertices are moved at random, by up to `amplitude` along each axis. */
export function skewedMesh(options: StructuredMeshOptions, amplitude: number, seed = 0): Mesh {
  const grid = structuredMesh(options);
  const least = grid.axes.flatMap(({ widths }) => widths).reduce((a, b) => Math.min(a, b));
  if (!(amplitude >= 0 && amplitude < least / 2)) {
    throw new EngineError(
      `Vertices that move by ${short(amplitude)} could pass each other. Keep :amplitude under half the narrowest ` +
        `cell's width, ${short(least / 2)}.`,
    );
  }
  const build = (): Geometry => {
    const tables = tablesOf(grid.geometry);
    const { low, high } = meshBounds(grid.geometry);
    const vertices = tables.vertices.slice();
    for (let at = 0; at < vertices.length; at += grid.dimension) {
      if (low.some((end, axis) => vertices[at + axis] === end || vertices[at + axis] === high[axis])) continue;
      for (let k = at; k < at + grid.dimension; k++) vertices[k] += amplitude * jitter(seed, k);
    }
    return generalGeometry({ ...tables, vertices });
  };
  return DerivedMesh.from(grid, `skewed by ${short(amplitude)}`, { build, boundaryNames: grid.boundaryNames });
}
