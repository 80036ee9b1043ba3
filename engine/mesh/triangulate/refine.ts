// Delaunay refinement (Ruppert 1995), with many points added between one triangulation and the next.
import { indicesWhere } from "../lists.ts";
import { type Layout, MOST_TRIANGLES, type Sizes, split, tooMany } from "./boundary.ts";
import { nextEdge, type Triangulation } from "./constrained.ts";
import type { Side } from "./outline.ts";

/** The largest circumradius over the wanted size, chosen so that edges come out at that size on average. */
const LARGEST = 0.74;
/** The largest circumradius over the shortest edge, which is that of a triangle with an angle of 28°. */
const THINNEST = 1.065;

/** Each triangle's circumcentre and squared circumradius, in threes. */
function circumcircles(points: readonly number[], corners: Uint32Array): Float64Array {
  const circles = new Float64Array(corners.length);
  for (let k = 0; k < corners.length; k += 3) {
    const [a, b, c] = [2 * corners[k], 2 * corners[k + 1], 2 * corners[k + 2]];
    const [bx, by] = [points[b] - points[a], points[b + 1] - points[a + 1]];
    const [cx, cy] = [points[c] - points[a], points[c + 1] - points[a + 1]];
    const scale = 0.5 / (bx * cy - by * cx);
    const x = scale * (cy * (bx * bx + by * by) - by * (cx * cx + cy * cy));
    const y = scale * (bx * (cx * cx + cy * cy) - cx * (bx * bx + by * by));
    circles[k] = points[a] + x;
    circles[k + 1] = points[a + 1] + y;
    circles[k + 2] = x * x + y * y;
  }
  return circles;
}

/** Whether one side ends where the other begins, at under 60°. No point can mend the thin triangles between such sides. */
function meetSharply(first: Side, second: Side): boolean {
  if (first.to !== second.from) return false;
  const [u, v] = [first.at(0.999), second.at(0.001)].map((point) => point.map((value, axis) => value - first.to[axis]));
  const product = u[0] * v[0] + u[1] * v[1];
  return product > 0 && 4 * product * product > (u[0] * u[0] + u[1] * u[1]) * (v[0] * v[0] + v[1] * v[1]);
}

/** For each triangle of the mesh, a number that is over 1 if it is too large or too thin. */
function rate(
  { points, segments }: Layout,
  { corners, segment, kept }: Triangulation,
  circles: Float64Array,
  sizes: Sizes,
): Float64Array {
  const centres = new Float64Array(2 * kept.length).map((_, k) => {
    const [edge, axis] = [3 * kept[k >> 1], k % 2];
    return (
      (points[2 * corners[edge] + axis] + points[2 * corners[edge + 1] + axis] + points[2 * corners[edge + 2] + axis]) /
      3
    );
  });
  const sidesAt = new Map<number, Side[]>();
  for (const { ends, side } of segments) for (const end of ends) sidesAt.set(end, [...(sidesAt.get(end) ?? []), side]);
  const wedged = (a: number, b: number): boolean =>
    sidesAt
      .get(a)
      ?.some((first) =>
        sidesAt
          .get(b)
          ?.some((second) => first !== second && (meetSharply(first, second) || meetSharply(second, first))),
      ) ?? false;
  return sizes(centres).map((size, k) => {
    let [shortest, least] = [0, Infinity];
    for (let edge = 3 * kept[k]; edge < 3 * kept[k] + 3; edge++) {
      const [a, b] = [2 * corners[edge], 2 * corners[nextEdge(edge)]];
      const [dx, dy] = [points[b] - points[a], points[b + 1] - points[a + 1]];
      if (dx * dx + dy * dy < least) [shortest, least] = [edge, dx * dx + dy * dy];
    }
    const square = circles[3 * kept[k] + 2];
    const thinness = square / (THINNEST * THINNEST * least);
    const largeness = square / (LARGEST * LARGEST * size * size);
    const mendable =
      thinness > 1 && (segment[shortest] >= 0 || !wedged(corners[shortest], corners[nextEdge(shortest)]));
    return mendable ? Math.max(thinness, largeness) : largeness;
  });
}

/**
 * Adds a point at the circumcentre of each bad triangle, or halves the segment that it would come too near. Of points that would
 * change the same triangle, only the largest triangle's is added. Says whether there were any.
 */
export function refine(layout: Layout, triangulation: Triangulation, sizes: Sizes): boolean {
  const { points } = layout;
  const { corners, opposite, segment, kept } = triangulation;
  if (kept.length > MOST_TRIANGLES) throw tooMany();
  const circles = circumcircles(points, corners);
  const badness = rate(layout, triangulation, circles, sizes);
  // No triangle counts for more than a thousand, in case its centre lies in a small patch of fine cells.
  const foreseen = badness.reduce((total, rating) => total + Math.min(rating, 1000), 0);
  if (foreseen > 2 * MOST_TRIANGLES) throw tooMany();
  const bad = indicesWhere(kept.length, (k) => badness[k] > 1)
    .map((k) => 3 * kept[k])
    .sort((a, b) => circles[b + 2] - circles[a + 2] || a - b);
  const claimed = new Uint8Array(corners.length);
  const halved = new Set<number>();
  const visitor = new Int32Array(corners.length).fill(-1);
  for (const first of bad) {
    const [x, y] = [circles[first], circles[first + 1]];
    const cavity = [first];
    let [free, encroached] = [!claimed[first], -1];
    visitor[first] = first;
    for (let k = 0; free && k < cavity.length; k++) {
      for (let edge = cavity[k]; edge < cavity[k] + 3; edge++) {
        if (segment[edge] >= 0) {
          const [a, b] = [2 * corners[edge], 2 * corners[nextEdge(edge)]];
          const [ax, ay, bx, by] = [points[a] - x, points[a + 1] - y, points[b] - x, points[b + 1] - y];
          // Beyond the segment, or so near that it fills more than 120° of the view.
          if (Math.min(ax * by - ay * bx, 0) >= Math.sqrt(3) * Math.min(ax * bx + ay * by, 0))
            encroached = segment[edge];
          continue;
        }
        const other = opposite[edge] - (opposite[edge] % 3);
        const [dx, dy] = [circles[other] - x, circles[other + 1] - y];
        if (visitor[other] === first || dx * dx + dy * dy > (1 + 1e-9) * circles[other + 2]) continue;
        visitor[other] = first;
        cavity.push(other);
        if (claimed[other]) free = false;
      }
    }
    if (!free) continue;
    for (const triangle of cavity) claimed[triangle] = 1;
    if (encroached < 0) points.push(x, y);
    else halved.add(encroached);
  }
  for (const index of halved) split(layout, index);
  return bad.length > 0;
}
