import { coupled, equation } from "../equation/equation.ts";
import { schemeNames } from "../equation/schemes.ts";
import { Term } from "../equation/term.ts";
import { div } from "../equation/terms/convection.ts";
import { contactConductance, laplacian } from "../equation/terms/diffusion.ts";
import { fixedValue, implicitSource, scalarPointSource, source } from "../equation/terms/sources.ts";
import { ddt } from "../equation/terms/time.ts";
import { Expression } from "../field/expression.ts";
import { keyword } from "../lisp/values.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { placeType, rodExample, solvableType } from "./model-arguments.ts";
import * as types from "./types.ts";

const termType = types.instanceOf(Term, "a term, such as (ddt phi) or (source 1)");
const field = types.instanceOf(Expression, "a field");
const phi = required(
  types.satisfying<Expression>("a field, or an expression of fields", (value) => value instanceof Expression),
  "The field that it acts on, or an expression of fields.",
);
const implicit = optional(
  types.between(0, 1),
  "The weight of new against old values: 1 is implicit, 0 explicit and 0.5 Crank–Nicolson.",
  1,
);

/** An example that solves one equation for c on three unit cells. */
function solving(
  terms: string,
  { conditions = ":default (scalar-flux 0)", initial = "0", steady = false },
  result: string,
): string {
  return `(define mesh (structured-mesh :nx 3 :width 3))
(define c (prognostic-scalar-field "c" :initial-value ${initial}))
(define law (equation c ${terms}))
(set-boundary-conditions law mesh
  ${conditions})
(value (run (pde-system :mesh mesh :equations [law]${steady ? ")" : " :dt 1) :steps 1"}) c)
;=> ${result}`;
}

