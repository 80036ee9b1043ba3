import { largest } from "../../linalg/vectors.ts";
import { addBlend, blend, type SampleSpace, type Vectors } from "./span.ts";
import type { Unknowns } from "./unknowns.ts";

/** Finds the sample that sets the limit on a step, which the mean would not. */
export class Fastest {
  readonly #unknowns: Unknowns;
  readonly #samples: SampleSpace;
  readonly #mean: Float64Array;
  readonly #departure: Float64Array;

  constructor(unknowns: Unknowns, samples: SampleSpace) {
    [this.#unknowns, this.#samples] = [unknowns, samples];
    [this.#mean, this.#departure] = [unknowns.vector(), unknowns.vector()];
  }

  /** Reads something while the fields are those of the fastest among the samples in which some coefficient is at its extreme. */
  read<T>(shapes: Vectors, coefficients: Vectors, read: () => T): T {
    const unknowns = this.#unknowns;
    const { count } = this.#samples;
    const inner = (vector: Float64Array): Float64Array => unknowns.view(vector, unknowns.flow.faces()[0]);
    unknowns.save(this.#mean);
    const [trial, velocities] = [inner(this.#departure), [this.#mean, ...shapes].map(inner)];
    let [best, most]: [number[], number] = [[], -1];
    for (const values of coefficients) {
      let [low, high] = [0, 0];
      for (let sample = 1; sample < count; sample++) {
        if (values[sample] < values[low]) low = sample;
        else if (values[sample] > values[high]) high = sample;
      }
      for (const sample of [low, high]) {
        const weights = coefficients.map((each) => each[sample]);
        addBlend(trial.fill(0), velocities, [1, ...weights]);
        const speed = largest(trial);
        if (speed > most) [best, most] = [weights, speed];
      }
    }
    blend(this.#departure, shapes, best);
    unknowns.load(this.#mean, 1, this.#departure);
    try {
      return read();
    } finally {
      unknowns.load(this.#mean);
    }
  }
}
