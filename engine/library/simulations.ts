import { Expression } from "../field/expression.ts";
import { fieldValue } from "../field/fields.ts";
import { checkAlike } from "../field/measure.ts";
import { showExpression } from "../field/show.ts";
import { start } from "../simulation/simulation.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import {
  growthExample,
  measuredIn,
  noting,
  placeType,
  rodExample,
  scenarioType,
  simulationArgument as simulation,
  solvableType,
  working,
} from "./model-arguments.ts";
import * as types from "./types.ts";

const scenario = required(scenarioType, "What `pde-system` or `passive-transport` gave.");

const span = {
  steps: optional(types.natural, "How many steps to take. With `:until` as well, whichever comes first ends it."),
  until: optional(measuredIn("s", types.nonNegative), "The time to reach. The last step is cut to land on it."),
  dt: optional(measuredIn("s", types.positive), "A time step in place of the scenario's, for these steps."),
};

/** How `sweep!` and the procedures that show its matrix can depart from the scenario. */
export const solveKeywords = {
  relaxation: optional(types.positive, "Under-relaxation, in place of the scenario's."),
  method: optional(types.choice("picard", "newton"), "The linearisation, in place of the scenario's."),
};

const started = `${growthExample}\n(define sim (start scenario))`;

export const simulations: Group = {
  title: "Running",
  summary:
    "A simulation is a scenario that has started. It owns its fields' values, and shares nothing that changes with any other.",
  entries: [
    procedure({
      name: "run",
      summary:
        "Starts a scenario, advances it and gives the simulation. With neither `:steps` nor `:until` it goes to the steady state, and finding none is an error.",
      positional: { scenario },
      keywords: span,
      example: `${growthExample}\n(value (run scenario :until 1.2) c)\n;=> [1.2]`,
      run({ scenario, ...options }, context) {
        const begun = start(scenario);
        return working(
          begun,
          options.steps === undefined && options.until === undefined ? begun.settling() : begun.advancing(options),
          context,
        );
      },
    }),
    procedure({
      name: "start",
      summary: "A simulation of a scenario at time 0, with its fields at their initial values.",
      positional: { scenario },
      example: `${started}\n(time-of sim)\n;=> 0`,
      run: ({ scenario }, context) => noting(start(scenario), context),
    }),
    procedure({
      name: "advance!",
      summary:
        "Takes steps, one unless told otherwise, and gives the simulation. If a step fails, the simulation stays as it was before that step.",
      positional: { simulation },
      keywords: {
        ...span,
        equations: optional(
          types.vectorOf(solvableType, "a vector of equations"),
          "Other equations on the same fields, for these steps.",
        ),
      },
      example: `${started}\n(time-of (advance! sim :steps 3))\n;=> 1.5`,
      run: ({ simulation, ...options }, context) => working(simulation, simulation.advancing(options), context),
    }),
    procedure({
      name: "settle!",
      summary: "Takes a simulation from where it stands to its steady state, and gives it back.",
      positional: { simulation },
      example: `${rodExample}\n(value (settle! (start (pde-system :mesh mesh :equations [rod]))) c)\n;=> [0.5 1.5 2.5]`,
      run: ({ simulation }, context) => working(simulation, simulation.settling(), context),
    }),
    procedure({
      name: "sweep!",
      summary:
        "Solves one equation once more, within the step in hand, and gives the norm of its residual from before the solve. If the equation has a `ddt` and no step has begun, the first one begins.",
      positional: {
        simulation,
        equation: required(solvableType, "One of the scenario's equations, or any other on its fields."),
      },
      keywords: solveKeywords,
      example: `${rodExample}\n(sweep! (start (pde-system :mesh mesh :equations [rod])) rod)\n;=> 6`,
      run({ simulation, equation, ...options }, context) {
        const residual = simulation.sweep(equation, options);
        noting(simulation, context);
        return residual;
      },
    }),
    procedure({
      name: "begin-step!",
      summary:
        "Makes the present values the old ones and moves the time on, but solves nothing. With `sweep!` it makes a step of your own design.",
      positional: { simulation },
      keywords: { dt: optional(measuredIn("s", types.positive), "The step's length, in place of the scenario's.") },
      example: `${started}\n(begin-step! sim :dt 2)\n(sweep! sim growth)\n;=> 1\n(value sim c)\n;=> [2]`,
      run: ({ simulation, dt }) => simulation.beginStep(dt),
    }),
    procedure({
      name: "undo-step!",
      summary:
        "Puts the fields and the time back to before the last step, so that it can be taken again in another way.",
      positional: { simulation },
      example: `${started}\n(advance! sim :steps 3)\n(value (undo-step! sim) c)\n;=> [1]`,
      run: ({ simulation }) => simulation.undoStep(),
    }),
    procedure({
      name: "set-value!",
      summary: "Changes a parameter or a prognostic field in one simulation, and gives the simulation.",
      positional: {
        simulation,
        target: required(types.instanceOf(Expression, "a field or a parameter"), "What to change."),
        value: required(
          types.expression,
          "An expression, read at the present state; or for a field, one number for each cell.",
        ),
      },
      keywords: { where: optional(placeType, "The cells to change.", true) },
      example: `${rodExample}
(define sim (start (pde-system :mesh mesh :equations [rod])))
(value (set-value! sim c (* 2 x) :where (> x 1)) c)
;=> [0 3 5]`,
      run({ simulation, target, value, where }, context) {
        const { form } = target as Expression;
        const given = fieldValue(value, form.kind === "field" ? form.rank : 0);
        if (target.hasUnits || given.hasUnits) {
          checkAlike([
            [showExpression(target), target],
            ["its new value", given],
          ]);
        }
        return noting(simulation.setValue(target, given, where), context);
      },
    }),
    procedure({
      name: "copy-simulation",
      summary: "Another simulation at the same state, which goes on by itself.",
      positional: { simulation },
      example: `${started}\n(define later (advance! (copy-simulation sim)))\n[(time-of sim) (time-of later)]\n;=> [0 0.5]`,
      run: ({ simulation }) => simulation.copy(),
    }),
  ],
};
