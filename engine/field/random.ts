import { calculate } from "../kernels/operators.ts";

/** A bijection of 32-bit words in which each input bit flips about half of the output. */
function scramble(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** Random numbers that are a function of a seed, a round and a place alone, so no order of evaluation can change them. */
export class RandomStream {
  readonly #keys: [number, number];
  #high = 0;
  #low = 0;

  constructor(seed: number, round: number) {
    const words = new Int32Array(Float64Array.of(seed + 0, round).buffer);
    const key = (start: number): number =>
      words.reduce((state, word) => scramble(state ^ word) + 0x9e3779b9, start) | 0;
    this.#keys = [key(1), key(2)];
  }

  /** Starts the numbers of one place. */
  moveTo(place: number): void {
    this.#high = scramble(scramble(place) ^ this.#keys[0]);
    this.#low = scramble(scramble(~place) ^ this.#keys[1]);
  }

  /** Between 0 and 1, and never either. */
  uniform(): number {
    this.#high = scramble(this.#high + this.#low + 0x9e3779b9);
    this.#low = scramble(this.#low + this.#high + 0x7f4a7c15);
    return ((this.#high >>> 6) * 2 ** 26 + (this.#low >>> 6) + 0.5) / 2 ** 52;
  }

  /** Mean 1. */
  exponential(): number {
    return -calculate("log", this.uniform());
  }

  /** Mean 0 and variance 1 (Box and Muller 1958). */
  gaussian(): number {
    return Math.sqrt(2 * this.exponential()) * calculate("cos", 2 * Math.PI * this.uniform());
  }

  /** Rate 1 (Marsaglia and Tsang 2000). */
  gamma(shape: number): number {
    if (!(shape > 0 && shape < Infinity)) return NaN;
    if (shape < 1) return this.gamma(shape + 1) * calculate("power", this.uniform(), 1 / shape);
    const d = shape - 1 / 3;
    for (;;) {
      const normal = this.gaussian();
      const root = 1 + normal / Math.sqrt(9 * d);
      const v = root * root * root;
      if (v > 0 && -this.exponential() < (normal * normal) / 2 + d * (1 - v + calculate("log", v))) return d * v;
    }
  }
}
