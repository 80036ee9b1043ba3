import { EngineError } from "../kernels/errors.ts";
import { chainRule, simplify, type Algebra } from "./calculus.ts";
import { grad, isOld, rateOfChange } from "./differences.ts";
import { operate, partsOf, toExpression, type Expression, type ExpressionLike } from "./expression.ts";
import { showExpression } from "./show.ts";
import { component, isNothing } from "./vectors.ts";
import { foldUp } from "./walk.ts";

const algebra: Algebra<Expression> = {
  constant: toExpression,
  constantValue: (expression) =>
    expression.is("constant") && !expression.hasUnits ? expression.form.value : undefined,
  negated: (expression) =>
    expression.is("operator") && expression.form.operator === "negate" ? expression.args[0] : undefined,
  apply(operator, ...operands) {
    const args = operands.map(toExpression);
    return simplify(algebra, operator, args) ?? operate(operator, ...args);
  },
};

function isPointwise({ form }: Expression): boolean {
  return form.kind === "operation" ? form.operation.differentiate !== undefined : true;
}

function varies(expression: Expression, what: "position" | "time"): boolean {
  return partsOf([expression]).some(
    ({ form }) =>
      form.kind === "field" ||
      form.kind === (what === "time" ? "time" : "coordinate") ||
      (form.kind === "operation" && form.operation.variesWith === what),
  );
}

/** The derivative of a part that no symbolic rule can look into. */
function opaqueDerivative(part: Expression, variable: Expression): Expression {
  const zero = toExpression(0);
  if (variable.is("coordinate")) return varies(part, "position") ? component(grad(part), variable.form.axis) : zero;
  if (variable.is("time")) return varies(part, "time") ? rateOfChange(part) : zero;
  const past = variable.is("field") && isOld(part);
  if (past || !partsOf([part]).includes(variable)) return zero;
  throw new EngineError(
    `Can't differentiate ${showExpression(part)} by ${showExpression(variable)}, because it reaches beyond one point.`,
  );
}

/**
 * The derivative of an expression by a scalar field, a parameter, a coordinate or time, found symbolically.
 * By a coordinate, a field contributes its gradient; by time, its change over the step.
 */
export function derivative(expression: ExpressionLike, variable: Expression): Expression {
  const { form } = variable;
  const named = (form.kind === "field" || form.kind === "derived") && form.rank === 0;
  if (!named && !["coordinate", "time", "parameter"].includes(form.kind)) {
    throw new EngineError(
      `A derivative is by a scalar field, a parameter, x, y, z or t, not by ${variable.summary()}.`,
    );
  }
  const rule = (part: Expression, changes: Expression[]): Expression => {
    if (part === variable) return toExpression(1);
    if (part.is("field") || !isPointwise(part)) return opaqueDerivative(part, variable);
    const { form, args } = part as Expression;
    if (form.kind === "vector") return toExpression(changes);
    if (changes.every(isNothing)) return toExpression(0);
    if (form.kind === "operator") return chainRule(algebra, form.operator, part, args, changes);
    return form.kind === "operation" && form.operation.differentiate
      ? form.operation.differentiate(args, changes)
      : changes[0];
  };
  return foldUp(toExpression(expression), (part) => (part !== variable && isPointwise(part) ? part.args : []), rule);
}
