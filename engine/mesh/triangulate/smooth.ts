import { invertLists } from "../lists.ts";
import type { Layout } from "./boundary.ts";
import { nextEdge, type Triangulation } from "./constrained.ts";

/** Moves each vertex that is on no outline towards the middle of its neighbours, wherever that mends its worst triangle. */
export function smooth({ points, segments }: Layout, { corners, kept }: Triangulation): void {
  const own = new Int32Array(3 * kept.length).map((_, k) => corners[3 * kept[Math.floor(k / 3)] + (k % 3)]);
  const { starts, items } = invertLists(
    { starts: new Int32Array(own.length + 1).map((_, k) => k), items: own },
    points.length / 2,
  );
  const fixed = new Set(segments.flatMap(({ ends }) => ends));

  /** The least ratio of area to squared edges among a vertex's triangles, were it at (x, y). */
  const worst = (vertex: number, x: number, y: number): number => {
    let least = Infinity;
    for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
      const a = 2 * own[nextEdge(items[k])];
      const b = 2 * own[nextEdge(nextEdge(items[k]))];
      const [ax, ay, bx, by] = [points[a] - x, points[a + 1] - y, points[b] - x, points[b + 1] - y];
      least = Math.min(least, (ay * bx - ax * by) / (ax * ax + ay * ay + bx * bx + by * by - ax * bx - ay * by));
    }
    return least;
  };
  for (let vertex = 0; vertex < points.length / 2; vertex++) {
    const count = starts[vertex + 1] - starts[vertex];
    if (count === 0 || fixed.has(vertex)) continue;
    const [x, y] = [points[2 * vertex], points[2 * vertex + 1]];
    let [dx, dy] = [0, 0];
    for (let k = starts[vertex]; k < starts[vertex + 1]; k++) {
      dx += (points[2 * own[nextEdge(items[k])]] - x) / count;
      dy += (points[2 * own[nextEdge(items[k])] + 1] - y) / count;
    }
    const before = worst(vertex, x, y);
    const share = [1, 0.5].find((step) => worst(vertex, x + step * dx, y + step * dy) > before) ?? 0;
    points[2 * vertex] += share * dx;
    points[2 * vertex + 1] += share * dy;
  }
}
