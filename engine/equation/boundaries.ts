// Which boundary faces get which condition.
import type { Field } from "../field/expression.ts";
import { valueAt } from "../field/graph/evaluator.ts";
import type { Node } from "../field/graph/node.ts";
import type { Space } from "../field/space.ts";
import { EngineError } from "../kernels/errors.ts";
import { didYouMean } from "../lisp/errors.ts";
import type { FaceGroup } from "../mesh/geometry.ts";
import { showName, type Mesh } from "../mesh/mesh.ts";
import { StructuredMesh } from "../mesh/structured.ts";
import { scalarOutflow, type BoundaryCondition } from "./conditions.ts";

/** The name that stands for every boundary face that no other name covers. */
export const DEFAULT = "default";

/** For each boundary face, the index in `names` of the last name that covers it; else −1, or −2 for a face on the axis. */
function cover({ geometry }: Mesh, names: readonly string[]): Int32Array {
  const covering = new Int32Array(geometry.boundary.count).fill(names.indexOf(DEFAULT));
  names.forEach((name, index) => geometry.faceGroups.get(name)?.boundary.forEach((face) => (covering[face] = index)));
  const areas = geometry.boundary.area();
  return covering.map((index, face) => (valueAt(areas, face) === 0 ? -2 : index));
}

/** The boundaries that `names` leave without a condition, and whether there are such faces with no name at all. */
function uncovered(mesh: Mesh, names: readonly string[]): { missing: string[]; nameless: boolean } {
  const others = mesh.boundaryNames.filter((name) => !names.includes(name));
  if (mesh instanceof StructuredMesh) {
    const axial = mesh.coordinates !== "cartesian" && mesh.axes[0].start === 0;
    return { missing: others.filter((name) => !(axial && name === "west-border")), nameless: false };
  }
  const covering = cover(mesh, names);
  const missing = others.filter((name) =>
    mesh.geometry.faceGroups.get(name)?.boundary.some((face) => covering[face] === -1),
  );
  return { missing, nameless: cover(mesh, [...names, ...missing]).includes(-1) };
}

function listBoundaries({ boundaryNames }: Mesh): string {
  if (boundaryNames.length === 0) return "The mesh has no named boundaries.";
  return `The mesh's boundaries are ${boundaryNames.map(showName).join(" ")}.`;
}

/** The faces of that name, on the boundary or inside. */
export function faceGroup(mesh: Mesh, name: string): FaceGroup {
  const group = mesh.geometry.faceGroups.get(name);
  if (group) return group;
  throw new EngineError(
    `There is no boundary ${showName(name)}.${didYouMean(name, mesh.boundaryNames, ":")} ${listBoundaries(mesh)}`,
  );
}

/** Refuses a name that is not one of the mesh's boundaries. */
export function checkBoundaryName(mesh: Mesh, name: string): void {
  if (mesh.boundaryNames.includes(name)) return;
  faceGroup(mesh, name);
  throw new EngineError(`${showName(name)} lies inside the mesh, and is no boundary. ${listBoundaries(mesh)}`);
}

/** Refuses a name that the mesh lacks, and a boundary that is left without a condition. */
export function checkBoundaryNames(mesh: Mesh, field: Field, names: readonly string[]): void {
  for (const name of names) if (name !== DEFAULT) checkBoundaryName(mesh, name);
  if (names.includes(DEFAULT)) return;
  const { missing, nameless } = uncovered(mesh, names);
  if (missing.length === 0 && !nameless) return;
  const [where, remedy] =
    missing.length > 0
      ? [missing.map(showName).join(" "), `Name ${missing.length === 1 ? "it" : "them"} in set-boundary-conditions`]
      : ["the boundary faces that have no name", "Name them with mark-boundary"];
  throw new EngineError(
    `"${field.form.name}" has no condition on ${where}.\n${remedy}, or give a :default. ${listBoundaries(mesh)}`,
  );
}

/** Whether all of a boundary lies at radius 0, where it has no area and no condition can act. */
export function liesOnAxis(mesh: Mesh, name: string): boolean {
  if (name === DEFAULT || mesh.geometry.coordinates === "cartesian") return false;
  const areas = mesh.geometry.boundary.area();
  return faceGroup(mesh, name).boundary.every((face) => valueAt(areas, face) === 0);
}

/** A condition, and the boundary faces on which it holds. */
export interface Patch {
  readonly condition: BoundaryCondition;
  readonly mask: Node;
}

/** Symmetry, which holds on the axis of a radial mesh whatever was asked, and wherever an equation needs no condition. */
const level = scalarOutflow();

/** The boundary, split among the conditions. Every face is in one patch. */
export function patchesOf(space: Space, mesh: Mesh, conditions: ReadonlyMap<string, BoundaryCondition>): Patch[] {
  const given = [...conditions.values()];
  const faces = new Map<BoundaryCondition, number[]>();
  cover(mesh, [...conditions.keys()]).forEach((index, face) => {
    const condition = index < 0 ? level : given[index];
    if (!faces.get(condition)?.push(face)) faces.set(condition, [face]);
  });
  return [...faces].map(([condition, places]) => ({ condition, mask: space.mask(places, "boundary", places) }));
}
