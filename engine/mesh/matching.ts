import { BoxTree } from "./box-tree.ts";
import { expand, type Geometry, type Lists } from "./geometry.ts";
import { eachList, listAt, listCount, listsOf, selectLists } from "./lists.ts";
import { distanceBetween, meanPoint, pointAt } from "./points.ts";

/** Some boundary faces, with the vertices that they refer to. */
export interface Patch {
  readonly vertices: Float64Array;
  readonly faces: Lists;
  /** How far a vertex may be from another and still be the same: a hundredth of the way to the nearest cell's centre. */
  readonly tolerance: number;
}

export function patchOf(geometry: Geometry, faces: Int32Array): Patch {
  const { vertices, faceVertices } = geometry.shape();
  const distance = expand(geometry.boundary.distance(), geometry.boundary.count);
  return {
    vertices,
    faces: selectLists(
      faceVertices,
      faces.map((face) => geometry.inner.count + face),
    ),
    tolerance: 0.01 * faces.reduce((least, face) => Math.min(least, distance[face]), Infinity),
  };
}

/** For each face of `second` that coincides with one of `first`, that face's vertices in the matching order. */
export function matchFaces(dimension: number, first: Patch, second: Patch): (number[] | undefined)[] {
  const tolerance = Math.min(first.tolerance, second.tolerance);
  const middles = Array.from(eachList(first.faces), (face) => meanPoint(first.vertices, dimension, face));
  const tree = new BoxTree(dimension, Float64Array.from(middles.flat()));
  return Array.from(eachList(second.faces), (face) => {
    if (listCount(first.faces) === 0) return undefined;
    const candidate = listAt(first.faces, tree.nearest(meanPoint(second.vertices, dimension, face)));
    const twins = Array.from(face, (vertex) => {
      const point = pointAt(second.vertices, dimension, vertex);
      return (
        candidate.find((other) => distanceBetween(point, pointAt(first.vertices, dimension, other)) < tolerance) ?? -1
      );
    });
    return candidate.length === face.length && !twins.includes(-1) ? twins : undefined;
  });
}

/** Named faces, less some that are no longer on the boundary. */
export function withoutFaces(faceSets: ReadonlyMap<string, Lists>, faces: ArrayLike<number>[]): Map<string, Lists> {
  const key = (face: ArrayLike<number>): string => Int32Array.from(face).sort().join();
  const gone = new Set(faces.map(key));
  const left = (lists: Lists): Lists => listsOf([...eachList(lists)].filter((face) => !gone.has(key(face))));
  return new Map([...faceSets].map(([name, lists]) => [name, left(lists)]));
}
