import { crossedTriangleMesh, skewedMesh } from "../mesh/patterns.ts";
import { structuredMesh } from "../mesh/structured.ts";
import { type Entry, optional, procedure, required } from "./entry.ts";
import { geometry } from "./meshes-arguments.ts";
import { inMetres, orQuantity, place } from "./meshes-lengths.ts";
import * as types from "./types.ts";

const length = orQuantity(types.positive);
const widths = types.either(length, types.vectorOf(length, "a vector of them"));

const plane = {
  nx: optional(types.count, "The number of cells along x."),
  ny: optional(types.count, "The number of cells along y."),
  width: optional(length, "The length along x. It is 1 unless `:dx` says otherwise."),
  height: optional(length, "The length along y."),
  dx: optional(widths, "The cells' width along x, or one width for each cell, in place of a length."),
  dy: optional(widths, "The same along y."),
  origin: optional(place, "The lower corner. It is 0 unless given."),
  periodic: optional(types.vectorOf(types.choice("x", "y", "z")), "The axes that wrap round, and so have no borders."),
  geometry,
};

const box = {
  ...plane,
  nz: optional(types.count, "The number of cells along z."),
  depth: optional(length, "The length along z."),
  dz: optional(widths, "The cells' width along z, or one width for each cell."),
};

export const gridEntries: readonly Entry[] = [
  procedure({
    name: "structured-mesh",
    summary:
      "A box of cells in 1D, 2D or 3D, by the axes given, numbered x fastest. Its borders are `:west-border` and " +
      "`:east-border` (x), `:south-border` and `:north-border` (y), and `:front-border` and `:back-border` (z). " +
      "Its lengths may be quantities, and it is then held in metres.",
    keywords: box,
    example: `(define mesh (structured-mesh :nx 50 :ny 25 :width 1 :height 0.5))
(cell-count mesh)
;=> 1250
(cell-volumes (structured-mesh :dx [1 2 3]))
;=> [1 2 3]`,
    run: ({ width, height, depth, dx, dy, dz, origin, ...options }, { note }) =>
      structuredMesh({ ...options, ...inMetres({ width, height, depth, dx, dy, dz, origin }), note }),
  }),
  procedure({
    name: "crossed-triangle-mesh",
    summary:
      "A 2D grid whose boxes are each cut into four triangles by both diagonals. All the right-hand triangles are " +
      "numbered first, then the top, left and bottom ones. Its borders are a grid's.",
    keywords: plane,
    example: `(cell-volumes (crossed-triangle-mesh :nx 1 :ny 1))
;=> [0.25 0.25 0.25 0.25]`,
    run: ({ width, height, dx, dy, origin, ...options }, { note }) =>
      crossedTriangleMesh({ ...options, ...inMetres({ width, height, dx, dy, origin }), note }),
  }),
  procedure({
    name: "skewed-mesh",
    summary: "A grid whose inner vertices are moved at random, for testing how a result depends on the mesh's quality.",
    keywords: {
      amplitude: required(
        orQuantity(types.nonNegative),
        "The most that a vertex moves along each axis: under half a cell's width.",
      ),
      seed: optional(types.natural, "The same seed gives the same mesh.", 0),
      ...box,
    },
    example: `(sum (cell-volumes (skewed-mesh :nx 4 :ny 4 :dx 1 :dy 1 :amplitude 0.2)))
;=> 16`,
    run({ amplitude, seed, width, height, depth, dx, dy, dz, origin, ...options }, { note }) {
      const lengths = inMetres({ amplitude, width, height, depth, dx, dy, dz, origin });
      return skewedMesh({ ...options, ...lengths, note }, lengths.amplitude, seed);
    },
  }),
];
