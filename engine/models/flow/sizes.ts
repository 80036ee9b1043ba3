// The sizes of formulas, for choosing steps and for telling when to stop.
import type { Node } from "../../field/graph/node.ts";
import { rangeOf } from "../../field/reduce.ts";
import type { Space } from "../../field/space.ts";
import { kernels } from "../../kernels/load.ts";
import { largest } from "../../linalg/vectors.ts";
import { expand } from "../../mesh/geometry.ts";

/** A node's least and largest value. */
export function rangeOfNode({ evaluator }: Space, node: Node): [low: number, high: number] {
  return rangeOf(expand(evaluator.column(node), 1));
}

/** A node's largest size, or NaN if some value is not finite. */
export function largestOf({ evaluator }: Space, node: Node): number {
  const values = evaluator.column(node);
  if (typeof values === "number") return Math.abs(values);
  return largest(values);
}

/** The mean of the product of two nodes of one site, each place weighing the same. */
export function meanProduct({ evaluator }: Space, first: Node, second: Node): number {
  const [a, b] = [evaluator.column(first), evaluator.column(second)];
  if (typeof a === "number" || typeof b === "number") return (a as number) * (b as number);
  const fours = a.length & ~3;
  let total = kernels().vectorDot(a.byteOffset, b.byteOffset, fours);
  for (let i = fours; i < a.length; i++) total += a[i] * b[i];
  return total / Math.max(1, a.length);
}

/** The root of the mean square of a vector's length. */
export function rootMeanSquare(space: Space, parts: readonly Node[]): number {
  return Math.sqrt(parts.reduce((total, part) => total + meanProduct(space, part, part), 0));
}

/** The width of the flow's passages: four times its volume over the area of its boundary, and no more than its extent. */
export function passageWidth(space: Space): number {
  const { cells, boundary } = space.geometry;
  const total = (values: Float64Array): number => values.reduce((a, b) => a + b, 0);
  const volume = total(expand(cells.volume(), cells.count));
  const extents = space.axes.map((axis) => {
    const [low, high] = rangeOfNode(space, space.centre("cell", axis));
    return high - low + rangeOfNode(space, space.distance("inner"))[1];
  });
  return Math.min((4 * volume) / total(expand(boundary.area(), boundary.count)), Math.max(...extents) || Infinity);
}
