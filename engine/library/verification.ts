import { Coupled, equationsOf } from "../equation/equation.ts";
import { Expression, operate, type ExpressionLike } from "../field/expression.ts";
import { unitOf } from "../field/measure.ts";
import { Quantity } from "../field/units/quantity.ts";
import { Unit } from "../field/units/unit.ts";
import { calculate } from "../kernels/operators.ts";
import { LispError } from "../lisp/errors.ts";
import { printBriefly } from "../lisp/printer.ts";
import { itemsOf, keyword, type Value } from "../lisp/values.ts";
import { errorNorm } from "../models/verification/error-norm.ts";
import { manufacture } from "../models/verification/manufacture.ts";
import { refinementOf } from "../models/verification/refinement.ts";
import { optional, procedure, required, type Entry, type Group } from "./entry.ts";
import { rodExample, simulationArgument, solvableType } from "./model-arguments.ts";
import { FailedCase, runCases } from "./studies-cases.ts";
import * as types from "./types.ts";
import { Convergence } from "./verification-report.ts";

const amount = types.either(types.number, types.instanceOf(Quantity, "a quantity"));

/** What a case gave: its result, and its mesh's count of cells if it gave that too. */
function partsOf(result: Value): [value: number | Quantity, cells?: number] | undefined {
  const [first, second, ...rest] = itemsOf(result) ?? [result];
  const [value, cells] = [
    first === undefined ? first : amount.convert(first),
    second === undefined ? second : types.count.convert(second),
  ];
  return value === undefined || cells !== second || rest.length > 0 ? undefined : [value, cells];
}

const studyExample = "(define trend (convergence (lambda (n) (+ 5 (/ 3 n n))) [10 20 40 80]))";

/** A word that reads one figure off a study, or says why the study has none. */
function reading(name: string, summary: string, result: string, read: (study: Convergence) => Value): Entry {
  return procedure({
    name,
    summary,
    positional: { study: required(types.instanceOf(Convergence, "a convergence study"), "What `convergence` gave.") },
    example: `${studyExample}\n(${name} trend)\n;=> ${result}`,
    run({ study }) {
      const value = read(study);
      if (!Number.isNaN(value instanceof Quantity ? value.value : value)) return value;
      throw new LispError(`${name}: ${study.doubt ?? "The results differ only by round-off, so they have no order."}`);
    },
  });
}

