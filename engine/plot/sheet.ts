import type { Geometry, GridLayout, Lists } from "../mesh/geometry.ts";
import { meshBounds } from "../mesh/queries.ts";
import type { Range } from "./scale.ts";

/** A flat layer of a grid. Its piece (i, j) shows the cell `first + i * strides[0] + j * strides[1]`. */
export interface GridSheet {
  readonly kind: "grid";
  readonly bounds: readonly Range[];
  readonly lines: readonly [Float64Array, Float64Array];
  readonly first: number;
  readonly strides: readonly [number, number];
}

/** Polygons in a plane or in space, each showing one cell. */
export interface PolygonSheet {
  readonly kind: "polygons";
  /** One range for each coordinate that a vertex has. */
  readonly bounds: readonly Range[];
  readonly vertices: Float64Array;
  readonly corners: Lists;
  readonly cells: Int32Array;
}

/** The part of a mesh that a picture shows: all of a flat one, and a slice or the skin of a solid. */
export type Sheet = GridSheet | PolygonSheet;

const knownRanges = new WeakMap<Geometry, Range[]>();

/** A mesh's range along each axis. */
export function rangesOf(geometry: Geometry): Range[] {
  if (!knownRanges.has(geometry)) {
    const { low, high } = meshBounds(geometry);
    knownRanges.set(
      geometry,
      low.map((start, axis) => [start, high[axis]]),
    );
  }
  return knownRanges.get(geometry)!;
}

/** A sheet from lists of vertex numbers. */
export function polygonSheet(
  bounds: readonly Range[],
  vertices: ArrayLike<number>,
  polygons: readonly (readonly number[])[],
  cells: ArrayLike<number>,
): PolygonSheet {
  const starts = new Int32Array(polygons.length + 1);
  polygons.forEach((polygon, i) => (starts[i + 1] = starts[i] + polygon.length));
  const corners = { starts, items: Int32Array.from(polygons.flat()) };
  return { kind: "polygons", bounds, vertices: Float64Array.from(vertices), corners, cells: Int32Array.from(cells) };
}

/** The layer of a grid that spans two axes, at an index along the third. */
export function gridLayer({ counts, lines }: GridLayout, across: number, up: number, index = 0): GridSheet {
  const strides = [1, counts[0], counts[0] * counts[1]];
  return {
    kind: "grid",
    bounds: [across, up].map((axis) => [lines[axis][0], lines[axis][counts[axis]]]),
    lines: [lines[across], lines[up]],
    first: index * strides[3 - across - up],
    strides: [strides[across], strides[up]],
  };
}

/** The six sides of a box of cells. A periodic grid has them too, though it has no boundary there. */
function gridSkin(grid: GridLayout, bounds: readonly Range[]): PolygonSheet {
  const vertices: number[] = [];
  const polygons: number[][] = [];
  const cells: number[] = [];
  for (let axis = 0; axis < 3; axis++)
    for (const side of [0, 1]) {
      const [across, up] = [(axis + 1) % 3, (axis + 2) % 3];
      const { lines, first, strides } = gridLayer(grid, across, up, side * (grid.counts[axis] - 1));
      const row = lines[0].length;
      const point = [0, 0, 0];
      point[axis] = bounds[axis][side];
      for (let j = 0; j < lines[1].length; j++)
        for (let i = 0; i < row; i++) {
          const vertex = vertices.length / 3;
          [point[across], point[up]] = [lines[0][i], lines[1][j]];
          vertices.push(...point);
          if (i === 0 || j === 0) continue;
          polygons.push([vertex, vertex - 1, vertex - 1 - row, vertex - row]);
          cells.push(first + (i - 1) * strides[0] + (j - 1) * strides[1]);
        }
    }
  return polygonSheet(bounds, vertices, polygons, cells);
}

/** The boundary faces of a solid. */
export function boundarySheet(geometry: Geometry): PolygonSheet {
  const { vertices, faceVertices } = geometry.shape();
  const corners = { starts: faceVertices.starts.subarray(geometry.inner.count), items: faceVertices.items };
  return { kind: "polygons", bounds: rangesOf(geometry), vertices, corners, cells: geometry.boundary.owner.slice() };
}

function makeSheet(geometry: Geometry): Sheet {
  const { grid, cellDimension } = geometry;
  if (cellDimension === 3) return grid ? gridSkin(grid, rangesOf(geometry)) : boundarySheet(geometry);
  if (grid) return gridLayer(grid, 0, 1);
  const { vertices, cellVertices } = geometry.shape();
  const cells = new Int32Array(geometry.cells.count).map((_, i) => i);
  return { kind: "polygons", bounds: rangesOf(geometry), vertices, corners: cellVertices, cells };
}

const knownSheets = new WeakMap<Geometry, Sheet>();

/** All that can be seen of a mesh of two or three dimensions without cutting it. */
export function wholeSheet(geometry: Geometry): Sheet {
  if (!knownSheets.has(geometry)) knownSheets.set(geometry, makeSheet(geometry));
  return knownSheets.get(geometry)!;
}

/** The middle of each piece of a sheet, axis by axis, and the cell that it shows. */
export function piecesOf(sheet: Sheet): { centres: Float64Array[]; cells: Int32Array } {
  if (sheet.kind === "grid") {
    const { lines, first, strides } = sheet;
    const row = lines[0].length - 1;
    const index = (piece: number, axis: number): number => (axis === 0 ? piece % row : Math.floor(piece / row));
    const cells = new Int32Array(row * (lines[1].length - 1));
    const middles = lines.map((along, axis) =>
      Float64Array.from(cells, (_, piece) => (along[index(piece, axis)] + along[index(piece, axis) + 1]) / 2),
    );
    return {
      centres: middles,
      cells: cells.map((_, p) => first + index(p, 0) * strides[0] + index(p, 1) * strides[1]),
    };
  }
  const { bounds, vertices, corners, cells } = sheet;
  const centres = bounds.map((_, axis) =>
    Float64Array.from(cells, (_, piece) => {
      const polygon = corners.items.subarray(corners.starts[piece], corners.starts[piece + 1]);
      return polygon.reduce((sum, vertex) => sum + vertices[bounds.length * vertex + axis], 0) / polygon.length;
    }),
  );
  return { centres, cells };
}
