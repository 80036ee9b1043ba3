// A mesh as plain data, for a checkpoint.
import { valueAt } from "../field/graph/evaluator.ts";
import { GeneralMesh } from "../mesh/general-mesh.ts";
import type { CoordinateSystem, Lists } from "../mesh/geometry.ts";
import type { GridAxis } from "../mesh/grid.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { MOST_CELLS, StructuredMesh } from "../mesh/structured.ts";
import { tablesOf, type Tables } from "../mesh/tables.ts";

interface StoredTables extends Omit<Tables, "faceSets" | "regions"> {
  readonly faceSets: [string, Lists][];
  readonly regions: [string, Int32Array][];
}

export type StoredMesh = { readonly hasLengthUnit: boolean } & (
  { readonly axes: readonly GridAxis[]; readonly coordinates: CoordinateSystem } | { readonly tables: StoredTables }
);

export function storeMesh(mesh: Mesh): StoredMesh {
  const { hasLengthUnit } = mesh;
  if (mesh instanceof StructuredMesh) return { hasLengthUnit, axes: mesh.axes, coordinates: mesh.coordinates };
  const tables = tablesOf(mesh.geometry);
  return { hasLengthUnit, tables: { ...tables, faceSets: [...tables.faceSets], regions: [...tables.regions] } };
}

/** Whether each list ends where the next starts, and every item is an index below `count`. */
function areSound({ starts, items }: Lists, count: number): boolean {
  const isOrdered = starts[0] === 0 && starts.every((start, i) => i === 0 || start >= starts[i - 1]);
  return isOrdered && starts.at(-1) === items.length && items.every((item) => item >= 0 && item < count);
}

/** How many cells a mesh from a file has, or 0 if its parts do not fit together. Nothing is built. */
export function soundCellCount(stored: StoredMesh): number {
  const systems: readonly CoordinateSystem[] = ["cartesian", "cylindrical", "spherical"];
  if ("axes" in stored) {
    const isAxis = ({ count, start, length, widths }: GridAxis): boolean =>
      Number.isInteger(count) &&
      Number.isFinite(start) &&
      [count, length, widths].flat().every((size) => Number.isFinite(size) && size > 0) &&
      (typeof widths === "number" || widths.length === count);
    const { axes, coordinates } = stored;
    const count = axes.reduce((product, axis) => product * axis.count, Math.sign(axes.length));
    return axes.length <= 3 && axes.every(isAxis) && systems.includes(coordinates) && count <= MOST_CELLS ? count : 0;
  }
  const { dimension, cellDimension, coordinates, vertices, cells, faceSets, regions, seams } = stored.tables;
  const count = cells.starts.length - 1;
  const isSound =
    [dimension, cellDimension].every((each) => [1, 2, 3].includes(each)) &&
    cellDimension <= dimension &&
    systems.includes(coordinates) &&
    vertices.length % dimension === 0 &&
    [cells, seams.near, seams.far, ...faceSets.map(([, faces]) => faces)].every((lists) =>
      areSound(lists, vertices.length / dimension),
    ) &&
    [...faceSets, ...regions].every(([name]) => typeof name === "string") &&
    regions.every(([, members]) => members.every((cell) => cell >= 0 && cell < count));
  return isSound ? count : 0;
}

export function restoreMesh(stored: StoredMesh): Mesh {
  const { hasLengthUnit } = stored;
  if ("axes" in stored) return new StructuredMesh(stored.axes, stored.coordinates, hasLengthUnit);
  const { faceSets, regions } = stored.tables;
  return new GeneralMesh(
    { ...stored.tables, faceSets: new Map(faceSets), regions: new Map(regions) },
    { hasLengthUnit },
  );
}

/** Whether two meshes have the same cells in the same order, as far as rounding lets one tell. */
export function sameCells(first: Mesh, second: Mesh): boolean {
  if (first.cellCount !== second.cellCount || first.dimension !== second.dimension) return false;
  const [a, b] = [first, second].map(({ geometry: { cells, dimension } }) => [
    cells.volume(),
    ...Array.from({ length: dimension }, (_, axis) => cells.centre(axis)),
  ]);
  for (let cell = 0, count = first.cellCount; cell < count; cell++) {
    const volume = valueAt(a[0], cell);
    const width = volume ** (1 / first.geometry.cellDimension);
    for (let k = 0; k < a.length; k++) {
      const own = valueAt(a[k], cell);
      if (Math.abs(own - valueAt(b[k], cell)) > 1e-9 * (Math.abs(own) + (k > 0 ? width : 0))) return false;
    }
  }
  return true;
}
