import Constrainautor from "@kninnug/constrainautor";
import Delaunator from "delaunator";
import { EngineError } from "../../kernels/errors.ts";
import { indicesWhere } from "../lists.ts";
import { showPoint } from "../points.ts";
import type { Layout, Segment } from "./boundary.ts";

/** A constrained Delaunay triangulation. Triangle t has the half-edges 3t, 3t + 1 and 3t + 2, which run clockwise. */
export interface Triangulation {
  /** The vertex that each half-edge starts from. */
  readonly corners: Uint32Array;
  /** The half-edge that runs the other way. */
  readonly opposite: Int32Array;
  /** For each half-edge, the segment that it lies on, or −1. */
  readonly segment: Int32Array;
  /** For each triangle, the innermost outline round it, or −1. */
  readonly loop: Int32Array;
  /** The triangles of the mesh: those inside the first outline and in no hole. */
  readonly kept: Int32Array;
}

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

function near({ side, shares }: Segment): string {
  return showPoint(side.at((shares[0] + shares[1]) / 2));
}

function crossing(segment: Segment): EngineError {
  return new EngineError(
    `The outlines cross or touch near ${near(segment)}. Each must keep clear of itself and the others. ` +
      "If they only come close on a curve, give a smaller :size there.",
  );
}

/** Triangulates a layout whose first points frame all the rest. `isHole` tells the outlines whose inside is left out. */
export function triangulate({ points, segments }: Layout, isHole: (loop: number) => boolean): Triangulation {
  // The library's tolerances are absolute, so it is given the frame as a unit square.
  const width = points[4] - points[0];
  const delaunay = new Delaunator(Float64Array.from(points, (value, k) => (value - points[k % 2]) / width));
  const constrainer = new Constrainautor(delaunay);
  for (const segment of segments) {
    try {
      constrainer.constrainOne(...segment.ends);
    } catch {
      throw crossing(segment);
    }
  }
  const { triangles: corners, halfedges: opposite } = delaunay;
  const edges = segments.map(({ ends }) => constrainer.findEdge(ends[1], ends[0]));
  const segment = new Int32Array(corners.length).fill(-1);
  edges.forEach((edge, index) => {
    if (!(edge >= 0 && edge < corners.length) || segment[edge] >= 0) throw crossing(segments[index]);
    segment[edge] = segment[opposite[edge]] = index;
  });

  const loop = new Int32Array(corners.length / 3).fill(-1);
  edges.forEach((seed, index) => {
    const own = segments[index].loop;
    for (const stack = [seed]; stack.length > 0;) {
      const triangle = Math.floor((stack.pop() ?? 0) / 3);
      if (loop[triangle] === own) continue;
      if (loop[triangle] >= 0) throw crossing(segments[index]);
      loop[triangle] = own;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        if (opposite[edge] < 0) throw crossing(segments[index]);
        if (segment[edge] < 0) stack.push(opposite[edge]);
      }
    }
  });
  const isKept = (triangle: number): boolean => loop[triangle] >= 0 && !isHole(loop[triangle]);
  edges.forEach((edge, index) => {
    if (segments[index].loop === 0 || isKept(Math.floor(opposite[edge] / 3))) return;
    throw new EngineError(`The hole or region near ${near(segments[index])} lies outside the mesh, or in a hole.`);
  });
  return { corners, opposite, segment, loop, kept: indicesWhere(loop.length, isKept) };
}
