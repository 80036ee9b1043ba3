import { toExpression, type ExpressionLike } from "../field/expression.ts";
import { unitOf } from "../field/measure.ts";
import { showExpression } from "../field/show.ts";
import type { Unit } from "../field/units/unit.ts";

/** A unit as a reader would write it: `W/(m·K)`, `°C`. */
export function unitText({ name }: Unit): string {
  return name.replace(/\bdeg([CFR])\b/g, "°$1").replaceAll("*", "·");
}

/** A name, and after it the unit in which its values are shown. */
export function withUnit(name: string, unit: Unit | undefined): string {
  return unit ? `${name} (${unitText(unit)})` : name;
}

/** A field's name, or a formula cut short, with its unit. */
export function labelOf(expression: ExpressionLike, unit: Unit | undefined = unitOf(expression)): string {
  const node = toExpression(expression);
  const text = "name" in node.form ? String(node.form.name) : showExpression(node);
  return withUnit(text.length > 36 ? `${text.slice(0, 35)}…` : text, unit);
}

/** A value that is held in SI units, as it is shown. */
export function shownIn(unit: Unit | undefined, held: number): number {
  return unit ? held / unit.factor - unit.offset : held;
}

/** A value that was given as it is shown, in SI units. */
export function heldFrom(unit: Unit | undefined, shown: number): number {
  return unit ? (shown + unit.offset) * unit.factor : shown;
}
