import { EngineError } from "../../kernels/errors.ts";
import { DerivedMesh } from "../derived.ts";
import type { PointFunction } from "../extrude.ts";
import { generalGeometry } from "../general.ts";
import type { CoordinateSystem, Geometry, Lists } from "../geometry.ts";
import { indicesWhere, ListsBuilder, listsOf } from "../lists.ts";
import type { Mesh } from "../mesh.ts";
import { boundsOf, pointAt, short, showPoint } from "../points.ts";
import { noSeams } from "../tables.ts";
import { addOutlines, type Layout, MOST_TRIANGLES, type Sizes, tooMany } from "./boundary.ts";
import { triangulate, type Triangulation } from "./constrained.ts";
import type { Outline } from "./outline.ts";
import { refine } from "./refine.ts";
import { smooth } from "./smooth.ts";

/** How an outline is filled with triangles. */
export interface TriangleMeshOptions {
  /** The wanted length of edges: one number, or one for each point asked about. */
  readonly size: number | PointFunction;
  readonly holes?: readonly Outline[];
  /** Outlines that the mesh follows. A region is the cells inside its own outline and no further one. */
  readonly regions?: ReadonlyMap<string, Outline>;
  readonly geometry?: CoordinateSystem;
}

const MOST_ROUNDS = 200;
const SMOOTHING_ROUNDS = 6;

/** Sizes at points, each checked to be a length. */
export function checkedSizes(size: number | PointFunction, points: Float64Array, dimension: number): Float64Array {
  const sizes =
    typeof size === "number" ? new Float64Array(points.length / dimension).fill(size) : size(points, dimension);
  const bad = sizes.findIndex((value) => !(value > 0 && value < Infinity));
  if (bad < 0) return sizes;
  throw new EngineError(
    `:size must be positive everywhere, but is ${short(sizes[bad])} at ${showPoint(pointAt(points, dimension, bad))}.`,
  );
}

/** The corners of a square well clear of the outlines, so that none of their edges is on the triangulation's hull. */
function frame(outlines: readonly Outline[]): number[] {
  const samples = outlines.flatMap(({ sides }) =>
    sides.flatMap((side) => [0, 0.25, 0.5, 0.75].flatMap((share) => side.at(share))),
  );
  const { low, high } = boundsOf(Float64Array.from(samples), 2);
  const width = Math.max(high[0] - low[0], high[1] - low[1]);
  return [-1, -1, 2, -1, 2, 2, -1, 2].map((steps, k) => low[k % 2] + steps * width);
}

function fill(layout: Layout, sizes: Sizes, isHole: (loop: number) => boolean): Triangulation {
  const refined = (): Triangulation => {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const triangulation = triangulate(layout, isHole);
      if (!refine(layout, triangulation, sizes)) return triangulation;
    }
    const place = showPoint(layout.points.slice(-2));
    throw new EngineError(
      `No good triangles fit near ${place}. Look there for outlines that nearly touch, or a :size that falls to zero.`,
    );
  };
  for (let round = 0, triangulation = refined(); round < SMOOTHING_ROUNDS; round++) {
    if (round > 0) triangulation = triangulate(layout, isHole);
    smooth(layout, triangulation);
  }
  return refined();
}

/** A mesh of triangles inside an outline. No angle is under 28°, except at a corner that is sharper than 60°. */
export function triangleMesh(outline: Outline, options: TriangleMeshOptions): Mesh {
  const { size, holes = [], regions = new Map<string, Outline>(), geometry: coordinates = "cartesian" } = options;
  const outlines = [outline, ...holes, ...regions.values()];
  const area = holes.reduce((left, hole) => left - Math.abs(hole.area), Math.abs(outline.area));
  if (typeof size === "number" && size > 0 && area > 0.4 * size * size * MOST_TRIANGLES) throw tooMany();

  const build = (): Geometry => {
    const sizes: Sizes = (points) => checkedSizes(size, points, 2);
    const layout: Layout = { points: frame(outlines), segments: [] };
    addOutlines(layout, outlines, sizes);
    const { corners, loop, kept } = fill(layout, sizes, (index) => index > 0 && index <= holes.length);
    const cells = new ListsBuilder();
    for (const triangle of kept) cells.add(corners.subarray(3 * triangle, 3 * triangle + 3));
    const faceSets = new Map<string, Lists>();
    for (const name of new Set(outlines.flatMap(({ names }) => names))) {
      faceSets.set(name, listsOf(layout.segments.filter(({ side }) => side.name === name).map(({ ends }) => ends)));
    }
    const inside = (index: number): Int32Array => indicesWhere(kept.length, (cell) => loop[kept[cell]] === index);
    return generalGeometry({
      dimension: 2,
      cellDimension: 2,
      coordinates,
      vertices: Float64Array.from(layout.points),
      cells: cells.finish(),
      faceSets,
      regions: new Map([...regions.keys()].map((name, k) => [name, inside(1 + holes.length + k)])),
      seams: noSeams,
    });
  };
  const description = [
    `triangles of ${typeof size === "number" ? `size ${short(size)}` : "varying size"}`,
    `area ${short(area)}`,
    ...(coordinates === "cartesian" ? [] : [coordinates]),
  ].join(", ");
  const boundaryNames = [...new Set([outline, ...holes].flatMap(({ names }) => names))];
  return new DerivedMesh({ dimension: 2, hasLengthUnit: false, description, boundaryNames, build });
}
