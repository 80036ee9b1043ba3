/** How many earlier sweeps are drawn on. */
const DEPTH = 12;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function subtractScaled(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] -= factor * source[i];
}

/**
 * Anderson's (1965) acceleration of a fixed-point iteration: it moves to the mix of the latest results whose changes most nearly
 * cancel. The differences between changes are kept orthonormal, so the least-squares problem is a projection.
 */
export class Anderson {
  #last: { change: Float64Array; result: Float64Array } | undefined;
  #basis: { change: Float64Array; result: Float64Array }[] = [];

  /** The values to go on from, given a sweep's result and its change in units that weigh all fields alike. */
  next(result: Float64Array, change: Float64Array): Float64Array {
    const last = this.#last;
    this.#last = { change, result };
    if (last)
      this.#extend(
        change.map((value, i) => value - last.change[i]),
        result.map((value, i) => value - last.result[i]),
      );
    const mixed = result.slice();
    for (const direction of this.#basis) subtractScaled(mixed, dot(direction.change, change), direction.result);
    return mixed;
  }

  #extend(change: Float64Array, result: Float64Array): void {
    if (this.#basis.length === DEPTH) this.#basis = [];
    const size = Math.sqrt(dot(change, change));
    for (const direction of this.#basis) {
      const overlap = dot(direction.change, change);
      subtractScaled(change, overlap, direction.change);
      subtractScaled(result, overlap, direction.result);
    }
    const rest = Math.sqrt(dot(change, change));
    if (rest > 1e-5 * size)
      this.#basis.push({ change: change.map((value) => value / rest), result: result.map((value) => value / rest) });
    else this.#basis = [];
  }
}
