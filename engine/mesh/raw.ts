import { EngineError } from "../kernels/errors.ts";
import { counted } from "../lisp/errors.ts";
import { facesOfCell, solids } from "./cell-shapes.ts";
import { GeneralMesh } from "./general-mesh.ts";
import type { CoordinateSystem } from "./geometry.ts";
import { distinct, listsOf } from "./lists.ts";
import { type Mesh, showName } from "./mesh.ts";
import { noSeams } from "./tables.ts";

type Rows = readonly (readonly number[])[];

/** A mesh written out in full. All numbering starts at 0. */
export interface RawMeshOptions {
  /** Each vertex's one to three coordinates. */
  readonly vertices: Rows;
  /** Each cell's vertices, in order round a polygon or in VTK's order for a solid. With `faces`, each cell's faces. */
  readonly cells: Rows;
  /** Each face's vertices, in order round it. */
  readonly faces?: Rows;
  /** Whether cells with vertices in 3D are polygons on a surface, not solids. Triangles are, in any case. */
  readonly surface?: boolean;
  /** Named faces, each by its vertices. Boundary faces left out are named after the side that they lie on, if any. */
  readonly boundaries?: ReadonlyMap<string, Rows>;
  /** Named cells, by number. */
  readonly regions?: ReadonlyMap<string, readonly number[]>;
  readonly geometry?: CoordinateSystem;
}

function checkNumbers(numbers: readonly number[], count: number, holder: string, kind: string): void {
  const stray = numbers.find((number) => !(Number.isInteger(number) && number >= 0 && number < count));
  if (stray === undefined) return;
  throw new EngineError(`${holder} lists ${kind} ${stray}, but the numbers go from 0 to ${count - 1}.`);
}

/** A cell's vertices in order, from its faces, or nothing if they don't close round a known shape. */
function verticesFromFaces(faces: Rows, cellDimension: number): readonly number[] | undefined {
  const all = [...new Set(faces.flat())];
  const edges = faces.flatMap((face) => face.map((vertex, k) => [vertex, face[(k + 1) % face.length]]));
  const next = (vertex: number, used: readonly number[]): number =>
    edges.find(([from, to]) => from === vertex && !used.includes(to))?.[1] ??
    edges.find(([from, to]) => to === vertex && !used.includes(from))?.[0] ??
    -1;
  let order = all;
  if (cellDimension === 2) {
    order = all.slice(0, 1);
    while (order.length < all.length) order.push(next(order[order.length - 1], order));
  } else if (cellDimension === 3) {
    const base = faces.find((face) => face.length === solids[all.length]?.faces[0].length);
    if (!base) return undefined;
    order = [...base, ...base.map((vertex) => next(vertex, base))].slice(0, all.length);
  }
  const keys = (rows: Rows): string =>
    rows
      .map((row) => row.toSorted((a, b) => a - b).join())
      .sort()
      .join(" ");
  const implied = facesOfCell(cellDimension, order.length).map((places) => places.map((k) => order[k]));
  return keys(implied) === keys(faces) ? order : undefined;
}

function cellsByVertex({ vertices, cells, faces }: RawMeshOptions, cellDimension: number): Rows {
  faces?.forEach((face, index) => checkNumbers(face, vertices.length, `Face ${index}`, "vertex"));
  const shapes = ["a segment", "a polygon", "a tetrahedron, pyramid, prism or hexahedron"][cellDimension - 1];
  return cells.map((cell, index) => {
    checkNumbers(cell, (faces ?? vertices).length, `Cell ${index}`, faces ? "face" : "vertex");
    const corners = faces
      ? verticesFromFaces(
          cell.map((face) => faces[face]),
          cellDimension,
        )
      : cell;
    const size = corners?.length ?? 0;
    if (corners && [size === 2, size >= 3, size in solids][cellDimension - 1]) return corners;
    throw new EngineError(`The ${cell.length} ${faces ? "faces" : "vertices"} of cell ${index} don't make ${shapes}.`);
  });
}

/** A mesh from tables of vertices and cells, which may mix shapes. */
export function rawMesh(options: RawMeshOptions): Mesh {
  const {
    vertices,
    cells,
    faces,
    boundaries = new Map<string, Rows>(),
    regions = new Map<string, number[]>(),
  } = options;
  const dimension = vertices[0]?.length ?? 0;
  const odd = vertices.findIndex((vertex) => vertex.length !== dimension);
  if (dimension < 1 || dimension > 3)
    throw new EngineError("A mesh needs vertices with one, two or three coordinates.");
  if (odd >= 0)
    throw new EngineError(
      `Vertex ${odd} has ${counted(vertices[odd].length, "coordinate")}, but vertex 0 has ${dimension}.`,
    );
  const flat = options.surface || (faces ? faces[0]?.length === 2 : cells.some((cell) => cell.length === 3));
  const cellDimension = dimension === 3 && flat ? 2 : dimension;
  for (const [name, rows] of boundaries) checkNumbers(rows.flat(), vertices.length, showName(name), "vertex");
  for (const [name, members] of regions) checkNumbers(members, cells.length, showName(name), "cell");
  const mesh = new GeneralMesh(
    {
      dimension,
      cellDimension,
      coordinates: options.geometry ?? "cartesian",
      vertices: Float64Array.from(vertices.flat()),
      cells: listsOf(cellsByVertex(options, cellDimension)),
      faceSets: new Map([...boundaries].map(([name, rows]) => [name, listsOf(rows)])),
      regions: new Map([...regions].map(([name, members]) => [name, distinct(Int32Array.from(members))])),
      seams: noSeams,
    },
    { sides: true },
  );
  for (const [name, rows] of boundaries) {
    const group = mesh.geometry.faceGroups.get(name);
    if (!group || group.boundary.length + group.inner.length < rows.length) {
      throw new EngineError(`${showName(name)} lists a face twice, or vertices that are no face of any cell.`);
    }
  }
  return mesh;
}
