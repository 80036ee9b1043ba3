// The stream function of a plane flow: the volume that passes between a fixed corner of the mesh and each other corner.
import { perform, type Expression, type ExpressionLike } from "../../field/expression.ts";
import type { Operation } from "../../field/forms.ts";
import { valueAt } from "../../field/graph/evaluator.ts";
import type { Site } from "../../field/graph/node.ts";
import { rangeOf } from "../../field/reduce.ts";
import { asVector } from "../../field/tensor.ts";
import { remember } from "../../field/walk.ts";
import type { Column } from "../../kernels/arena.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Geometry } from "../../mesh/geometry.ts";
import { invertLists } from "../../mesh/lists.ts";
import { atFaces } from "../../mesh/queries.ts";
import { onFaces } from "./fits.ts";

/** If two ways round disagree by more than this share of its range, the vector has sources, and no stream function. */
const MOST_MISMATCH = 0.05;

/** An order in which each vertex is reached from an earlier one along a face. */
interface Route {
  /** For each face: 1 if ψ rises from its first vertex to its second by the flow through it, else −1. */
  readonly senses: Float64Array;
  readonly vertices: Int32Array;
  /** The face by which each is reached, or −1 for one at which ψ is zero. */
  readonly faces: Int32Array;
}

function routeOf(geometry: Geometry): Route {
  const { vertices: points, faceVertices } = geometry.shape();
  const ends = faceVertices.items;
  const [nx, ny] = [0, 1].map((axis) => atFaces(geometry, (part) => part.normal(axis)));
  const senses = nx.map((_, face) => {
    const [a, b] = [2 * ends[2 * face], 2 * ends[2 * face + 1]];
    return Math.sign(ny[face] * (points[b] - points[a]) - nx[face] * (points[b + 1] - points[a + 1]));
  });
  const count = points.length / 2;
  const touching = invertLists(faceVertices, count);
  const [vertices, faces, seen] = [new Int32Array(count), new Int32Array(count), new Uint8Array(count)];
  const lowestFirst = Int32Array.from(seen.keys()).sort(
    (a, b) => points[2 * a + 1] - points[2 * b + 1] || points[2 * a] - points[2 * b],
  );
  let [found, next] = [0, 0];
  const reach = (vertex: number, face: number): void => {
    if (seen[vertex]) return;
    [seen[vertex], vertices[found], faces[found]] = [1, vertex, face];
    found++;
  };
  for (const root of lowestFirst) {
    for (reach(root, -1); next < found; next++) {
      const from = vertices[next];
      for (let k = touching.starts[from]; k < touching.starts[from + 1]; k++) {
        const face = touching.items[k];
        reach(ends[2 * face] + ends[2 * face + 1] - from, face);
      }
    }
  }
  return { senses, vertices, faces };
}

const routes = new WeakMap<Geometry, Route>();

function atVertices(geometry: Geometry, [inner, boundary]: Column[]): Float64Array {
  const { senses, vertices, faces } = remember(routes, geometry, () => routeOf(geometry));
  const ends = geometry.shape().faceVertices.items;
  const { count } = geometry.inner;
  const rises = senses.map(
    (sense, face) => sense * (face < count ? valueAt(inner, face) : valueAt(boundary, face - count)),
  );
  const psi = new Float64Array(vertices.length);
  vertices.forEach((vertex, i) => {
    const face = faces[i];
    if (face >= 0)
      psi[vertex] =
        ends[2 * face] === vertex ? psi[ends[2 * face + 1]] - rises[face] : psi[ends[2 * face]] + rises[face];
  });
  const [low, high] = rangeOf(psi);
  if (
    rises.some(
      (rise, face) =>
        Math.abs(psi[ends[2 * face + 1]] - psi[ends[2 * face]] - rise) > MOST_MISMATCH * (high - low) + 1e-14,
    )
  )
    throw new EngineError(
      "There is no stream function, because the vector has a divergence, or a hole in the mesh is a source.",
    );
  return psi;
}

function meansAt(geometry: Geometry, site: Site, psi: Float64Array, result: Float64Array): void {
  const { cellVertices, faceVertices } = geometry.shape();
  const { starts, items } = site === "cell" ? cellVertices : faceVertices;
  const offset = site === "boundary" ? geometry.inner.count : 0;
  for (let i = 0; i < result.length; i++) {
    const [first, end] = [starts[offset + i], starts[offset + i + 1]];
    let total = 0;
    for (let k = first; k < end; k++) total += psi[items[k]];
    result[i] = total / (end - first);
  }
}

const operation: Operation = {
  name: "stream-function",
  measure: { factors: 1, length: 1 },
  lower(reader, [velocity], site) {
    const { graph, space } = reader;
    const { geometry } = space;
    if (geometry.dimension !== 2)
      throw new EngineError(`A stream function needs a 2D mesh, and this one is ${geometry.dimension}D.`);
    const flows = onFaces((faces) => {
      const along =
        reader.heldNormalPart(velocity, faces) ??
        graph.dot(
          asVector(reader.centred().read(velocity, faces), 2, "A stream function's velocity"),
          space.normal(faces),
        );
      return graph.multiply(space.area(faces), along);
    });
    return graph.computed(operation, site, flows, (columns, result) =>
      meansAt(geometry, site, atVertices(geometry, columns), result),
    );
  },
};

/** ψ with u = −∂ψ/∂y and v = ∂ψ/∂x, so that ∇²ψ is the vorticity. It is zero at the mesh's lowest corner, and the leftmost of those. */
export function streamFunction(velocity: ExpressionLike): Expression {
  return perform(operation, velocity);
}
