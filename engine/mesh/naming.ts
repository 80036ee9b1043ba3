import { EngineError } from "../kernels/errors.ts";
import { DerivedMesh } from "./derived.ts";
import { expand, type FaceGroup, type Geometry } from "./geometry.ts";
import { borderNames } from "./grid.ts";
import { distinct, indicesWhere, joinIntegers } from "./lists.ts";
import { type Mesh, showName } from "./mesh.ts";
import { meshBounds } from "./queries.ts";

export type Place = "cell" | "inner" | "boundary";

/** Says, by a value that is not zero, which of a mesh's cells, inner faces or boundary faces are meant. */
export type Condition = (geometry: Geometry, place: Place) => ArrayLike<number>;

const NONE = new Int32Array(0);
const PLACES: Record<Place, string> = { cell: "cell", inner: "inner face", boundary: "boundary face" };

/** The places that meet a condition. That there are none is taken for a mistake. */
export function select(geometry: Geometry, condition: Condition, place: Place, name: string): Int32Array {
  const values = condition(geometry, place);
  const chosen = indicesWhere(values.length, (index) => values[index] !== 0);
  if (chosen.some((index) => Number.isNaN(values[index]))) {
    throw new EngineError(`The condition for ${showName(name)} is not a number at some ${PLACES[place]}s.`);
  }
  if (chosen.length > 0) return chosen;
  throw new EngineError(
    `No ${PLACES[place]} meets the condition for ${showName(name)}. It is tested at their centres, so widen it, ` +
      "or make the mesh finer.",
  );
}

/** The groups with more faces under one name. */
function adding(
  groups: ReadonlyMap<string, FaceGroup>,
  name: string,
  more: Partial<FaceGroup>,
): Map<string, FaceGroup> {
  const merged = (place: keyof FaceGroup): Int32Array =>
    distinct(joinIntegers([groups.get(name)?.[place] ?? NONE, more[place] ?? NONE]));
  return new Map(groups).set(name, { boundary: merged("boundary"), inner: merged("inner") });
}

/** Names each boundary face that has no name yet, if it lies at the least or greatest coordinate along an axis. */
export function withSides(geometry: Geometry): Geometry {
  const { boundary } = geometry;
  const { low, high } = meshBounds(geometry);
  const named = new Uint8Array(boundary.count);
  for (const group of geometry.faceGroups.values()) for (const face of group.boundary) named[face] = 1;
  let { faceGroups } = geometry;
  for (let axis = 0; axis < geometry.dimension; axis++) {
    const centre = expand(boundary.centre(axis), boundary.count);
    const slack = 1e-9 * (high[axis] - low[axis]);
    [low[axis], high[axis]].forEach((end, side) => {
      const faces = indicesWhere(boundary.count, (face) => !named[face] && Math.abs(centre[face] - end) < slack);
      if (faces.length > 0) faceGroups = adding(faceGroups, borderNames[axis][side], { boundary: faces });
    });
  }
  return { ...geometry, faceGroups };
}

/** The mesh with its unnamed boundary faces named after the sides that they lie on, as a grid's are. */
export function markSides(mesh: Mesh): Mesh {
  return DerivedMesh.from(mesh, "with sides", { build: () => withSides(mesh.geometry) });
}

/** The mesh with the boundary faces that meet a condition under this name, and no longer under any other. */
export function markBoundary(mesh: Mesh, name: string, condition: Condition): Mesh {
  const build = (): Geometry => {
    const { geometry } = mesh;
    const boundary = select(geometry, condition, "boundary", name);
    const marked = new Set(boundary);
    const others = [...geometry.faceGroups]
      .map(
        ([other, group]) =>
          [other, { ...group, boundary: group.boundary.filter((face) => !marked.has(face)) }] as const,
      )
      .filter(([, group]) => group.boundary.length + group.inner.length > 0);
    return { ...geometry, faceGroups: adding(new Map(others), name, { boundary }) };
  };
  return DerivedMesh.from(mesh, `with ${showName(name)}`, { build });
}

/** The mesh with a name for the inner faces that meet a condition. */
export function markFaces(mesh: Mesh, name: string, condition: Condition): Mesh {
  const build = (): Geometry => {
    const { geometry } = mesh;
    const inner = select(geometry, condition, "inner", name);
    return { ...geometry, faceGroups: adding(geometry.faceGroups, name, { inner }) };
  };
  return DerivedMesh.from(mesh, `faces ${showName(name)}`, { build, boundaryNames: DerivedMesh.namesOf(mesh) });
}

/** The mesh with a name for the cells that meet a condition. Regions may overlap. */
export function markRegion(mesh: Mesh, name: string, condition: Condition): Mesh {
  const build = (): Geometry => {
    const { geometry } = mesh;
    const cells = joinIntegers([geometry.regions.get(name) ?? NONE, select(geometry, condition, "cell", name)]);
    return { ...geometry, regions: new Map(geometry.regions).set(name, distinct(cells)) };
  };
  return DerivedMesh.from(mesh, `region ${showName(name)}`, { build, boundaryNames: DerivedMesh.namesOf(mesh) });
}

/** A mesh's group of faces, or an error that lists those it has. */
export function faceGroup({ faceGroups }: Geometry, name: string): FaceGroup {
  const group = faceGroups.get(name);
  if (group) return group;
  const names = [...faceGroups.keys()].map(showName).join(" ");
  throw new EngineError(`The mesh has no boundary ${showName(name)}. ${names ? `It has ${names}.` : "It names none."}`);
}
