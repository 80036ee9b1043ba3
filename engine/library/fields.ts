import {
  cellData,
  derivedScalarField,
  derivedVectorField,
  parameter,
  prognosticScalarField,
  prognosticVectorField,
  type Derivation,
} from "../field/fields.ts";
import type { ExpressionLike } from "../field/expression.ts";
import { EngineError } from "../kernels/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { Procedure, type Value } from "../lisp/values.ts";
import type { Context } from "./context.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { orQuantity } from "./meshes-lengths.ts";
import * as types from "./types.ts";

const name = required(types.string, "What plots, files and messages call it.");

const amount = orQuantity(types.number);

const derived = {
  name,
  definition: required(types.either(types.callable, types.expression), "An expression, or a procedure of time."),
};

function derivation(field: string, definition: Procedure | ExpressionLike, context: Context): Derivation {
  if (!(definition instanceof Procedure)) return definition;
  return (time) => {
    const value: Value = context.callNow(definition, [time]);
    const converted = types.expression.convert(value);
    if (converted !== undefined) return converted;
    throw new EngineError(
      `The procedure of "${field}" must give a number or a vector, but gave ${printBriefly(value)}.`,
    );
  };
}

export const fields: Group = {
  title: "Fields",
  summary: "The unknowns of a problem, the quantities that follow from them, and numbers that can change during a run.",
  entries: [
    procedure({
      name: "prognostic-scalar-field",
      summary: "A scalar that an equation solves for. It knows no mesh, and holds no values until a scenario starts.",
      positional: { name },
      keywords: {
        initialValue: optional(
          types.expression,
          "An expression, or a vector with one number for each cell. Its unit, if it has one, is the field's.",
          0,
        ),
        angle: optional(
          types.boolean,
          "Whether it is an angle in radians, whose differences between cells go the short way round.",
          false,
        ),
      },
      example: `(define heat (prognostic-scalar-field "heat" :initial-value (* 2 x)))
(value (structured-mesh :nx 2) heat)
;=> [0.5 1.5]`,
      run: ({ name, ...options }) => prognosticScalarField(name, options),
    }),
    procedure({
      name: "prognostic-vector-field",
      summary: "A vector that an equation solves for: a velocity, or any number of scalars that share one equation.",
      positional: { name },
      keywords: {
        initialValue: optional(
          types.expression,
          "A vector of expressions or of cell values. A scalar serves for every component.",
          0,
        ),
        components: optional(
          types.count,
          "Its length. Unless given, that of the initial value, or else the mesh's dimension.",
        ),
      },
      example: `(define wind (prognostic-vector-field "wind" :initial-value [x 1]))
(value (structured-mesh :nx 2 :ny 1) wind)
;=> [[0.25 0.75] [1 1]]`,
      run: ({ name, ...options }) => prognosticVectorField(name, options),
    }),
    procedure({
      name: "derived-scalar-field",
      summary: "A named scalar that is not solved for, but follows from time or from other fields.",
      positional: derived,
      example: `(define ramp (derived-scalar-field "ramp" (lambda (time) (+ 1 time))))
(value (structured-mesh :nx 2) ramp)
;=> [1 1]`,
      run: ({ name, definition }, context) => derivedScalarField(name, derivation(name, definition, context)),
    }),
    procedure({
      name: "derived-vector-field",
      summary:
        "A named vector that is not solved for, but follows from time or from other fields. A procedure is called once a step, never once a cell.",
      positional: derived,
      example: `(define swirl (derived-vector-field "swirl" [(- y) x]))
(value (structured-mesh :nx 1 :ny 1) swirl)
;=> [[-0.5] [0.5]]`,
      run: ({ name, definition }, context) => derivedVectorField(name, derivation(name, definition, context)),
    }),
    procedure({
      name: "parameter",
      summary:
        "A number that `set-value!` can change while a simulation runs. With `:min` and `:max` it is a slider in a live view.",
      positional: { name, value: required(amount, "Its value when a simulation starts.") },
      keywords: {
        min: optional(amount, "The slider's low end."),
        max: optional(amount, "The slider's high end."),
      },
      example: `(define k (parameter "k" 3 :min 1 :max 10))
(define sim (start (pde-system :mesh (structured-mesh :nx 1) :equations [])))
(set-value! sim k 5)
(value sim (* 4 k))
;=> [20]`,
      run: ({ name, value, ...limits }) => parameter(name, value, limits),
    }),
    procedure({
      name: "cell-data",
      summary: "An expression that has a given number in each cell. It is the way back from `value`.",
      positional: { values: required(types.vectorOf(amount), "One number for each cell, in the mesh's order.") },
      example: `(value (structured-mesh :nx 2) (+ x (cell-data [10 20])))
;=> [10.25 20.75]`,
      run: ({ values }) => cellData(values),
    }),
  ],
};
