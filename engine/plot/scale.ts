import { nice, ticks } from "d3-array";

/** The two ends of an interval. */
export type Range = readonly [number, number];

/** Which values an axis or a colour bar covers, and whether it spaces them by their logarithms. */
export interface Domain {
  readonly range: Range;
  readonly log: boolean;
}

/** A domain laid over an interval of pixels. */
export interface Scale extends Domain {
  readonly place: (value: number) => number;
  readonly valueAt: (pixel: number) => number;
}

export function createScale({ range, log }: Domain, from: number, to: number): Scale {
  const [low, high] = log ? range.map(Math.log10) : range;
  const slope = (to - from) / (high - low);
  return {
    range,
    log,
    place: (value) => from + ((log ? Math.log10(value) : value) - low) * slope,
    valueAt: (pixel) => (log ? 10 ** (low + (pixel - from) / slope) : low + (pixel - from) / slope),
  };
}

/** Whether a value has a place on an axis. */
export function drawable(value: number, log: boolean): boolean {
  return Number.isFinite(value) && (!log || value > 0);
}

/** The least and greatest drawable values, or nothing if there are none. */
export function extent(lists: readonly ArrayLike<number>[], log = false): Range | undefined {
  let [low, high] = [Infinity, -Infinity];
  const floor = log ? 0 : -Infinity;
  for (const values of lists)
    for (let i = 0; i < values.length; i++) {
      const value = values[i];
      if (!(value > floor && value < Infinity)) continue;
      if (value < low) low = value;
      if (value > high) high = value;
    }
  return low <= high ? [low, high] : undefined;
}

/** A range with some width to it, so that round-off on a uniform value is not blown up into a pattern. */
export function spread(range: Range | undefined, log: boolean): Range {
  if (!range) return log ? [1, 10] : [0, 1];
  const [low, high] = range;
  if (high - low > 1e-11 * Math.abs(high)) return range;
  if (log) return [low / 2, high * 2];
  return low === 0 ? [0, 1] : [low - Math.abs(low) / 10, high + Math.abs(high) / 10];
}

/** A range widened a little, to round numbers if it is linear. */
export function rounded({ range: [low, high], log }: Domain): Range {
  if (log) return [low / (high / low) ** 0.05, high * (high / low) ** 0.05];
  const slack = (high - low) * 1e-3;
  return nice(low + slack, high - slack, 10);
}

/** A round value on an axis, and how it is written. */
export interface Tick {
  readonly value: number;
  readonly text: string;
}

/** About `count` round values inside a domain. */
export function ticksOf({ range, log }: Domain, count: number): Tick[] {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  if (log && high / low > 4) return logTicks(low, high, count);
  // A mesh of straight edges may fall a hair short of the round number that it was made to.
  const hair = (high - low) * 2e-3;
  let values = ticks(low - hair, high + hair, Math.max(2, count));
  // One tick would not tell the scale.
  if (values.length < 2) values = ticks(low, high, 4);
  const largest = Math.max(Math.abs(low), Math.abs(high));
  const scientific = largest >= 1e5 || largest < 1e-3;
  const step = values.length > 1 ? values[1] - values[0] : largest;
  const decimals = Math.max(0, -Math.floor(Math.log10(step) + 0.01));
  const write = (value: number): string => (scientific ? withPowerOfTen(value, 12) : value.toFixed(decimals));
  return values.map((value) => ({ value, text: value === 0 ? "0" : write(value).replace("-", "−") }));
}

function logTicks(low: number, high: number, count: number): Tick[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high / low);
  const stride = Math.max(1, Math.round(decades / count));
  const found: Tick[] = [];
  for (let power = Math.floor(first / stride) * stride; power <= last; power += stride)
    for (const digit of decades < count / 2.5 || decades < 2 ? [1, 2, 5] : [1]) {
      const value = Number(`${digit}e${power}`);
      const text = first < -3 || last > 4 ? withPowerOfTen(value, 1) : String(value);
      if (value >= low * (1 - 1e-9) && value <= high * (1 + 1e-9)) found.push({ value, text });
    }
  return found;
}

function withPowerOfTen(value: number, digits: number): string {
  const [mantissa, power] = value.toExponential(digits - 1).split("e");
  const raised = String(Number(power)).replace(/./g, (digit) => "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"["-0123456789".indexOf(digit)]);
  return `${Number(mantissa) === 1 ? "" : `${Number(mantissa)}×`}10${raised}`;
}

/** A number for a reader, to a few significant digits. */
export function showNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value) || value === 0) return String(value);
  const plain = Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6;
  return (plain ? String(Number(value.toPrecision(digits))) : withPowerOfTen(value, digits)).replace("-", "−");
}
