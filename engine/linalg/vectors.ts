import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";

/** Makes the vectors that one matrix works on: padded with zeros to a multiple of four, between margins of zeros. */
export class VectorSpace {
  readonly length: number;
  readonly #arena: Arena;
  readonly #margin: number;
  readonly #scratch: Float64Array[] = [];

  constructor(arena: Arena, size: number, margin = 0) {
    this.#arena = arena;
    this.length = Math.ceil(size / 4) * 4;
    this.#margin = Math.ceil(margin / 8) * 8;
  }

  /** A new vector of zeros. */
  vector(arena: Arena = this.#arena): Float64Array {
    return arena.f64(this.length + 2 * this.#margin).subarray(this.#margin, this.#margin + this.length);
  }

  /** One of the working vectors that the Krylov methods share. It holds whatever was last put in it. */
  scratch(index: number): Float64Array {
    return (this.#scratch[index] ??= this.vector());
  }
}

export function dot(a: Float64Array, b: Float64Array): number {
  return kernels().vectorDot(a.byteOffset, b.byteOffset, a.length);
}

/** Σ weights·a·b. */
export function weightedDot(a: Float64Array, b: Float64Array, weights: Float64Array): number {
  return kernels().vectorWeightedDot(a.byteOffset, b.byteOffset, weights.byteOffset, a.length);
}

export function weightedNorm(a: Float64Array, weights: Float64Array): number {
  return Math.sqrt(weightedDot(a, a, weights));
}

/** The largest size of any entry, or NaN if one is not finite. */
export function largest(a: Float64Array): number {
  return kernels().vectorLargest(a.byteOffset, a.length);
}

/** The root of the sum of squares, also where the squares would overflow or vanish. */
export function norm(a: Float64Array): number {
  const squares = kernels().vectorSquares(a.byteOffset, 1, a.length);
  if (squares > 1e-280 && squares < Infinity) return Math.sqrt(squares);
  const size = largest(a);
  if (!(size > 0)) return size;
  return powerOfTwo(size) * Math.sqrt(kernels().vectorSquares(a.byteOffset, 1 / powerOfTwo(size), a.length));
}

export function fill(result: Float64Array, value: number): void {
  kernels().vectorFill(result.byteOffset, value, result.length);
}

export function copy(result: Float64Array, a: Float64Array): void {
  scale(result, 1, a);
}

/** result = factor·a. */
export function scale(result: Float64Array, factor: number, a: Float64Array): void {
  kernels().vectorScale(result.byteOffset, factor, a.byteOffset, Math.min(result.length, a.length));
}

/** result = alpha·a + beta·b. The factors must be finite, or they would spoil the padding. */
export function combine(result: Float64Array, alpha: number, a: Float64Array, beta: number, b: Float64Array): void {
  kernels().vectorCombine(result.byteOffset, alpha, a.byteOffset, beta, b.byteOffset, result.length);
}

/** result = a·b, entry by entry. */
export function multiply(result: Float64Array, a: Float64Array, b: Float64Array): void {
  kernels().vectorMultiply(result.byteOffset, a.byteOffset, b.byteOffset, result.length);
}

/** Moves a solution along a direction, and its residual along that direction's image. Gives the residual's norm. */
export function advance(
  solution: Float64Array,
  residual: Float64Array,
  step: number,
  direction: Float64Array,
  image: Float64Array,
  weights: Float64Array,
): number {
  const squares = kernels().vectorAdvance(
    solution.byteOffset,
    residual.byteOffset,
    step,
    direction.byteOffset,
    image.byteOffset,
    weights.byteOffset,
    solution.length,
  );
  return Math.sqrt(squares);
}

const word = new DataView(new ArrayBuffer(8));

/** The greatest power of two that is no more than a positive number. Scaling by it rounds nothing. */
export function powerOfTwo(value: number): number {
  word.setFloat64(0, value);
  word.setUint32(0, Math.max(word.getUint32(0) & 0x7ff00000, 0x00100000));
  word.setUint32(4, 0);
  return word.getFloat64(0);
}
