import type { Node, Variable } from "../../field/graph/node.ts";
import type { Space } from "../../field/space.ts";
import { remember } from "../../field/walk.ts";
import { copy } from "../../linalg/vectors.ts";

const spares = new WeakMap<Space, Float64Array>();

/** Sets a variable to a formula, which may read that variable at the same place. */
export function overwrite(space: Space, variable: Variable, value: Node): void {
  const { graph, evaluator, arena } = space;
  const values = variable.column as Float64Array;
  // Inner faces are computed in runs, each of which may spill into the next before that is read.
  const spills = variable.site === "inner" && value.variables.includes(variable);
  const result = spills ? remember(spares, space, () => arena.f64(values.length)) : values;
  evaluator.write(value, result);
  if (spills) copy(values, result);
  graph.touch(variable);
}
