import { EngineError } from "../../kernels/errors.ts";
import { calculate } from "../../kernels/operators.ts";
import { baseUnits, combineDimensions, dimensionless, showPowers, type Dimension } from "./dimension.ts";

/** Whole to within the round-off of a power such as 1/3. */
function wholeOrNaN(power: number): number {
  return Math.abs(power - Math.round(power)) < 1e-9 ? Math.round(power) + 0 : NaN;
}

/** A product of powers of named units. A value in it is (value + offset) × factor in base units. */
export class Unit {
  readonly powers: ReadonlyMap<string, number>;
  readonly factor: number;
  readonly dimension: Dimension;
  /** Only a temperature scale whose zero is not absolute has one. */
  readonly offset: number;

  constructor(powers: Iterable<readonly [string, number]>, factor: number, dimension: Dimension, offset = 0) {
    this.powers = new Map([...powers].filter(([, power]) => power !== 0));
    this.factor = factor;
    this.dimension = dimension;
    this.offset = offset;
  }

  /** The product of base units with a dimension. */
  static base(dimension: Dimension): Unit {
    return new Unit(
      baseUnits.map((name, i) => [name, dimension[i]]),
      1,
      dimension,
    );
  }

  get name(): string {
    return showPowers(this.powers);
  }

  /** Itself, or kelvins for a scale such as Celsius. */
  get absolute(): Unit {
    return this.offset === 0 ? this : Unit.base(this.dimension);
  }

  /** Refuses a scale such as Celsius, on which twice the number is not twice the temperature. */
  checkAbsolute(): void {
    if (this.offset === 0) return;
    throw new EngineError(
      `${this.name} is a scale whose zero is arbitrary, so it cannot be multiplied, divided or added to itself. ` +
        "Convert it to K, and write a difference of temperature in K or degR.",
    );
  }

  /** This unit times another, or over it if `power` is −1. */
  times(other: Unit, power: 1 | -1 = 1): Unit {
    this.checkAbsolute();
    other.checkAbsolute();
    const powers = new Map(this.powers);
    for (const [name, exponent] of other.powers) powers.set(name, (powers.get(name) ?? 0) + power * exponent);
    const factor = power > 0 ? this.factor * other.factor : this.factor / other.factor;
    return new Unit(powers, factor, combineDimensions(this.dimension, other.dimension, power));
  }

  /** This unit to a power, or `undefined` if that would leave a fraction on one of its names. */
  raised(power: number): Unit | undefined {
    this.checkAbsolute();
    const powers = [...this.powers].map(([name, exponent]) => [name, wholeOrNaN(exponent * power)] as const);
    if (powers.some(([, exponent]) => Number.isNaN(exponent))) return undefined;
    const dimension = this.dimension.map((exponent) => wholeOrNaN(exponent * power));
    return new Unit(powers, calculate("power", this.factor, power), dimension);
  }
}

/** The unit of a plain number. */
export const one: Unit = Unit.base(dimensionless);

/** Powers of the metre and the second. */
export interface Scaling {
  readonly length?: number;
  readonly time?: number;
}

/** A unit times those powers. */
export function scaledBy(unit: Unit, { length = 0, time = 0 }: Scaling): Unit {
  if (length === 0 && time === 0) return unit;
  return unit.absolute.times(Unit.base(baseUnits.map((name) => (name === "m" ? length : name === "s" ? time : 0))));
}
