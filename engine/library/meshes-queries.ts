import type { Column } from "../kernels/arena.ts";
import { compensatedSum } from "../field/reduce.ts";
import type { Value } from "../lisp/values.ts";
import { expand, type Faces, type Geometry, type Lists } from "../mesh/geometry.ts";
import { eachList, indicesWhere } from "../mesh/lists.ts";
import { locate, nearestCell } from "../mesh/locate.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { faceGroup } from "../mesh/naming.ts";
import { pointAt } from "../mesh/points.ts";
import { atFaces, cellFaces, faceCells, meshBounds } from "../mesh/queries.ts";
import { type Entry, procedure, required } from "./entry.ts";
import { condition, mesh, point } from "./meshes-arguments.ts";
import * as types from "./types.ts";

const BAR = "(structured-mesh :dx [1 2 3])";
const PAIR = "(structured-mesh :nx 2 :ny 1 :width 2)";

/** An entry that tells one thing about a mesh. Its example asks that of `sample`. */
function query(name: string, summary: string, sample: string, output: string, answer: (mesh: Mesh) => Value): Entry {
  const example = `(${name} ${sample})\n;=> ${output}`;
  return procedure({ name, summary, positional: { mesh }, example, run: ({ mesh }) => answer(mesh) });
}

function byAxis({ dimension }: Geometry, column: (axis: number) => Float64Array): Value {
  return types.toVector(Array.from({ length: dimension }, (_, axis) => column(axis)));
}

function faceVectors(geometry: Geometry, column: (faces: Faces, axis: number) => Column): Value {
  return byAxis(geometry, (axis) => atFaces(geometry, (faces) => column(faces, axis)));
}

function table(lists: Lists): Value {
  return types.toVector([...eachList(lists)]);
}

