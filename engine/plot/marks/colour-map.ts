import type { ExpressionLike } from "../../field/expression.ts";
import { colouringOf, shadeCount, type Colouring, type ColourOptions, type ColourScale } from "../colours.ts";
import { coverageOf, type Viewport } from "../coverage.ts";
import { omissionOf, type MarkData, type MarkType } from "../mark.ts";
import { rasterise } from "../raster.ts";
import { createScale, drawable, showNumber } from "../scale.ts";
import { piecesOf, type Sheet } from "../sheet.ts";
import { Layer } from "../subject.ts";

export interface ColourMap extends MarkData {
  readonly kind: "colour-map";
  readonly sheet: Sheet;
  /** One for each cell of the mesh. */
  readonly values: Float64Array;
  /** What it shows, whatever its label. */
  readonly quantity: string;
  /** For each cell, from 0 for black to 1 for its full colour. */
  readonly brightness?: Float64Array;
  readonly smooth: boolean;
  readonly colouring: Colouring;
}

export interface ColourMapOptions extends ColourOptions {
  /** Whether values blend between cell centres. They do by default. */
  readonly smooth?: boolean;
  /** A second scalar, which darkens each cell: black at 0, and its full colour at 1. */
  readonly brightness?: ExpressionLike;
}

/** A scalar as colours: on a flat mesh, a slice, a surface or the skin of a solid. */
export function colourMap(expression: ExpressionLike, options: ColourMapOptions = {}): Layer {
  return new Layer("colour-map", (subject) => {
    const values = subject.scalar(expression, "A colour map");
    const quantity = subject.labelOf(expression);
    const colouring = colouringOf(values, quantity, options);
    const brightness = options.brightness === undefined ? undefined : subject.scalar(options.brightness, ":brightness");
    let lost = 0;
    for (let cell = 0; cell < values.length; cell++)
      if (!drawable(values[cell], colouring.log) || (brightness && !Number.isFinite(brightness[cell]))) lost++;
    const omission = omissionOf(colouring.label, lost, colouring.log);
    const { smooth = true } = options;
    const sheet = subject.sheet("A colour map");
    return { kind: "colour-map", sheet, quantity, values, brightness, smooth, colouring, omission };
  });
}

/** RGBA pixels for values, transparent where there is nothing to draw. */
export function paint(raster: Float64Array, { range, log, shades }: ColourScale): Uint8ClampedArray<ArrayBuffer> {
  const words = new Uint32Array(raster.length);
  const [low, high] = log ? range.map(Math.log) : range;
  const slope = shadeCount / (high - low);
  for (let i = 0; i < raster.length; i++) {
    const value = log ? Math.log(raster[i]) : raster[i];
    if (value - value !== 0) continue;
    const shade = (value - low) * slope;
    words[i] = shades[shade <= 0 ? 0 : shade >= shadeCount ? shadeCount - 1 : shade | 0];
  }
  return new Uint8ClampedArray(words.buffer);
}

/**
 * Colours the cells first, and then blends those colours. Blending angles would pass through hues that neither cell
 * has, and put a fringe on every grain boundary.
 */
function paintByCell(mark: ColourMap, viewport: Viewport, colours: ColourScale): Uint8ClampedArray<ArrayBuffer> {
  const { sheet, values, brightness, smooth } = mark;
  const { place } = createScale(colours, 0, 1);
  const fractions = values.map(colours.cyclic ? (value) => ((place(value) % 1) + 1) % 1 : place);
  const own = paint(fractions, { ...colours, range: [0, 1], log: false });
  const pixels = new Uint8ClampedArray(4 * viewport.width * viewport.height);
  const channel = new Float64Array(values.length);
  for (let c = 0; c < 3; c++) {
    for (let cell = 0; cell < values.length; cell++)
      channel[cell] = own[4 * cell + 3] ? own[4 * cell + c] * Math.min(1, Math.max(0, brightness?.[cell] ?? 1)) : NaN;
    const raster = rasterise(sheet, channel, viewport, smooth);
    for (let i = 0; i < raster.length; i++) pixels[4 * i + c] = raster[i];
    if (c === 0) for (let i = 0; i < raster.length; i++) pixels[4 * i + 3] = raster[i] >= -1 ? 255 : 0;
  }
  return pixels;
}

/** Darkens each pixel by how its polygon is lit. */
export function shade(pixels: Uint8ClampedArray, polygon: Int32Array, light: Float32Array): void {
  for (let i = 0; i < polygon.length; i++) {
    if (polygon[i] < 0) continue;
    for (let channel = 0; channel < 3; channel++) pixels[4 * i + channel] *= light[polygon[i]];
  }
}

export function describeColouring({ label, extent }: Colouring): string {
  return extent ? `${label}, from ${showNumber(extent[0])} to ${showNumber(extent[1])}` : label;
}

export const colourMapType: MarkType<ColourMap> = {
  spatial: true,
  draw(mark, { box, viewport }, { colours }) {
    const { sheet, values, brightness, smooth } = mark;
    const pixels =
      brightness || colours!.cyclic
        ? paintByCell(mark, viewport, colours!)
        : paint(rasterise(sheet, values, viewport, smooth), colours!);
    const coverage = sheet.kind === "polygons" ? coverageOf(sheet, viewport) : undefined;
    if (coverage?.light) shade(pixels, coverage.polygon, coverage.light);
    return [{ kind: "bitmap", box, width: viewport.width, height: viewport.height, pixels }];
  },
  describe: ({ colouring }) => `a colour map of ${describeColouring(colouring)}`,
  table({ sheet, values, colouring }, axes) {
    const { centres, cells } = piecesOf(sheet);
    return [
      ...centres.map((along, axis) => ({ name: axes[axis], values: along })),
      { name: colouring.label, values: Float64Array.from(cells, (cell) => values[cell]) },
    ];
  },
  read: ({ values, colouring }, { cell }) =>
    cell === undefined ? undefined : { label: colouring.label, value: values[cell] },
};
