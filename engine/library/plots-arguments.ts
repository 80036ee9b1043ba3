import type { Value } from "../lisp/values.ts";
import type { Limits } from "../plot/colours.ts";
import { paletteNames } from "../plot/palette-names.ts";
import type { Camera } from "../plot/camera.ts";
import { PanelPlan, PanelSet, type PlotItem } from "../plot/plot.ts";
import type { Slice } from "../plot/slice.ts";
import { Layer } from "../plot/subject.ts";
import { optional } from "./entry.ts";
import * as types from "./types.ts";

/** A type for a vector of two elements, which `make` turns into one value or refuses. */
function pair<T>(name: string, make: (first: Value, second: Value) => T | undefined): types.Type<T> {
  return {
    name,
    convert(value) {
      const items = types.sequence.convert(value);
      return items?.length === 2 ? make(items[0], items[1]) : undefined;
    },
  };
}

const limits = pair<Limits>("a range such as [0 1], with #f for an end that is left to the data", (...ends) => {
  const [low, high] = ends.map((end) => types.number.convert(end));
  const fits = ends.every((end) => end === false || types.number.convert(end) !== undefined);
  return fits && (low === undefined || low !== high) ? [low, high] : undefined;
});

const slice = pair<Slice>("an axis and a position, such as [:z 0.5]", (first, second) => {
  const [axis, position] = [types.choice("x", "y", "z").convert(first), types.number.convert(second)];
  return axis && position !== undefined ? { axis: "xyz".indexOf(axis), position } : undefined;
});

const camera = pair<Camera>("two angles in degrees, such as [35 25]", (first, second) => {
  const [azimuth, elevation] = [types.number.convert(first), types.between(-90, 90).convert(second)];
  return azimuth !== undefined && elevation !== undefined ? { azimuth, elevation } : undefined;
});

/** What one panel can hold. */
export const layerOrExpression: types.Type<PanelPlan["items"][number]> = types.either(
  types.instanceOf(Layer, "a layer"),
  types.expression,
);

/** What a figure can hold. */
export const plotItem: types.Type<PlotItem> = types.either(
  types.satisfying<PanelPlan | PanelSet>("a panel", (value) => value instanceof PanelPlan || value instanceof PanelSet),
  layerOrExpression,
);

export const label = optional(types.string, "Its name in the legend or on the colour bar.");

export const colourKeywords = {
  label,
  colours: optional(
    types.choice(...paletteNames),
    "The colour map. Viridis unless given. `:rainbow` closes on itself, for angles.",
  ),
  range: optional(limits, "The values at the two ends of the colour bar, in the unit that it shows."),
  log: optional(types.boolean, "Whether colours go by the logarithm."),
};

export const colourMapKeywords = {
  ...colourKeywords,
  smooth: optional(types.boolean, "Whether colours blend between cell centres. #f shows each cell flat."),
  brightness: optional(types.expression, "A second scalar that darkens each cell: black at 0, its full colour at 1."),
};

export const chartKeywords = {
  title: optional(types.string, "A heading."),
  xLabel: optional(types.string, "The name of the horizontal axis."),
  yLabel: optional(types.string, "The name of the vertical axis."),
  xRange: optional(limits, "The ends of the horizontal axis."),
  yRange: optional(limits, "The ends of the vertical axis."),
  logX: optional(types.boolean, "Whether the horizontal axis is logarithmic."),
  logY: optional(types.boolean, "Whether the vertical axis is logarithmic."),
  aspect: optional(types.between(0.1, 20), "Width over height. A mesh is drawn to scale unless this is given."),
};

export const panelKeywords = {
  ...chartKeywords,
  ...colourMapKeywords,
  slice: optional(slice, "Cuts a solid across an axis."),
  camera: optional(camera, "Where a solid is seen from: round the z axis, and above the x–y plane."),
};

export const figureKeywords = {
  caption: optional(types.string, "A sentence to set under the figure."),
  cover: optional(types.boolean, "Whether this figure stands for its page in a gallery."),
};

/** The start of an example that needs a solved problem in 1D. */
export const barExample = `(define bar (structured-mesh :nx 20))
(define phi (prognostic-scalar-field "phi"))
(define balance (equation phi (laplacian phi 1) (source 8)))
(set-boundary-conditions balance bar :default (scalar-dirichlet 0))
(define solved (run (pde-system :mesh bar :equations [balance])))`;

/** The same in 2D. */
export const plateExample = barExample.replace(":nx 20", ":nx 30 :ny 20 :width 1.5").replaceAll("bar", "plate");
