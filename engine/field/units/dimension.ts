/** The SI units whose powers make up every other. Angles have their own, so that hertz never pass for radians a second. */
export const baseUnits: readonly string[] = ["kg", "m", "s", "A", "K", "mol", "cd", "rad", "sr"];

/** The power of each of the `baseUnits`. */
export type Dimension = readonly number[];

export const dimensionless: Dimension = baseUnits.map(() => 0);

/** The dimension of a·bⁿ. */
export function combineDimensions(a: Dimension, b: Dimension, power = 1): Dimension {
  return a.map((exponent, i) => exponent + power * b[i] + 0);
}

export function isSameDimension(a: Dimension, b: Dimension): boolean {
  return a.every((exponent, i) => exponent === b[i]);
}

/** Whether a function such as the sine can take it: it has no dimension, or is an angle. */
export function isPureNumber(dimension: Dimension): boolean {
  return dimension.every((exponent, i) => exponent === 0 || baseUnits[i] === "rad" || baseUnits[i] === "sr");
}

/** Named powers as text that `parseUnit` reads: `kg/(m*s^2)`. */
export function showPowers(powers: Iterable<readonly [string, number]>): string {
  const all = [...powers];
  const [above, below] = [1, -1].map((sign) =>
    all
      .filter(([, power]) => sign * power > 0)
      .map(([name, power]) => (sign * power === 1 ? name : `${name}^${sign * power}`)),
  );
  const numerator = above.join("*") || "1";
  if (below.length === 0) return numerator;
  return below.length === 1 ? `${numerator}/${below[0]}` : `${numerator}/(${below.join("*")})`;
}

/** A dimension in base units, or `1` if it has none. */
export function showDimension(dimension: Dimension): string {
  return showPowers(baseUnits.map((name, i) => [name, dimension[i]]));
}
