import type { InnerFaces } from "./geometry.ts";

/** Shorter runs cost more to begin than they save. */
const SHORTEST_MEAN = 6;

/**
 * The inner faces as runs, along each of which the owners are consecutive cells and so are the neighbours. A run is three
 * numbers: its length, its first owner and its first neighbour. There are none if they would be short, as on triangles.
 */
export function runsOf(inner: InnerFaces): Int32Array | undefined {
  const most = (3 * inner.count) / SHORTEST_MEAN;
  const runs = inner.runs?.() ?? [];
  if (!inner.runs) {
    const { owner, neighbour } = inner;
    for (let face = 0; face < inner.count && runs.length <= most; face++) {
      if (face > 0 && owner[face] === owner[face - 1] + 1 && neighbour[face] === neighbour[face - 1] + 1)
        runs[runs.length - 3]++;
      else runs.push(1, owner[face], neighbour[face]);
    }
  }
  return runs.length <= most ? Int32Array.from(runs) : undefined;
}
