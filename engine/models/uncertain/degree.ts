// How a formula depends on the uncertain fields. Two modes at a time settle a quadratic exactly, and one at a time a linear one.
import type { Term } from "../../equation/term.ts";
import type { Expression } from "../../field/expression.ts";
import { foldUp } from "../../field/walk.ts";

const linearOperations = new Set(
  "component sum transpose grad face-grad divergence vorticity stream-function domain-sum".split(" "),
);

/** The operations that give a statistic of all the samples, which is itself certain. */
export const statistics: ReadonlySet<string> = new Set(["ensemble-mean", "variance", "mode"]);

function degreeOfForm({ form, args }: Expression, degrees: number[]): number {
  const most = Math.max(0, ...degrees);
  if (most === 0 || form.kind === "vector" || form.kind === "derived") return most;
  if (form.kind === "operation") {
    const { name, detail } = form.operation;
    if (statistics.has(name)) return 0;
    if (name === "dot") return degrees[0] + degrees[1];
    return linearOperations.has(name) || (name === "face-value" && !detail) ? most : Infinity;
  }
  switch (form.kind === "operator" && form.operator) {
    case "add":
    case "subtract":
    case "negate":
      return most;
    case "multiply":
      return degrees[0] + degrees[1];
    case "divide":
      return degrees[1] === 0 ? most : Infinity;
    case "select":
      return degrees[0] === 0 ? most : Infinity;
    case "power":
      return args[1].is("constant") && [1, 2].includes(args[1].form.value) ? most * args[1].form.value : Infinity;
    default:
      return Infinity;
  }
}

/** An expression's degree as a polynomial in some fields, or Infinity if it is not known to be one. */
export function degreeOf(expression: Expression, fields: readonly Expression[]): number {
  return foldUp<Expression, number>(
    expression,
    (part) => part.args,
    (part, degrees) => (fields.includes(part) ? 1 : degreeOfForm(part, degrees)),
  );
}

/** The same for a term, whatever scheme it is taken by. */
export function degreeOfTerm({ definition }: Term, fields: readonly Expression[]): number {
  const parts = Object.entries(definition.parts).filter(([name]) => name !== "slope");
  return parts.reduce((total, [, part]) => total + degreeOf(part, fields), 0);
}

/** Whether a term leans upwind, and so has a kink where the velocity changes sign. */
export function leansUpwind({ name, definition }: Term): boolean {
  return name === "div" && !definition.detail?.includes("central");
}
