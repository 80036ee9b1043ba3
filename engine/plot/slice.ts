import { bisectRight } from "d3-array";
import { EngineError } from "../kernels/errors.ts";
import type { Geometry } from "../mesh/geometry.ts";
import { rangesOf, gridLayer, polygonSheet, type Sheet } from "./sheet.ts";

/** A plane across one axis. */
export interface Slice {
  readonly axis: number;
  readonly position: number;
}

/** The two axes that lie in a slice, as they go across and up the picture. */
export function axesOf({ axis }: Slice): [number, number] {
  return [axis === 0 ? 1 : 0, axis === 2 ? 1 : 2];
}

const lastSlice = new WeakMap<Geometry, Slice & { sheet: Sheet }>();

/** The cut through a solid's cells. */
export function sliceSheet(geometry: Geometry, slice: Slice): Sheet {
  const { axis, position } = slice;
  if (geometry.cellDimension !== 3) throw new EngineError("Only a solid mesh in 3D can be sliced. Leave out :slice.");
  const [low, high] = rangesOf(geometry)[axis];
  if (!(position >= low && position <= high))
    throw new EngineError(`The slice at ${"xyz"[axis]} = ${position} misses the mesh, which spans ${low} to ${high}.`);
  const last = lastSlice.get(geometry);
  if (last?.axis === axis && last.position === position) return last.sheet;
  const { grid } = geometry;
  const sheet = grid
    ? gridLayer(grid, ...axesOf(slice), Math.min(bisectRight(grid.lines[axis], position), grid.counts[axis]) - 1)
    : cutCells(geometry, { axis, position: Math.min(position, high - (high - low) * 1e-9) });
  lastSlice.set(geometry, { ...slice, sheet });
  return sheet;
}

/** Each edge that crosses the plane gives a vertex, shared by the cells round that edge. */
function cutCells(geometry: Geometry, slice: Slice): Sheet {
  const { inner, boundary } = geometry;
  const { vertices, faceVertices } = geometry.shape();
  const axes = axesOf(slice);
  const points: number[] = [];
  const pointOnEdge = new Map<number, number>();
  const pointsOfCell = new Map<number, Set<number>>();
  const height = (vertex: number): number => vertices[3 * vertex + slice.axis] - slice.position;
  for (let face = 0; face < inner.count + boundary.count; face++) {
    const [start, end] = [faceVertices.starts[face], faceVertices.starts[face + 1]];
    for (let corner = start; corner < end; corner++) {
      const [a, b] = [faceVertices.items[corner], faceVertices.items[corner + 1 < end ? corner + 1 : start]];
      if (height(a) > 0 === height(b) > 0) continue;
      const edge = Math.min(a, b) * vertices.length + Math.max(a, b);
      if (!pointOnEdge.has(edge)) {
        pointOnEdge.set(edge, points.length / 2);
        const share = height(a) / (height(a) - height(b));
        points.push(...axes.map((axis) => (1 - share) * vertices[3 * a + axis] + share * vertices[3 * b + axis]));
      }
      const cells =
        face < inner.count ? [inner.owner[face], inner.neighbour[face]] : [boundary.owner[face - inner.count]];
      for (const cell of cells)
        pointsOfCell.set(cell, (pointsOfCell.get(cell) ?? new Set()).add(pointOnEdge.get(edge)!));
    }
  }
  const polygons = [...pointsOfCell.values()].map((polygon) => inTurningOrder([...polygon], points));
  const bounds = axes.map((axis) => rangesOf(geometry)[axis]);
  return polygonSheet(bounds, points, polygons, [...pointsOfCell.keys()]);
}

function inTurningOrder(polygon: number[], points: readonly number[]): number[] {
  const [x, y] = [0, 1].map((axis) => polygon.reduce((sum, i) => sum + points[2 * i + axis], 0) / polygon.length);
  const angle = (i: number): number => Math.atan2(points[2 * i + 1] - y, points[2 * i] - x);
  return polygon.sort((a, b) => angle(a) - angle(b));
}
