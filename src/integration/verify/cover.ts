import { segment, type Graphic, type Ink } from "../../../engine/plot/drawing.ts";
import { Figure, type Panel } from "../../../engine/plot/figure.ts";
import { layOut, type Layout } from "../../../engine/plot/layout.ts";
import { toSvg } from "../../../engine/plot/svg.ts";
import type { Publish } from "./stills.ts";
import type { Cover } from "./verified-page.ts";

/** A figure, and the line at which its fence's code begins. */
export interface PlacedFigure {
  readonly figure: Figure;
  readonly line: number;
}

/** A picture in a file of its own cannot follow the theme, so a cover is always meant for a dark ground. */
const inks: Record<string, string | undefined> = {
  paper: "#0b1626",
  grid: "#1c2c44",
  rule: "#66788f",
  "series-0": "#45c2dc",
  "series-1": "#ff9455",
  "series-2": "#b199f5",
  "series-3": "#6fcb78",
  "series-4": "#f77fae",
  "series-5": "#e0bb45",
};

const colourOf = (ink: Ink): string => (ink.startsWith("#") ? ink : (inks[ink] ?? "#e2e8ee"));
const isColoured = ({ marks }: Panel): boolean => marks.some(({ kind }) => kind === "colour-map");

/** The figure that an author marked, else the last colour map of a simulation that has moved, else the last one. */
function choose(figures: readonly PlacedFigure[]): PlacedFigure | undefined {
  const coloured = figures.filter(({ figure }) => isColoured(figure.panels[0]));
  const moved = (among: readonly PlacedFigure[]): PlacedFigure | undefined =>
    among.findLast(({ figure }) => figure.panels[0].remark);
  const marked = figures.find(({ figure }) => figure.options.cover);
  return marked ?? moved(coloured) ?? coloured.at(-1) ?? moved(figures) ?? figures.at(-1);
}

/** Graph paper, and a wash under the first curve, so that a chart holds its own beside the colour maps. */
function backdrop({ width, height, shapes: [marks] }: Layout): Graphic[] {
  const rules = (length: number): number[] => Array.from({ length: Math.floor(length / 30) + 1 }, (_, i) => 30 * i);
  const paper = [
    ...rules(width).map((x) => segment(x, 0, x, height)),
    ...rules(height).map((y) => segment(0, y, width, y)),
  ];
  const washes = (marks.kind === "clip" ? marks.shapes : []).flatMap((shape): Graphic[] => {
    // Only a line in one piece has an underside.
    const [, start] = (shape.kind === "path" && /^M(\S+) [^Ma]*$/.exec(shape.d)) || [];
    return shape.kind === "path" && start
      ? [{ kind: "path", d: `${shape.d}V${height}H${start}Z`, fill: shape.stroke, opacity: 0.2 }]
      : [];
  });
  return [{ kind: "path", d: paper.join(""), stroke: "grid" }, ...washes.slice(0, 1)];
}

/** Whether colour reaches all four corners. */
function isOpaque({ shapes: [marks] }: Layout): boolean {
  const bitmap = marks.kind === "clip" ? marks.shapes.find((shape) => shape.kind === "bitmap") : undefined;
  if (!bitmap) return false;
  const { width, height, pixels } = bitmap;
  return [0, width - 1, width * (height - 1), width * height - 1].every((pixel) => pixels[4 * pixel + 3] === 255);
}

/** The picture that stands for a page: one of its figures, without axes or text. */
export function coverOf(figures: readonly PlacedFigure[], publish: Publish): Cover | undefined {
  const chosen = choose(figures);
  if (!chosen) return undefined;
  const [panel] = chosen.figure.panels;
  const figure = new Figure([panel.bounds ? panel : { ...panel, aspect: 5 / 3 }]);
  const layout = layOut(figure, { width: panel.bounds ? 480 : 300, bare: true, resolution: { pixels: 170_000 } });
  const { width, height } = layout;
  const description = figure.describe();
  const shapes = panel.bounds ? layout.shapes : [...backdrop(layout), ...layout.shapes];
  const address = publish(toSvg({ width, height, shapes }, { description, colourOf }), "svg");
  const fills = isOpaque(layout) && width < 3 * height && height < 1.5 * width;
  return { address, description, width, height, fills, line: chosen.line };
}
