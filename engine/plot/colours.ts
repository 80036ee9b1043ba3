import { interpolateRgbBasis } from "d3-interpolate";
import { lab, rgb } from "d3-color";
import {
  interpolateBlues,
  interpolateBrBG,
  interpolateCividis,
  interpolateGreys,
  interpolateInferno,
  interpolateMagma,
  interpolatePlasma,
  interpolateRainbow,
  interpolateRdBu,
  interpolateSpectral,
  interpolateTurbo,
  interpolateViridis,
} from "d3-scale-chromatic";
import type { Ink } from "./drawing.ts";
import type { PaletteName } from "./palette-names.ts";
import { createScale, extent, spread, type Domain, type Range } from "./scale.ts";

interface Palette {
  readonly colourAt: (fraction: number) => string;
  /** Whether its middle stands for zero. */
  readonly diverging?: boolean;
  /** Whether lines on it must be dark to be seen. */
  readonly pale?: boolean;
  /** Whether its two ends meet, as for an angle. */
  readonly cyclic?: boolean;
}

const palettes: Record<PaletteName, Palette> = {
  viridis: { colourAt: interpolateViridis },
  magma: { colourAt: interpolateMagma },
  inferno: { colourAt: interpolateInferno },
  plasma: { colourAt: interpolatePlasma },
  cividis: { colourAt: interpolateCividis },
  turbo: { colourAt: interpolateTurbo, pale: true },
  ice: { colourAt: interpolateRgbBasis(["#050b1f", "#1b2f6b", "#2a6fb0", "#4db6d0", "#b5e8ea", "#ffffff"]) },
  blues: { colourAt: interpolateBlues, pale: true },
  greys: { colourAt: interpolateGreys, pale: true },
  "red-blue": { colourAt: (fraction) => interpolateRdBu(1 - fraction), diverging: true, pale: true },
  "brown-teal": { colourAt: interpolateBrBG, diverging: true, pale: true },
  spectral: { colourAt: (fraction) => interpolateSpectral(1 - fraction), diverging: true, pale: true },
  rainbow: { colourAt: interpolateRainbow, pale: true, cyclic: true },
};

/** Ends of a range, either of which may be left to the data. */
export type Limits = readonly [number | undefined, number | undefined];

/** How values become colours. */
export interface Colouring {
  readonly label: string;
  readonly colours: PaletteName;
  readonly log: boolean;
  readonly limits?: Limits;
  /** The least and greatest values that can be drawn. */
  readonly extent?: Range;
}

/** What an author may say about colours. */
export interface ColourOptions {
  readonly label?: string;
  readonly colours?: PaletteName;
  readonly log?: boolean;
  readonly range?: Limits;
}

export function colouringOf(values: ArrayLike<number>, label: string, options: ColourOptions): Colouring {
  const { colours = "viridis", log = false, range: limits } = options;
  return { label: options.label ?? label, colours, log, limits, extent: extent([values], log) };
}

/** A range with the ends that were given in place of its own. A free end gives way if it would cross a given one. */
export function limited(range: Range, limits: Limits | undefined, log: boolean): Range {
  const [low, high] = limits ?? [];
  if (low !== undefined && high !== undefined) return low === high ? spread([low, high], log) : [low, high];
  if (low !== undefined) return [low, range[1] > low ? range[1] : spread([low, low], log)[1]];
  if (high !== undefined) return [range[0] < high ? range[0] : high - (Math.abs(high) || 1) / 2, high];
  return range;
}

/** One fewer than a byte holds, so that a picture with transparent parts still fits a PNG palette. */
export const shadeCount = 255;

/** A colouring made ready for use. */
export interface ColourScale extends Domain {
  /** RGBA bytes, a word for each shade from low to high. */
  readonly shades: Uint32Array<ArrayBuffer>;
  /** The ink for lines drawn over these colours. */
  readonly overlay: Ink;
  /** Whether its two ends meet. A value beyond one then comes round from the other. */
  readonly cyclic: boolean;
  ink(value: number): Ink;
  /** The ink for a line that is drawn over one value's colour. */
  inkOver(value: number): Ink;
}

const [darkInk, lightInk] = ["#1d2733", "#ffffff"] as const;

const shadesByName = new Map<PaletteName, Uint32Array<ArrayBuffer>>();

function shadesOf(name: PaletteName): Uint32Array<ArrayBuffer> {
  let shades = shadesByName.get(name);
  if (!shades) {
    const bytes = new Uint8ClampedArray(4 * shadeCount);
    for (let i = 0; i < shadeCount; i++) {
      const { r, g, b } = rgb(palettes[name].colourAt(i / (shadeCount - 1)));
      bytes.set([r, g, b, 255], 4 * i);
    }
    shadesByName.set(name, (shades = new Uint32Array(bytes.buffer)));
  }
  return shades;
}

export function colourScale({ colours, log, limits, extent: found }: Colouring): ColourScale {
  const palette = palettes[colours];
  const [low, high] = spread(found, log);
  const reach = Math.max(-low, high);
  const range = limited(palette.diverging && low < 0 && high > 0 ? [-reach, reach] : [low, high], limits, log);
  const fraction = createScale({ range, log }, 0, 1);
  const colourAt = (value: number): string => palette.colourAt(Math.min(1, Math.max(0, fraction.place(value) || 0)));
  return {
    range,
    log,
    shades: shadesOf(colours),
    overlay: palette.pale ? darkInk : lightInk,
    cyclic: palette.cyclic ?? false,
    ink: (value) => rgb(colourAt(value)).formatHex() as Ink,
    inkOver: (value) => (lab(colourAt(value)).l > 68 ? darkInk : lightInk),
  };
}
