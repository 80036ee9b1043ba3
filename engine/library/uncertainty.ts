import { Expression, type ExpressionLike } from "../field/expression.ts";
import { EngineError } from "../kernels/errors.ts";
import { probabilityDensity } from "../models/uncertain/density.ts";
import {
  correlatedPerturbation,
  fromStreamFunction,
  perturbation,
  Perturbation,
} from "../models/uncertain/perturbation.ts";
import { distributionAt, modeCoefficients, modeEnergies, realisation } from "../models/uncertain/readings.ts";
import { uncertainFlow } from "../models/uncertain/scenario.ts";
import { ensembleMean, mode, variance } from "../models/uncertain/statistics.ts";
import { exhibit } from "../plot/exhibits.ts";
import { uncertaintyPanels } from "../plot/uncertainty.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { unknownsExample } from "./flow-examples.ts";
import { inUnitOf } from "./results.ts";
import { measuredIn, scenarioType, simulationType } from "./model-arguments.ts";
import { colourKeywords } from "./plots-arguments.ts";
import * as types from "./types.ts";

const simulation = required(simulationType, "A simulation of an `uncertain-flow`.");
const expression = required(types.expression, "A field or an expression, but not of the pressure.");
const numbers = types.vectorOf(types.number, "a vector of numbers");

const box = `(import "maths" "")
${unknownsExample}
(define box (structured-mesh :nx 12 :ny 12))
(define momentum (navier-stokes u p :viscosity 0.01 :scheme :central))
(set-boundary-conditions momentum box :north-border (wall [1 0]) :default (wall))
(define cavity (incompressible-flow :mesh box :equations [momentum] :dt 0.02))`;

/** Fluid between plates that slip, which slides at a speed of 1, 2 or 6 for ever. */
const sliding = `${unknownsExample}
(define gap (structured-mesh :nx 2 :ny 2 :periodic [:x]))
(define momentum (navier-stokes u p :viscosity 1))
(set-boundary-conditions momentum gap :default (slip-wall))
(define flow (incompressible-flow :mesh gap :equations [momentum]))
(define sim (run (uncertain-flow flow (perturbation u [1 0] :coefficients [1 2 6])) :until 1))`;

const stirred = `${box}
(define stirred (uncertain-flow cavity (correlated-perturbation u :length 0.3 :deviation 0.1 :modes 3)))`;

function pairsOf(items: readonly ExpressionLike[]): [Expression, ExpressionLike][] {
  const fields = items.filter((_, i) => i % 2 === 0);
  if (items.length % 2 === 1 || !fields.every((field) => field instanceof Expression))
    throw new EngineError(
      "A perturbation lists each field and then its shape, as in (perturbation T (sin x) :deviation 0.1).",
    );
  return fields.map((field, i) => [field, items[2 * i + 1]]);
}

