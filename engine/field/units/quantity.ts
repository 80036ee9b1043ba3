import { EngineError } from "../../kernels/errors.ts";
import { plainSpelling, readNumber } from "../../lisp/atoms.ts";
import { printNumber } from "../../lisp/printer.ts";
import { isPureNumber, isSameDimension, showDimension, type Dimension } from "./dimension.ts";
import { parseUnit } from "./parse.ts";
import { one, Unit } from "./unit.ts";

/** The short decimal that a converted value is, but for the round-off of numbers as large as `scale`. */
function tidied(value: number, scale: number): number {
  const allowed = 4 * Number.EPSILON * scale;
  if (Math.abs(value) <= allowed && Number.isFinite(value)) return 0;
  const short = Number(value.toPrecision(12));
  return Math.abs(short - value) <= allowed ? short : value;
}

function describe(unit: Unit): string {
  if (unit.powers.size === 0) return "a plain number";
  const base = showDimension(unit.dimension);
  return base === unit.name ? base : `${unit.name} (${base})`;
}

/** The error for two units that should measure the same thing. */
export function mismatch(a: Unit, b: Unit): EngineError {
  const slip = [a, b].find(({ name }) => name === "C" || name === "F");
  const isHeat = [a, b].some(({ dimension }) => showDimension(dimension) === "K");
  const advice = slip && isHeat ? ` The temperature scale is deg${slip.name}.` : "";
  return new EngineError(`The units do not match: ${describe(a)} and ${describe(b)}.${advice}`);
}

/** A number with a physical unit. It never changes. */
export class Quantity {
  readonly typeName = "quantity";
  /** In its own unit. */
  readonly value: number;
  readonly unit: Unit;

  constructor(value: number, unit: Unit | string = one) {
    this.value = value;
    this.unit = typeof unit === "string" ? parseUnit(unit) : unit;
  }

  get dimension(): Dimension {
    return this.unit.dimension;
  }

  /** Its value in SI base units. A temperature is absolute. */
  get si(): number {
    return this.in(Unit.base(this.dimension));
  }

  /** Its value in another unit. It is an error if that measures something else. */
  in(unit: Unit | string): number {
    const [from, to] = [this.unit, typeof unit === "string" ? parseUnit(unit) : unit];
    const areAngles = (from === one || to === one) && isPureNumber(from.dimension) && isPureNumber(to.dimension);
    if (!areAngles && !isSameDimension(from.dimension, to.dimension)) throw mismatch(from, to);
    if (from.factor === to.factor && from.offset === to.offset) return this.value;
    const absolute = ((this.value + from.offset) * from.factor) / to.factor;
    return tidied(absolute - to.offset, Math.abs(absolute) + to.offset);
  }

  /** Its value in another unit, taken as a difference: 1 K is then 1 degC and 1.8 degF. */
  differenceIn(unit: Unit): number {
    const unshifted = ({ powers, factor, dimension }: Unit): Unit => new Unit(powers, factor, dimension);
    return new Quantity(this.value, unshifted(this.unit)).in(unshifted(unit));
  }

  /** The same quantity in another unit, or in SI base units. */
  to(unit: Unit | string = Unit.base(this.dimension)): Quantity {
    return new Quantity(this.in(unit), unit);
  }

  /** Whole numbers of each unit, largest first, and what is left in the last. */
  split(units: readonly (Unit | string)[]): Quantity[] {
    const ordered = units.map((unit) => new Quantity(1, unit)).sort((a, b) => b.unit.factor - a.unit.factor);
    for (const { unit } of ordered) unit.checkAbsolute();
    const { unit: least } = ordered[ordered.length - 1];
    const whole = this.in(least);
    let left = whole;
    return ordered.map((each, i) => {
      if (i === ordered.length - 1) return new Quantity(left, least);
      const size = each.in(least);
      const count = Math.trunc(tidied(left / size, Math.abs(whole / size)));
      left = tidied(left - count * size, Math.abs(whole));
      return new Quantity(count + 0, each.unit);
    });
  }

  summary(show: (value: number) => string = printNumber): string {
    return `${show(this.value)} ${this.unit.name}`;
  }
}

/** The quantity that some text states: `10 m`, `9.81 m/s^2`, or a unit alone for one of it. */
export function parseQuantity(text: string): Quantity {
  const [, number, unit] =
    /^\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?:\/\d+)?)?\s*([^]*)$/.exec(plainSpelling(text)) ?? [];
  if (/^,\d/.test(unit)) throw new EngineError(`Write the number in "${text}" with a decimal point, and no comma.`);
  return new Quantity(readNumber(number ?? "1") ?? NaN, unit.startsWith("/") ? `1${unit}` : unit);
}

/** The quantity in a unit whose value in SI base units is given. */
export function quantityOf(si: number, unit: Unit): Quantity {
  return new Quantity(si, Unit.base(unit.dimension)).to(unit);
}