export const verification: Group = {
  title: "Convergence and verification",
  summary: "Whether a result has converged, at what order, and whether an equation is solved rightly at all.",
  entries: [
    procedure({
      name: "convergence",
      summary:
        "Runs a procedure at several resolutions, as a `study`, and shows the table, a log–log plot, the observed order, Richardson's " +
        "extrapolation and the grid convergence index. A note says so if the results are not in the asymptotic range.",
      positional: {
        procedure: required(
          types.callable,
          "From a resolution to a number. On meshes that do not refine evenly, give `[number (cell-count mesh)]` and a `:dimension`.",
        ),
        resolutions: required(
          types.vectorOf(types.positive, "a vector of positive numbers"),
          "Counts along a side, or sizes of cells or steps.",
        ),
      },
      keywords: {
        exact: optional(amount, "The true value, if it is known. It is 0 for a procedure that gives an error."),
        order: optional(
          types.positive,
          "The order that the method should have. The observed one must come within 10% of it.",
        ),
        resolution: optional(
          types.choice("count", "size"),
          "What the resolutions are. Unless given, they are counts if all are whole numbers.",
        ),
        dimension: optional(types.between(1, 3), "For counts of all the cells in a mesh, its dimension."),
        quiet: optional(
          types.boolean,
          "Whether to leave out the table and the note, where only a figure of the study is read.",
        ),
        title: optional(types.string, "The figure's title."),
        cover: optional(types.boolean, "Whether the figure stands for its page in a gallery."),
      },
      example: `(convergence (lambda (n) (integral (structured-mesh :nx n) (* x x))) [4 8 16 32])
;=> #<convergence order 2.00, limit 0.333333, GCI 0.031%, asymptotic>`,
      *run({ procedure, resolutions, exact, resolution, dimension, quiet, ...known }, context) {
        const areCounts = resolution ? resolution === "count" : resolutions.every(Number.isInteger);
        const sizeOf = (count: number): number => calculate("power", count, -1 / (dimension ?? 1));
        const sizes = resolutions.map((given) => (areCounts ? sizeOf(given) : given));
        // Faulty resolutions are refused before anything runs.
        refinementOf(
          sizes.map((size) => ({ size, value: size })),
          { ...known, exact: exact === undefined ? exact : 0 },
        );
        const faultOf = (result: Value): string | undefined => {
          const parts = partsOf(result);
          if (!parts) return `It gave ${printBriefly(result)}, but convergence needs one finite number.`;
          return parts[1] && !dimension
            ? "It gave a count of cells too, so convergence needs the mesh's :dimension."
            : undefined;
        };
        const results = yield* runCases(
          context,
          procedure,
          resolutions.map((given) => [given]),
          { faultOf },
        );
        const cases = results.flatMap((result, i) => {
          const [value, cells] = result instanceof FailedCase ? [] : (partsOf(result) ?? []);
          return value === undefined ? [] : [{ value, given: resolutions[i], size: cells ? sizeOf(cells) : sizes[i] }];
        });
        if (cases.length < Math.min(3, resolutions.length))
          throw new LispError("convergence: too few cases gave a result.");
        const unit = cases[0].value instanceof Quantity ? cases[0].value.unit : undefined;
        const plain = (value: number | Quantity): number =>
          typeof value === "number" && (!unit || value === 0)
            ? value
            : (value instanceof Quantity ? value : new Quantity(value)).in(unit ?? "1");
        const subject = { ...known, unit, exact: exact === undefined ? exact : plain(exact) };
        const levels = cases.toSorted((a, b) => b.size - a.size).map((each) => ({ ...each, value: plain(each.value) }));
        const study = new Convergence(refinementOf(levels, subject), {
          ...subject,
          resolutions: levels.map(({ given }) => given),
        });
        if (quiet) return study;
        context.display(study.text);
        if (study.doubt) context.note(study.doubt);
        return study;
      },
    }),
    reading(
      "observed-order",
      "The power of the cell's size at which the error falls, from the finest results.",
      "2 ± 1e-9",
      ({ refinement }) => refinement.order,
    ),
    reading(
      "extrapolated-value",
      "Richardson's estimate of the result at infinite resolution.",
      "5 ± 1e-12",
      ({ limit }) => limit,
    ),
    reading(
      "grid-convergence-index",
      "The uncertainty of the finest result, as a share of it: 1.25 times its estimated error, or 3 times outside the asymptotic range.",
      "1.17177e-4",
      ({ refinement }) => refinement.index,
    ),
    reading(
      "asymptotic?",
      "Whether the observed order is within 10% of the expected one, or else within 5% of the one before it.",
      "#t",
      ({ doubt }) => doubt === undefined,
    ),
    reading(
      "convergence-table",
      "Its results as a table, to plot or save.",
      '#<table 4 rows of "resolution" "result" "error" "order">',
      ({ table }) => table,
    ),
    procedure({
      name: "manufacture",
      summary:
        "A copy of an equation whose exact solution is the one that you choose. The source that it needs, and the values of its conditions, " +
        "are found by symbolic differentiation. Conditions keep their kinds, or are Dirichlet's if there are none. The field starts from the solution.",
      positional: { equation: required(solvableType, "An equation, coupled ones, or a flow's.") },
      rest: {
        solution: required(
          types.expression,
          "A smooth formula of x, y, z and t. For several fields, give each field and then its formula.",
        ),
      },
      example: `(define c (prognostic-scalar-field "c"))
(define made (manufacture (equation c (laplacian c (+ 1 x))) (* x x x)))
(probe (run (pde-system :mesh (structured-mesh :nx 200) :equations [made])) c [0.5])
;=> 0.125 ± 1e-4`,
      run({ equation, solution }) {
        if (solution.length === 1 && !(equation instanceof Coupled))
          return manufacture(equation, [[equationsOf(equation)[0].field, solution[0]]]);
        const fields = solution.filter((_, i) => i % 2 === 0);
        if (solution.length % 2 === 1 || !fields.every((field) => field instanceof Expression))
          throw new LispError("manufacture takes one formula, or each field and then its formula.");
        return manufacture(
          equation,
          fields.map((field, i): [Expression, ExpressionLike] => [field, solution[2 * i + 1]]),
        );
      },
    }),
    procedure({
      name: "error-norm",
      summary: "How far a field or an expression lies from an exact one, at the cells' centres.",
      positional: {
        simulation: simulationArgument,
        computed: required(types.expression, "A scalar or a vector."),
        exact: required(types.expression, "What it should be."),
      },
      keywords: {
        norm: optional(
          types.choice("l1", "l2", "max"),
          "The mean size, the root mean square or the largest size.",
          keyword("l2"),
        ),
      },
      example: `${rodExample}\n(error-norm (run (pde-system :mesh mesh :equations [rod])) c (+ x 0.25))\n;=> 0.25`,
      run({ simulation, computed, exact, norm }) {
        const [size, unit] = [
          errorNorm(simulation, computed, exact, norm),
          unitOf(operate("subtract", computed, exact)),
        ];
        return unit ? new Quantity(size, Unit.base(unit.dimension)) : size;
      },
    }),
  ],
};
