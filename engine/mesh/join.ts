import { EngineError } from "../kernels/errors.ts";
import { DerivedMesh } from "./derived.ts";
import { generalGeometry } from "./general.ts";
import type { Geometry, Lists } from "./geometry.ts";
import { indicesWhere, joinIntegers, joinLists, listAt, renumberLists } from "./lists.ts";
import { locate } from "./locate.ts";
import { matchFaces, patchOf, withoutFaces } from "./matching.ts";
import type { Mesh } from "./mesh.ts";
import { pointAt, showPoint } from "./points.ts";
import { centresOf, meshBounds } from "./queries.ts";
import { tablesOf } from "./tables.ts";

function refuseOverlap(first: Geometry, second: Geometry): void {
  const { low, high } = meshBounds(first);
  const centres = centresOf(second.cells, second.dimension);
  for (let cell = 0; cell < second.cells.count; cell++) {
    const centre = pointAt(centres, second.dimension, cell);
    if (centre.every((value, axis) => value > low[axis] && value < high[axis]) && locate(first, centre, 0) >= 0) {
      throw new EngineError(`The meshes overlap at ${showPoint(centre)}. Move one, or cut the shared part out of it.`);
    }
  }
}

function merged<T>(first: ReadonlyMap<string, T>, second: [string, T][], join: (a: T, b: T) => T): Map<string, T> {
  const all = new Map(first);
  for (const [name, part] of second) {
    const known = all.get(name);
    all.set(name, known ? join(known, part) : part);
  }
  return all;
}

function join(first: Geometry, second: Geometry): Geometry {
  if (first.cellDimension !== second.cellDimension || first.coordinates !== second.coordinates) {
    throw new EngineError(
      "Meshes can be joined only if both or neither are surfaces, and they have the same :geometry.",
    );
  }
  refuseOverlap(first, second);
  refuseOverlap(second, first);
  const [a, b] = [tablesOf(first), tablesOf(second)];
  const [near, far] = [first, second].map((geometry) => patchOf(geometry, indicesWhere(geometry.boundary.count)));
  const offset = a.vertices.length / a.dimension;
  const numbers = indicesWhere(b.vertices.length / b.dimension).map((vertex) => offset + vertex);
  const fused: number[][] = [];
  matchFaces(a.dimension, near, far).forEach((twins, face) => {
    if (!twins) return;
    listAt(far.faces, face).forEach((vertex, k) => (numbers[vertex] = twins[k]));
    fused.push(twins);
  });
  const renumber = (lists: Lists): Lists => renumberLists(lists, numbers);
  const faceSets = merged(
    a.faceSets,
    [...b.faceSets].map(([name, faces]) => [name, renumber(faces)]),
    joinLists,
  );
  const vertices = new Float64Array(a.vertices.length + b.vertices.length);
  vertices.set(a.vertices);
  vertices.set(b.vertices, a.vertices.length);
  return generalGeometry({
    ...a,
    vertices,
    cells: joinLists(a.cells, renumber(b.cells)),
    faceSets: withoutFaces(faceSets, fused),
    regions: merged(
      a.regions,
      [...b.regions].map(([name, cells]) => [name, cells.map((cell) => first.cells.count + cell)]),
      (own, others) => joinIntegers([own, others]),
    ),
    seams: {
      near: joinLists(a.seams.near, renumber(b.seams.near)),
      far: joinLists(a.seams.far, renumber(b.seams.far)),
    },
  });
}

/**
 * One mesh with the cells of the first and then those of the second. Boundary faces that coincide become inner faces, and lose
 * their names. Parts that have the same name in both meshes become one part.
 */
export function joinMeshes(first: Mesh, second: Mesh): Mesh {
  if (first.dimension !== second.dimension) {
    throw new EngineError(`A ${first.dimension}D mesh can't be joined to a ${second.dimension}D one.`);
  }
  if (first.hasLengthUnit !== second.hasLengthUnit) {
    throw new EngineError("A mesh whose lengths have units can't be joined to one whose lengths have none.");
  }
  return DerivedMesh.from(first, `joined to (${second.describe()})`, {
    build: () => join(first.geometry, second.geometry),
  });
}
