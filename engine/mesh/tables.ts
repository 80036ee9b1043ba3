import { facesOfCell } from "./cell-shapes.ts";
import { expand, type CoordinateSystem, type Geometry, type Lists, type Shape } from "./geometry.ts";
import { indicesWhere, joinIntegers, listAt, listsOf, selectLists } from "./lists.ts";
import { distanceBetween, meanPoint } from "./points.ts";
import { checkCellCount } from "./structured.ts";

/** Faces that are joined in pairs across a periodic boundary. */
export interface Seams {
  readonly near: Lists;
  readonly far: Lists;
}

export const noSeams: Seams = { near: listsOf([]), far: listsOf([]) };

/** A mesh as plain tables, from which all its geometry follows. Faces are given by their vertices, in any order. */
export interface Tables {
  readonly dimension: number;
  readonly cellDimension: number;
  readonly coordinates: CoordinateSystem;
  /** `dimension` coordinates for each vertex in turn. */
  readonly vertices: Float64Array;
  /** As in `Shape`, but a cell may be listed as its mirror image. */
  readonly cells: Lists;
  /** Named faces. One that is no face of any cell is left out. */
  readonly faceSets: ReadonlyMap<string, Lists>;
  readonly regions: ReadonlyMap<string, Int32Array>;
  readonly seams: Seams;
}

/** Whether an inner face closes a periodic boundary, so that its two cells see it in different places. */
function isSeam({ inner }: Geometry, { cellVertices, faceVertices }: Shape, face: number): boolean {
  const cell = inner.neighbour[face];
  if (cell === inner.owner[face]) return true;
  for (let k = faceVertices.starts[face]; k < faceVertices.starts[face + 1]; k++) {
    let place = cellVertices.starts[cell];
    while (place < cellVertices.starts[cell + 1] && cellVertices.items[place] !== faceVertices.items[k]) place++;
    if (place === cellVertices.starts[cell + 1]) return true;
  }
  return false;
}

/** The vertices of some inner faces, as their neighbours have them. */
export function farSides(geometry: Geometry, shape: Shape, faces: Int32Array): Lists {
  const { dimension, cellDimension, cells, inner } = geometry;
  let columns: Float64Array[][] | undefined;
  const farSide = (face: number): ArrayLike<number> => {
    if (!isSeam(geometry, shape, face)) return listAt(shape.faceVertices, face);
    columns ??= Array.from({ length: dimension }, (_, axis) => [
      expand(cells.centre(axis), cells.count),
      expand(inner.centre(axis), inner.count),
      expand(inner.delta(axis), inner.count),
    ]);
    const [owner, neighbour] = [inner.owner[face], inner.neighbour[face]];
    const place = columns.map(([cell, own, delta]) => own[face] + cell[neighbour] - cell[owner] - delta[face]);
    const corners = listAt(shape.cellVertices, neighbour);
    const gap = (side: number[]): number => distanceBetween(meanPoint(shape.vertices, dimension, side), place);
    return facesOfCell(cellDimension, corners.length)
      .map((side) => side.map((k) => corners[k]))
      .reduce((best, side) => (gap(side) < gap(best) ? side : best));
  };
  return listsOf(Array.from(faces, farSide));
}

/** The seams among the inner faces that pass a test. */
export function seamsAmong(geometry: Geometry, shape: Shape, test: (face: number) => boolean): Seams {
  const closing = indicesWhere(geometry.inner.count, (face) => test(face) && isSeam(geometry, shape, face));
  return { near: selectLists(shape.faceVertices, closing), far: farSides(geometry, shape, closing) };
}

/** The tables of any mesh. */
export function tablesOf(geometry: Geometry): Tables {
  const { dimension, cellDimension, coordinates, regions, inner } = geometry;
  checkCellCount(geometry.cells.count);
  const shape = geometry.shape();
  const faceSets = new Map<string, Lists>();
  for (const [name, group] of geometry.faceGroups) {
    const faces = joinIntegers([group.inner, group.boundary.map((face) => inner.count + face)]);
    faceSets.set(name, selectLists(shape.faceVertices, faces));
  }
  const seams = seamsAmong(geometry, shape, () => true);
  const { vertices, cellVertices: cells } = shape;
  return { dimension, cellDimension, coordinates, vertices, cells, faceSets, regions, seams };
}
