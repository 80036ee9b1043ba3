import { betaNoise, exponentialNoise, gammaNoise, gaussianNoise, uniformNoise } from "../field/noise.ts";
import { histogram } from "../field/reduce.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { checkSize } from "./sequences.ts";
import * as types from "./types.ts";

const draw = {
  seed: required(
    types.expression,
    "Any number. The same seed gives the same values everywhere, so give independent noises different seeds.",
  ),
  eachStep: optional(types.boolean, "Whether each step draws anew.", false),
};

const meanOf = (noise: string, mean: number): string =>
  `(average (structured-mesh :nx 100 :ny 100) ${noise})\n;=> ${mean} ± 0.05`;

export const noise: Group = {
  title: "Noise",
  summary: "Expressions with an independent random number in each cell, the same in the build and in every browser.",
  entries: [
    procedure({
      name: "uniform-noise",
      summary: "Noise spread evenly between two bounds.",
      keywords: {
        low: optional(types.expression, "The lower bound.", 0),
        high: optional(types.expression, "The upper bound.", 1),
        ...draw,
      },
      example: meanOf("(uniform-noise :low 2 :high 5 :seed 1)", 3.5),
      run: ({ low, high, ...rest }) => uniformNoise(low, high, rest),
    }),
    procedure({
      name: "gaussian-noise",
      summary:
        "Normally distributed noise. Its variance may be an expression, as for thermal noise, which goes inversely as `cell-volume`.",
      keywords: {
        mean: optional(types.expression, "The mean.", 0),
        variance: optional(types.expression, "The variance.", 1),
        ...draw,
      },
      example: meanOf("(gaussian-noise :mean 1 :seed 1)", 1),
      run: ({ mean, variance, ...rest }) => gaussianNoise(mean, variance, rest),
    }),
    procedure({
      name: "exponential-noise",
      summary: "Exponentially distributed noise.",
      keywords: { mean: optional(types.expression, "The mean.", 1), ...draw },
      example: meanOf("(exponential-noise :mean 1.5 :seed 1)", 1.5),
      run: ({ mean, ...rest }) => exponentialNoise(mean, rest),
    }),
    procedure({
      name: "gamma-noise",
      summary: "Noise whose density goes as x^(shape − 1) exp(−rate x), so that its mean is shape over rate.",
      keywords: {
        shape: required(types.expression, "Above zero."),
        rate: optional(types.expression, "Above zero.", 1),
        ...draw,
      },
      example: meanOf("(gamma-noise :shape 4 :rate 2 :seed 1)", 2),
      run: ({ shape, rate, ...rest }) => gammaNoise(shape, rate, rest),
    }),
    procedure({
      name: "beta-noise",
      summary: "Noise between 0 and 1 whose density goes as x^(alpha − 1) (1 − x)^(beta − 1).",
      keywords: {
        alpha: required(types.expression, "Above zero."),
        beta: required(types.expression, "Above zero."),
        ...draw,
      },
      example: meanOf("(beta-noise :alpha 2 :beta 3 :seed 1)", 0.4),
      run: ({ alpha, beta, ...rest }) => betaNoise(alpha, beta, rest),
    }),
    procedure({
      name: "histogram",
      summary:
        "The density of some numbers in equal bins: each bin's count, over the number of samples and the bin's width.",
      positional: { samples: required(types.vectorOf(types.number), "The numbers, such as a field's `value`.") },
      keywords: {
        from: optional(types.number, "Where the first bin starts. A bin holds its lower edge.", 0),
        width: required(types.positive, "Each bin's width."),
        bins: required(types.count, "How many bins. Samples outside them are counted in none."),
      },
      example: `(histogram [0.1 0.2 0.7 1.2 1.6 2.1 2.7 9] :width 1 :bins 3)\n;=> [0.375 0.25 0.25]`,
      run: ({ samples, from, width, bins }) => types.toVector(histogram(samples, from, width, checkSize(bins))),
    }),
  ],
};
