import type { Ink } from "../../../engine/plot/drawing.ts";
import type { Figure } from "../../../engine/plot/figure.ts";
import { layOut } from "../../../engine/plot/layout.ts";
import { toSvg } from "../../../engine/plot/svg.ts";
import type { Still } from "./verified-page.ts";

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
