import { EngineError } from "../../kernels/errors.ts";
import { calculate, type Operator } from "../../kernels/operators.ts";
import { dimensionless, isPureNumber, isSameDimension } from "./dimension.ts";
import { mismatch, Quantity } from "./quantity.ts";
import { one, type Unit } from "./unit.ts";

/** A quantity, or a plain number. */
export type Amount = Quantity | number;

/**
 * What an operator asks of its operands' dimensions, and makes of them. `alike`: the same in, and that out.
 * `compared`: the same in, and none out. `kept`: one in, and that out. `lost`: any in, and none out. `product`,
 * `quotient` and `power` combine them. `pure`: none in, or an angle, and none out.
 */
export type DimensionRule = "alike" | "compared" | "kept" | "lost" | "product" | "quotient" | "power" | "pure";

const rules: readonly (readonly [DimensionRule, readonly Operator[]])[] = [
  ["alike", ["add", "subtract", "min", "max", "remainder", "modulo"]],
  ["compared", ["less", "lessOrEqual", "equal", "atan2"]],
  ["kept", ["negate", "abs", "floor", "ceil", "round", "truncate"]],
  ["lost", ["sign", "and", "or", "not"]],
  ["product", ["multiply"]],
  ["quotient", ["divide"]],
  ["power", ["power", "sqrt"]],
];

/** The rule for any operator but `select`, whose branches are `alike`. */
export function dimensionRule(operator: Operator): DimensionRule {
  return rules.find(([, operators]) => operators.includes(operator))?.[0] ?? "pure";
}

/** A plain number. An angle gives its radians, and anything else with a dimension is an error. */
export function pureNumber(amount: Amount, purpose: string): number {
  if (typeof amount === "number") return amount;
  if (isPureNumber(amount.dimension)) return amount.si;
  throw new EngineError(`${purpose} must be a plain number or an angle, but is ${amount.summary()}.`);
}

/** A value in a unit, as a plain number if the unit's dimensions have cancelled. */
function simplified(value: number, unit: Unit): Amount {
  const quantity = new Quantity(value, unit);
  return isSameDimension(unit.dimension, dimensionless) ? quantity.si : quantity;
}

/** Both values in the first one's unit. A plain zero is zero in any unit with an absolute scale. */
function aligned(a: Quantity, b: Quantity): [number, number, Unit] {
  const isBareZero = ({ value, unit }: Quantity, other: Quantity): boolean =>
    value === 0 && unit === one && other.unit.offset === 0;
  if (isBareZero(a, b)) return [0, b.value, b.unit];
  if (isBareZero(b, a)) return [a.value, 0, a.unit];
  const arePure = (a.unit === one || b.unit === one) && isPureNumber(a.dimension) && isPureNumber(b.dimension);
  if (!arePure && !isSameDimension(a.dimension, b.dimension)) throw mismatch(a.unit, b.unit);
  return [a.value, b.in(a.unit), a.unit];
}

/** Sums on a scale such as Celsius: a temperature and a difference make a temperature, and two make a difference. */
function onScale(operator: "add" | "subtract", a: Quantity, b: Quantity): Quantity {
  const difference = new Quantity(0, a.unit.factor === 1 ? "K" : "degR").unit;
  if (!isSameDimension(a.dimension, b.dimension)) throw mismatch(a.unit, b.unit);
  if (b.unit.offset === 0) return new Quantity(calculate(operator, a.value, b.in(difference)), a.unit);
  if (operator === "add") b.unit.checkAbsolute();
  return new Quantity(a.value - b.in(a.unit), difference);
}

function power(base: Quantity, exponent: number): Amount {
  for (const { value, unit } of [base, base.to()]) {
    const raised = unit.raised(exponent);
    if (raised) return simplified(exponent === 0.5 ? Math.sqrt(value) : calculate("power", value, exponent), raised);
  }
  throw new EngineError(`${base.summary()} to the power ${exponent} would have a fraction of a unit.`);
}

/** An operator on quantities. A sum is in its first operand's unit, and a comparison gives 1 or 0. */
export function calculateWithUnits(operator: Operator, first: Amount, second: Amount = 0): Amount {
  const [a, b] = [first, second].map((amount) => (typeof amount === "number" ? new Quantity(amount) : amount));
  const rule = dimensionRule(operator);
  switch (rule) {
    case "alike":
    case "compared": {
      if (a.unit.offset !== 0 && (operator === "add" || operator === "subtract")) return onScale(operator, a, b);
      const [left, right, unit] = aligned(a, b);
      const value = calculate(operator, left, right);
      return rule === "alike" ? simplified(value, unit) : value;
    }
    case "kept":
      return new Quantity(calculate(operator, a.value), a.unit);
    case "lost":
      return calculate(operator, a.value, b.value);
    case "product":
    case "quotient":
      return simplified(calculate(operator, a.value, b.value), a.unit.times(b.unit, rule === "product" ? 1 : -1));
    case "power":
      return power(a, operator === "sqrt" ? 0.5 : pureNumber(second, "An exponent"));
    case "pure":
      return calculate(operator, pureNumber(first, `The argument of ${operator}`));
  }
}
