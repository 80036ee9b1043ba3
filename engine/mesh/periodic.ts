import { EngineError } from "../kernels/errors.ts";
import { DerivedMesh } from "./derived.ts";
import { generalGeometry } from "./general.ts";
import type { Geometry } from "./geometry.ts";
import { eachList, joinLists, listsOf } from "./lists.ts";
import { matchFaces, patchOf, withoutFaces } from "./matching.ts";
import { type Mesh, showName } from "./mesh.ts";
import { faceGroup } from "./naming.ts";
import { meanPoint } from "./points.ts";
import { tablesOf } from "./tables.ts";

function wrap(geometry: Geometry, names: readonly [string, string]): Geometry {
  const { dimension } = geometry;
  const [far, near] = names.map((name) => patchOf(geometry, faceGroup(geometry, name).boundary));
  const [from, to] = [near, far].map(({ vertices, faces }) => meanPoint(vertices, dimension, faces.items));
  const moved = near.vertices.map((value, k) => value + to[k % dimension] - from[k % dimension]);
  const twins = matchFaces(dimension, far, { ...near, vertices: moved }).filter((face) => face !== undefined);
  if (twins.length === 0 || [near, far].some(({ faces }) => faces.starts.length !== twins.length + 1)) {
    throw new EngineError(
      `The faces of ${names.map(showName).join(" and ")} don't match. To be periodic, one must be an exact copy of the ` +
        "other, moved without turning.",
    );
  }
  const tables = tablesOf(geometry);
  const faceSets = withoutFaces(tables.faceSets, [...eachList(near.faces), ...twins]);
  const seams = { near: joinLists(tables.seams.near, near.faces), far: joinLists(tables.seams.far, listsOf(twins)) };
  return generalGeometry({ ...tables, faceSets, seams });
}

/** The mesh with two of its boundaries joined, so that what leaves by one enters by the other. */
export function makePeriodic(mesh: Mesh, first: string, second: string): Mesh {
  if (first === second) throw new EngineError(`${showName(first)} can't be periodic with itself.`);
  const change = `periodic from ${showName(first)} to ${showName(second)}`;
  return DerivedMesh.from(mesh, change, { build: () => wrap(mesh.geometry, [first, second]) });
}
