import type { ExpressionLike } from "../field/expression.ts";
import { asScalar } from "../field/tensor.ts";
import { gmshMesh } from "../formats/gmsh/read.ts";
import { isMeshFile } from "../formats/gmsh/parse.ts";
import { gmshJob } from "../formats/gmsh/script.ts";
import { decodeText } from "../formats/text.ts";
import { EngineError } from "../kernels/errors.ts";
import { type Task, wait } from "../lisp/task.ts";
import type { PointFunction } from "../mesh/extrude.ts";
import { nearestCell } from "../mesh/locate.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { pointAt } from "../mesh/points.ts";
import { centresOf } from "../mesh/queries.ts";
import { rawMesh } from "../mesh/raw.ts";
import { sphereMesh } from "../mesh/sphere.ts";
import { circleOutline, Outline, polygonOutline } from "../mesh/triangulate/outline.ts";
import { checkedSizes, triangleMesh } from "../mesh/triangulate/triangle-mesh.ts";
import type { Simulation } from "../simulation/simulation.ts";
import type { Context } from "./context.ts";
import { type Entry, optional, procedure, required } from "./entry.ts";
import { geometry, meshOf, point, readAt } from "./meshes-arguments.ts";
import { simulationOf, subjectArgument } from "./model-arguments.ts";
import * as types from "./types.ts";

const outline = types.instanceOf(Outline, "an outline, as from polygon-outline");
const rows = types.vectorOf(types.vectorOf(types.natural), "a vector of vectors of whole numbers from 0 up");
const sizeOn = optional(subjectArgument.type, "A simulation or an earlier mesh, in whose cells `:size` is read.");

/** Pairs such as `[["steel" a] ["copper" b]]`. */
function byName<T>(type: types.Type<T>): types.Type<Map<string, T>> {
  return {
    name: `a vector of pairs, each of a different name and ${type.name}`,
    convert(value) {
      const pairs = types.vectorOf(types.sequence).convert(value);
      const named = new Map<string, T>();
      for (const pair of pairs ?? []) {
        const [name, part] = pair.length === 2 ? [types.name.convert(pair[0]), type.convert(pair[1])] : [];
        if (name !== undefined && part !== undefined) named.set(name, part);
      }
      return named.size === pairs?.length ? named : undefined;
    },
  };
}

type Source = Simulation | Mesh;

function sizesOn(on: Source, size: ExpressionLike): Float64Array {
  return asScalar(simulationOf(on, size).values(size), ":size");
}

/** A size as a function of position. One held on an earlier mesh is read now, since a simulation moves on. */
function sizeFunction(size: ExpressionLike, on: Source | undefined): number | PointFunction {
  if (typeof size === "number") return size;
  if (!on) return (points, dimension) => readAt(size, points, dimension);
  const [{ geometry }, sizes] = [meshOf(on), sizesOn(on, size)];
  return (points, dimension) =>
    new Float64Array(points.length / dimension).map(
      (_, k) => sizes[nearestCell(geometry, pointAt(points, dimension, k))],
    );
}

function* meshScript(
  context: Context,
  script: string,
  name: string,
  size?: ExpressionLike,
  on?: Source,
): Task<Uint8Array> {
  let background;
  if (size !== undefined || on) {
    if (size === undefined || !on) throw new EngineError("To mesh a script to a size, give both :size and :size-on.");
    const { geometry } = meshOf(on);
    const centres = centresOf(geometry.cells, geometry.dimension);
    background = { geometry, sizes: checkedSizes(() => sizesOn(on, size), centres, geometry.dimension) };
  }
  const job = gmshJob(script, name, background);
  if (!context.host.runGmsh) {
    throw new EngineError(
      "A .geo script needs Gmsh, which can't run here. Install Gmsh and use `fluxbook run`, or give a .msh file, " +
        "or use triangle-mesh.",
    );
  }
  return yield* wait(context.host.runGmsh(job));
}

