import { EngineError } from "../kernels/errors.ts";
import type { Measures } from "./measure.ts";
import { pointAt, showPoint } from "./points.ts";
import type { Tables } from "./tables.ts";
import { describeCell, type Topology } from "./topology.ts";

/** For each face, the way across it from its owner's centre. A vector has three coordinates. */
export interface Spans {
  readonly area: Float64Array;
  readonly normal: Float64Array;
  readonly delta: Float64Array;
  readonly distance: Float64Array;
  readonly weight: Float64Array;
  readonly rectilinear: boolean;
}

/** A direction this near an axis, or a centre this near a normal, differs from it only by round-off. */
const ALIGNED = 1e-9;

function dot(a: Float64Array, b: Float64Array): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** Makes a vector a unit long, and gives the length that it had. */
function normalise(v: Float64Array): number {
  const length = Math.sqrt(dot(v, v));
  for (let axis = 0; axis < 3; axis++) v[axis] /= length;
  return length;
}

/** The unit vector in a polygon's plane that leaves it across an edge, given the way from its centre to that edge. */
function leave(result: Float64Array, edge: Float64Array, way: Float64Array, polygons: Float64Array, at: number): void {
  result[0] = edge[1] * polygons[at + 2] - edge[2] * polygons[at + 1];
  result[1] = edge[2] * polygons[at] - edge[0] * polygons[at + 2];
  result[2] = edge[0] * polygons[at + 1] - edge[1] * polygons[at];
  normalise(result);
  if (dot(result, way) < 0) for (let axis = 0; axis < 3; axis++) result[axis] = -result[axis];
}

function isAligned(normal: Float64Array, way: Float64Array, reach: number): boolean {
  const axis = Math.abs(normal[0]) > 0.5 ? 0 : Math.abs(normal[1]) > 0.5 ? 1 : 2;
  const [second, third] = [(axis + 1) % 3, (axis + 2) % 3];
  const tilt = Math.abs(normal[second]) + Math.abs(normal[third]);
  return tilt < ALIGNED && Math.abs(way[second]) + Math.abs(way[third]) < ALIGNED * reach;
}

/** Measures the way across each face. On a surface in space it is measured as if the two cells were unfolded flat. */
export function measureSpans(tables: Tables, topology: Topology, cells: Measures, faces: Measures): Spans {
  const { dimension, cellDimension } = tables;
  const { inner, seams, boundary, owner, neighbour } = topology;
  const count = inner + boundary;
  const surface = dimension > cellDimension;
  const [area, distance, weight] = [new Float64Array(count), new Float64Array(count), new Float64Array(inner)];
  const [normals, delta] = [new Float64Array(3 * count), new Float64Array(3 * count)];
  const [out, onward, normal, edge, farNormal] = Array.from({ length: 5 }, () => new Float64Array(3));
  const fault = (cell: number, face: number, problem: string): EngineError =>
    new EngineError(
      `${describeCell(tables, cell)} ${problem} at ${showPoint(pointAt(faces.centre, 3, face).slice(0, dimension))}. ` +
        "Mend its vertices, or mesh that part more finely.",
    );
  let rectilinear = !surface;
  for (let face = 0; face < count; face++) {
    const near = 3 * owner[face];
    const far = face < inner ? 3 * neighbour[face] : -1;
    const farSide = face < inner - seams ? face : face + boundary + seams;
    for (let axis = 0; axis < 3; axis++) {
      out[axis] = faces.centre[3 * face + axis] - cells.centre[near + axis];
      onward[axis] = far < 0 ? 0 : cells.centre[far + axis] - faces.centre[3 * farSide + axis];
      normal[axis] = faces.vector[3 * face + axis];
    }
    area[face] = normalise(normal);
    if (!(area[face] > 0)) throw fault(owner[face], face, "has a face of no size");
    if (surface) {
      edge.set(normal);
      leave(normal, edge, out, cells.vector, near);
      if (far >= 0) leave(farNormal, edge, onward, cells.vector, far);
    } else if (cellDimension === 2) {
      const along = normal[0];
      normal[0] = normal[1];
      normal[1] = -along;
    } else if (cellDimension === 1) {
      normal[0] = Math.sign(out[0]);
    }
    const first = dot(normal, out);
    const second = dot(surface ? farNormal : normal, onward);
    if (!(first > 0)) throw fault(owner[face], face, "is twisted or too concave: its centre lies beyond its face");
    if (far >= 0 && !(second > 0 && (!surface || dot(normal, farNormal) > ALIGNED - 1))) {
      throw fault(neighbour[face], face, `is inverted: it folds over cell ${owner[face]} at their face`);
    }
    distance[face] = first + second;
    if (far >= 0) weight[face] = first / (first + second);
    if (surface && far >= 0) {
      for (let axis = 0; axis < 3; axis++) normal[axis] += farNormal[axis];
      normalise(normal);
      const sideways = dot(edge, out) + dot(edge, onward);
      for (let axis = 0; axis < 3; axis++)
        delta[3 * face + axis] = distance[face] * normal[axis] + sideways * edge[axis];
    } else {
      for (let axis = 0; axis < 3; axis++) delta[3 * face + axis] = out[axis] + onward[axis];
    }
    for (let axis = 0; axis < 3; axis++) normals[3 * face + axis] = normal[axis] + 0;
    rectilinear &&= isAligned(normal, out, first) && (far < 0 || isAligned(normal, onward, second));
  }
  return { area, normal: normals, delta, distance, weight, rectilinear };
}
