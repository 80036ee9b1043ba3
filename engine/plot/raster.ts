import { bisectRight } from "d3-array";
import { coverageOf, type Viewport } from "./coverage.ts";
import type { Range } from "./scale.ts";
import { piecesOf, type GridSheet, type PolygonSheet, type Sheet } from "./sheet.ts";

/**
 * A value for each pixel from a value for each cell, and NaN off the mesh. If smooth, values vary linearly between
 * cell centres, and never leave the range of the cells round them.
 */
export function rasterise(sheet: Sheet, values: ArrayLike<number>, viewport: Viewport, smooth: boolean): Float64Array {
  const raster = new Float64Array(viewport.width * viewport.height);
  if (sheet.kind === "grid") fillFromGrid(raster, sheet, values, viewport, smooth);
  else fillFromPolygons(raster, sheet, values, viewport, smooth);
  return raster;
}

/** A viewport over the whole of a flat sheet with about this many square pixels. */
export function viewportOver({ bounds: [x, y] }: Sheet, pixels: number): Viewport {
  const aspect = Math.min(20, Math.max(1 / 20, (x[1] - x[0]) / (y[1] - y[0])));
  const count = (ratio: number): number => Math.max(1, Math.round(Math.sqrt(pixels * ratio)));
  return { x, y, width: count(aspect), height: count(1 / aspect) };
}

/** The cell that shows at a point of the picture's plane, or -1. */
export function cellAt(sheet: Sheet, viewport: Viewport, x: number, y: number): number {
  if (sheet.kind === "grid") {
    const [i, j] = [pieceAt(sheet.lines[0], x), pieceAt(sheet.lines[1], y)];
    return i < 0 || j < 0 ? -1 : sheet.first + i * sheet.strides[0] + j * sheet.strides[1];
  }
  const pixel = pixelAt(viewport, x, y);
  const polygon = pixel < 0 ? -1 : coverageOf(sheet, viewport).polygon[pixel];
  return polygon < 0 ? -1 : sheet.cells[polygon];
}

/** The number of the pixel that holds a point, or -1. */
export function pixelAt(viewport: Viewport, x: number, y: number): number {
  const { width, height } = viewport;
  const column = Math.floor(((x - viewport.x[0]) / (viewport.x[1] - viewport.x[0])) * width);
  const row = Math.floor(((viewport.y[1] - y) / (viewport.y[1] - viewport.y[0])) * height);
  return column >= 0 && column < width && row >= 0 && row < height ? row * width + column : -1;
}

function pieceAt(lines: Float64Array, position: number): number {
  if (!(position >= lines[0] && position <= lines[lines.length - 1])) return -1;
  return Math.min(bisectRight(lines, position), lines.length - 1) - 1;
}

/** For each pixel along one axis: the two pieces that it lies between, and the share of the second. */
function blend(lines: Float64Array, [from, to]: Range, count: number, smooth: boolean) {
  const [near, far, share] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
  const centre = (piece: number): number => (lines[piece] + lines[piece + 1]) / 2;
  for (let i = 0; i < count; i++) {
    const position = from + ((i + 0.5) / count) * (to - from);
    const piece = pieceAt(lines, position);
    const other = piece + (position < centre(piece) ? -1 : 1);
    near[i] = far[i] = Math.max(0, piece);
    if (piece < 0) share[i] = NaN;
    else if (smooth && other >= 0 && other < lines.length - 1) {
      far[i] = other;
      share[i] = (position - centre(piece)) / (centre(other) - centre(piece));
    }
  }
  return { near, far, share };
}

