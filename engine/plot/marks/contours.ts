import { ticks } from "d3-array";
import type { ExpressionLike } from "../../field/expression.ts";
import { colouringOf, type Colouring, type ColourOptions } from "../colours.ts";
import type { Viewport } from "../coverage.ts";
import { polyline } from "../drawing.ts";
import type { MarkData, MarkType } from "../mark.ts";
import { rasterise, viewportOver } from "../raster.ts";
import { showNumber, spread } from "../scale.ts";
import { Layer } from "../subject.ts";

/** All the lines of one level, with NaN between one line and the next. */
export interface Contour {
  readonly level: number;
  readonly xs: readonly number[];
  readonly ys: readonly number[];
}

export interface Contours extends MarkData {
  readonly kind: "contours";
  readonly lines: readonly Contour[];
  /** What it shows, whatever its label. */
  readonly quantity: string;
  readonly values: Float64Array;
  readonly colouring: Colouring;
}

export interface ContourOptions extends ColourOptions {
  /** The levels, or about how many round ones to choose. */
  readonly levels?: number | readonly number[];
}

/** Lines along which a scalar is constant. */
export function contours(expression: ExpressionLike, options: ContourOptions = {}): Layer {
  return new Layer("contours", (subject) => {
    const values = subject.scalar(expression, "A set of contours");
    const sheet = subject.flatSheet("Contours");
    const colouring = colouringOf(values, subject.labelOf(expression), options);
    const viewport = viewportOver(sheet, 90_000);
    const raster = rasterise(sheet, values, viewport, true);
    const { levels = 10 } = options;
    const chosen = typeof levels === "number" ? roundLevels(colouring, levels) : levels;
    const crossed = crossedSquares(raster, viewport, chosen);
    const lines = chosen.map((level) => trace(raster, viewport, level, crossed));
    return { kind: "contours", quantity: subject.labelOf(expression), values, colouring, lines };
  });
}

function roundLevels({ extent, log }: Colouring, count: number): number[] {
  if (!extent || spread(extent, log) !== extent) return [];
  const [low, high] = extent;
  const levels = log ? ticks(Math.log10(low), Math.log10(high), count).map((l) => 10 ** l) : ticks(low, high, count);
  return levels.filter((level) => level > low && level < high);
}

/** The squares of four pixels that any level passes through, each by its top left pixel. They are few. */
function crossedSquares(raster: Float64Array, { width, height }: Viewport, levels: readonly number[]): number[] {
  const rising = Float64Array.from(levels).sort();
  const bands = new Int32Array(raster.length);
  for (let p = 0, band = 0; p < raster.length; p++) {
    while (band < rising.length && raster[p] > rising[band]) band++;
    while (band > 0 && raster[p] <= rising[band - 1]) band--;
    bands[p] = band;
  }
  const crossed: number[] = [];
  for (let row = 0; row + 1 < height; row++)
    for (let p = row * width, end = p + width - 1; p < end; p++) {
      if (bands[p] === bands[p + 1] && bands[p] === bands[p + width] && bands[p] === bands[p + width + 1]) continue;
      if (Number.isFinite(raster[p] + raster[p + 1] + raster[p + width] + raster[p + width + 1])) crossed.push(p);
    }
  return crossed;
}

const isSet = (corners: number, corner: number): boolean => (corners & (1 << (corner % 4))) !== 0;

/** Marching squares. The link from pixel p to its right is numbered 2p, and the one below it 2p + 1. */
function trace(raster: Float64Array, { x, y, width, height }: Viewport, level: number, crossed: number[]): Contour {
  // A line enters a square where the values rise clockwise, so each link leads to one other at most.
  const next = new Map<number, number>();
  for (const p of crossed) {
    // A bit for each corner that is above the level, clockwise from the top left.
    const top = +(raster[p] > level) | (+(raster[p + 1] > level) << 1);
    const above = top | (+(raster[p + width + 1] > level) << 2) | (+(raster[p + width] > level) << 3);
    if (above === 0 || above === 15) continue;
    const links = [2 * p, 2 * (p + 1) + 1, 2 * (p + width), 2 * p + 1];
    for (let side = 0; side < 4; side++) {
      if (isSet(above, side) || !isSet(above, side + 1)) continue;
      let exit = side + 1;
      while (isSet(above, exit + 1)) exit++;
      next.set(links[side], links[exit % 4]);
    }
  }
  const [xs, ys]: number[][] = [[], []];
  const entered = new Set(next.values());
  // Open lines are followed from their starts. Whatever is left is closed.
  for (const start of [...[...next.keys()].filter((link) => !entered.has(link)), ...entered]) {
    if (!next.has(start)) continue;
    for (let link: number | undefined = start; link !== undefined;) {
      const [p, down] = [link >> 1, link & 1];
      const share = (level - raster[p]) / (raster[p + (down ? width : 1)] - raster[p]);
      xs.push(x[0] + (((p % width) + 0.5 + (down ? 0 : share)) / width) * (x[1] - x[0]));
      ys.push(y[1] - ((Math.floor(p / width) + 0.5 + (down ? share : 0)) / height) * (y[1] - y[0]));
      const following = next.get(link);
      next.delete(link);
      link = following;
    }
    xs.push(NaN);
    ys.push(NaN);
  }
  return { level, xs, ys };
}

export const contoursType: MarkType<Contours> = {
  spatial: true,
  draw: ({ lines, quantity }, { x, y }, { overlay, under, colours }) =>
    lines.map(({ level, xs, ys }) => ({
      kind: "path",
      d: polyline(xs.map(x.place), ys.map(y.place)),
      stroke:
        under?.label === quantity
          ? under.colours.inkOver(level)
          : (overlay ?? (lines.length > 1 ? colours!.ink(level) : "text")),
      width: overlay && lines.length > 2 ? 0.8 : 1.6,
      opacity: overlay ? 0.8 : 1,
    })),
  describe: ({ lines, colouring }) =>
    `contours of ${colouring.label} at ${lines.map(({ level }) => showNumber(level)).join(", ") || "no level"}`,
  table: ({ lines, colouring }, axes) => [
    { name: axes[0], values: lines.flatMap(({ xs }) => xs) },
    { name: axes[1], values: lines.flatMap(({ ys }) => ys) },
    { name: colouring.label, values: lines.flatMap(({ xs, level }) => xs.map(() => level)) },
  ],
  read: ({ values, colouring }, { cell }) =>
    cell === undefined ? undefined : { label: colouring.label, value: values[cell] },
};
