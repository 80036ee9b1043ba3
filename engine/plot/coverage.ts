import { projection, type Camera } from "./camera.ts";
import type { Range } from "./scale.ts";
import type { PolygonSheet } from "./sheet.ts";

/** A rectangle of the picture's plane, cut into pixels. The top row comes first. */
export interface Viewport {
  readonly x: Range;
  readonly y: Range;
  readonly width: number;
  readonly height: number;
  readonly camera?: Camera;
}

/**
 * What each pixel sees of a sheet. A polygon is a fan of triangles about its centre, so a pixel lies between the centre
 * and two vertices.
 */
export interface Coverage {
  /** For each pixel, or -1 where there is none. */
  readonly polygon: Int32Array;
  /** Two for each pixel. */
  readonly vertices: Int32Array;
  /** The shares of those two vertices. The centre has the rest. */
  readonly shares: Float32Array;
  /** In space, how brightly each polygon is lit, up to 1. */
  readonly light?: Float32Array;
  /** In space, how near to the viewer each pixel's point is. */
  readonly nearness: Float32Array;
}

const recent = new WeakMap<PolygonSheet, Map<string, Coverage>>();

/** The last few are remembered, since a running simulation shows one sheet in every frame. */
export function coverageOf(sheet: PolygonSheet, viewport: Viewport): Coverage {
  const known = recent.get(sheet) ?? new Map<string, Coverage>();
  const key = JSON.stringify(viewport);
  const coverage = known.get(key) ?? cover(sheet, viewport);
  known.delete(key);
  recent.set(sheet, known.set(key, coverage));
  if (known.size > 4) known.delete(known.keys().next().value!);
  return coverage;
}

/** Each vertex's column, row and nearness. */
function onScreen(sheet: PolygonSheet, { x, y, width, height, camera }: Viewport): Float64Array {
  const { vertices, bounds } = sheet;
  const project = camera && projection(camera, sheet);
  const count = vertices.length / bounds.length;
  const points = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    const [across, up, near] = project
      ? project(vertices[3 * i], vertices[3 * i + 1], vertices[3 * i + 2])
      : [vertices[2 * i], vertices[2 * i + 1], 0];
    points[3 * i] = ((across - x[0]) / (x[1] - x[0])) * width - 0.5;
    points[3 * i + 1] = ((y[1] - up) / (y[1] - y[0])) * height - 0.5;
    points[3 * i + 2] = near;
  }
  return points;
}

function cover(sheet: PolygonSheet, viewport: Viewport): Coverage {
  const { width, height } = viewport;
  const { starts, items } = sheet.corners;
  const points = onScreen(sheet, viewport);
  const polygon = new Int32Array(width * height).fill(-1);
  const vertices = new Int32Array(2 * width * height);
  const shares = new Float32Array(2 * width * height);
  const nearness = new Float32Array(width * height).fill(-Infinity);
  const light = viewport.camera && new Float32Array(sheet.cells.length);
  const depthInPixels = width / (viewport.x[1] - viewport.x[0]);
  for (let p = 0; p < sheet.cells.length; p++) {
    const [start, end] = [starts[p], starts[p + 1]];
    let [cx, cy, cz] = [0, 0, 0];
    for (let k = start; k < end; k++) {
      cx += points[3 * items[k]] / (end - start);
      cy += points[3 * items[k] + 1] / (end - start);
      cz += points[3 * items[k] + 2] / (end - start);
    }
    for (let k = start; k < end; k++) {
      const [a, b] = [items[k], items[k + 1 < end ? k + 1 : start]];
      const [ax, ay, az] = [points[3 * a] - cx, points[3 * a + 1] - cy, points[3 * a + 2] - cz];
      const [bx, by, bz] = [points[3 * b] - cx, points[3 * b + 1] - cy, points[3 * b + 2] - cz];
      const area = ax * by - ay * bx;
      if (area === 0) continue;
      if (light) light[p] = lit((ay * bz - az * by) * depthInPixels, (az * bx - ax * bz) * depthInPixels, area);
      const firstColumn = Math.max(0, Math.ceil(cx + Math.min(0, ax, bx) - 1e-6));
      const lastColumn = Math.min(width - 1, cx + Math.max(0, ax, bx) + 1e-6);
      const lastRow = Math.min(height - 1, cy + Math.max(0, ay, by) + 1e-6);
      for (let row = Math.max(0, Math.ceil(cy + Math.min(0, ay, by) - 1e-6)); row <= lastRow; row++)
        for (let column = firstColumn; column <= lastColumn; column++) {
          const u = ((column - cx) * by - (row - cy) * bx) / area;
          const v = ((row - cy) * ax - (column - cx) * ay) / area;
          if (u < -1e-7 || v < -1e-7 || u + v > 1 + 1e-7) continue;
          const pixel = row * width + column;
          const near = cz + u * az + v * bz;
          if (near <= nearness[pixel]) continue;
          nearness[pixel] = near;
          polygon[pixel] = p;
          vertices[2 * pixel] = a;
          vertices[2 * pixel + 1] = b;
          shares[2 * pixel] = u;
          shares[2 * pixel + 1] = v;
        }
    }
  }
  return { polygon, vertices, shares, light, nearness };
}

/** The brightness of a face with this normal, under a lamp above the viewer's left shoulder. */
function lit(right: number, down: number, near: number): number {
  const facing = (Math.sign(near) * (-0.35 * right - 0.55 * down + 0.76 * near)) / Math.hypot(right, down, near);
  return Math.min(1, 0.62 + 0.44 * Math.max(0, facing));
}
