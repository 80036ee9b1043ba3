import { Expression } from "../field/expression.ts";
import { numberIn, unitOf } from "../field/measure.ts";
import { isSameDimension } from "../field/units/dimension.ts";
import { parseUnit } from "../field/units/parse.ts";
import { parseQuantity, Quantity } from "../field/units/quantity.ts";
import { one, Unit } from "../field/units/unit.ts";
import { LispError } from "../lisp/errors.ts";
import { isVector, type Value } from "../lisp/values.ts";
import { compute, elementwise, numeric, type Numeric } from "./broadcast.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import * as types from "./types.ts";

/** A unit, written as a string. One that cannot be read is an error that says why. */
export const unitType: types.Type<Unit> = {
  name: 'a unit in a string, such as "W/(m*K)"',
  convert: (value) => (typeof value === "string" ? parseUnit(value) : undefined),
};

/** One quantity. A plain number is one with no unit. */
const quantityType: types.Type<Quantity> = {
  name: "a quantity",
  convert: (value) => (typeof value === "number" ? new Quantity(value) : value instanceof Quantity ? value : undefined),
};

const expressionType = types.instanceOf(Expression, "an expression");

function areQuantities(value: Value): boolean {
  return isVector(value) ? value.every(areQuantities) : quantityType.convert(value) !== undefined;
}

const quantities = required(
  {
    ...types.satisfying<Value>("a quantity or a vector of them", areQuantities),
    advise: (value) =>
      value instanceof Expression ? " Read an expression in a simulation first, or give it to number-in." : "",
  },
  "A quantity, or a vector of them.",
);
const targetUnit = optional(unitType, "The unit. Without it, SI base units.");

function eachQuantity(values: Value, change: (quantity: Quantity) => Value): Value {
  return elementwise([values], ([value]) => change(quantityType.convert(value)!));
}

function withUnit(amount: Numeric, unit: Unit): Value {
  return elementwise([amount], ([value]) => {
    if (value instanceof Expression) {
      const scaled = compute("multiply", value, new Quantity(1, unit.offset === 0 ? unit : Unit.base(unit.dimension)));
      if (unit.offset === 0) return scaled;
      return compute("add", new Quantity(0, unit), compute("multiply", scaled, unit.factor));
    }
    if (!(value instanceof Quantity)) return new Quantity(Number(value), unit);
    throw new LispError(`quantity: ${value.summary()} has a unit already. To change it, use convert-units.`);
  });
}

export const units: Group = {
  title: "Units",
  summary:
    "A quantity is a number with a physical unit. Arithmetic, comparison and maths take quantities, convert them as needed, and refuse those that do not match.",
  entries: [
    procedure({
      name: "quantity",
      summary: "A number with a unit. Physical constants, such as `kB` and `gn`, serve as units too.",
      example: `(+ (quantity 10 "km") (quantity "10 m"))\n;=> 10.01 km\n(quantity [2 3] "m/s")\n;=> [2 m/s 3 m/s]`,
      positional: {
        amount: required(
          types.either(numeric, types.string),
          'A number, a vector or an expression; or the whole quantity as text, such as `"9.81 m/s^2"`.',
        ),
        unit: optional(unitType, "Its unit, unless the text has it."),
      },
      run({ amount, unit }) {
        if (typeof amount === "string" && !unit) return parseQuantity(amount);
        if (typeof amount !== "string" && unit) return withUnit(amount, unit);
        throw new LispError('quantity is called as (quantity 10 "m") or as (quantity "10 m").');
      },
    }),
    procedure({
      name: "convert-units",
      summary: "The same quantity in another unit.",
      example: `(convert-units (quantity 1 "inch") "cm")\n;=> 2.54 cm\n(convert-units (quantity 20 "degC"))\n;=> 293.15 K`,
      positional: { quantity: quantities, unit: targetUnit },
      run: ({ quantity, unit }) => eachQuantity(quantity, (each) => each.to(unit)),
    }),
    procedure({
      name: "number-in",
      summary: "A quantity's plain number in a unit.",
      example: `(number-in (quantity 2 "h") "min")\n;=> 120\n(number-in (quantity [2 3] "mm"))\n;=> [0.002 0.003]`,
      positional: {
        quantity: required(
          types.either(expressionType, quantities.type),
          "A quantity, a vector of them, or an expression.",
        ),
        unit: targetUnit,
      },
      run: ({ quantity, unit }) =>
        quantity instanceof Expression
          ? numberIn(quantity, unit ?? Unit.base((unitOf(quantity) ?? one).dimension))
          : eachQuantity(quantity, (each) => (unit ? each.in(unit) : each.si)),
    }),
    procedure({
      name: "split-units",
      summary: "A quantity spread over several units, largest first, with a whole number of each but the last.",
      example: `(split-units (quantity 5000 "s") "h" "min" "s")\n;=> [1 h 23 min 20 s]`,
      positional: { quantity: required(quantityType, "A quantity.") },
      rest: { units: required(unitType, "Units that measure the same thing.") },
      run: ({ quantity, units }) => quantity.split(units),
    }),
    procedure({
      name: "unit-of",
      summary: 'A quantity\'s unit, as a string. That of a plain number is `"1"`.',
      example: `(unit-of (/ (quantity 10 "m") (quantity 2 "s")))\n;=> "m/s"`,
      positional: { quantity: required(types.either(quantityType, expressionType), "A quantity or an expression.") },
      run: ({ quantity }) => (quantity instanceof Expression ? (unitOf(quantity) ?? one) : quantity.unit).name,
    }),
    procedure({
      name: "same-dimension?",
      summary: "Whether two quantities or units measure the same thing.",
      example: `(same-dimension? (quantity 3 "kWh") "N*m")\n;=> #t`,
      positional: {
        a: required(types.either(quantityType, unitType), "A quantity or a unit."),
        b: required(types.either(quantityType, unitType), "Another."),
      },
      run: ({ a, b }) => isSameDimension(a.dimension, b.dimension),
    }),
    procedure({
      name: "quantity?",
      summary: "Whether a value is a number with a unit.",
      example: `(quantity? (/ (quantity 1 "inch") (quantity 1 "mm")))\n;=> #f`,
      positional: { value: required(types.anything, "Any value.") },
      run: ({ value }) => value instanceof Quantity,
    }),
  ],
};
