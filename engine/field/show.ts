import type { Expression } from "./expression.ts";

export function showExpression(expression: Expression): string {
  return expression.form.kind;
}
