import { polyline, type Graphic } from "./drawing.ts";
import type { Frame } from "./mark.ts";
import type { PolygonSheet, Sheet } from "./sheet.ts";

const knownLoops = new WeakMap<PolygonSheet, number[][]>();

/** The edges that belong to one polygon alone, joined into runs of vertices. */
function loopsOf({ corners: { starts, items }, cells, vertices }: PolygonSheet): number[][] {
  const single = new Map<number, [number, number]>();
  for (let p = 0; p < cells.length; p++)
    for (let k = starts[p]; k < starts[p + 1]; k++) {
      const [a, b] = [items[k], items[k + 1 < starts[p + 1] ? k + 1 : starts[p]]];
      const edge = Math.min(a, b) * vertices.length + Math.max(a, b);
      if (!single.delete(edge)) single.set(edge, [a, b]);
    }
  const onward = new Map<number, number[]>();
  for (const [a, b] of single.values()) onward.set(a, [...(onward.get(a) ?? []), b]);
  const loops: number[][] = [];
  for (const [start, ends] of onward)
    while (ends.length > 0) {
      const loop = [start];
      for (let next = ends.pop(); next !== undefined; next = onward.get(next)?.pop()) loop.push(next);
      loops.push(loop);
    }
  return loops;
}

/** The outline of a flat mesh that is no plain rectangle, so that a hole is not taken for a dark or empty region. */
export function rimOf(sheet: Sheet, { x, y }: Frame): Graphic[] {
  if (sheet.kind === "grid" || sheet.bounds.length === 3) return [];
  if (!knownLoops.has(sheet)) knownLoops.set(sheet, loopsOf(sheet));
  const runs = knownLoops.get(sheet)!.map((loop) =>
    polyline(
      loop.map((vertex) => x.place(sheet.vertices[2 * vertex])),
      loop.map((vertex) => y.place(sheet.vertices[2 * vertex + 1])),
    ),
  );
  return [{ kind: "path", d: runs.join(""), stroke: "rule", width: 1 }];
}
