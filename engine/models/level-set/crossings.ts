// Where a march starts: the cells that have the front between them and a neighbour.
import type { Lattice } from "./lattice.ts";

/** The share of the way to a neighbour at which a linear φ is zero, or Infinity if their signs are not opposite. */
export function crossingShare({ next }: Lattice, phi: Float64Array, cell: number, entry: number): number {
  const other = next[entry];
  const opposite = other >= 0 && (phi[cell] < 0 ? phi[other] > 0 : phi[other] < 0);
  return opposite ? phi[cell] / (phi[cell] - phi[other]) : Infinity;
}

/** Of a cell's two entries for an axis, the one towards the nearer crossing, or −1 if there is none. */
export function nearerCrossing(lattice: Lattice, phi: Float64Array, cell: number, low: number): number {
  const below = crossingShare(lattice, phi, cell, low);
  const above = crossingShare(lattice, phi, cell, low + 1);
  if (below === Infinity || above === Infinity) return below < above ? low : above < below ? low + 1 : -1;
  return below * lattice.gap[low] <= above * lattice.gap[low + 1] ? low : low + 1;
}

/** |∇φ| by central differences, which are one-sided at a wall. */
function steepness({ width, next, gap }: Lattice, phi: Float64Array, cell: number): number {
  let squares = 0;
  for (let low = width * cell; low < width * (cell + 1); low += 2) {
    const [below, above] = [next[low] < 0 ? cell : next[low], next[low + 1] < 0 ? cell : next[low + 1]];
    const slope = above === below ? 0 : (phi[above] - phi[below]) / (gap[low] + gap[low + 1]);
    squares += slope * slope;
  }
  return Math.sqrt(squares);
}

/**
 * The distance from a cell to the front, or Infinity if it is not beside it. With s the distance to the crossing on each axis
 * that has one, 1/d² = Σ 1/s². That overlooks the front's tilt along the other axes; for a `smooth` φ, |φ|/|∇φ| does not.
 */
export function startingDistance(lattice: Lattice, phi: Float64Array, cell: number, smooth: boolean): number {
  if (phi[cell] === 0) return 0;
  let nearest = Infinity;
  let distance = Infinity;
  for (let low = lattice.width * cell; low < lattice.width * (cell + 1); low += 2) {
    const entry = nearerCrossing(lattice, phi, cell, low);
    if (entry < 0) continue;
    const reach = crossingShare(lattice, phi, cell, entry) * lattice.gap[entry];
    // In this form no square underflows, however near the front is.
    const less = Math.min(distance, reach);
    const ratio = less === 0 ? 0 : less / Math.max(distance, reach);
    distance = less / Math.sqrt(1 + ratio * ratio);
    nearest = Math.min(nearest, reach);
  }
  if (!smooth || nearest === Infinity) return distance;
  return Math.min(nearest, Math.abs(phi[cell]) / steepness(lattice, phi, cell));
}
