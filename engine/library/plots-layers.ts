import type { ExpressionLike } from "../field/expression.ts";
import { EngineError } from "../kernels/errors.ts";
import { arrows } from "../plot/marks/arrows.ts";
import { colourMap } from "../plot/marks/colour-map.ts";
import { contours } from "../plot/marks/contours.ts";
import { curve } from "../plot/marks/curve.ts";
import { markers } from "../plot/marks/markers.ts";
import { meshLines } from "../plot/marks/mesh-lines.ts";
import { particles } from "../plot/marks/particles.ts";
import type { SeriesSource } from "../plot/marks/series.ts";
import { streamlines } from "../plot/marks/streamlines.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { barExample, colourKeywords, colourMapKeywords, label, plateExample } from "./plots-arguments.ts";
import * as types from "./types.ts";

const numbers = types.vectorOf(types.anyNumber, "a vector of numbers");
const point = types.vectorOf(types.number, "a point, such as [0 0.5]");

const seriesArguments = {
  values: required(types.either(numbers, types.expression), "An expression, or the x values."),
  ys: optional(numbers, "The y values, if the x values were given."),
};

const seriesKeywords = {
  label,
  from: optional(point, "With `:to`, reads the expression along a straight line through the mesh."),
  to: optional(point, "The other end of that line."),
};

function sourceOf(values: ExpressionLike, ys?: number[], from?: number[], to?: number[]): SeriesSource {
  const xs = numbers.convert(values);
  if (xs && ys) return { xs, ys };
  if (!xs && !ys) return { expression: values, from, to };
  throw new EngineError("Give either one expression, or two vectors of numbers: the x values and the y values.");
}

const scalar = { scalar: required(types.expression, "A scalar field or expression.") };
const vector = { vector: required(types.expression, "A vector field or expression.") };

export const layers: Group = {
  title: "Layers",
  summary: "What a figure is made of. `plot` and `view` draw them in order, each over the last.",
  entries: [
    procedure({
      name: "curve",
      summary: "A line through listed points, or through an expression's values along a 1D mesh or between two points.",
      positional: seriesArguments,
      keywords: { ...seriesKeywords, dashed: optional(types.boolean, "Whether the line is broken.", false) },
      example: `${barExample}\n(plot solved phi (curve (* 4 x (- 1 x)) :label "exact" :dashed #t))`,
      run: ({ values, ys, from, to, ...options }) => curve(sourceOf(values, ys, from, to), options),
    }),
    procedure({
      name: "markers",
      summary: "A dot at each of some listed points, such as measurements, or at each of an expression's values.",
      positional: seriesArguments,
      keywords: seriesKeywords,
      example: `(plot (markers [1 2 4 8] [1 0.26 0.06 0.016] :label "error") :log-x #t :log-y #t)`,
      run: ({ values, ys, from, to, ...options }) => markers(sourceOf(values, ys, from, to), options),
    }),
    procedure({
      name: "colour-map",
      summary: "A scalar as colours, with a colour bar: on a flat mesh, a slice, a surface or the skin of a solid.",
      positional: scalar,
      keywords: colourMapKeywords,
      example: `${plateExample}\n(plot solved (colour-map phi :colours :magma :range [0 1] :smooth #f))`,
      run: ({ scalar: expression, ...options }) => colourMap(expression, options),
    }),
    procedure({
      name: "contours",
      summary: "Lines along which a scalar is constant, on any flat mesh or slice.",
      positional: scalar,
      keywords: {
        levels: optional(
          types.either(types.between(1, 200), types.vectorOf(types.number, "a vector of levels")),
          "The levels, or about how many round ones to choose.",
          10,
        ),
        ...colourKeywords,
      },
      example: `${plateExample}\n(plot solved phi (contours phi :levels [0.2 0.4 0.6]))`,
      run: ({ scalar: expression, ...options }) => contours(expression, options),
    }),
    procedure({
      name: "arrows",
      summary: "A vector as arrows, in a plane or in space.",
      positional: vector,
      keywords: {
        count: optional(types.between(1, 20_000), "About how many arrows to draw at most.", 400),
        scale: optional(types.positive, "A factor on their lengths. At 1 the longest just reaches the next.", 1),
        log: optional(types.boolean, "Whether length goes by the logarithm of the size, over three decades.", false),
        label,
      },
      example: `${plateExample}\n(plot solved phi (arrows (- (grad phi)) :count 150))`,
      run: ({ vector: expression, ...options }) => arrows(expression, options),
    }),
    procedure({
      name: "streamlines",
      summary: "Evenly spaced lines along a vector, on any flat mesh or slice. They end at walls and holes.",
      positional: vector,
      keywords: {
        density: optional(types.between(0.1, 4), "At 1, about 25 lines cross the picture.", 1),
        colourBy: optional(types.expression, "A scalar that colours the lines."),
        widthBy: optional(types.expression, "A scalar that sets their width."),
        ...colourKeywords,
      },
      example: `${plateExample}\n(plot solved (streamlines [(- 0.5 y) (- x 0.75)] :colour-by phi))`,
      run: ({ vector: expression, ...options }) => streamlines(expression, options),
    }),
    procedure({
      name: "particles",
      summary: "Specks that a vector carries along while a `view` plays. They are for the eye, and change no result.",
      positional: vector,
      keywords: { count: optional(types.between(1, 5000), "How many there are.", 500) },
      example: `${plateExample}\n(plot solved phi (particles [(- 0.5 y) (- x 0.75)]))`,
      run: ({ vector: expression, count }) => particles(expression, { count }),
    }),
    procedure({
      name: "mesh-lines",
      summary: "The edges of the cells.",
      keywords: { boundaries: optional(types.boolean, "Whether each named boundary has a colour and a key.", false) },
      example: `${plateExample}\n(plot solved (colour-map phi :smooth #f) (mesh-lines))`,
      run: meshLines,
    }),
  ],
};
