import type { Column } from "../kernels/arena.ts";
import { expand, type Cells, type Faces, type Geometry, type Lists } from "./geometry.ts";
import { invertLists, joinIntegers } from "./lists.ts";
import { type Bounds, boundsOf, interleave } from "./points.ts";

/** The box that holds a mesh. */
export function meshBounds(geometry: Geometry): Bounds {
  const lines = geometry.grid?.lines;
  if (!lines) return boundsOf(geometry.shape().vertices, geometry.dimension);
  return { low: lines.map((line) => line[0]), high: lines.map((line) => line[line.length - 1]) };
}

/** The centres of cells or faces, with `dimension` coordinates for each in turn. */
export function centresOf(places: Cells | Faces, dimension: number): Float64Array {
  return interleave(Array.from({ length: dimension }, (_, axis) => expand(places.centre(axis), places.count)));
}

/** For each face, the inner ones first: its owner, and its neighbour if it has one. */
export function faceCells({ inner, boundary }: Geometry): Lists {
  const pairs = new Int32Array(2 * inner.count).map((_, k) => (k % 2 ? inner.neighbour : inner.owner)[k >> 1]);
  const starts = new Int32Array(inner.count + boundary.count + 1).map((_, face) => face + Math.min(face, inner.count));
  return { starts, items: joinIntegers([pairs, boundary.owner]) };
}

/** For each cell, its faces, numbered as in `faceCells`. */
export function cellFaces(geometry: Geometry): Lists {
  return invertLists(faceCells(geometry), geometry.cells.count);
}

/** A value for each face, numbered as in `faceCells`. */
export function atFaces(
  geometry: Geometry,
  column: (faces: Faces, place: "inner" | "boundary") => Column,
): Float64Array {
  const { inner, boundary } = geometry;
  const values = new Float64Array(inner.count + boundary.count);
  values.set(expand(column(inner, "inner"), inner.count));
  values.set(expand(column(boundary, "boundary"), boundary.count), inner.count);
  return values;
}
