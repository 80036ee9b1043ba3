// What a sequence of ever finer results shows: its order, its limit and its uncertainty (Roache 1998; Celik and others 2008).
import { EngineError } from "../../kernels/errors.ts";
import { calculate } from "../../kernels/operators.ts";

/** One result, and the size of the cells or steps that gave it. */
export interface Level {
  readonly size: number;
  readonly value: number;
}

/** What is known beforehand. */
export interface RefinementOptions {
  /** The true value: 0 if the results are errors. */
  readonly exact?: number;
  /** The order that the method should have. */
  readonly order?: number;
}

/**
 * `asymptotic`: the error falls as one power of the size. `unconfirmed`: too few results to tell. `drifting`: the power is still
 * changing, or is not the one expected. `exact`: nothing changes beyond round-off.
 */
export type Regime = "asymptotic" | "unconfirmed" | "drifting" | "oscillating" | "diverging" | "exact";

/** What some results show. A figure that they cannot give is NaN. */
export interface Refinement {
  /** From the coarsest to the finest. `error` is from the exact value or else from the limit, and `order` from the levels up to there. */
  readonly levels: readonly (Level & { readonly error: number; readonly order: number })[];
  readonly regime: Regime;
  /** From the finest results. */
  readonly order: number;
  /** Richardson's estimate of the value at size zero. */
  readonly limit: number;
  /** The grid convergence index: a band round the finest result, as a share of it, that should hold the true value. */
  readonly index: number;
}

const power = (base: number, exponent: number): number => calculate("power", base, exponent);
const log = (value: number): number => calculate("log", value);

/** The share by which the last order may differ from the expected one, and from the one before it. */
const AGREEMENT = { expected: 0.1, before: 0.05 };
/** Roache's factors of safety, for an order that is confirmed and for one that is not. */
const SAFETY = { confirmed: 1.25, other: 3 };
const HIGHEST_ORDER = 30;

/** The p for which value = limit + C·sizeᵖ passes through three levels, coarsest first. NaN if they go to and fro. */
function orderThrough([coarse, middle, fine]: readonly Level[]): number {
  const ratio = (coarse.value - middle.value) / (middle.value - fine.value);
  if (!(ratio > 0)) return NaN;
  const [above, below] = [coarse.size / middle.size, fine.size / middle.size];
  let [low, high] = [-HIGHEST_ORDER, HIGHEST_ORDER + 1];
  for (let round = 0; round < 60; round++) {
    const p = (low + high) / 2;
    if ((power(above, p) - 1) / (1 - power(below, p)) < ratio) low = p;
    else high = p;
  }
  return low;
}

/** The same from two levels and the true value. */
function orderBetween([coarse, fine]: readonly Level[], exact: number): number {
  const ratio = (coarse.value - exact) / (fine.value - exact);
  return ratio > 0 ? log(ratio) / log(coarse.size / fine.size) : NaN;
}

function regimeOf(orders: readonly number[], expected: number | undefined): Regime {
  const last = orders.at(-1);
  if (last === undefined) return "unconfirmed";
  if (Number.isNaN(last)) return "oscillating";
  if (last < 0.05) return "diverging";
  const other = expected ?? orders.at(-2);
  if (other === undefined) return "unconfirmed";
  const allowed = expected === undefined ? AGREEMENT.before * last : AGREEMENT.expected * expected;
  return Math.abs(last - other) <= allowed ? "asymptotic" : "drifting";
}

/** Judges results at several sizes, which may come in any order and need not fall by one factor. */
export function refinementOf(given: readonly Level[], { exact, order: expected }: RefinementOptions = {}): Refinement {
  const levels = given.toSorted((a, b) => b.size - a.size);
  const needed = exact === undefined ? 3 : 2;
  if (levels.length < (expected === undefined ? needed : 2))
    throw new EngineError("Convergence needs three resolutions or more, or two with :exact or :order.");
  if (levels.some(({ size }, i) => !(size > 0 && size < Infinity) || size === levels[i - 1]?.size))
    throw new EngineError("The resolutions must be positive, and must all differ.");
  const orders = levels.map((_, i) => {
    const latest = levels.slice(i + 1 - needed, i + 1);
    return i + 1 < needed ? NaN : exact === undefined ? orderThrough(latest) : orderBetween(latest, exact);
  });
  const [before, finest] = levels.slice(-2);
  const noise = 1e-13 * Math.max(Math.abs(before.value), Math.abs(finest.value));
  const still = Math.abs(finest.value - (exact ?? before.value)) <= noise;
  const regime = still ? "exact" : regimeOf(orders.slice(needed - 1), expected);
  const order = still ? NaN : orders[orders.length - 1];

  const converges = regime !== "oscillating" && regime !== "diverging";
  const remainder = (p: number): number =>
    still ? 0 : converges ? (finest.value - before.value) / (power(before.size / finest.size, p) - 1) : NaN;
  const limit = finest.value + remainder(order || (expected ?? NaN));
  // An order that seems better than the method's own is luck, and must not narrow the band.
  const cautious = Math.min(order || Infinity, expected ?? Infinity);
  const band = (regime === "asymptotic" ? SAFETY.confirmed : SAFETY.other) * Math.abs(remainder(cautious));
  return {
    levels: levels.map((level, i) => ({ ...level, error: Math.abs(level.value - (exact ?? limit)), order: orders[i] })),
    regime,
    order,
    limit,
    index: band === 0 ? 0 : band / Math.abs(finest.value),
  };
}
