// Vectors in cells, fitted to values on their faces.
import { invert } from "../../field/gradient.ts";
import type { Node } from "../../field/graph/node.ts";
import type { Space } from "../../field/space.ts";

/** Something on the inner faces, and on the boundary. */
export type OnFaces<T> = readonly [inner: T, boundary: T];

export const faceSites: OnFaces<"inner" | "boundary"> = ["inner", "boundary"];

/** A thing made for each kind of face. */
export function onFaces<T>(make: (site: "inner" | "boundary", index: 0 | 1) => T): OnFaces<T> {
  return [make("inner", 0), make("boundary", 1)];
}

/** In each cell, the total of a value over its faces. */
export function overFaces({ graph }: Space, [inner, boundary]: OnFaces<Node | number>): Node {
  return graph.sum(inner, inner, boundary);
}

/** The g that makes Σ weight·(g·ray − value)² least over each cell's faces. */
function fit(
  space: Space,
  rays: OnFaces<Node[]>,
  weights: OnFaces<Node | number>,
  values: OnFaces<Node | number>,
): Node[] {
  const { graph, axes } = space;
  const moment = (i: number, of: (index: 0 | 1) => Node | number): Node =>
    overFaces(
      space,
      onFaces((_, k) => graph.multiply(weights[k], rays[k][i], of(k))),
    );
  const square = (i: number, j: number): Node => moment(Math.min(i, j), (k) => rays[k][Math.max(i, j)]);
  const pull = axes.map((i) => moment(i, (k) => values[k]));
  if (space.geometry.rectilinear) return pull.map((part, i) => graph.divide(part, square(i, i)));
  const inverse = invert(
    graph,
    axes.map((i) => axes.map((j) => square(i, j))),
  );
  return inverse.map((row) => graph.dot(row, pull));
}

/** The vector that best has these parts along the faces' normals. On a grid it is the mean of opposite faces. */
export function fromNormalParts(space: Space, parts: OnFaces<Node>): Node[] {
  return fit(
    space,
    onFaces((site) => space.normal(site)),
    [1, 1],
    parts,
  );
}

/** A wall weighs this little, so that it decides only a slope that nothing else does. */
const FAINT = 1e-9;

/**
 * The gradient that best fits the rises across a cell's inner faces, and those to the boundary faces that are `known`. It is exact
 * for a linear field, and owes nothing to the values on the other walls.
 */
export function innerSlope(space: Space, rise: Node, known?: { mask: Node; rise: Node }): Node[] {
  const { graph } = space;
  const rays = onFaces((site) => space.delta(site));
  const trust = [1, known ? graph.select(known.mask, 1, FAINT) : FAINT];
  const weights = onFaces((_, k) => graph.divide(trust[k], graph.dot(rays[k], rays[k])));
  return fit(space, rays, weights, [rise, known ? graph.select(known.mask, known.rise, 0) : 0]);
}
