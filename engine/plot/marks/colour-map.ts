import type { ExpressionLike } from "../../field/expression.ts";
import { colouringOf, shadeCount, type Colouring, type ColourOptions, type ColourScale } from "../colours.ts";
import { coverageOf } from "../coverage.ts";
import { omissionOf, type MarkData, type MarkType } from "../mark.ts";
import { rasterise } from "../raster.ts";
import { drawable, showNumber } from "../scale.ts";
import { piecesOf, type Sheet } from "../sheet.ts";
import { labelOf, Layer } from "../subject.ts";

export interface ColourMap extends MarkData {
  readonly kind: "colour-map";
  readonly sheet: Sheet;
  /** One for each cell of the mesh. */
  readonly values: Float64Array;
  readonly smooth: boolean;
  readonly colouring: Colouring;
}

export interface ColourMapOptions extends ColourOptions {
  /** Whether values blend between cell centres. They do by default. */
  readonly smooth?: boolean;
}

/** A scalar as colours: on a flat mesh, a slice, a surface or the skin of a solid. */
export function colourMap(expression: ExpressionLike, options: ColourMapOptions = {}): Layer {
  return new Layer("colour-map", (subject) => {
    const values = subject.scalar(expression, "A colour map");
    const colouring = colouringOf(values, labelOf(expression), options);
    const lost = values.reduce((count, value) => count + +!drawable(value, colouring.log), 0);
    const omission = omissionOf(colouring.label, lost, colouring.log);
    const { smooth = true } = options;
    return { kind: "colour-map", sheet: subject.sheet("A colour map"), values, smooth, colouring, omission };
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
  draw({ sheet, values, smooth }, { box, viewport }, pen) {
    const pixels = paint(rasterise(sheet, values, viewport, smooth), pen.colours!);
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
