import type { Operator } from "../kernels/operators.ts";
import type { Expression } from "./expression.ts";
import { quantityOf } from "./units/quantity.ts";
import type { Unit } from "./units/unit.ts";

const symbols: Partial<Record<Operator, string>> = {
  add: "+",
  subtract: "-",
  negate: "-",
  multiply: "*",
  divide: "/",
  power: "expt",
  less: "<",
  lessOrEqual: "<=",
  equal: "=",
  select: "if",
  wrapAngle: "wrap-angle",
};

/** About how many characters are shown. A shared part is written at each use, so the whole text could be vast. */
const ROOM = 160;

/** A number to six digits, for a message or a summary. */
export function showNumber(value: number): string {
  return `${Number(value.toPrecision(6))}`;
}

/** A value that is held in SI units, in its own unit if it has one. */
export function showAmount({ value, unit }: { value: number; unit?: Unit }): string {
  return unit ? quantityOf(value, unit).summary(showNumber) : `${value}`;
}

/** An expression as a workbook would write it, cut short if it is long. */
export function showExpression(root: Expression): string {
  let left = ROOM;
  const word = (text: string): string => {
    left -= text.length + 1;
    return text;
  };
  const operands = (expression: Expression): string[] => {
    const shown: string[] = [];
    for (const arg of expression.args) {
      if (left <= 0) return [...shown, "…"];
      shown.push(show(arg));
    }
    return shown;
  };
  const show = (expression: Expression): string => {
    const { form } = expression;
    switch (form.kind) {
      case "constant":
        return word(form.unit ? `(quantity "${showAmount(form)}")` : showNumber(form.value));
      case "coordinate":
        return word("xyz"[form.axis]);
      case "time":
        return word("t");
      case "vector":
        return word("[") + `${operands(expression).join(" ")}]`;
      case "operator":
        return `(${[word(symbols[form.operator] ?? form.operator), ...operands(expression)].join(" ")})`;
      case "operation": {
        const { name, detail } = form.operation;
        const words = [word(name), ...operands(expression), ...(detail ? [word(detail)] : [])];
        return words.length === 1 ? name : `(${words.join(" ")})`;
      }
      default:
        return word(form.name);
    }
  };
  return show(root);
}