export const queryEntries: readonly Entry[] = [
  query("cell-count", "The number of cells.", PAIR, "2", (mesh) => mesh.cellCount),
  query(
    "cell-centres",
    "The cells' centroids, as one vector for each coordinate.",
    PAIR,
    "[[0.5 1.5] [0.5 0.5]]",
    ({ geometry }) => byAxis(geometry, (axis) => expand(geometry.cells.centre(axis), geometry.cells.count)),
  ),
  query(
    "cell-volumes",
    "Each cell's volume: a length in 1D and an area in 2D.",
    BAR,
    "[1 2 3]",
    ({ geometry: { cells } }) => types.toVector(expand(cells.volume(), cells.count)),
  ),
  query(
    "boundary-names",
    "The names of the boundaries, as strings.",
    BAR,
    '["west-border" "east-border"]',
    (mesh) => mesh.boundaryNames,
  ),
  procedure({
    name: "boundary-area",
    summary: "The area of a boundary, or of other named faces. It is a length in 2D.",
    positional: { mesh, name: required(types.name, "The boundary.") },
    example: `(boundary-area ${PAIR} :north-border)\n;=> 2`,
    run({ mesh: { geometry }, name }) {
      const group = faceGroup(geometry, name);
      const total = (place: "inner" | "boundary"): number => {
        if (group[place].length === 0) return 0;
        const areas = expand(geometry[place].area(), geometry[place].count);
        return compensatedSum(Float64Array.from(group[place], (face) => areas[face]));
      };
      return total("boundary") + total("inner");
    },
  }),
  query(
    "region-names",
    "The names of the regions of cells.",
    `(mark-region ${BAR} "tip" (> x 3))`,
    '["tip"]',
    ({ geometry }) => [...geometry.regions.keys()],
  ),
  query("mesh-dimension", "How many coordinates a point of the mesh has.", PAIR, "2", (mesh) => mesh.dimension),
  query(
    "mesh-bounds",
    "The lower and upper corners of the box that holds the mesh.",
    PAIR,
    "[[0 0] [2 1]]",
    ({ geometry }) => {
      const { low, high } = meshBounds(geometry);
      return [low, high];
    },
  ),
  query(
    "grid-counts",
    "The cells along each axis of a whole grid, or #f for any other mesh.",
    PAIR,
    "[2 1]",
    ({ geometry }) => (geometry.grid ? [...geometry.grid.counts] : false),
  ),
  procedure({
    name: "cell-at",
    summary: "The number of the cell that holds a point, or #f if it lies outside the mesh. Cells are numbered from 0.",
    positional: { mesh, point: required(point, "The point.") },
    example: `(cell-at ${BAR} [2.9])\n;=> 1\n(cell-at ${BAR} [7])\n;=> #f`,
    run({ mesh, point }) {
      const cell = locate(mesh.geometry, point);
      return cell >= 0 && cell;
    },
  }),
  procedure({
    name: "nearest-cell",
    summary: "The number of the cell whose centre is nearest to a point, which may lie outside the mesh.",
    positional: { mesh, point: required(point, "The point.") },
    example: `(nearest-cell ${PAIR} [9 -4])\n;=> 1`,
    run: ({ mesh, point }) => nearestCell(mesh.geometry, point),
  }),
  procedure({
    name: "cells-where",
    summary: "The numbers of the cells that meet a condition.",
    positional: { mesh, condition: required(condition, "It is tested at each cell's centre.") },
    example: `(cells-where ${BAR} (> x 1))\n;=> [1 2]`,
    run({ mesh, condition }) {
      const values = condition(mesh.geometry, "cell");
      return types.toVector(indicesWhere(values.length, (cell) => values[cell]));
    },
  }),
  procedure({
    name: "faces-where",
    summary:
      "The numbers of the faces that meet a condition. The inner faces are numbered first, and then the boundary's.",
    positional: { mesh, condition: required(condition, "It is tested at each face's centre.") },
    example: `(faces-where ${PAIR} (and (region :south-border) (> x 1)))\n;=> [4]`,
    run({ mesh: { geometry }, condition }) {
      const values = atFaces(geometry, (_, place) => Float64Array.from(condition(geometry, place)));
      return types.toVector(indicesWhere(values.length, (face) => values[face]));
    },
  }),
  query(
    "face-count",
    "The number of faces, inner and boundary.",
    PAIR,
    "7",
    ({ geometry }) => geometry.inner.count + geometry.boundary.count,
  ),
  query(
    "inner-face-count",
    "The number of faces between two cells.",
    PAIR,
    "1",
    ({ geometry }) => geometry.inner.count,
  ),
  query(
    "face-centres",
    "The faces' centroids, as one vector for each coordinate.",
    BAR,
    "[[1 3 0 6]]",
    ({ geometry }) => faceVectors(geometry, (faces, axis) => faces.centre(axis)),
  ),
  query("face-areas", "Each face's area.", BAR, "[1 1 1 1]", ({ geometry }) =>
    types.toVector(atFaces(geometry, (faces) => faces.area())),
  ),
  query(
    "face-normals",
    "The faces' unit normals, as one vector for each coordinate. Each points out of the first of its `face-cells`.",
    BAR,
    "[[1 1 -1 1]]",
    ({ geometry }) => faceVectors(geometry, (faces, axis) => faces.normal(axis)),
  ),
  query(
    "face-distances",
    "Along each face's normal, the distance between its two cells' centres, or from its one cell's centre.",
    BAR,
    "[1.5 2.5 0.5 1.5]",
    ({ geometry }) => types.toVector(atFaces(geometry, (faces) => faces.distance())),
  ),
  query(
    "face-cells",
    "For each face, its two cells, or its one on the boundary.",
    BAR,
    "[[0 1] [1 2] [0] [2]]",
    ({ geometry }) => table(faceCells(geometry)),
  ),
  query("cell-faces", "For each cell, its faces.", BAR, "[[0 2] [0 1] [1 3]]", ({ geometry }) =>
    table(cellFaces(geometry)),
  ),
  query("mesh-vertices", "For each vertex, its coordinates.", BAR, "[[0] [1] [3] [6]]", ({ geometry, dimension }) => {
    const { vertices } = geometry.shape();
    return Array.from({ length: vertices.length / dimension }, (_, vertex) => pointAt(vertices, dimension, vertex));
  }),
  query(
    "cell-vertices",
    "For each cell, its vertices, as `raw-mesh` takes them.",
    PAIR,
    "[[0 1 4 3] [1 2 5 4]]",
    ({ geometry }) => table(geometry.shape().cellVertices),
  ),
  query("face-vertices", "For each face, its vertices.", BAR, "[[1] [2] [0] [3]]", ({ geometry }) =>
    table(geometry.shape().faceVertices),
  ),
];
