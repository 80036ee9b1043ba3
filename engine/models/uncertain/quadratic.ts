// A gain as a quadratic in the samples' coefficients. It is found from the deterministic solver's own residual at a few states,
// so every force, term, scheme and condition means just what it does there.
import type { Arena } from "../../kernels/arena.ts";
import { combine, copy, multiply } from "../../linalg/vectors.ts";
import { Shelf, type SampleSpace, type Vectors } from "./span.ts";

/** Uncorrelated random variables of mean 0 and variance 1, and their products in pairs. */
export class Chaos {
  variables: Vectors = [];
  /** Each pair once, in the order (0, 0), (1, 0), (1, 1), (2, 0), … */
  products: Vectors = [];
  /** For each variable, the expectation of its product with each of `products`. */
  thirdMoments: number[][] = [];
  /** For each variable, the root of its kurtosis: where Gauss's rule of three points would sample it. */
  reaches: number[] = [];
  readonly #samples: SampleSpace;
  readonly #shelf: Shelf;

  constructor(arena: Arena, samples: SampleSpace) {
    [this.#samples, this.#shelf] = [samples, new Shelf(arena, samples.one.length)];
  }

  renew(variables: Vectors): void {
    const { product } = this.#samples;
    const products = this.#shelf.take(pairOf(variables.length, 0));
    variables.forEach((first, m) => {
      for (let n = 0; n <= m; n++) multiply(products[pairOf(m, n)], first, variables[n]);
    });
    [this.variables, this.products] = [variables, products];
    this.thirdMoments = variables.map((variable) => products.map((pair) => product(variable, pair)));
    this.reaches = variables.map((_, m) => Math.sqrt(product(products[pairOf(m, m)], products[pairOf(m, m)])));
  }
}

/** The place of a pair with n ≤ m. */
export function pairOf(m: number, n: number): number {
  return (m * (m + 1)) / 2 + n;
}

/** Values of some of the variables, the rest being zero. */
export type Point = readonly (readonly [variable: number, value: number])[];

/** gain = constant + Σ linear·Zₘ + Σ quadratic·ZₘZₙ. */
export class Quadratic {
  readonly constant: Float64Array;
  linear: Vectors = [];
  quadratic: Vectors = [];
  readonly #shelves: readonly Shelf[];
  readonly #value: Float64Array;

  constructor(arena: Arena, length: number) {
    [this.constant, this.#value] = [arena.f64(length), arena.f64(length)];
    this.#shelves = [0, 1, 2].map(() => new Shelf(arena, length));
  }

  /**
   * Fits the entries in one span. A gain that is `exact`ly quadratic needs one more point for each pair. Any other gets all four
   * corners, so that neither sign of a mode is favoured.
   */
  fit(
    { reaches }: Chaos,
    span: readonly [number, number],
    exact: boolean,
    measure: (point: Point, gain: Float64Array) => void,
  ): void {
    const count = reaches.length;
    [this.linear, this.quadratic] = [this.#shelves[0].take(count), this.#shelves[1].take(pairOf(count, 0))];
    const own = (vector: Float64Array): Float64Array => vector.subarray(...span);
    const [constant, value] = [own(this.constant), own(this.#value)];
    const rises = this.#shelves[2].take(count).map(own);
    const riseAt = (...point: Point): Float64Array => {
      measure(point, this.#value);
      combine(value, 1, value, -1, constant);
      return value;
    };
    measure([], this.constant);
    reaches.forEach((a, m) => {
      copy(rises[m], riseAt([m, a]));
      const back = riseAt([m, -a]);
      combine(own(this.linear[m]), 0.5 / a, rises[m], -0.5 / a, back);
      combine(own(this.quadratic[pairOf(m, m)]), 0.5 / (a * a), rises[m], 0.5 / (a * a), back);
      for (let n = 0; n < m; n++) {
        const [b, cross] = [reaches[n], own(this.quadratic[pairOf(m, n)])];
        if (exact) {
          combine(cross, 1, riseAt([m, a], [n, b]), -1, rises[m]);
          combine(cross, 1 / (a * b), cross, -1 / (a * b), rises[n]);
          continue;
        }
        cross.fill(0);
        for (const first of [a, -a])
          for (const second of [b, -b])
            combine(cross, 1, cross, 0.25 / (first * second), riseAt([m, first], [n, second]));
      }
    });
  }
}