function fillFromGrid(
  raster: Float64Array,
  { lines, first, strides }: GridSheet,
  values: ArrayLike<number>,
  { x, y, width, height }: Viewport,
  smooth: boolean,
): void {
  const { near, far, share } = blend(lines[0], x, width, smooth);
  const rows = blend(lines[1], [y[1], y[0]], height, smooth);
  const line = new Float64Array(lines[0].length - 1);
  for (let row = 0; row < height; row++) {
    const [nearRow, farRow] = [first + rows.near[row] * strides[1], first + rows.far[row] * strides[1]];
    for (let i = 0; i < line.length; i++) {
      const value = values[nearRow + i * strides[0]];
      line[i] = value + rows.share[row] * (values[farRow + i * strides[0]] - value);
    }
    for (let column = 0, pixel = row * width; column < width; column++, pixel++)
      raster[pixel] = line[near[column]] + share[column] * (line[far[column]] - line[near[column]]);
  }
}

function fillFromPolygons(
  raster: Float64Array,
  sheet: PolygonSheet,
  values: ArrayLike<number>,
  viewport: Viewport,
  smooth: boolean,
): void {
  const { polygon, vertices, shares } = coverageOf(sheet, viewport);
  const atVertex = smooth ? vertexValues(sheet, values) : undefined;
  for (let pixel = 0; pixel < raster.length; pixel++) {
    const centre = polygon[pixel] < 0 ? NaN : values[sheet.cells[polygon[pixel]]];
    raster[pixel] = atVertex
      ? centre +
        shares[2 * pixel] * (atVertex[vertices[2 * pixel]] - centre) +
        shares[2 * pixel + 1] * (atVertex[vertices[2 * pixel + 1]] - centre)
      : centre;
  }
}

const knownWeights = new WeakMap<PolygonSheet, Float32Array>();

/** A weighted mean of the finite values round each vertex. */
function vertexValues(sheet: PolygonSheet, values: ArrayLike<number>): Float64Array {
  if (!knownWeights.has(sheet)) knownWeights.set(sheet, cornerWeights(sheet));
  const weights = knownWeights.get(sheet)!;
  const { starts, items } = sheet.corners;
  const sums = new Float64Array(sheet.vertices.length / sheet.bounds.length);
  const totals = new Float64Array(sums.length);
  for (let p = 0; p < sheet.cells.length; p++) {
    const value = values[sheet.cells[p]];
    if (!Number.isFinite(value)) continue;
    for (let k = starts[p]; k < starts[p + 1]; k++) {
      sums[items[k]] += weights[k] * value;
      totals[items[k]] += weights[k];
    }
  }
  for (let vertex = 0; vertex < sums.length; vertex++) sums[vertex] /= totals[vertex];
  return sums;
}

/**
 * Each polygon's weight at each of its corners: 1 + λ·d, for the offset d of its centre, with λ such that Σ w d = 0.
 * A linear field is then exact, so straight contours stay straight. Weights are kept positive.
 */
function cornerWeights(sheet: PolygonSheet): Float32Array {
  const { vertices, cells, bounds } = sheet;
  const { starts, items } = sheet.corners;
  const weights = new Float32Array(items.length).fill(1);
  if (bounds.length === 3) return weights;
  const offsets = new Float64Array(2 * items.length);
  const [sx, sy, xx, xy, yy] = Array.from({ length: 5 }, () => new Float64Array(vertices.length / 2));
  const [x, y] = piecesOf(sheet).centres;
  for (let p = 0; p < cells.length; p++) {
    items.subarray(starts[p], starts[p + 1]).forEach((v, k) => {
      const dx = (offsets[2 * (starts[p] + k)] = x[p] - vertices[2 * v]);
      const dy = (offsets[2 * (starts[p] + k) + 1] = y[p] - vertices[2 * v + 1]);
      sx[v] += dx;
      sy[v] += dy;
      xx[v] += dx * dx;
      xy[v] += dx * dy;
      yy[v] += dy * dy;
    });
  }
  items.forEach((v, k) => {
    const determinant = xx[v] * yy[v] - xy[v] * xy[v];
    if (!(determinant > 1e-6 * xx[v] * yy[v])) return;
    const lean =
      (xy[v] * sy[v] - yy[v] * sx[v]) * offsets[2 * k] + (xy[v] * sx[v] - xx[v] * sy[v]) * offsets[2 * k + 1];
    weights[k] = Math.max(0.01, 1 + lean / determinant);
  });
  return weights;
}
