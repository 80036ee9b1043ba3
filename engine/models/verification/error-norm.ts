import { operate, type ExpressionLike } from "../../field/expression.ts";
import { checkAlike } from "../../field/measure.ts";
import { largestSize } from "../../field/reduce.ts";
import { mag } from "../../field/vectors.ts";
import type { Simulation } from "../../simulation/simulation.ts";

/** The mean size, the root mean square, or the largest size. The first two weigh each cell by its volume. */
export type Norm = "l1" | "l2" | "max";

/** How far an expression lies from an exact one at the cells' centres, in SI units. */
export function errorNorm(
  simulation: Simulation,
  computed: ExpressionLike,
  exact: ExpressionLike,
  norm: Norm = "l2",
): number {
  checkAlike([
    ["what was computed", computed],
    ["the exact solution", exact],
  ]);
  const size = mag(operate("subtract", computed, exact));
  if (norm === "max") return largestSize(simulation.values(size) as Float64Array);
  const mean = (of: ExpressionLike): number => (simulation.integral(of) as number) / (simulation.integral(1) as number);
  return norm === "l1" ? mean(size) : Math.sqrt(mean(operate("multiply", size, size)));
}
