import { onPaper, type Ink } from "../../../engine/plot/drawing.ts";
import { Figure } from "../../../engine/plot/figure.ts";
import { layOut } from "../../../engine/plot/layout.ts";
import { toSvg } from "../../../engine/plot/svg.ts";
import type { Cover, Still } from "./verified-page.ts";

/** Serves some contents under a name with this ending, and gives the address. */
export type Publish = (contents: Uint8Array | string, extension: string) => string;

const themed = (ink: Ink): string => (ink.startsWith("#") ? ink : `var(--flux-ink-${ink})`);

/** Both widths have the same number of pixels in a bitmap, so they share its file. */
export function stillOf(figure: Figure, publish: Publish): Still {
  const options = {
    description: figure.describe(),
    colourOf: themed,
    addressOf: (png: Uint8Array) => publish(png, "png"),
  };
  const resolution = { pixels: figure.panels.length > 1 ? 160_000 : 420_000 };
  const [wide, narrow] = [734, 340].map((width) => toSvg(layOut(figure, { width, resolution }), options));
  return { wide, narrow };
}

/** The figure that an author marked, else the last colour map of a simulation that has moved, else the last one. */
export function coverOf(figures: readonly Figure[], publish: Publish): Cover | undefined {
  const coloured = figures.filter(({ panels }) => panels[0].marks.some(({ kind }) => kind === "colour-map"));
  const moved = (among: readonly Figure[]): Figure | undefined => among.findLast(({ panels }) => panels[0].remark);
  const chosen =
    figures.find(({ options }) => options.cover) ??
    moved(coloured) ??
    coloured.at(-1) ??
    moved(figures) ??
    figures.at(-1);
  if (!chosen) return undefined;
  const [panel] = chosen.panels;
  const figure = new Figure([panel.bounds ? panel : { ...panel, aspect: 1.6 }]);
  const drawing = layOut(figure, { width: panel.bounds ? 480 : 320, bare: true, resolution: { pixels: 170_000 } });
  const description = figure.describe();
  // A picture in a file of its own cannot follow the theme, so its lines take a grey that shows on either.
  const svg = toSvg(drawing, { description, colourOf: (ink) => onPaper(ink === "text" ? "rule" : ink) });
  const fills = coloured.includes(chosen) && panel.sheet?.kind === "grid";
  return { address: publish(svg, "svg"), description, width: drawing.width, height: drawing.height, fills };
}
