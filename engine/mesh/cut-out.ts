import { EngineError } from "../kernels/errors.ts";
import { DerivedMesh } from "./derived.ts";
import { generalGeometry } from "./general.ts";
import type { Geometry, Lists } from "./geometry.ts";
import { indicesWhere, joinIntegers, joinLists, placesIn, selectLists } from "./lists.ts";
import { type Mesh, showName } from "./mesh.ts";
import { type Condition, select } from "./naming.ts";
import { checkCellCount } from "./structured.ts";
import { farSides, seamsAmong } from "./tables.ts";

function without(geometry: Geometry, name: string, removed: Int32Array): Geometry {
  const { dimension, cellDimension, coordinates, cells, inner } = geometry;
  checkCellCount(cells.count);
  const gone = placesIn(removed, cells.count);
  const kept = indicesWhere(cells.count, (cell) => gone[cell] < 0);
  if (kept.length === 0)
    throw new EngineError(`Every cell meets the condition for ${showName(name)}, so no mesh is left.`);
  const numbers = placesIn(kept, cells.count);
  const shape = geometry.shape();
  const keeps = (owner: boolean, neighbour: boolean) => (face: number) =>
    gone[inner.owner[face]] < 0 === owner && gone[inner.neighbour[face]] < 0 === neighbour;
  const whole = keeps(true, true);

  const faceSets = new Map<string, Lists>();
  for (const [other, group] of geometry.faceGroups) {
    const faces = joinIntegers([group.inner.filter(whole), group.boundary.map((face) => inner.count + face)]);
    faceSets.set(other, selectLists(shape.faceVertices, faces));
  }
  const bared = joinLists(
    selectLists(shape.faceVertices, indicesWhere(inner.count, keeps(true, false))),
    farSides(geometry, shape, indicesWhere(inner.count, keeps(false, true))),
  );
  const before = faceSets.get(name);
  faceSets.set(name, before ? joinLists(before, bared) : bared);

  const regions = [...geometry.regions]
    .map(([region, members]) => [region, members.map((cell) => numbers[cell]).filter((cell) => cell >= 0)] as const)
    .filter(([, members]) => members.length > 0);
  const result = generalGeometry({
    dimension,
    cellDimension,
    coordinates,
    vertices: shape.vertices,
    cells: selectLists(shape.cellVertices, kept),
    faceSets,
    regions: new Map(regions),
    seams: seamsAmong(geometry, shape, whole),
  });
  return { ...result, rectilinear: result.rectilinear || geometry.rectilinear };
}

/** The mesh without the cells that meet a condition. The faces that this lays bare are the boundary of that name. */
export function cutOut(mesh: Mesh, name: string, condition: Condition): Mesh {
  const build = (): Geometry => without(mesh.geometry, name, select(mesh.geometry, condition, "cell", name));
  return DerivedMesh.from(mesh, `less ${showName(name)}`, { build });
}
