import type { ExpressionLike } from "../../field/expression.ts";
import { colouringOf, type ColourOptions } from "../colours.ts";
import type { Viewport } from "../coverage.ts";
import { arrowhead, polyline, type Ink, type Path } from "../drawing.ts";
import type { MarkData, MarkType } from "../mark.ts";
import { pixelAt, rasterise, viewportOver } from "../raster.ts";
import { createScale, extent, spread } from "../scale.ts";
import { Layer } from "../subject.ts";

/** One line, in the direction of the flow. */
export interface Streamline {
  readonly xs: readonly number[];
  readonly ys: readonly number[];
  /** At each point, the value that colours it. */
  readonly tints?: readonly number[];
  /** At each point, its width in pixels. */
  readonly widths?: readonly number[];
}

export interface Streamlines extends MarkData {
  readonly kind: "streamlines";
  readonly label: string;
  readonly lines: readonly Streamline[];
}

export interface StreamlineOptions extends ColourOptions {
  /** At 1, about 25 lines cross the picture. */
  readonly density?: number;
  readonly colourBy?: ExpressionLike;
  readonly widthBy?: ExpressionLike;
}

/** Evenly spaced lines along a vector. They end at walls and holes. */
export function streamlines(expression: ExpressionLike, options: StreamlineOptions = {}): Layer {
  const { density = 1, colourBy, widthBy } = options;
  return new Layer("streamlines", (subject) => {
    const sheet = subject.flatSheet("Streamlines");
    const viewport = viewportOver(sheet, 90_000);
    const smooth = (values: Float64Array): Float64Array => rasterise(sheet, values, viewport, true);
    const [us, vs] = subject.vector(expression, "Streamlines").map(smooth);
    const tints = colourBy === undefined ? undefined : subject.scalar(colourBy, ":colour-by");
    const sizes = widthBy === undefined ? undefined : subject.scalar(widthBy, ":width-by");
    const toWidth = createScale({ range: spread(sizes && extent([sizes]), false), log: false }, 0.4, 3);
    const [tintRaster, widthRaster] = [tints && smooth(tints), sizes && smooth(sizes.map(toWidth.place))];
    const lines = traceAll(us, vs, viewport, 12 / density).map(({ xs, ys }) => {
      const along = (raster: Float64Array): number[] => xs.map((x, i) => raster[pixelAt(viewport, x, ys[i])]);
      return { xs, ys, tints: tintRaster && along(tintRaster), widths: widthRaster && along(widthRaster) };
    });
    const colouring = tints && colouringOf(tints, subject.labelOf(colourBy!), options);
    return { kind: "streamlines", label: subject.labelOf(expression), lines, colouring };
  });
}

/** A raster's value between its pixels, at column i and row j. */
function blendAt(raster: Float64Array, width: number, i: number, j: number): number {
  const p = Math.floor(j) * width + Math.floor(i);
  const a = i - Math.floor(i);
  const above = raster[p] + a * (raster[p + 1] - raster[p]);
  const below = raster[p + width] + a * (raster[p + width + 1] - raster[p + width]);
  return above + (j - Math.floor(j)) * (below - above);
}

