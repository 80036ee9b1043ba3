/** A sum whose rounding error does not grow with its length (Neumaier 1974). */
export function compensatedSum(values: ArrayLike<number>): number {
  let sum = 0;
  let lost = 0;
  for (let i = 0; i < values.length; i++) {
    const next = sum + values[i];
    lost += Math.abs(sum) >= Math.abs(values[i]) ? sum - next + values[i] : values[i] - next + sum;
    sum = next;
  }
  return Number.isFinite(sum) ? sum + lost : sum;
}

/** The least and the largest element. Both are NaN if any element is. */
export function rangeOf(values: Float64Array): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  return [low, high];
}

/** The largest size of any element. */
export function largestSize(values: Float64Array): number {
  const [low, high] = rangeOf(values);
  return Math.max(-low, high, 0);
}

/** The largest difference between matching elements. */
export function largestDifference(a: Float64Array, b: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i] - b[i]));
  return largest;
}

/** The root of the sum of squares, also where the squares would overflow or vanish. */
export function euclideanNorm(values: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += values[i] * values[i];
  if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
  const scale = largestSize(values);
  return scale > 0 && scale < Infinity ? scale * euclideanNorm(values.map((value) => value / scale)) : scale;
}

/** The density of samples in `bins` equal bins: each one's count, over the number of samples and the width. */
export function histogram(samples: ArrayLike<number>, from: number, width: number, bins: number): Float64Array {
  const counts = new Float64Array(bins);
  for (let i = 0; i < samples.length; i++) {
    const bin = Math.floor((samples[i] - from) / width);
    if (bin >= 0 && bin < bins) counts[bin]++;
  }
  return counts.map((count) => count && count / (samples.length * width));
}
