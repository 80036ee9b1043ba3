import { EngineError } from "../kernels/errors.ts";
import { operate, perform, type Expression, type ExpressionLike } from "./expression.ts";
import { valueAt } from "./graph/evaluator.ts";
import { RandomStream } from "./random.ts";

/** Which draw of a noise is wanted. */
export interface Draw {
  /** The same seed gives the same values. A parameter here lets a running simulation draw again. */
  readonly seed: ExpressionLike;
  /** Whether each step draws anew. */
  readonly eachStep?: boolean;
}

/** An independent number in each cell, from a distribution with these `shapes`. */
function noise(
  name: string,
  { seed, eachStep }: Draw,
  shapes: ExpressionLike[],
  draw: (random: RandomStream, a: number, b: number) => number,
): Expression {
  return perform(
    {
      name,
      variesWith: "position",
      lower(reader, args, site) {
        const { graph, space, model } = reader;
        const operands = args.map((arg) => reader.scalar(arg, "cell", `Each setting of ${name}`));
        if (operands[0].site) throw new EngineError(`The seed of ${name} must be one number for the whole mesh.`);
        const round = eachStep ? model.stepCount() : graph.constant(0);
        const cell = graph.computed(name, "cell", [round, ...operands], ([step, key, a = 0, b = 0], result) => {
          const random = new RandomStream(valueAt(key, 0), valueAt(step, 0));
          for (let i = 0; i < result.length; i++) {
            random.moveTo(i);
            result[i] = draw(random, valueAt(a, i), valueAt(b, i));
          }
        });
        return site === "cell" ? cell : space.interpolate(cell, site);
      },
    },
    seed,
    ...shapes,
  );
}

/** Evenly spread between `low` and `high`. */
export function uniformNoise(low: ExpressionLike, high: ExpressionLike, draw: Draw): Expression {
  const unit = noise("uniform-noise", draw, [], (random) => random.uniform());
  return operate("add", low, operate("multiply", operate("subtract", high, low), unit));
}

/** Normally distributed. The mean and variance may vary from cell to cell. */
export function gaussianNoise(mean: ExpressionLike, variance: ExpressionLike, draw: Draw): Expression {
  const unit = noise("gaussian-noise", draw, [], (random) => random.gaussian());
  return operate("add", mean, operate("multiply", operate("sqrt", variance), unit));
}

/** Exponentially distributed. */
export function exponentialNoise(mean: ExpressionLike, draw: Draw): Expression {
  const unit = noise("exponential-noise", draw, [], (random) => random.exponential());
  return operate("multiply", mean, unit);
}

/** With density ∝ x^(shape − 1) e^(−rate x). */
export function gammaNoise(shape: ExpressionLike, rate: ExpressionLike, draw: Draw): Expression {
  const unit = noise("gamma-noise", draw, [shape], (random, a) => random.gamma(a));
  return operate("divide", unit, rate);
}

/** With density ∝ x^(alpha − 1) (1 − x)^(beta − 1) between 0 and 1. */
export function betaNoise(alpha: ExpressionLike, beta: ExpressionLike, draw: Draw): Expression {
  return noise("beta-noise", draw, [alpha, beta], (random, a, b) => {
    const first = random.gamma(a);
    return first / (first + random.gamma(b));
  });
}
