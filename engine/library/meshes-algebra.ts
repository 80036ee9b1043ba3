import type { ExpressionLike } from "../field/expression.ts";
import { EngineError } from "../kernels/errors.ts";
import { cutOut } from "../mesh/cut-out.ts";
import { extrudeMesh, type PointFunction } from "../mesh/extrude.ts";
import { joinMeshes } from "../mesh/join.ts";
import { markBoundary, markFaces, markRegion, markSides } from "../mesh/naming.ts";
import { makePeriodic } from "../mesh/periodic.ts";
import { interleave } from "../mesh/points.ts";
import { scaleMesh, translateMesh } from "../mesh/transform.ts";
import { type Entry, optional, procedure, required } from "./entry.ts";
import { condition, mesh, readAt } from "./meshes-arguments.ts";
import { meshType } from "./model-arguments.ts";
import { inMetres, orQuantity, place } from "./meshes-lengths.ts";
import * as types from "./types.ts";

function marking(name: string, place: string) {
  return {
    mesh,
    name: required(types.name, name),
    condition: required(condition, `It is tested at the centre of each ${place}.`),
  };
}

function mapOf(components: readonly ExpressionLike[]): PointFunction {
  return (points, dimension) => {
    if (components.length !== dimension) {
      throw new EngineError(`:map must give ${dimension} coordinates for this mesh, not ${components.length}.`);
    }
    return interleave(components.map((component) => readAt(component, points, dimension)));
  };
}