export const shapeEntries: readonly Entry[] = [
  procedure({
    name: "triangle-mesh",
    summary:
      "A mesh of triangles inside an outline. Its boundaries are named as the outlines' sides are. No angle is under 28°, " +
      "except in a corner that is sharper than 60°.",
    positional: { outline: required(outline, "The outer edge.") },
    keywords: {
      size: required(types.expression, "The length of the triangles' sides: a number, or an expression of x and y."),
      holes: optional(types.vectorOf(outline), "Outlines whose insides are left out."),
      regions: optional(
        byName(outline),
        'Outlines for the mesh to follow, each with a name for the cells inside: `[["core" a]]`.',
      ),
      sizeOn,
      geometry,
    },
    example: `(define plate
  (triangle-mesh (polygon-outline [[0 0] [4 0] [4 4] [0 4]])
                 :holes [(polygon-outline [[1 1] [2 1] [2 2] [1 2]] :names "slot")]
                 :size 0.5))
[(sum (cell-volumes plate)) (boundary-area plate :wall) (boundary-area plate :slot)]
;=> [15 16 4]`,
    run: ({ outline, size, sizeOn, ...options }) =>
      triangleMesh(outline, { ...options, size: sizeFunction(size, sizeOn) }),
  }),
  procedure({
    name: "polygon-outline",
    summary:
      "A closed outline for `triangle-mesh`, through corners in either direction. Side k runs from corner k to the next.",
    positional: { corners: required(types.vectorOf(point, "a vector of points"), "The corners.") },
    keywords: {
      names: optional(
        types.either(types.name, types.vectorOf(types.name, "a vector of them")),
        "One name for all sides, or one for each.",
        "wall",
      ),
      arcs: optional(
        types.vectorOf(types.number),
        "For each side, the angle in radians that it turns through, positive to the left. 0 is straight.",
      ),
    },
    example: `(define ramp (polygon-outline [[0 0] [4 0] [0 3]] :names [:floor :slope :back]))
(boundary-area (triangle-mesh ramp :size 1) :slope)
;=> 5`,
    run: ({ corners, names, arcs }) => polygonOutline(corners, names, arcs),
  }),
  procedure({
    name: "circle-outline",
    summary: "A circle for `triangle-mesh`. The mesh's vertices lie on the true curve, and there are at least twelve.",
    positional: { centre: required(point, "Its centre."), radius: required(types.positive, "Its radius.") },
    keywords: { name: optional(types.name, "The name of its faces.", "wall") },
    example: `(boundary-area (triangle-mesh (circle-outline [0 0] 1 :name :rim) :size 0.1) :rim)
;=> 6.28319 ± 0.003`,
    run: ({ centre, radius, name }) => circleOutline(centre, radius, name),
  }),
  procedure({
    name: "sphere-mesh",
    summary: "The surface of a sphere about the origin, in nearly equal triangles. It has no boundary.",
    keywords: {
      radius: optional(types.positive, "Its radius.", 1),
      divisions: optional(
        types.count,
        "Into how many parts each edge of an icosahedron is cut: n gives 20n² cells.",
        8,
      ),
    },
    example: `(define globe (sphere-mesh :divisions 16))
(cell-count globe)
;=> 5120
(expect (integral globe 1) 12.56637 :rtol 2e-3 :source "4π")
;=> #t`,
    run: ({ radius, divisions }) => sphereMesh(radius, divisions),
  }),
  procedure({
    name: "gmsh-mesh",
    summary:
      "The mesh in a Gmsh file of format 2.2 or 4.1, text or binary. Its boundaries and regions are the physical groups. " +
      "A `.geo` script is meshed by running Gmsh, which must be installed, so it works from the command line only.",
    positional: { path: optional(types.string, "A `.msh` or `.geo` file.") },
    keywords: {
      text: optional(types.string, "The contents of such a file, in place of a path."),
      size: optional(
        types.expression,
        "For a script: the cells' size, in place of the script's own. It needs `:size-on`.",
      ),
      sizeOn,
      geometry,
    },
    example: `(cell-volumes (gmsh-mesh :text "$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
3
1 0 0 0
2 2 0 0
3 0 3 0
$EndNodes
$Elements
1
1 2 0 1 2 3
$EndElements"))
;=> [3]`,
    *run({ path, text, size, sizeOn, geometry }, context) {
      if ((path === undefined) === (text === undefined))
        throw new EngineError("gmsh-mesh takes either a path or :text.");
      const name = path ?? "The text";
      let bytes = path === undefined ? new TextEncoder().encode(text) : yield* context.readFile(path);
      if (path === undefined ? !isMeshFile(bytes) : /\.geo(_unrolled)?$/i.test(path)) {
        bytes = yield* meshScript(context, decodeText(bytes).text, name, size, sizeOn);
      } else if (size !== undefined || sizeOn) {
        throw new EngineError(`${name} is meshed already. Only a .geo script can be given a :size.`);
      }
      return gmshMesh(bytes, name, { geometry, note: context.note });
    },
  }),
  procedure({
    name: "raw-mesh",
    summary:
      "A mesh from tables, numbered from 0. Cells may be segments, any polygons, or tetrahedra, pyramids, prisms and " +
      "hexahedra. Boundary faces that you don't name get a grid's border names if they lie at an extreme x, y or z.",
    positional: {
      vertices: required(types.vectorOf(point, "a vector of points"), "Each vertex's coordinates."),
      cells: required(rows, "Each cell's vertices: in order round a polygon, or a solid's base and then its top."),
    },
    keywords: {
      faces: optional(rows, "Each face's vertices. If given, `cells` lists each cell's faces instead."),
      boundaries: optional(byName(rows), 'Named faces, each by its vertices: `[["inlet" [[0 3]]]]`.'),
      regions: optional(byName(types.vectorOf(types.natural)), 'Named cells: `[["tip" [1]]]`.'),
      surface: optional(
        types.boolean,
        "Whether cells with vertices in 3D are polygons, not solids. Triangles always are.",
      ),
      geometry,
    },
    example: `(cell-volumes (raw-mesh [[0 0] [2 0] [2 1] [0 1] [3 0.5]] [[0 1 2 3] [1 4 2]]))
;=> [2 0.5]`,
    run: (options) => rawMesh(options),
  }),
];
