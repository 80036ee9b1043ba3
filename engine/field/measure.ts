// The units of expressions. Values are always held in SI units, so a unit serves only to check a formula and to show a result.
import { EngineError } from "../kernels/errors.ts";
import type { Operator } from "../kernels/operators.ts";
import { operate, toExpression, type Expression, type ExpressionLike } from "./expression.ts";
import { showExpression } from "./show.ts";
import { dimensionRule } from "./units/arithmetic.ts";
import { dimensionless, isPureNumber, isSameDimension } from "./units/dimension.ts";
import { mismatch, Quantity } from "./units/quantity.ts";
import { one, scaledBy, Unit } from "./units/unit.ts";
import { foldUp } from "./walk.ts";

/**
 * The units that an expression may have, the natural one first. There can be several, since a formula without quantities may
 * take x and t as plain numbers, as (sin x) does. A plain zero fits any unit.
 */
type Readings = readonly Unit[] | "any";

const MOST_READINGS = 12;
const known = new WeakMap<Expression, Readings>();

function fit(a: Unit, b: Unit): boolean {
  const plain = [a, b].some(({ dimension }) => isSameDimension(dimension, dimensionless));
  return isSameDimension(a.dimension, b.dimension) || (plain && isPureNumber(a.dimension) && isPureNumber(b.dimension));
}

/** The readings that operands share, which must be some. */
function shared(operands: readonly Readings[]): Readings {
  return operands.reduce((kept, next) => {
    if (kept === "any" || next === "any") return kept === "any" ? next : kept;
    const both = kept.filter((unit) => next.some((other) => fit(unit, other)));
    if (both.length === 0) throw mismatch(kept[0], next[0]);
    return both;
  }, "any");
}

function product(a: Readings, b: Readings, power: 1 | -1): Readings {
  if (a === "any" || b === "any") return "any";
  return a.flatMap((left) => b.map((right) => left.absolute.times(right.absolute, power)));
}

function plain(operands: readonly Readings[], purpose: string): Readings {
  const stranger = operands.find((units) => units !== "any" && !units.some((unit) => isPureNumber(unit.dimension)));
  if (!stranger) return [one];
  throw new EngineError(`${purpose} must be a plain number or an angle, but is in ${(stranger[0] as Unit).name}.`);
}

function raised(base: Readings, exponent: number | undefined): Readings {
  if (base === "any") return base;
  if (exponent === undefined) return plain([base], "What is raised to a power that varies");
  const units = base.flatMap(
    (unit) => unit.absolute.raised(exponent) ?? Unit.base(unit.dimension).raised(exponent) ?? [],
  );
  if (units.length > 0) return units;
  throw new EngineError(`${base[0].name} to the power ${exponent} would be a fraction of a unit.`);
}

const isScale = (units: Readings): boolean => units !== "any" && units[0].offset !== 0;
const roundings: readonly Operator[] = ["floor", "ceil", "round", "truncate"];

function ofOperator(operator: Operator, args: readonly Expression[], operands: readonly Readings[]): Readings {
  const [a, b] = operands;
  if (operator === "select") return shared(operands.slice(1));
  if (isScale(a) && b && isScale(b) && (operator === "add" || operator === "subtract")) {
    if (operator === "add") (b[0] as Unit).checkAbsolute();
    return [(a[0] as Unit).absolute];
  }
  switch (roundings.includes(operator) ? "pure" : dimensionRule(operator)) {
    case "alike":
    case "kept":
      return shared(operands);
    case "compared":
      shared(operands);
      return [one];
    case "lost":
      return [one];
    case "product":
    case "quotient":
      return product(a, b, operator === "divide" ? -1 : 1);
    case "power":
      plain(operands.slice(1), "An exponent");
      return raised(a, operator === "sqrt" ? 0.5 : args[1].is("constant") ? args[1].form.value : undefined);
    case "pure":
      return plain(operands, `The argument of ${operator}`);
  }
}

function ofForm({ form, args }: Expression, operands: readonly Readings[]): Readings {
  switch (form.kind) {
    case "constant":
      return form.unit ? [form.unit] : form.value === 0 ? "any" : [one];
    case "field":
    case "parameter":
      return [form.unit ?? one];
    case "coordinate":
      return [scaledBy(one, { length: 1 })];
    case "time":
      return [scaledBy(one, { time: 1 })];
    case "operator":
      return ofOperator(form.operator, args, operands);
    case "operation": {
      const { measure = { factors: Math.min(1, args.length) }, name } = form.operation;
      const factors = operands.slice(0, measure.factors ?? 0);
      if (measure.plainOperands) plain(operands, `The argument of ${name}`);
      const whole = factors.reduce((a, b) => product(a, b, 1), factors.shift() ?? [measure.unit ?? one]);
      return whole === "any" ? whole : whole.map((unit) => scaledBy(unit, measure));
    }
    default:
      return shared(operands);
  }
}

function readingsOf(expression: Expression): Readings {
  const read = (part: Expression, operands: Readings[]): Readings => {
    let units: Readings;
    try {
      units = ofForm(part, operands);
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      if (part.hasUnits) throw new EngineError(`${error.message} This is in ${showExpression(part)}.`);
      units = [];
    }
    if (units === "any") return units;
    const all = part.hasUnits ? units : [...units, one];
    const isFirst = (unit: Unit, i: number): boolean =>
      all.findIndex((other) => isSameDimension(other.dimension, unit.dimension)) === i;
    return all.filter(isFirst).slice(0, MOST_READINGS);
  };
  return foldUp(expression, (part) => part.args, read, known);
}

/** An expression's unit, or nothing if it has no quantity in it or no dimension. It is an error if its parts do not match. */
export function unitOf(value: ExpressionLike): Unit | undefined {
  const expression = toExpression(value);
  const units = expression.hasUnits ? readingsOf(expression) : "any";
  return units === "any" || isSameDimension(units[0].dimension, dimensionless) ? undefined : units[0];
}

/** Refuses expressions that cannot all measure the same thing. Each comes with the words that name it in the error. */
export function checkAlike(named: readonly (readonly [string, ExpressionLike])[]): void {
  const all = named.map(([words, value]) => ({ words, units: readingsOf(toExpression(value)) }));
  let kept: Readings = "any";
  for (const { words, units } of all) {
    try {
      kept = shared([kept, units]);
    } catch (error) {
      const first = all.find((other) => other.units !== "any")?.words;
      throw new EngineError(`${(error as Error).message} These are the units of ${first} and of ${words}.`);
    }
  }
}

/** An expression's plain number in a unit. */
export function numberIn(expression: Expression, unit: Unit): Expression {
  checkAlike([
    [showExpression(expression), expression],
    [unit.name, new Quantity(1, unit)],
  ]);
  const size = new Quantity(unit.factor, Unit.base(unit.dimension));
  return operate("subtract", operate("divide", expression, size), unit.offset);
}
