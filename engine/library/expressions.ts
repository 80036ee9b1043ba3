import { derivative } from "../field/derivative.ts";
import { divergence, faceGrad, faceMeans, faceValue, grad, old, rateOfChange, timeStep } from "../field/differences.ts";
import { Expression, operate, type ExpressionLike } from "../field/expression.ts";
import {
  cellVolume,
  domainAverage,
  domainIntegral,
  domainMax,
  domainMin,
  faceArea,
  faceDistance,
  faceNormal,
  faceSpan,
  region,
} from "../field/places.ts";
import { calculate } from "../kernels/operators.ts";
import { keyword } from "../lisp/values.ts";
import { constant, optional, procedure, required, type Entry, type Group } from "./entry.ts";
import * as types from "./types.ts";

const operand = { expression: required(types.expression, "A field or an expression.") };

/** An entry that makes one expression from another. */
function operation(
  name: string,
  make: (expression: ExpressionLike) => Expression,
  summary: string,
  example: string,
): Entry {
  return procedure({ name, summary, example, positional: operand, run: ({ expression }) => make(expression) });
}

const decay = `(define c (prognostic-scalar-field "c" :initial-value 3))
(define decay (equation c (ddt c) (implicit-source c -1)))
(define sim (run (pde-system :mesh (structured-mesh :nx 1) :equations [decay] :dt 0.5)
                 :steps 1))`;

export const expressions: Group = {
  title: "Expressions",
  summary:
    "Gradients, face values, old values and the mesh's own measures. Each follows its fields, and is read where it is needed.",
  entries: [
    operation(
      "grad",
      grad,
      "The gradient. In a cell it is fitted to the neighbours and walls, and is exact for a linear field on any mesh. On a face it is `face-grad`. Its first index is the axis of space.",
      `(value (structured-mesh :nx 2 :ny 1) (grad (+ (* 2 x) (* 3 y))))
;=> [[2 2] [3 3]]`,
    ),
    operation(
      "face-grad",
      faceGrad,
      "The gradient on faces: the two cells' difference along the normal, and the mean of their gradients along the face.",
      `(face-values (structured-mesh :nx 2) (face-grad (* x x)))
;=> [[1 0.25 1.75]]`,
    ),
    operation(
      "divergence",
      divergence,
      "The net outflow of a vector through each cell's faces, per unit volume. The vector is read on the faces.",
      `(value (structured-mesh :nx 2 :ny 1) (divergence [x y]))
;=> [2 2]`,
    ),
    procedure({
      name: "face-value",
      summary:
        "An expression read in cells and then averaged to the faces between them. On the boundary its fields have their wall values.",
      positional: operand,
      keywords: {
        mean: optional(
          types.choice(...faceMeans),
          "`:arithmetic` weighs by distance. `:harmonic` suits a diffusivity that jumps. `:minmod` is the value nearer zero. `:scharfetter-gummel` suits a positive quantity that varies exponentially.",
          keyword("arithmetic"),
        ),
      },
      example: `(face-values (structured-mesh :nx 2) (face-value (if (< x 0.5) 1 3) :mean :harmonic))
;=> [1.5 1 3]`,
      run: ({ expression, mean }) => faceValue(expression, mean),
    }),
    operation(
      "old",
      old,
      "An expression with its fields and the time as they were at the start of the step.",
      `${decay}\n(value sim [(old c) c])\n;=> [[3] [2]]`,
    ),
    operation(
      "rate-of-change",
      rateOfChange,
      "An expression's change over the step in hand, per unit time.",
      `${decay}\n(value sim (rate-of-change c))\n;=> [-2]`,
    ),
    constant({
      name: "time-step",
      summary: "The length of the step in hand.",
      example: `${decay}\n(value sim time-step)\n;=> [0.5]`,
      value: timeStep,
    }),
    procedure({
      name: "derivative",
      summary:
        "A derivative, found symbolically. By a coordinate, a field contributes its gradient; by time, its change over the step.",
      positional: {
        ...operand,
        variable: required(
          types.instanceOf(Expression, "a field, a parameter, x, y, z or t"),
          "What to differentiate by.",
        ),
      },
      example: `(value (structured-mesh :nx 2) (derivative (expt x 3) x))
;=> [0.1875 1.6875]`,
      run: ({ expression, variable }) => derivative(expression, variable),
    }),
    procedure({
      name: "wrap-angle",
      summary: "An angle in radians, brought into the range from −π up to π.",
      positional: { angle: required(types.expression, "A number or an expression.") },
      example: `(wrap-angle -11)\n;=> 1.56637`,
      run: ({ angle }) => (typeof angle === "number" ? calculate("wrapAngle", angle) : operate("wrapAngle", angle)),
    }),
    procedure({
      name: "region",
      summary:
        "True in the cells, or on the faces, that the mesh calls by a name. A diffusivity that goes by regions reaches the faces between them by the harmonic mean.",
      positional: { name: required(types.name, "A region, a boundary or a set of inner faces.") },
      example: `(face-values (structured-mesh :nx 2) (region :east-border))
;=> [0 0 1]`,
      run: ({ name }) => region(name),
    }),
    constant({
      name: "cell-volume",
      summary: "Each cell's volume, as an expression.",
      example: `(value (structured-mesh :dx [1 3]) cell-volume)\n;=> [1 3]`,
      value: cellVolume,
    }),
    constant({
      name: "face-area",
      summary: "Each face's area, as an expression.",
      example: `(face-values (structured-mesh :nx 1 :dy [1 3]) face-area :east-border)\n;=> [1 3]`,
      value: faceArea,
    }),
    constant({
      name: "face-normal",
      summary: "Each face's unit normal, as an expression. On the boundary it points out of the domain.",
      example: `(face-values (structured-mesh :nx 2) face-normal)\n;=> [[1 -1 1]]`,
      value: faceNormal,
    }),
    constant({
      name: "face-distance",
      summary:
        "Along each face's normal, the distance between the centres on its two sides, or from the centre to the wall.",
      example: `(face-values (structured-mesh :dx [1 3]) face-distance)\n;=> [2 0.5 1.5]`,
      value: faceDistance,
    }),
    constant({
      name: "face-span",
      summary:
        "The vector from the centre on one side of each face to the centre on the other, or to the wall. On a skewed mesh it is longer than `face-distance`.",
      example: `(face-values (structured-mesh :dx [1 3]) face-span)\n;=> [[2 -0.5 1.5]]`,
      value: faceSpan,
    }),
    operation(
      "domain-integral",
      domainIntegral,
      "The volume integral over the whole mesh, as an expression that an equation can use.",
      `(value (structured-mesh :nx 2 :width 2) (domain-integral x))\n;=> [2 2]`,
    ),
    operation(
      "domain-average",
      domainAverage,
      "The volume average over the whole mesh, as an expression that an equation can use.",
      `(value (structured-mesh :nx 2) (- x (domain-average x)))\n;=> [-0.25 0.25]`,
    ),
    operation(
      "domain-min",
      domainMin,
      "The least value in any cell, as an expression.",
      `(value (structured-mesh :nx 2) (- x (domain-min x)))\n;=> [0 0.5]`,
    ),
    operation(
      "domain-max",
      domainMax,
      "The largest value in any cell, as an expression.",
      `(value (structured-mesh :nx 2) (- x (domain-max x)))\n;=> [-0.5 0]`,
    ),
  ],
};