export const uncertainty: Group = {
  title: "Uncertain flow",
  summary:
    "A flow whose start is not known exactly. Each of its many samples is the mean plus a few modes, each times a coefficient, " +
    "and the dynamically orthogonal equations move all three. In its simulation, a field by itself is the mean.",
  entries: [
    procedure({
      name: "uncertain-flow",
      summary:
        "The scenario of a flow with initial uncertainty. It runs, plays, copies and resumes as any other, but has no steady solve. " +
        "`set-value!` moves the mean, and every sample with it.",
      positional: { flow: required(scenarioType, "What `incompressible-flow` gave, on a mesh of boxes.") },
      rest: {
        perturbations: required(
          types.either(
            types.instanceOf(Perturbation, "a perturbation"),
            types.vectorOf(types.instanceOf(Perturbation, "a perturbation"), "a vector of them"),
          ),
          "What is added to the flow's own start. They are independent of one another.",
        ),
      },
      keywords: {
        samples: optional(types.count, "How many. 1000 unless given, or as many as a perturbation's `:coefficients`."),
        seed: optional(types.number, "The same seed gives the same bits.", 1),
        paired: optional(
          types.boolean,
          "Whether samples are drawn in opposite pairs, which keeps a symmetry exactly.",
          false,
        ),
        weight: optional(
          types.positive,
          "The w of a mode's norm, which is the root of ∫(|u|² + wT²) dV, with a T for each other equation's field.",
          1,
        ),
        mostModes: optional(types.count, "With this, the number of modes adapts, up to so many."),
        fewestModes: optional(types.count, "It falls no lower than this. 1 unless given."),
        addAbove: optional(
          types.between(0, 1),
          "A mode is added while the weakest has more than this share of the variance. 1e-4 unless given.",
        ),
        removeBelow: optional(
          types.between(0, 1),
          "The weakest is removed when it has less than this share. 1e-7 unless given.",
        ),
        adaptEvery: optional(types.count, "The steps between two such looks. 10 unless given."),
      },
      example: `${stirred}\nstirred\n;=> #<scenario 144 cells, solving "u", dt 0.02, 3 modes, 1000 samples>\n(plot (run stirred :until 1))`,
      run: ({ flow, perturbations, ...options }) =>
        exhibit(uncertainFlow(flow, perturbations.flat(), options), {
          arrange: (items) => (items.length > 0 ? items : [uncertaintyPanels()]),
        }),
    }),
    procedure({
      name: "perturbation",
      summary:
        "One mode of uncertainty, given by hand. Its velocity loses any divergence and any flow through the walls, and it is then " +
        "scaled to a norm of 1. Shapes need not be orthogonal.",
      rest: { fieldsAndShapes: required(types.expression, "Each field, and after it its shape.") },
      keywords: {
        deviation: optional(types.nonNegative, "The coefficient's standard deviation, which the samples have exactly."),
        distribution: optional(types.choice("gaussian", "uniform"), "What it is drawn from. `:gaussian` unless given."),
        coefficients: optional(numbers, "In place of those two, the coefficient in each sample."),
      },
      example: `${box}
(define eddy (from-stream-function (expt (* (sin (* pi x)) (sin (* pi y))) 2)))
(mode-energies (start (uncertain-flow cavity (perturbation u eddy :deviation 0.1))))
;=> [0.01]`,
      run: ({ fieldsAndShapes, ...options }) => perturbation(pairsOf(fieldsAndShapes), options),
    }),
    procedure({
      name: "correlated-perturbation",
      summary:
        "Modes that are made for you: the leading ones of a smooth Gaussian random field, which vanishes on the mesh's outer walls.",
      positional: {
        field: required(
          types.instanceOf(Expression, "a field"),
          "The flow's velocity, or a scalar that has an equation.",
        ),
      },
      keywords: {
        length: required(
          measuredIn("m", types.positive),
          "The ℓ of the correlation exp(−r²/2ℓ²). For a velocity it is that of the stream function.",
        ),
        deviation: required(types.nonNegative, "The root of the variance that its modes have in all."),
        modes: optional(types.count, "How many are kept.", 6),
      },
      example: `${stirred}\n(sum (mode-energies (start stirred)))\n;=> 0.01`,
      run: ({ field, ...options }) => correlatedPerturbation(field, options),
    }),
    procedure({
      name: "from-stream-function",
      summary: "The plane velocity (−∂ψ/∂y, ∂ψ/∂x), which has no divergence.",
      positional: { psi: required(types.expression, "A formula for the stream function.") },
      example: `(probe (structured-mesh :nx 4 :ny 4) (from-stream-function (* x y)) [0.25 0.5])\n;=> [-0.25 0.5]`,
      run: ({ psi }) => fromStreamFunction(psi),
    }),
    procedure({
      name: "ensemble-mean",
      summary: "An expression's mean over the samples. The mean of u² is more than the square of the mean.",
      positional: { expression },
      example: `${sliding}\n(average sim [(dot u u) (ensemble-mean (dot u u))])\n;=> [9.00000 13.6667]`,
      run: ({ expression }) => ensembleMean(expression),
    }),
    procedure({
      name: "variance",
      summary:
        "An expression's variance over the samples, with their number as the divisor. A vector has one for each component.",
      positional: { expression },
      example: `${sliding}\n(probe sim (variance u) [0.5 0.5])\n;=> [4.66667 0] ± 1e-5`,
      run: ({ expression }) => variance(expression),
    }),
    procedure({
      name: "mode",
      summary: "The change in an expression for one unit of a mode's coefficient. The modes are orthonormal.",
      positional: {
        expression: required(
          types.expression,
          "It must be linear in the fields, as a vorticity is and a speed is not.",
        ),
        index: required(types.natural, "Which mode, from 0. The most energetic comes first."),
      },
      example: `${sliding}\n(probe sim (mode u 0) [0.5 0.5])\n;=> [1 0] ± 1e-9`,
      run: ({ expression, index }) => mode(expression, index),
    }),
    procedure({
      name: "mode-energies",
      summary:
        "The variance of each mode's coefficient, largest first. Their sum is the whole variance, integrated over the mesh.",
      positional: { simulation },
      example: `${sliding}\n(mode-energies sim)\n;=> [4.66667]`,
      run: ({ simulation }) => modeEnergies(simulation),
    }),
    procedure({
      name: "mode-coefficients",
      summary: "For each mode, a vector of its coefficient in each sample. They have no mean and no correlation.",
      positional: { simulation },
      example: `${sliding}\n(mode-coefficients sim)\n;=> [[-2 -1 3]] ± 1e-9`,
      run: ({ simulation }) => types.toVector(modeCoefficients(simulation)),
    }),
    procedure({
      name: "realisation",
      summary:
        "One sample as it stands, as an ordinary simulation of the certain flow, with a pressure of its own. Advancing each " +
        "realisation of a flow that has just started is the Monte Carlo method.",
      positional: { simulation, sample: required(types.natural, "Which one, from 0.") },
      example: `${sliding}\n(average (realisation sim 2) u)\n;=> [6 0] ± 1e-9`,
      run: ({ simulation, sample }) => realisation(simulation, sample),
    }),
    procedure({
      name: "distribution-at",
      summary: "An expression's value at a point in each sample.",
      positional: {
        simulation,
        expression,
        point: required(
          types.vectorOf(measuredIn("m", types.number), "a point: a vector of coordinates"),
          "Its coordinates.",
        ),
      },
      example: `${sliding}\n(distribution-at sim (mag u) [0.5 0.5])\n;=> [1 2 6] ± 1e-9`,
      run: ({ simulation, expression, point }) => inUnitOf(expression, distributionAt(simulation, expression, point)),
    }),
    procedure({
      name: "probability-density",
      summary:
        "A smooth estimate of the density that some samples come from. It gives two vectors: values, and the density at each.",
      positional: { samples: required(numbers, "Two or more.") },
      example: `${stirred}
(define speeds (distribution-at (run stirred :until 1) (mag u) [0.5 0.5]))
(plot (apply curve (vector->list (probability-density speeds))) :x-label "speed" :y-label "density")`,
      run({ samples }) {
        const { xs, ys } = probabilityDensity(samples);
        return types.toVector([xs, ys]);
      },
    }),
    procedure({
      name: "uncertainty-panels",
      summary:
        "For `plot` or `view`: the mean and standard deviation of a scalar, its modes, their energies in time, and their " +
        "coefficients' densities. An uncertain flow is shown so unless you list something else.",
      positional: {
        scalar: optional(
          types.expression,
          "It must be linear in the fields. Unless given, it is the first scalar that the flow carries, or else the stream function.",
        ),
      },
      keywords: {
        modes: optional(types.count, "How many modes to show at most.", 6),
        label: colourKeywords.label,
        colours: colourKeywords.colours,
        range: optional(colourKeywords.range.type, "The values at the two ends of the mean's colour bar."),
      },
      example: `${stirred}\n(view stirred (uncertainty-panels (vorticity u) :range [-5 5] :colours :red-blue) :until 5)`,
      run: ({ scalar, ...options }) => uncertaintyPanels(scalar, options),
    }),
  ],
};
