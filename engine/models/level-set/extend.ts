// Carrying values off a front along its normals: ∇u·∇d = 0 (Adalsteinsson and Sethian 1999).
import { crossingShare, nearerCrossing } from "./crossings.ts";
import type { Lattice } from "./lattice.ts";
import type { March } from "./march.ts";

/** Which cells beside a front give it its values. With `both` they are interpolated to the front. */
export type FrontSide = "positive" | "negative" | "both";

/** The mean of the values at a cell's crossings, each weighing as 1/s², as in its distance. */
function besideFront(lattice: Lattice, phi: Float64Array, values: Float64Array, cell: number, from: FrontSide): number {
  if (phi[cell] === 0 || from === (phi[cell] > 0 ? "positive" : "negative")) return values[cell];
  const crossings: { reach: number; value: number }[] = [];
  for (let low = lattice.width * cell; low < lattice.width * (cell + 1); low += 2) {
    const entry = nearerCrossing(lattice, phi, cell, low);
    if (entry < 0) continue;
    const [share, other] = [crossingShare(lattice, phi, cell, entry), values[lattice.next[entry]]];
    const value = from === "both" ? values[cell] + share * (other - values[cell]) : other;
    crossings.push({ reach: share * lattice.gap[entry], value });
  }
  const nearest = Math.min(...crossings.map(({ reach }) => reach));
  let [total, weights] = [0, 0];
  for (const { reach, value } of crossings) {
    const ratio = reach === nearest ? 1 : nearest / reach;
    total += ratio * ratio * value;
    weights += ratio * ratio;
  }
  return total / weights;
}

/** Fills `result` with the front's values, in the order of a march that reached every cell. */
export function extend(
  lattice: Lattice,
  phi: Float64Array,
  { distances, sequence, beside }: March,
  values: Float64Array,
  from: FrontSide,
  result: Float64Array,
): void {
  const { width, next, gap } = lattice;
  const done = new Uint8Array(phi.length);
  for (let k = 0; k < sequence.length; k++) {
    const cell = sequence[k];
    let total = 0;
    let weights = 0;
    let fallback = 0;
    for (let low = width * cell; k >= beside && low < width * (cell + 1); low += 2) {
      let slope = 0;
      let upwind = -1;
      for (let entry = low; entry < low + 2; entry++) {
        if (next[entry] < 0 || !done[next[entry]]) continue;
        fallback = result[next[entry]];
        const own = (distances[cell] - distances[next[entry]]) / gap[entry];
        if (own <= slope) continue;
        slope = own;
        upwind = entry;
      }
      if (upwind < 0) continue;
      total += (slope / gap[upwind]) * result[next[upwind]];
      weights += slope / gap[upwind];
    }
    result[cell] =
      k < beside ? besideFront(lattice, phi, values, cell, from) : weights > 0 ? total / weights : fallback;
    done[cell] = 1;
  }
}