export const equations: Group = {
  title: "Equations",
  summary: "An equation lists its terms without signs. Each takes its place in `ddt + div = laplacian + sources`.",
  entries: [
    procedure({
      name: "equation",
      summary:
        "The equation for one field. A term on another field is taken at that field's latest values, unless the two are `coupled`.",
      positional: { field: required(field, "The prognostic field that it solves for.") },
      rest: { terms: required(termType, "Its terms, in any order.") },
      example: `${rodExample}\n(value (run (pde-system :mesh mesh :equations [rod])) c)\n;=> [0.5 1.5 2.5]`,
      run: ({ field, terms }) => equation(field, ...terms),
    }),
    procedure({
      name: "coupled",
      summary: "Puts equations into one matrix, so that their terms on each other's fields are implicit too.",
      rest: { equations: required(solvableType, "One for each unknown, in the order that the matrix will have.") },
      example: `(define a (prognostic-scalar-field "a" :initial-value 1))
(define b (prognostic-scalar-field "b"))
(define both (coupled (equation a (ddt a) (implicit-source b -1))
                      (equation b (ddt b) (implicit-source a 1))))
(define scenario (pde-system :mesh (structured-mesh :nx 1) :equations [both] :dt 1))
(value (run scenario :steps 1) [a b])
;=> [[0.5] [0.5]]`,
      run: ({ equations }) => coupled(...equations),
    }),
    procedure({
      name: "ddt",
      summary:
        "∂(ρφ)/∂t, by backward Euler unless the scenario says otherwise. The old ρ goes with the old φ, so ρφ is conserved.",
      positional: {
        phi,
        rho: optional(types.expression, "The density or capacity. For a vector φ it may be a vector or a matrix.", 1),
      },
      example: solving("(ddt c 2) (source x)", {}, "[0.25 0.75 1.25]"),
      run: ({ phi, rho }) => ddt(phi, rho),
    }),
    procedure({
      name: "div",
      summary: "∇·(ρuφ): the field is carried by a velocity. Its coefficients are read on the faces.",
      positional: {
        phi,
        rho: required(
          types.expression,
          "The density. For a vector φ it may be a vector, or a matrix that mixes the components.",
        ),
        velocity: required(types.expression, "A vector with one component for each coordinate, even in 1D."),
      },
      keywords: {
        scheme: optional(
          types.choice(...schemeNames),
          "How a face's value is found. `:exponential`, `:hybrid` and `:power-law` weigh by the Péclet number. `:van-leer` and `:tvd` both use van Leer's monotonised central limiter; `:harmonic` and `:minmod` are gentler limiters.",
          keyword("upwind"),
        ),
        implicit,
      },
      example: solving(
        "(ddt c) (div c 1 [1])",
        { conditions: ":west-border (scalar-dirichlet 1) :east-border (scalar-outflow)" },
        "[0.5 0.25 0.125]",
      ),
      run: ({ phi, rho, velocity, ...options }) => div(phi, rho, velocity, options),
    }),
    procedure({
      name: "laplacian",
      summary:
        "∇·(Γ∇φ): diffusion, corrected for faces that are not square to the line between centres. A `laplacian` of a `laplacian` is of fourth order.",
      positional: {
        phi: required(
          types.either(phi.type, termType),
          "The field that it acts on, an expression of fields, or another `laplacian`.",
        ),
        gamma: required(
          types.expression,
          "The diffusivity, read on the faces: a scalar, one value for each axis, or a tensor by rows. For a vector φ, a vector or matrix acts on the components.",
        ),
      },
      keywords: {
        implicit,
        corrected: optional(
          types.boolean,
          "Without the correction a solve on a skewed mesh is quicker and makes no new extreme, but its error does not vanish as the mesh is refined.",
          true,
        ),
      },
      example: solving("(ddt c) (laplacian c 1)", { initial: "[1 2 3]" }, "[1.5 2 2.5]"),
      run: ({ phi, gamma, ...options }) => laplacian(phi, gamma, options),
    }),
    procedure({
      name: "source",
      summary: "An amount per unit volume and time, taken at the latest values.",
      positional: { amount: required(types.expression, "A number or an expression.") },
      keywords: {
        linearise: optional(
          types.boolean,
          "Whether its derivative by the unknowns goes into the matrix, as a stiff source needs.",
          false,
        ),
        slope: optional(
          types.expression,
          "A slope by the equation's own field, to go into the matrix in place of the derivative. It changes the path of the sweeps, but not where they end.",
        ),
        implicit,
      },
      example: solving("(ddt c) (source (- (* c c)) :linearise #t)", { initial: "2" }, "[1.2 1.2 1.2]"),
      run: ({ amount, ...options }) => source(amount, options),
    }),
    procedure({
      name: "implicit-source",
      summary: "A source cφ per unit volume. It goes into the matrix whatever its sign.",
      positional: {
        phi,
        c: required(types.expression, "The rate: negative for decay. For a vector φ it may be a vector or a matrix."),
      },
      keywords: { implicit },
      example: solving("(ddt c) (implicit-source c -3)", { initial: "1" }, "[0.25 0.25 0.25]"),
      run: ({ phi, c, implicit }) => implicitSource(phi, c, { implicit }),
    }),
    procedure({
      name: "scalar-point-src",
      summary: "A total rate into the one cell at a point, so it adds the same amount on any mesh.",
      positional: {
        point: required(types.vectorOf(types.number), "Its coordinates, each running from -1 to 1 across the mesh."),
        rate: required(types.expression, "The amount per unit time."),
      },
      example: solving("(ddt c) (scalar-point-src [-1] 5)", {}, "[5 0 0]"),
      run: ({ point, rate }) => scalarPointSource(point, rate),
    }),
    procedure({
      name: "fixed-value",
      summary:
        "Holds a field at a value in some cells, from the start and whatever `set-value!` does. Where two overlap, the later holds.",
      positional: {
        phi: required(field, "The equation's own field."),
        value: required(types.expression, "The value."),
      },
      keywords: { where: optional(placeType, "The cells.", true) },
      example: solving(
        "(laplacian c 1) (fixed-value c 9 :where (< 1 x 2))",
        { conditions: ":default (scalar-dirichlet 0)", steady: true },
        "[3 9 3]",
      ),
      run: ({ phi, value, where }) => fixedValue(phi, value, where),
    }),
    procedure({
      name: "contact-conductance",
      summary:
        "An imperfect joint on inner faces. The diffusive flux through it is the conductance times the jump in the field across it.",
      positional: {
        phi: required(field, "A field that has a `laplacian` in the same equation."),
        conductance: required(types.expression, "Flux per unit area for a unit jump: one over the contact resistance."),
      },
      keywords: { where: required(placeType, "The inner faces. It is an error if there are none.") },
      example: solving(
        "(laplacian c 1) (contact-conductance c 1 :where (< 0.9 x 1.1))",
        { conditions: ":west-border (scalar-dirichlet 0) :east-border (scalar-dirichlet 4)", steady: true },
        "[0.5 2.5 3.5]",
      ),
      run: ({ phi, conductance, where }) => contactConductance(phi, conductance, where),
    }),
  ],
};
