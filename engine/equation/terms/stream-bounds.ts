// What keeps convection bounded and stable.
import { squareWall } from "../../field/gradient.ts";
import { valueAt } from "../../field/graph/evaluator.ts";
import type { FaceSite, Node } from "../../field/graph/node.ts";
import type { Profile } from "../../field/reader.ts";
import { largestSize } from "../../field/reduce.ts";
import type { Space } from "../../field/space.ts";
import { isVector, type Tensor } from "../../field/tensor.ts";
import { expand } from "../../mesh/geometry.ts";
import type { SchemeDefinition } from "../schemes.ts";
import type { Setting } from "../term.ts";
import { capacityOf, type Stream } from "./stream.ts";

/** In each cell, the least or the largest value among it, its neighbours and its walls. */
function localExtreme({ graph, geometry }: Space, profile: Profile, which: "min" | "max"): Node {
  const { inner, boundary } = geometry;
  const pick = Math[which];
  return graph.computed(`local ${which}`, "cell", [profile.cell, squareWall(profile)], ([column, walls], result) => {
    const cells = expand(column, result.length);
    result.set(cells);
    for (let face = 0; face < inner.count; face++) {
      const [owner, neighbour] = [inner.owner[face], inner.neighbour[face]];
      result[owner] = pick(result[owner], cells[neighbour]);
      result[neighbour] = pick(result[neighbour], cells[owner]);
    }
    boundary.owner.forEach((cell, face) => (result[cell] = pick(result[cell], valueAt(walls, face))));
  });
}

/**
 * Off a grid a face's centre is not on the line between its cells, and the slope behind the upwind cell is only inferred. No new
 * extreme arises if what enters a cell lies among the values round it, and what leaves differs from the cell's own value only as
 * some neighbour does in the other direction (Jameson 1995).
 */
export function withinSurroundings({ setting, site, profile, flow, implicit }: Stream, increment: Node): Node {
  const { graph, space } = setting.reader;
  const outward = graph.less(0, flow);
  const sides = (cell: Node): Node[] => {
    if (site === "boundary") return [graph.gather(site, cell)];
    const [owner, neighbour] = [graph.gather("owner", cell), graph.gather("neighbour", cell)];
    return [graph.select(outward, owner, neighbour), graph.select(outward, neighbour, owner)];
  };
  const [upwind] = sides(profile.cell);
  const [low, high] = (["min", "max"] as const).map((which) => sides(localExtreme(space, profile, which)));
  const rising = graph.less(0, increment);
  const ahead =
    site === "inner"
      ? graph.subtract(graph.select(rising, high[1], low[1]), upwind)
      : graph.multiply(outward, increment);
  const behind = graph.subtract(upwind, graph.select(rising, low[0], high[0]));
  // A larger factor here clips less, but shortens the longest explicit step that stays bounded.
  return graph.minmod(graph.minmod(increment, ahead), graph.multiply(1 + implicit, behind));
}

/** The share of the upwind cell that passes the face in one step. */
export function courantNumber({ setting, site, flow }: Stream, fromUpwind: (cell: Node) => Node, share: Node): Node {
  const { graph, space, model } = setting.reader;
  const capacity = capacityOf(setting);
  const held = graph.multiply(
    2,
    share,
    space.distance(site),
    space.area(site),
    capacity ? graph.apply("abs", fromUpwind(capacity)) : 1,
  );
  return graph.select(held, graph.divide(graph.multiply(graph.apply("abs", flow), model.timeStep()), held), 0);
}

/** An explicit step is stable only if no cell loses more than it holds, and only with a scheme that damps. */
export function explicitCaution(
  setting: Setting,
  scheme: SchemeDefinition,
  implicit: number,
  flowsOf: (setting: Setting, site: FaceSite) => Tensor<Node>,
): string | undefined {
  const { graph, space, model } = setting.reader;
  if (!scheme.weighted && !scheme.limited && !setting.terms.some((term) => term.name === "laplacian"))
    return "grows at any :dt, as nothing damps it. Use :van-leer, or :implicit 0.5.";
  const [inner, boundary, capacity] = [flowsOf(setting, "inner"), flowsOf(setting, "boundary"), capacityOf(setting)];
  if (isVector(inner) || isVector(boundary) || !capacity) return undefined;
  const leaving = graph.sum(
    ...([inner, graph.negate(inner), boundary].map((flow) => graph.apply("max", 0, flow)) as [Node, Node, Node]),
  );
  const courant = graph.divide(graph.multiply(leaving, model.timeStep()), graph.multiply(capacity, space.volume()));
  const largest = largestSize(expand(space.evaluator.column(courant), 1));
  return (1 - 2 * implicit) * largest > 1 + 1e-9
    ? "takes more out of a cell in one step than the cell holds, and may be unstable. Use a shorter :dt."
    : undefined;
}
