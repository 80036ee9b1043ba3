import { EngineError } from "../kernels/errors.ts";
import { operate, perform, toExpression, type Expression, type ExpressionLike } from "./expression.ts";
import type { Operation } from "./forms.ts";
import { valueAt } from "./graph/evaluator.ts";
import type { Node } from "./graph/node.ts";
import { mapTensor } from "./tensor.ts";

/** How many of the rising `points` are at most `value`. */
export function countUpTo(points: ArrayLike<number>, value: number): number {
  let [low, high] = [0, points.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (points[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The step function that is `levels[k]` where k of the `points` are at most its operand. */
function steps(points: Float64Array, levels: Float64Array): Operation {
  return {
    name: "table-row",
    measure: {},
    differentiate: () => toExpression(0),
    lower: (reader, [operand], site) =>
      mapTensor(reader.read(operand, site), (at): Node =>
        reader.graph.computed(levels, at.site, [at], ([values], result) => {
          for (let i = 0; i < result.length; i++) result[i] = levels[countUpTo(points, valueAt(values, i))];
        }),
      ),
  };
}

/** Straight lines between the points (xs, ys), read at an expression. Beyond the ends it keeps the end values. */
export function lookup(xs: ArrayLike<number>, ys: ArrayLike<number>, at: ExpressionLike): Expression {
  const [points, values] = [Float64Array.from(xs), Float64Array.from(ys)];
  if (points.length === 0 || points.length !== values.length) {
    throw new EngineError(`A table needs as many values as points, and has ${values.length} for ${points.length}.`);
  }
  const fall = points.findIndex((point, i) => i > 0 && !(point > points[i - 1]));
  if (fall > 0) throw new EngineError(`A table's points must rise, but ${points[fall]} follows ${points[fall - 1]}.`);
  const column = (entry: (k: number) => number): Operation =>
    steps(
      points,
      Float64Array.from({ length: points.length + 1 }, (_, k) => entry(k)),
    );
  const start = column((k) => points[Math.max(0, k - 1)]);
  const level = column((k) => values[Math.max(0, k - 1)]);
  const slope = column((k) =>
    k === 0 || k === points.length ? 0 : (values[k] - values[k - 1]) / (points[k] - points[k - 1]),
  );
  const operation: Operation = {
    name: "lookup",
    measure: { plainOperands: true },
    differentiate: ([operand], [change]) => operate("multiply", perform(slope, operand), change),
    lower(reader, [operand], site) {
      const run = operate("subtract", operand, perform(start, operand));
      return reader.read(
        operate("add", perform(level, operand), operate("multiply", perform(slope, operand), run)),
        site,
      );
    },
  };
  return perform(operation, at);
}
