import { EngineError } from "../kernels/errors.ts";
import { call } from "../lisp/task.ts";
import type { Value } from "../lisp/values.ts";
import { frequencyOf } from "../simulation/frequency.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { growthExample, noting, simulationArgument as simulation } from "./model-arguments.ts";
import { checkSize } from "./sequences.ts";
import * as types from "./types.ts";

const numbers = types.vectorOf(types.number, "a vector of numbers");

export const histories: Group = {
  title: "Histories",
  summary: "A probe, a force or any other measure, as it changes in time.",
  entries: [
    procedure({
      name: "history!",
      summary:
        "Advances a simulation as `advance!` does, and measures it after each step. It gives two vectors: the times, and the measures.",
      positional: {
        simulation,
        measure: required(
          types.callable,
          "A procedure of the simulation, such as `(lambda (sim) (probe sim c [0.5]))`.",
        ),
      },
      keywords: {
        steps: optional(types.count, "How many steps to take."),
        until: optional(types.positive, "The time to reach."),
        dt: optional(types.positive, "A time step in place of the scenario's."),
        every: optional(types.count, "Measure only after each so many steps.", 1),
      },
      example: `${growthExample}
(history! (start scenario) (lambda (sim) (* 2 (probe sim c [0.5]))) :until 1.5)
;=> [[0.5 1 1.5] [1 2 3]]`,
      *run({ simulation, measure, every, ...span }, context) {
        if (span.steps === undefined && span.until === undefined)
          throw new EngineError("history! needs :steps or :until.");
        const [times, measures]: Value[][] = [[], []];
        let taken = 0;
        try {
          for (const progress of simulation.advancing(span)) {
            yield progress;
            if (++taken % every !== 0) continue;
            checkSize(times.push(simulation.time));
            measures.push(yield* call(measure, [simulation]));
          }
        } finally {
          noting(simulation, context);
        }
        return [times, measures];
      },
    }),
    procedure({
      name: "frequency-of",
      summary:
        "How often a signal swings in unit time, from the times at which it rises through its middle. Less than one whole swing is an error.",
      positional: {
        times: required(numbers, "In rising order. They need not be evenly spaced."),
        values: required(numbers, "One for each time."),
      },
      example: `(import "maths" "")
(define times (evenly-spaced 0 10 500))
(frequency-of times (+ 7 (sin (* 2 pi 0.4 times))))
;=> 0.4 ± 1e-5`,
      run: ({ times, values }) => frequencyOf(times, values),
    }),
  ],
};
