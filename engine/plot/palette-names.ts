/** The colour maps: nine that run one way, three that diverge from their middle, and one that closes on itself. */
export const paletteNames = [
  "viridis",
  "magma",
  "inferno",
  "plasma",
  "cividis",
  "turbo",
  "ice",
  "blues",
  "greys",
  "red-blue",
  "brown-teal",
  "spectral",
  "rainbow",
] as const;

export type PaletteName = (typeof paletteNames)[number];
