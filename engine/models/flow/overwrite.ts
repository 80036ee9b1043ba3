import type { Node, Variable } from "../../field/graph/node.ts";
import type { Space } from "../../field/space.ts";

/** Sets a variable to a formula, which may read that variable at the same place. */
export function overwrite({ graph, evaluator }: Space, variable: Variable, value: Node): void {
  evaluator.write(value, variable.column as Float64Array);
  graph.touch(variable);
}
