// The part of a system's matrix that reaches past the next cell, as the correction for skewed faces does.
import { products, reachOf, wideBlocks, type BlockNodes } from "../equation/jacobian.ts";
import { Pace, stampOf, type Node, type Variable } from "../field/graph/node.ts";
import { once } from "../field/walk.ts";
import type { LinearSolver } from "../linalg/linear-solver.ts";
import type { LentBlock, LinearOperator } from "../linalg/types.ts";
import { copy } from "../linalg/vectors.ts";
import { MOST_WIDE_TERMS } from "../linalg/wide.ts";
import type { System } from "./system.ts";

export interface Wide {
  /** The whole matrix as a product, by its formulas. */
  readonly operator: LinearOperator;
  /** Gives a solver the far entries as numbers, if they last and it can hold them. Its own product is then several times quicker. */
  assemble(solver: LinearSolver): boolean;
}

/** Nothing if a system's blocks are the whole of its matrix. */
export function wideOf(system: System, exact: boolean): Wide | undefined {
  const { graph, evaluator, arena, geometry } = system.space;
  const unknowns = system.rows.map((row) => row.unknown);
  const directions = unknowns.map(() => graph.variable("cell", Pace.eachIteration, 0));
  const images = products(
    graph,
    system.rows.map((row) => row.residual),
    unknowns,
    directions,
    exact,
  );
  const reach = Math.max(...images.map((image) => reachOf(image, directions)));
  if (reach < 2) return undefined;

  const room = once(() => {
    for (const direction of directions) direction.column = arena.f64(geometry.cells.count);
    return system.vector();
  });
  const lend =
    (block: BlockNodes): LentBlock =>
    (part, values) =>
      evaluator.write(block[part], values);
  const lasts = (variable: Variable): boolean => variable.pace <= Pace.seldom || variable === directions[0];
  const blocks = once(() =>
    reach === 2 && images[0].variables.every(lasts) ? wideBlocks(graph, images[0], directions[0]) : [],
  );
  let loaded = -1;
  return {
    operator(vector, result) {
      const image = room();
      directions.forEach((direction, i) => {
        copy(direction.column as Float64Array, system.part(vector, i));
        graph.touch(direction);
      });
      images.forEach((node, i) => evaluator.write(node, system.part(image, i)));
      copy(result, image);
    },
    assemble(solver) {
      if (!solver.widens || blocks().length === 0 || blocks().length > MOST_WIDE_TERMS) return false;
      const nodes = blocks().flatMap(({ outer, inner }): Node[] => [outer, inner].flatMap(Object.values));
      const stamp = Math.max(...nodes.map(stampOf));
      if (stamp !== loaded)
        solver.setWideTerms(blocks().map(({ outer, inner }) => ({ outer: lend(outer), inner: lend(inner) })));
      loaded = stamp;
      return true;
    },
  };
}
