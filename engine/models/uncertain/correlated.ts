// A smooth random field, as waves that fit the mesh's box. Each has the variance that the spectrum of exp(−r²/2ℓ²) gives it
// (Solin and Särkkä 2020). A velocity is the curl of such fields, which are tapered so that it does not slip along the walls.
import { derivative } from "../../field/derivative.ts";
import { operate, toExpression, x, y, z, type Expression, type ExpressionLike } from "../../field/expression.ts";
import { EngineError } from "../../kernels/errors.ts";
import { calculate } from "../../kernels/operators.ts";
import type { Geometry } from "../../mesh/geometry.ts";
import { meshBounds } from "../../mesh/queries.ts";
import { boxesOf, type Boxes } from "../flow/staggered/boxes.ts";

const coordinates = [x, y, z];
const times = (...factors: ExpressionLike[]): Expression =>
  factors.map(toExpression).reduce((a, b) => operate("multiply", a, b));

/** One factor of a wave. */
interface Factor {
  readonly wavenumber: number;
  /** The reciprocal of its mean square. */
  readonly gain: number;
  shape(): Expression;
}

/** The waves along one axis that have four cells or more to a period, longest first. */
function factorsAlong(geometry: Geometry, axis: number, taper: number | undefined): Factor[] {
  const { counts, periodic } = boxesOf(geometry) as Boxes;
  const { low, high } = meshBounds(geometry);
  const [width, along] = [high[axis] - low[axis], operate("subtract", coordinates[axis], low[axis])];
  const wave = (kind: "sin" | "cos", wavenumber: number): Expression => operate(kind, times(wavenumber, along));
  const rounded = (distance: Expression): Expression => operate("tanh", operate("divide", distance, taper ?? 1));
  return Array.from({ length: Math.max(1, Math.min(64, counts[axis] >> 1)) }, (_, i): Factor => {
    const wavenumber = (Math.PI * (periodic[axis] ? 2 * Math.ceil(i / 2) : i + 1)) / width;
    const edges = taper && !periodic[axis] ? [rounded(along), rounded(operate("subtract", width, along))] : [];
    const shape = (): Expression => times(wave(periodic[axis] && i % 2 === 0 ? "cos" : "sin", wavenumber), ...edges);
    return { wavenumber, gain: wavenumber === 0 ? 1 : 2, shape };
  });
}

/** The curl of a potential that lies along one axis. In 2D that is z. */
function curlOf(potential: Expression, axis: number, dimension: number): Expression {
  const parts: ExpressionLike[] = [0, 0, 0];
  const [first, second] = [(axis + 1) % 3, (axis + 2) % 3];
  parts[first] = operate("negate", derivative(potential, coordinates[second]));
  parts[second] = derivative(potential, coordinates[first]);
  return toExpression(parts.slice(0, dimension));
}

/** Shapes whose sum, with independent coefficients of variance 1, is the field but for its scale: at least the `count` strongest. */
export function wavesOf(geometry: Geometry, length: number, isVelocity: boolean, count: number): Expression[] {
  let waves: Factor[][] = [[]];
  for (let axis = 0; axis < geometry.dimension; axis++) {
    const factors = factorsAlong(geometry, axis, isVelocity ? length / 2 : undefined);
    waves = waves.flatMap((wave) => factors.map((factor) => [...wave, factor]));
  }
  const ranked = waves
    .map((factors) => {
      const squared = factors.reduce((sum, { wavenumber }) => sum + wavenumber * wavenumber, 0);
      const exponent = (-squared * length * length) / 2;
      return { factors, exponent, energy: exponent + (isVelocity ? calculate("log", squared) : 0) };
    })
    .filter(({ energy }) => energy > -Infinity)
    .sort((a, b) => b.energy - a.energy)
    .slice(0, 2 * count + 6);
  if (ranked.length < count)
    throw new EngineError(`This mesh is too coarse to hold ${count} smooth modes. Ask for fewer.`);
  return ranked.flatMap(({ factors, exponent }) => {
    // However long the correlation, each mode keeps enough variance to have a shape.
    const spectrum = calculate("exp", Math.max(-50, exponent - ranked[0].exponent));
    const size = Math.sqrt(factors.reduce((product, { gain }) => product * gain, spectrum));
    const wave = times(size, ...factors.map((factor) => factor.shape()));
    if (!isVelocity) return [wave];
    return (geometry.dimension === 2 ? [2] : [0, 1, 2]).map((axis) => curlOf(wave, axis, geometry.dimension));
  });
}
