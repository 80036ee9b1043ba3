// Sizes and centroids of segments, polygons and solids. Here every point and vector has three coordinates.
import { solids } from "./cell-shapes.ts";
import type { Lists } from "./geometry.ts";
import { listCount } from "./lists.ts";
import type { Topology } from "./topology.ts";

/** For each of a set of cells or faces, its centroid and a vector as long as it is large. */
export interface Measures {
  readonly centre: Float64Array;
  /** Along a segment, or normal to a polygon by the right-hand rule. For a point or a solid, along x. */
  readonly vector: Float64Array;
}

/** Writes a polygon's area vector and centroid at place `to`. One that is not flat is a fan round its mean vertex. */
export function measurePolygon(
  points: Float64Array,
  corners: ArrayLike<number>,
  from: number,
  end: number,
  { centre, vector }: Measures,
  to: number,
): void {
  let [mx, my, mz] = [0, 0, 0];
  for (let k = from; k < end; k++) {
    mx += points[3 * corners[k]];
    my += points[3 * corners[k] + 1];
    mz += points[3 * corners[k] + 2];
  }
  centre[to] = mx /= end - from;
  centre[to + 1] = my /= end - from;
  centre[to + 2] = mz /= end - from;
  // The first pass adds up the area vector. The second weights each triangle's centroid by its share of that.
  let [sx, sy, sz, square] = [0, 0, 0, 0];
  for (let pass = 0; pass < (end - from > 3 ? 2 : 1); pass++) {
    for (let k = from, a = 3 * corners[end - 1]; k < end; k++) {
      const b = 3 * corners[k];
      const ax = points[a] - mx;
      const ay = points[a + 1] - my;
      const az = points[a + 2] - mz;
      const bx = points[b] - mx;
      const by = points[b + 1] - my;
      const bz = points[b + 2] - mz;
      const nx = (ay * bz - az * by) / 2;
      const ny = (az * bx - ax * bz) / 2;
      const nz = (ax * by - ay * bx) / 2;
      if (pass === 0) {
        sx += nx;
        sy += ny;
        sz += nz;
      } else if (square > 0) {
        const share = (nx * sx + ny * sy + nz * sz) / (3 * square);
        centre[to] += share * (ax + bx);
        centre[to + 1] += share * (ay + by);
        centre[to + 2] += share * (az + bz);
      }
      a = b;
    }
    square = sx * sx + sy * sy + sz * sz;
  }
  vector[to] = sx;
  vector[to + 1] = sy;
  vector[to + 2] = sz;
}

export function emptyMeasures(count: number): Measures {
  return { centre: new Float64Array(3 * count), vector: new Float64Array(3 * count) };
}

/** Measures points, segments or polygons. */
export function measureFlats(points: Float64Array, lists: Lists): Measures {
  const { starts, items } = lists;
  const measures = emptyMeasures(listCount(lists));
  for (let index = 0; index + 1 < starts.length; index++) {
    const from = starts[index];
    const end = starts[index + 1];
    if (end - from > 2) {
      measurePolygon(points, items, from, end, measures, 3 * index);
      continue;
    }
    for (let axis = 0; axis < 3; axis++) {
      const first = points[3 * items[from] + axis];
      const last = points[3 * items[end - 1] + axis];
      measures.centre[3 * index + axis] = (first + last) / 2;
      measures.vector[3 * index + axis] = end - from === 2 ? last - first : +(axis === 0);
    }
  }
  return measures;
}

/** Measures solids as pyramids on their faces, whose tips meet at the mean vertex. */
export function measureSolids(points: Float64Array, cells: Lists, topology: Topology, faces: Measures): Measures {
  const { starts, items } = cells;
  const count = listCount(cells);
  const { centre, vector } = emptyMeasures(count);
  for (let cell = 0; cell < count; cell++) {
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let k = starts[cell]; k < starts[cell + 1]; k++) sum += points[3 * items[k] + axis];
      centre[3 * cell + axis] = sum / (starts[cell + 1] - starts[cell]);
    }
  }
  const moment = new Float64Array(3 * count);
  const addPyramid = (cell: number, face: number, third: number): void => {
    const dx = faces.centre[face] - centre[cell];
    const dy = faces.centre[face + 1] - centre[cell + 1];
    const dz = faces.centre[face + 2] - centre[cell + 2];
    const volume = third * (dx * faces.vector[face] + dy * faces.vector[face + 1] + dz * faces.vector[face + 2]);
    vector[cell] += volume;
    moment[cell] += volume * dx;
    moment[cell + 1] += volume * dy;
    moment[cell + 2] += volume * dz;
  };
  const { owner, neighbour, inner, seams } = topology;
  for (let face = 0; face < owner.length; face++) {
    addPyramid(3 * owner[face], 3 * face, 1 / 3);
    if (face < inner - seams) addPyramid(3 * neighbour[face], 3 * face, -1 / 3);
  }
  for (let k = 0; k < 3 * count; k++) centre[k] += (0.75 * moment[k]) / vector[k - (k % 3)];
  return { centre, vector };
}

/** Reorders, in place, each cell that is listed as its mirror image. */
export function orient(points: Float64Array, { starts, items }: Lists, cellDimension: number): void {
  const base = emptyMeasures(1);
  const corners = new Int32Array(8);
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    const from = starts[cell];
    const end = starts[cell + 1];
    if (cellDimension === 1) {
      if (points[3 * items[from]] > points[3 * items[from + 1]]) items.subarray(from, end).reverse();
    } else if (cellDimension === 2) {
      measurePolygon(points, items, from, end, base, 0);
      if (base.vector[2] < 0) items.subarray(from + 1, end).reverse();
    } else {
      const { faces, mirror } = solids[end - from];
      const size = faces[0].length;
      for (let k = 0; k < size; k++) corners[k] = items[from + faces[0][k]];
      measurePolygon(points, corners, 0, size, base, 0);
      let height = 0;
      for (let k = from + size; k < end; k++) {
        for (let axis = 0; axis < 3; axis++)
          height -= base.vector[axis] * (points[3 * items[k] + axis] - base.centre[axis]);
      }
      if (height >= 0) continue;
      for (let k = 0; k < mirror.length; k++) corners[k] = items[from + mirror[k]];
      for (let k = 0; k < mirror.length; k++) items[from + k] = corners[k];
    }
  }
}
