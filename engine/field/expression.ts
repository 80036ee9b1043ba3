import { EngineError } from "../kernels/errors.ts";
import type { Operator } from "../kernels/operators.ts";
import type { FieldForm, Form, Operation, ParameterForm } from "./forms.ts";
import { showAmount, showExpression } from "./show.ts";
import { Quantity } from "./units/quantity.ts";
import { descendants } from "./walk.ts";

/** What can stand for an expression. An array is a vector, and an array of arrays a tensor, by rows. */
export type ExpressionLike = number | boolean | Quantity | Expression | readonly ExpressionLike[];

/** A formula of position, time, fields and parameters. It holds no values: a simulation reads it where it is needed. */
export class Expression<F extends Form = Form> {
  readonly form: F;
  readonly args: readonly Expression[];
  /** Whether there is a quantity with a unit anywhere in it. */
  readonly hasUnits: boolean;

  constructor(form: F, args: readonly ExpressionLike[] = []) {
    this.form = form;
    this.args = args.map(toExpression);
    const unit = form.kind === "operation" ? form.operation.measure?.unit : "unit" in form && form.unit;
    this.hasUnits = Boolean(unit) || this.args.some((arg) => arg.hasUnits);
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
    if (form.kind === "parameter") return `#<parameter ${JSON.stringify(form.name)} ${showAmount(form)}>`;
    if (form.kind !== "field" && form.kind !== "derived") return `#<expression ${showExpression(this)}>`;
    const origin = form.kind === "field" ? "prognostic" : "derived";
    return `#<${origin} ${form.rank === 0 ? "scalar" : "vector"} field ${JSON.stringify(form.name)}>`;
  }
}

/** A field that is solved for. */
export type Field = Expression<FieldForm>;
/** A number that can change while a simulation runs. */
export type Parameter = Expression<ParameterForm>;

/** A number, quantity, truth value or vector as an expression. */
export function toExpression(value: ExpressionLike): Expression {
  if (value instanceof Expression) return value;
  if (typeof value === "number" || typeof value === "boolean")
    return new Expression({ kind: "constant", value: +value });
  if (value instanceof Quantity) return new Expression({ kind: "constant", value: value.si, unit: value.unit });
  if (Array.isArray(value)) return new Expression({ kind: "vector" }, value);
  throw new EngineError("Expected a number, a field, an expression or a vector of these.");
}

/** An operator taken point by point. It spreads a scalar over the elements of a vector or tensor. */
export function operate(operator: Operator, ...operands: ExpressionLike[]): Expression {
  return new Expression({ kind: "operator", operator }, operands);
}

/** An operation on these operands. */
export function perform(operation: Operation, ...operands: ExpressionLike[]): Expression {
  return new Expression({ kind: "operation", operation }, operands);
}

/** The expressions and all that they are made of, each once, operands first. A field's initial value is no part of it. */
export function partsOf(expressions: readonly Expression[]): Expression[] {
  return descendants(expressions, (expression) => expression.args);
}

/** The prognostic fields that the expressions mention. */
export function fieldsIn(expressions: readonly Expression[]): Field[] {
  return partsOf(expressions).filter((part) => part.is("field"));
}

/** The first coordinate. */
export const x: Expression = new Expression({ kind: "coordinate", axis: 0 });
/** The second coordinate. */
export const y: Expression = new Expression({ kind: "coordinate", axis: 1 });
/** The third coordinate. */
export const z: Expression = new Expression({ kind: "coordinate", axis: 2 });
/** The time. In a step from t to t + dt it is t + dt. */
export const t: Expression = new Expression({ kind: "time" });
