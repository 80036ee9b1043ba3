import { EngineError } from "../kernels/errors.ts";
import type { Operator } from "../kernels/operators.ts";
import type { Form } from "./forms.ts";
import { showExpression } from "./show.ts";

/** What can stand for an expression. An array is a vector, and an array of arrays a tensor, by rows. */
export type ExpressionLike = number | boolean | Expression | readonly ExpressionLike[];

/** A formula of position, time, fields and parameters. It holds no values: a simulation reads it where it is needed. */
export class Expression<F extends Form = Form> {
  readonly form: F;
  readonly args: readonly Expression[];

  constructor(form: F, args: readonly ExpressionLike[] = []) {
    this.form = form;
    this.args = args.map(toExpression);
  }

  get typeName(): string {
    if (this.form.kind === "field" || this.form.kind === "derived") return "cfd/fvm.FieldDefinition";
    return this.form.kind === "parameter" ? "cfd/fvm.Parameter" : "cfd/fvm.Expression";
  }

  is<K extends Form["kind"]>(kind: K): this is Expression<Extract<Form, { kind: K }>> {
    return this.form.kind === kind;
  }

  summary(): string {
    const { form } = this as Expression;
    if (form.kind === "parameter") return `#<parameter ${JSON.stringify(form.name)} ${form.value}>`;
    if (form.kind !== "field" && form.kind !== "derived") return `#<expression ${showExpression(this)}>`;
    const origin = form.kind === "field" ? "prognostic" : "derived";
    return `#<${origin} ${form.rank === 0 ? "scalar" : "vector"} field ${JSON.stringify(form.name)}>`;
  }
}

export function toExpression(value: ExpressionLike): Expression {
  if (value instanceof Expression) return value;
  if (typeof value === "number" || typeof value === "boolean")
    return new Expression({ kind: "constant", value: +value });
  if (Array.isArray(value)) return new Expression({ kind: "vector" }, value);
  throw new EngineError("Expected a number, a field, an expression or a vector of these.");
}

/** An operator taken point by point. It spreads a scalar over the elements of a vector or tensor. */
export function operate(operator: Operator, ...operands: ExpressionLike[]): Expression {
  return new Expression({ kind: "operator", operator }, operands);
}

export const x: Expression = new Expression({ kind: "coordinate", axis: 0 });
export const y: Expression = new Expression({ kind: "coordinate", axis: 1 });
export const z: Expression = new Expression({ kind: "coordinate", axis: 2 });
/** The time. In a step from t to t + dt it is t + dt. */
export const t: Expression = new Expression({ kind: "time" });
