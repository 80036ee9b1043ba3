import { Expression } from "../field/expression.ts";
import { countUpTo, lookup } from "../field/lookup.ts";
import { Quantity } from "../field/units/quantity.ts";
import { one, type Unit } from "../field/units/unit.ts";
import { counted, LispError } from "../lisp/errors.ts";
import { printNumber } from "../lisp/printer.ts";
import type { Value } from "../lisp/values.ts";
import { compute, elementwise, numeric } from "./broadcast.ts";
import { procedure, required, type Entry } from "./entry.ts";
import * as types from "./types.ts";

type Amount = number | Quantity;

const amounts = types.vectorOf<Amount>(
  types.either(types.anyNumber, types.instanceOf(Quantity, "a quantity")),
  "a vector of numbers",
);
const asQuantity = (amount: Amount): Quantity => (amount instanceof Quantity ? amount : new Quantity(amount));

/** Some amounts as numbers in one unit. A formula can use no scale such as Celsius, so for that the unit is the SI's. */
function inOneUnit(given: readonly Amount[], forFormula: boolean): { numbers: number[]; unit: Unit } {
  const first = given.find((amount) => amount instanceof Quantity);
  const unit = (forFormula ? first?.to() : first)?.unit ?? one;
  return {
    unit,
    numbers: given.map((amount) => (first && !Number.isNaN(amount) ? asQuantity(amount).in(unit) : (amount as number))),
  };
}

/** The indices of the pairs that have both values, in the order of rising points. */
function usable(points: readonly number[], values: readonly number[]): number[] {
  if (points.length !== values.length)
    throw new LispError(
      `interpolate: it has ${counted(values.length, "value")} for ${counted(points.length, "point")}.`,
    );
  const whole = [...points.keys()].filter((i) => !Number.isNaN(points[i]) && !Number.isNaN(values[i]));
  if (whole.length === 0) throw new LispError("interpolate: no point has a value.");
  const infinite = whole.find((i) => !Number.isFinite(points[i]) || !Number.isFinite(values[i]));
  if (infinite !== undefined) throw new LispError(`interpolate: element ${infinite} is infinite.`);
  if (points[whole[0]] > points[whole[whole.length - 1]]) whole.reverse();
  const turn = whole.findIndex((i, k) => k > 0 && points[i] <= points[whole[k - 1]]);
  if (turn < 0) return whole;
  const [a, b] = [whole[turn - 1], whole[turn]].sort((i, j) => i - j);
  throw new LispError(
    `interpolate: the points must all rise or all fall, but element ${a} is ${points[a]} and element ${b} is ${points[b]}.`,
  );
}

export const interpolateEntry: Entry = procedure({
  name: "interpolate",
  summary:
    "Straight lines between measured points, read at a number, a vector or an expression. Beyond the ends it keeps the end values.",
  positional: {
    points: required(amounts, "Where the values were taken. They must all rise or all fall."),
    values: required(amounts, "One for each point. Pairs with a missing value are left out."),
    at: required(
      numeric,
      "Where to read. With `t`, `x` or a field, the result serves as a coefficient or a boundary value.",
    ),
  },
  example: `(interpolate [0 10 20] [20 35 42.5] [5 15])\n;=> [27.5 38.75]\n(value (structured-mesh :nx 2) (interpolate [0 1] [10 30] x))\n;=> [15 25]`,
  run({ points, values, at }, { note }) {
    const [across, up] = [points, values].map((given) => inOneUnit(given, at instanceof Expression));
    const kept = usable(across.numbers, up.numbers);
    if (kept.length < points.length)
      note(`interpolate left out ${counted(points.length - kept.length, "point")} with a missing value.`);
    const [xs, ys] = [across, up].map(({ numbers }) => kept.map((i) => numbers[i]));
    return elementwise([at], ([place]): Value => {
      if (place instanceof Expression) {
        const formula = lookup(
          xs,
          ys,
          across.unit === one ? place : (compute("divide", place, new Quantity(1, across.unit)) as Expression),
        );
        return up.unit === one ? formula : compute("multiply", formula, new Quantity(1, up.unit));
      }
      const where = asQuantity(place instanceof Quantity ? place : Number(place)).in(across.unit);
      const [first, last] = [xs[0], xs[xs.length - 1]];
      if (Math.max(first - where, where - last) > 1e-12 * (last - first))
        note(
          `interpolate was read beyond its points, ${printNumber(first)} to ${printNumber(last)}, and kept the end value.`,
        );
      const k = countUpTo(xs, where);
      const [a, b] = [Math.max(0, k - 1), Math.min(k, xs.length - 1)];
      const value =
        a === b && !Number.isNaN(where) ? ys[a] : ys[a] + ((ys[b] - ys[a]) * (where - xs[a])) / (xs[b] - xs[a]);
      return up.unit === one ? value : new Quantity(value, up.unit);
    });
  },
});
