import { rangeOf } from "../../field/reduce.ts";
import { EngineError } from "../../kernels/errors.ts";
import { calculate } from "../../kernels/operators.ts";

const POINTS = 161;

/** The typical scatter about the middle: the lesser of the standard deviation and the quartiles' estimate of it. */
function scatterOf(sorted: Float64Array): number {
  const n = sorted.length;
  const mean = sorted.reduce((a, b) => a + b) / n;
  const deviation = Math.sqrt(sorted.reduce((sum, value) => sum + (value - mean) * (value - mean), 0) / n);
  return Math.min(deviation, (sorted[Math.floor(0.75 * n)] - sorted[Math.floor(0.25 * n)]) / 1.349);
}

/**
 * A smooth estimate of the density that some samples come from, with an area of 1. Its kernel is the triweight, as wide as
 * Silverman's rule says, or as that says for each half of the samples where they have split in two.
 */
export function probabilityDensity(samples: ArrayLike<number>): { xs: Float64Array; ys: Float64Array } {
  const sorted = Float64Array.from(samples).sort();
  const n = sorted.length;
  if (n < 2 || !sorted.every(Number.isFinite))
    throw new EngineError("A probability density needs two samples or more, all finite.");
  const [low, high] = rangeOf(sorted);
  const halves = Math.max(scatterOf(sorted.subarray(0, n >> 1)), scatterOf(sorted.subarray(n >> 1)));
  const rule = 2.84 * Math.min(scatterOf(sorted), 2 * halves) * calculate("power", n, -0.2);
  const reach = Math.max(rule, (high - low) / 30) || Math.abs(high) / 100 || 1;
  const gap = (high - low + 2 * reach) / (POINTS - 1);
  const xs = new Float64Array(POINTS).map((_, i) => low - reach + i * gap);
  const ys = new Float64Array(POINTS);
  for (const value of sorted) {
    for (let i = Math.max(0, Math.ceil((value - low) / gap)); i < POINTS && xs[i] < value + reach; i++) {
      const offset = (xs[i] - value) / reach;
      const height = Math.max(0, 1 - offset * offset);
      ys[i] += (35 / 32 / (n * reach)) * height * height * height;
    }
  }
  return { xs, ys };
}
