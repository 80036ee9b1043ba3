import { keyword } from "../lisp/values.ts";
import { frontAdvection, upwindSlope } from "../models/level-set/advection.ts";
import { extendFromFront, signedDistance } from "../models/level-set/distance.ts";
import { frontArea, frontConcentration, frontCoverage, positiveSide } from "../models/level-set/front.ts";
import { frontTransport } from "../models/level-set/surfactant.ts";
import { type Group, optional, procedure, required } from "./entry.ts";
import * as types from "./types.ts";

const phi = required(types.expression, "The level-set function. The front is where it changes sign.");
const speed = required(types.expression, "The speed along the normal, a scalar. It is positive towards greater φ.");
const order = optional(
  types.satisfying<1 | 2>("1 or 2", (value) => value === 1 || value === 2),
  "The order of the upwind differences.",
  2,
);
const smooth = optional(
  types.boolean,
  "Whether φ is smooth across the front, not a step. Its gradient then places the front, and the distance is of second order there too.",
  false,
);

const LINE = "(structured-mesh :nx 4 :width 4)";
const MOVING = `(define phi (prognostic-scalar-field "phi" :initial-value (- x 1)))
(define motion (equation phi (ddt phi) (front-advection phi 1)))`;

export const levelSets: Group = {
  title: "Level sets",
  summary:
    "A moving front, held as the place where a field φ changes sign. Distances and motion need a mesh of boxes along the " +
    "axes, which may be graded, periodic or radial, or have parts cut out.",
  entries: [
    procedure({
      name: "signed-distance",
      summary:
        "The distance to the front, with the sign of φ, by fast marching. It goes round holes in the mesh. If φ keeps one " +
        "sign, that is an error.",
      positional: { phi },
      keywords: { order, smooth },
      example: `(value ${LINE} (signed-distance (if (< x 1) -1 1)))\n;=> [-0.5 0.5 1.5 2.5]`,
      run: ({ phi, ...options }) => signedDistance(phi, options),
    }),
    procedure({
      name: "extend-from-front",
      summary:
        "A quantity's values on the front, carried along the normals to every cell. A speed so extended keeps φ a distance.",
      positional: { quantity: required(types.expression, "It is read only in the cells beside the front."), phi },
      keywords: {
        from: optional(
          types.choice("positive", "negative", "both"),
          "The side of the front that gives the values. With `:both` they are interpolated to the front.",
          keyword("positive"),
        ),
        order,
        smooth,
      },
      example: `(value ${LINE} (extend-from-front (* 10 x) (- x 2)))\n;=> [25 25 25 25]`,
      run: ({ quantity, phi, ...options }) => extendFromFront(quantity, phi, options),
    }),
    procedure({
      name: "front-advection",
      summary:
        "The term u|∇φ|, which stands beside `ddt` and moves the front along its normal. It is explicit, so keep a step's " +
        "travel under half a cell; more than one is an error. It needs no boundary conditions.",
      positional: { phi, speed },
      keywords: {
        order,
        reinitialiseEvery: optional(
          types.count,
          "Make φ a signed distance again, before the first step and after each so many.",
        ),
      },
      example: `${MOVING}
(value (run (pde-system :mesh ${LINE} :equations [motion] :dt 1) :steps 1) phi)
;=> [-0.5 -0.5 0.5 1.5]`,
      run: ({ phi, speed, ...options }) => frontAdvection(phi, speed, options),
    }),
    procedure({
      name: "upwind-slope",
      summary: "|∇φ| as `front-advection` takes it: from the side that a front of this speed comes from.",
      positional: { phi, speed },
      keywords: { order },
      example: `(define phi (prognostic-scalar-field "phi" :initial-value [0 1 3 6]))
(value ${LINE} (upwind-slope phi 1 :order 1))
;=> [0 1 2 3]`,
      run: ({ phi, speed, order }) => upwindSlope(phi, speed, { order }),
    }),
    procedure({
      name: "front-area",
      summary:
        "The area of front that each cell holds, which is a length in 2D. The cells on its positive side hold all of it.",
      positional: { phi },
      example: `(value ${LINE} (front-area (- x 2)))\n;=> [0 0 1 0]`,
      run: ({ phi }) => frontArea(phi),
    }),
    procedure({
      name: "front-concentration",
      summary: "An amount per unit area of the front, as an amount per unit volume of the cells that hold the front.",
      positional: { coverage: required(types.expression, "The amount per unit area, or a rate of adsorption."), phi },
      example: `(value (structured-mesh :nx 4) (front-concentration 3 (- x 0.5)))\n;=> [0 0 12 0]`,
      run: ({ coverage, phi }) => frontConcentration(coverage, phi),
    }),
    procedure({
      name: "front-coverage",
      summary:
        "The reverse of `front-concentration`: the amount per unit area of the front. It is 0 in cells that hold none.",
      positional: { concentration: required(types.expression, "The amount per unit volume."), phi },
      example: `(value (structured-mesh :nx 4) (front-coverage 12 (- x 0.5)))\n;=> [0 0 3 0]`,
      run: ({ concentration, phi }) => frontCoverage(concentration, phi),
    }),
    procedure({
      name: "front-transport",
      summary:
        "The term that keeps a surfactant on a front as that moves either way, and conserves it. It stands beside a plain " +
        "`ddt`, in an equation that comes after that of φ. Where a front vanishes, its surfactant stays behind.",
      positional: {
        concentration: required(types.expression, "The equation's field: an amount per unit volume."),
        phi,
      },
      example: `${MOVING}
(define c (prognostic-scalar-field "c" :initial-value (front-concentration 3 phi)))
(define riding (equation c (ddt c) (front-transport c phi)))
(value (run (pde-system :mesh ${LINE} :equations [motion riding] :dt 1) :steps 2) c)
;=> [0 0 0 3]`,
      run: ({ concentration, phi }) => frontTransport(concentration, phi),
    }),
    procedure({
      name: "positive-side",
      summary:
        "True in the cells where φ is not negative, and on the faces that touch no other cell. Times a diffusivity, it stops " +
        "diffusion at the front.",
      positional: { phi },
      example: `(face-values ${LINE} (positive-side (- x 2)))\n;=> [0 0 1 0 1]`,
      run: ({ phi }) => positiveSide(phi),
    }),
  ],
};
