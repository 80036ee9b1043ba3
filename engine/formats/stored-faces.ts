// Two meshes with the same cells may number their faces differently, as a grid and the tables made from it do. So values on
// faces are stored with the cells on either side and the normal, by which another mesh finds its own.
import { EngineError } from "../kernels/errors.ts";
import { expand, type Geometry } from "../mesh/geometry.ts";

/** A mesh's inner faces, or those of its boundary, whose neighbours are −1. */
export interface StoredFaces {
  readonly owner: Int32Array;
  readonly neighbour: Int32Array;
  readonly normal: readonly Float64Array[];
}

/** The inner faces, then those of the boundary. */
export function storeFaces({ dimension, inner, boundary }: Geometry): StoredFaces[] {
  return [inner, boundary].map((faces) => ({
    owner: faces.owner,
    neighbour: faces === inner ? inner.neighbour : new Int32Array(faces.count).fill(-1),
    normal: Array.from({ length: dimension }, (_, axis) => expand(faces.normal(axis), faces.count)),
  }));
}

/** Whether two meshes have the same faces in the same order. */
export function areAlike(a: StoredFaces, b: StoredFaces): boolean {
  const isSame = (face: number): boolean =>
    a.owner[face] === b.owner[face] &&
    a.neighbour[face] === b.neighbour[face] &&
    a.normal.every((part, axis) => Math.abs(part[face] - b.normal[axis][face]) < 1e-9);
  return a.owner.length === b.owner.length && a.owner.every((_, face) => isSame(face));
}

/** A function that takes values along the normals of some faces to the same faces in another order. */
export function renumbering(from: StoredFaces, to: StoredFaces, cells: number): (values: Float64Array) => Float64Array {
  const unlike = new EngineError(
    "The checkpoint's mesh has the scenario's cells, but other faces between them. Is only one periodic?",
  );
  if (from.owner.length !== to.owner.length) throw unlike;
  // Each cell's stored faces, as a chain in their own order.
  const [first, next] = [new Int32Array(cells).fill(-1), new Int32Array(from.owner.length)];
  for (let face = next.length - 1; face >= 0; face--) {
    next[face] = first[from.owner[face]] ?? -1;
    first[from.owner[face]] = face;
  }
  const [isTaken, signs] = [new Uint8Array(next.length), new Int8Array(next.length)];
  const find = (face: number, owner: number, neighbour: number, sign: number): number => {
    for (let other = first[owner] ?? -1; other >= 0; other = next[other]) {
      const alignment = from.normal.reduce((sum, part, axis) => sum + part[other] * to.normal[axis][face], 0);
      if (from.neighbour[other] === neighbour && sign * alignment > 1 - 1e-9 && !isTaken[other]) return other;
    }
    return -1;
  };
  const sources = to.owner.map((owner, face) => {
    const same = find(face, owner, to.neighbour[face], 1);
    const source = same >= 0 ? same : find(face, to.neighbour[face], owner, -1);
    if (source < 0) throw unlike;
    [isTaken[source], signs[face]] = [1, same >= 0 ? 1 : -1];
    return source;
  });
  return (values) => values.map((_, face) => signs[face] * values[sources[face]]);
}
