// Sets of vectors, be they modes or their coefficients' samples. All lie in an arena, padded with zeros to a multiple of four.
import type { Arena } from "../../kernels/arena.ts";
import { kernels } from "../../kernels/load.ts";
import { dot, fill, scale } from "../../linalg/vectors.ts";

export type Vectors = readonly Float64Array[];

/** An inner product. */
export type Product = (a: Float64Array, b: Float64Array) => number;

export const padded = (length: number): number => 4 * Math.ceil(length / 4);

/** result += Σ weights·vectors. */
export function addBlend(result: Float64Array, vectors: Vectors, weights: readonly number[]): void {
  const at = (i: number): number => vectors[Math.min(i, weights.length - 1)].byteOffset;
  for (let i = 0; i < weights.length; i += 4) {
    const [a, b, c, d] = [weights[i], weights[i + 1] ?? 0, weights[i + 2] ?? 0, weights[i + 3] ?? 0];
    kernels().vectorAddFour(result.byteOffset, a, at(i), b, at(i + 1), c, at(i + 2), d, at(i + 3), result.length);
  }
}

/** result = Σ weights·vectors. */
export function blend(result: Float64Array, vectors: Vectors, weights: readonly number[]): void {
  fill(result, 0);
  addBlend(result, vectors, weights);
}

/** Takes out of a vector its part along each of some orthonormal ones, and gives the sizes of those parts. */
export function removeAlong(vector: Float64Array, basis: Vectors, product: Product): number[] {
  const parts = basis.map((direction) => product(vector, direction));
  addBlend(
    vector,
    basis,
    parts.map((part) => -part),
  );
  return parts;
}

/**
 * Makes a vector orthonormal to a basis, if more than `least` of it is left. Gram and Schmidt's method, done twice, is exact to
 * round-off. It gives the vector's parts along the basis and then along its own new direction, which is 0 if it has none.
 * Where nearly all of it cancels, `clean` may mend what rounding has done to the rest.
 */
export function orthonormalise(
  vector: Float64Array,
  basis: Vectors,
  product: Product,
  least: number,
  clean?: (vector: Float64Array) => void,
): number[] {
  const before = product(vector, vector);
  const parts = removeAlong(vector, basis, product);
  let squared = product(vector, vector);
  if (squared < 0.5 * before) {
    if (squared < 1e-8 * before) clean?.(vector);
    removeAlong(vector, basis, product).forEach((part, i) => (parts[i] += part));
    squared = product(vector, vector);
  }
  const size = Math.sqrt(squared);
  if (!(size > Math.max(least, 1e-12 * Math.sqrt(before), 1e-140))) return [...parts, 0];
  scale(vector, 1 / size, vector);
  return [...parts, size];
}

/** Random variables, each held as its samples. */
export class SampleSpace {
  readonly count: number;
  /** The variable that is always 1. */
  readonly one: Float64Array;
  /** The expectation of a product. */
  readonly product: Product = (a, b) => dot(a, b) / this.count;

  constructor(arena: Arena, count: number) {
    this.count = count;
    this.one = arena.f64(padded(count)).fill(1, 0, count);
  }
}

/** Working vectors of one length, which are made when they are first asked for. */
export class Shelf {
  readonly #arena: Arena;
  readonly #length: number;
  readonly #vectors: Float64Array[] = [];

  constructor(arena: Arena, length: number) {
    [this.#arena, this.#length] = [arena, length];
  }

  /** The first so many. They hold whatever was last put in them. */
  take(count: number): Float64Array[] {
    while (this.#vectors.length < count) this.#vectors.push(this.#arena.f64(this.#length));
    return this.#vectors.slice(0, count);
  }
}