/** Lines start `gap` pixels from all others, and end within about half that of another. */
function traceAll(us: Float64Array, vs: Float64Array, viewport: Viewport, gap: number): Streamline[] {
  const { x, y, width, height } = viewport;
  const [dx, dy] = [(x[1] - x[0]) / width, (y[1] - y[0]) / height];
  const [nearLine, noSeed] = [new Uint8Array(us.length), new Uint8Array(us.length)];
  const pixel = (i: number, j: number): number => Math.round(j) * width + Math.round(i);
  const heading = (i: number, j: number): number[] | undefined => {
    if (!(i >= 0 && j >= 0 && i < width - 1 && j < height - 1)) return undefined;
    const u = blendAt(us, width, i, j) / dx;
    const v = -blendAt(vs, width, i, j) / dy;
    const speed = Math.sqrt(u * u + v * v);
    return speed > 0 && speed < Infinity ? [u / speed, v / speed] : undefined;
  };
  /** By the midpoint rule, a pixel at a time, until the line leaves the mesh, meets another or itself, or stalls. */
  const follow = (i: number, j: number, sense: number, visits: Map<number, number>): number[][] => {
    const points: number[][] = [];
    for (let here = heading(i, j); here;) {
      const middle = heading(i + (sense * here[0]) / 2, j + (sense * here[1]) / 2);
      if (!middle || middle[0] * here[0] + middle[1] * here[1] < 0.7) break;
      i += sense * middle[0];
      j += sense * middle[1];
      here = heading(i, j);
      if (!here || nearLine[pixel(i, j)]) break;
      const step = sense * points.push([i, j]);
      const patch = pixel(i / 2, j / 2);
      if (Math.abs(step - (visits.get(patch) ?? step)) > 8) break;
      if (!visits.has(patch)) visits.set(patch, step);
    }
    return points;
  };
  const stamp = (mask: Uint8Array, [i, j]: number[], radius: number): void => {
    for (let row = Math.max(0, Math.ceil(j - radius)); row <= Math.min(height - 1, j + radius); row++) {
      const half = Math.sqrt(Math.max(0, radius ** 2 - (row - j) ** 2));
      mask.fill(1, pixel(Math.max(0, i - half), row), pixel(Math.min(width - 1, i + half), row) + 1);
    }
  };
  const seeds: number[][] = [];
  for (let j = gap / 4; j < height - 1; j += gap / 3)
    for (let i = gap / 4; i < width - 1; i += gap / 3) seeds.push([i, j]);
  const remoteness = (seed: number[]): number => (seed[0] - width / 2) ** 2 + (seed[1] - height / 2) ** 2;
  const lines: Streamline[] = [];
  for (const [i, j] of seeds.sort((a, b) => remoteness(a) - remoteness(b))) {
    if (noSeed[pixel(i, j)] || !heading(i, j)) continue;
    const visits = new Map([[pixel(i / 2, j / 2), 0]]);
    const ahead = follow(i, j, 1, visits);
    const points = [...follow(i, j, -1, visits).reverse(), [i, j], ...ahead];
    if (points.length < 1.5 * gap) continue;
    for (let k = 0; k < points.length; k += Math.ceil(gap / 3)) {
      stamp(nearLine, points[k], 0.42 * gap);
      stamp(noSeed, points[k], 0.85 * gap);
    }
    lines.push({ xs: points.map(([a]) => x[0] + (a + 0.5) * dx), ys: points.map(([, b]) => y[1] - (b + 0.5) * dy) });
  }
  return lines;
}

export const streamlinesType: MarkType<Streamlines> = {
  spatial: true,
  draw({ lines }, { x, y }, { overlay, colours }) {
    const paths = new Map<string, Path>();
    const shades = colours && createScale(colours, 0, 24);
    for (const line of lines) {
      const [xs, ys] = [line.xs.map(x.place), line.ys.map(y.place)];
      const add = (index: number, d: string): void => {
        const tint = line.tints && shades!.valueAt(Math.round(shades!.place(line.tints[index])));
        const stroke: Ink = tint === undefined ? (overlay ?? "series-0") : colours!.ink(tint);
        const width = line.widths ? Math.round(line.widths[index] * 4) / 4 : line.tints ? 1.4 : 1;
        const key = stroke + width;
        paths.set(key, { kind: "path", stroke, width, opacity: overlay ? 0.75 : 1, d: (paths.get(key)?.d ?? "") + d });
      };
      const piece = line.tints || line.widths ? 6 : xs.length;
      for (let k = 0; k + 1 < xs.length; k += piece)
        add(k, polyline(xs.slice(k, k + piece + 1), ys.slice(k, k + piece + 1)));
      const m = xs.length >> 1;
      add(m, arrowhead(xs[m], ys[m], xs[m] - xs[m - 1], ys[m] - ys[m - 1], 5));
    }
    return [...paths.values()];
  },
  describe: ({ label }) => `streamlines of ${label}`,
  table: ({ lines }, axes) => [
    { name: "streamline", values: lines.flatMap(({ xs }, index) => xs.map(() => index)) },
    { name: axes[0], values: lines.flatMap(({ xs }) => xs) },
    { name: axes[1], values: lines.flatMap(({ ys }) => ys) },
  ],
};
