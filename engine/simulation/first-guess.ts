// A first guess from the last few steps (Fischer 1998). While the matrix stands, the mix of their corrections that leaves the
// least residual is most of the next one.
import { withArena, type Arena } from "../kernels/arena.ts";
import type { LinearOperator } from "../linalg/types.ts";
import { combine, copy, dot, fill, norm, scale } from "../linalg/vectors.ts";

/** So many corrections are kept. More gain little, since the tolerance of their solves blurs them. */
export const TRAIL = 8;
/** A correction that adds less than this share to the newer ones is left out. */
const DEPENDENT = 1e-11;

/** Guesses for one matrix. A guess depends on the corrections and the matrix alone: what it keeps only saves time. */
export class FirstGuess {
  readonly #arena: Arena;
  readonly #multiply: LinearOperator;
  readonly #length: number;
  readonly #images = new Map<Float64Array, Float64Array>();

  constructor(arena: Arena, cells: number, multiply: LinearOperator) {
    [this.#arena, this.#multiply, this.#length] = [arena.child(), multiply, 4 * Math.ceil(cells / 4)];
  }

  /** To be called when the matrix changes. */
  forget(): void {
    this.#images.clear();
    this.#arena.release();
  }

  /** Makes a guess from some corrections, newest first, and gives `use` that and what it leaves of the residual. */
  from<T>(
    trail: readonly Float64Array[],
    residual: Float64Array,
    use: (guess: Float64Array, left: Float64Array) => T,
  ): T {
    return withArena((arena) => {
      const [guess, left] = [arena.f64(this.#length), arena.f64(this.#length)];
      const shares = withArena((own) => this.#leastSquares(own, this.#imagesOf(trail, left), residual));
      fill(guess, 0);
      trail.forEach((correction, j) => {
        left.set(correction);
        combine(guess, 1, guess, shares[j], left);
      });
      // By a product of its own, since the shares may be so large that the images' sum has lost its digits.
      this.#multiply(guess, left);
      combine(left.subarray(0, residual.length), 1, residual, -1, left);
      return use(guess, left.subarray(0, residual.length));
    });
  }

  #imagesOf(trail: readonly Float64Array[], spare: Float64Array): Float64Array[] {
    for (const [correction, image] of this.#images) {
      if (trail.includes(correction)) continue;
      this.#images.delete(correction);
      this.#arena.free(image);
    }
    return trail.map((correction) => {
      let image = this.#images.get(correction);
      if (!image) {
        this.#images.set(correction, (image = this.#arena.f64(this.#length)));
        spare.set(correction);
        this.#multiply(spare, image);
      }
      return image;
    });
  }

  /** By modified Gram–Schmidt, with the target as a last column. */
  #leastSquares(arena: Arena, columns: readonly Float64Array[], target: Float64Array): number[] {
    const basis: (Float64Array | undefined)[] = [];
    const heights = [...columns, target].map((column) => {
      const rest = arena.f64(this.#length);
      copy(rest, column);
      const parts = basis.map((unit) => {
        const part = unit ? dot(unit, rest) : 0;
        if (unit && Number.isFinite(part)) combine(rest, 1, rest, -part, unit);
        return part;
      });
      const height = norm(rest);
      const counts = height > DEPENDENT * Math.max(0, ...parts.map(Math.abs)) && height > 1e-280;
      if (counts) scale(rest, 1 / height, rest);
      basis.push(counts ? rest : undefined);
      return [...parts, height];
    });
    const shares = heights[columns.length].slice(0, -1);
    for (let j = columns.length - 1; j >= 0; j--) {
      shares[j] = basis[j] ? shares[j] / heights[j][j] : 0;
      for (let i = 0; i < j; i++) shares[i] -= shares[j] * heights[j][i];
    }
    return shares.every(Number.isFinite) ? shares : shares.fill(0);
  }
}