export const algebraEntries: readonly Entry[] = [
  procedure({
    name: "cut-out",
    summary: "The mesh without the cells that meet a condition. The faces that this lays bare are a new boundary.",
    positional: marking("The name of the new boundary.", "cell"),
    example: `(define step (cut-out (structured-mesh :nx 4 :ny 4) "block" (and (< x 0.5) (< y 0.5))))
[(cell-count step) (boundary-area step :block)]
;=> [12 1]`,
    run: ({ mesh, name, condition }) => cutOut(mesh, name, condition),
  }),
  procedure({
    name: "mark-boundary",
    summary:
      "The mesh with the boundary faces that meet a condition under a name of their own. They leave the names they had.",
    positional: marking("Their name.", "boundary face"),
    example: `(define room (mark-boundary (structured-mesh :nx 4 :ny 4) "inlet" (and (= x 0) (< y 0.25))))
[(boundary-area room :inlet) (boundary-area room :west-border)]
;=> [0.25 0.75]`,
    run: ({ mesh, name, condition }) => markBoundary(mesh, name, condition),
  }),
  procedure({
    name: "mark-faces",
    summary:
      "The mesh with a name for the inner faces that meet a condition, such as those of a joint between two parts.",
    positional: marking("Their name.", "inner face"),
    example: `(define bar (mark-faces (structured-mesh :nx 4) "joint" (< (abs (- x 0.5)) 0.01)))
(boundary-area bar :joint)
;=> 1`,
    run: ({ mesh, name, condition }) => markFaces(mesh, name, condition),
  }),
  procedure({
    name: "mark-region",
    summary: "The mesh with a name for the cells that meet a condition. `(region name)` is then true in them.",
    positional: marking("Their name.", "cell"),
    example: `(define bar (mark-region (structured-mesh :nx 4) "copper" (> x 0.5)))
(cells-where bar (region "copper"))
;=> [2 3]`,
    run: ({ mesh, name, condition }) => markRegion(mesh, name, condition),
  }),
  procedure({
    name: "mark-sides",
    summary:
      "The mesh with a grid's border names for those boundary faces that have no name and lie at its least or greatest " +
      "x, y or z. It suits a Gmsh file without physical groups.",
    positional: { mesh },
    example: `(define bar (gmsh-mesh :text "$MeshFormat\\n2.2 0 8\\n$EndMeshFormat
$Nodes\\n2\\n1 0 0 0\\n2 1 0 0\\n$EndNodes
$Elements\\n1\\n1 1 0 1 2\\n$EndElements"))
(boundary-names (mark-sides bar))
;=> ["west-border" "east-border"]`,
    run: ({ mesh }) => markSides(mesh),
  }),
  procedure({
    name: "make-periodic",
    summary:
      "The mesh with two boundaries joined, so that what leaves by one enters by the other. Their faces must match.",
    positional: {
      mesh,
      first: required(types.name, "One boundary."),
      second: required(types.name, "A boundary that is a copy of it, moved without turning."),
    },
    example: `(boundary-names (make-periodic (crossed-triangle-mesh :nx 3 :ny 3) :west-border :east-border))
;=> ["south-border" "north-border"]`,
    run: ({ mesh, first, second }) => makePeriodic(mesh, first, second),
  }),
  procedure({
    name: "translate-mesh",
    summary: "The mesh moved by a vector.",
    positional: { mesh, shift: required(place, "How far to move it along each axis.") },
    example: `(mesh-bounds (translate-mesh (structured-mesh :nx 2 :ny 2) [5 10]))
;=> [[5 10] [6 11]]`,
    run({ mesh, ...given }) {
      const { shift, hasLengthUnit } = inMetres(given);
      if (hasLengthUnit && !mesh.hasLengthUnit)
        throw new EngineError("The shift has a unit, but the mesh has none. Give it one first, with scale-mesh.");
      return translateMesh(mesh, shift);
    },
  }),
  procedure({
    name: "scale-mesh",
    summary: "The mesh stretched about the origin. A negative factor mirrors it, and faces keep their names.",
    positional: {
      mesh,
      factor: required(
        types.either(orQuantity(types.number), place),
        "One factor, or one for each axis. A length, such as 1 mm, says what unit the mesh is in, and gives a mesh in metres.",
      ),
    },
    example: `(mesh-bounds (scale-mesh (structured-mesh :nx 2 :ny 2) [3 2]))
;=> [[0 0] [3 2]]`,
    run({ mesh, ...given }) {
      const { factor, hasLengthUnit } = inMetres(given);
      return scaleMesh(mesh, factor, hasLengthUnit);
    },
  }),
  procedure({
    name: "join-meshes",
    summary:
      "One mesh with the cells of each in turn. Boundary faces that coincide become inner faces, and the rest keep their " +
      "names. Meshes that overlap are an error.",
    positional: { mesh },
    rest: { others: required(meshType, "The meshes to add to it.") },
    example: `(define square (structured-mesh :nx 2 :ny 2))
(define pair (join-meshes square (translate-mesh square [1 0])))
[(cell-count pair) (boundary-area pair :east-border) (boundary-area pair :north-border)]
;=> [8 1 2]`,
    run: ({ mesh, others }) => others.reduce(joinMeshes, mesh),
  }),
  procedure({
    name: "extrude-mesh",
    summary:
      "A 1D mesh drawn out along y, or a 2D mesh or a surface along z or by any map. Cells are numbered layer by layer, and " +
      "boundaries and regions keep their names.",
    positional: { mesh },
    keywords: {
      layers: optional(types.count, "How many layers. One unless given, or listed by `:thickness`."),
      thickness: optional(
        types.either(types.positive, types.vectorOf(types.positive, "a vector of them")),
        "The thickness of every layer, or of each in turn. It is 1 unless given.",
      ),
      map: optional(
        types.vectorOf(types.expression, "a vector of expressions of x, y and z"),
        "In place of a thickness: where a vertex goes from one layer to the next, such as `[(* 1.1 x) (* 1.1 y) (* 1.1 z)]`.",
      ),
      caps: optional(
        types.vectorOf(types.name),
        "Names for the two new boundaries. They are a grid's borders along the new axis unless given.",
      ),
    },
    example: `(define box (crossed-triangle-mesh :nx 1 :ny 1))
(sum (cell-volumes (extrude-mesh box :layers 3 :thickness 2)))
;=> 6
(mesh-bounds (extrude-mesh box :layers 2 :map [(+ x 1) y (+ z 2)]))
;=> [[0 0 0] [3 1 4]]`,
    run: ({ mesh, map, ...options }) => extrudeMesh(mesh, { ...options, map: map && mapOf(map) }),
  }),
];
