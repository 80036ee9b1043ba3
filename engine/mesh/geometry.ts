import type { Column } from "../kernels/arena.ts";

/** In the radial systems x is the radius, and areas and volumes are those of the whole ring or shell. */
export type CoordinateSystem = "cartesian" | "cylindrical" | "spherical";

/** The cells of a mesh. Here and for faces, a column may be computed anew at each call, and must not be changed. */
export interface Cells {
  readonly count: number;
  volume(): Column;
  centre(axis: number): Column;
  /** Only for a surface in space: its unit normal. */
  normal?(axis: number): Column;
}

/** Faces, each seen from the cell that owns it. */
export interface Faces {
  readonly count: number;
  readonly owner: Int32Array;
  area(): Column;
  /** A face that closes a periodic axis lies on its owner's side. */
  centre(axis: number): Column;
  /** The unit normal, out of the owner. On a surface in space it lies in the surface. */
  normal(axis: number): Column;
  /** The vector from the owner's centre to the neighbour's, or to the face's centre on a boundary. */
  delta(axis: number): Column;
  /** `delta` along the normal. Always positive. */
  distance(): Column;
}

export interface InnerFaces extends Faces {
  readonly neighbour: Int32Array;
  /** The neighbour's share in a linear interpolation to the face: the owner's part of `distance`. */
  weight(): Column;
  /** What `runsOf` gives, if that is known without a look at each face. */
  runs?(): number[];
}

/** Faces that have a name, as indices among the boundary faces and among the inner ones. Groups may overlap. */
export interface FaceGroup {
  readonly boundary: Int32Array;
  readonly inner: Int32Array;
}

/** A whole box of cells, numbered x fastest. Its inner faces are in the order that `Connectivity.grid` describes. */
export interface GridLayout {
  readonly counts: readonly number[];
  readonly periodic: readonly boolean[];
  /** For each axis, the coordinates of its count + 1 faces. */
  readonly lines: readonly Float64Array[];
}

/** Lists of differing lengths: list i is `items.subarray(starts[i], starts[i + 1])`. */
export interface Lists {
  readonly starts: Int32Array;
  readonly items: Int32Array;
}

/** The corners of a mesh, for drawing it, writing it out and making other meshes from it. */
export interface Shape {
  /** `dimension` coordinates for each vertex in turn. */
  readonly vertices: Float64Array;
  /**
   * Two ends in 1D, and anticlockwise round a polygon. A solid has VTK's order for a tetrahedron (4), pyramid (5), wedge (6)
   * or hexahedron (8).
   */
  readonly cellVertices: Lists;
  /** The inner faces, then the boundary faces. */
  readonly faceVertices: Lists;
}

/** All that the discretisation knows of a mesh. */
export interface Geometry {
  /** How many coordinates a point has. */
  readonly dimension: number;
  /** The same, but 2 for a surface in space. */
  readonly cellDimension: number;
  readonly coordinates: CoordinateSystem;
  /** Whether every face is normal to an axis and its centre lies on the line between the centres on its two sides. */
  readonly rectilinear: boolean;
  readonly grid?: GridLayout;
  readonly cells: Cells;
  readonly inner: InnerFaces;
  readonly boundary: Faces;
  /** Named faces. A boundary face may be in none. */
  readonly faceGroups: ReadonlyMap<string, FaceGroup>;
  /** Named cells, by index. */
  readonly regions: ReadonlyMap<string, Int32Array>;
  shape(): Shape;
}

/** A column as an array of its own, whether it is uniform or not. */
export function expand(column: Column, count: number): Float64Array {
  return typeof column === "number" ? new Float64Array(count).fill(column) : column;
}
