/** The colours that follow the page's theme, each with its value on white paper. */
export const themeInks = {
  paper: "#ffffff",
  text: "#1d2733",
  muted: "#5a6675",
  rule: "#8d97a3",
  grid: "#e6e8eb",
  tint: "#eef4f6",
  "series-0": "#0e87a0",
  "series-1": "#e0601f",
  "series-2": "#8460d6",
  "series-3": "#3c9444",
  "series-4": "#d13f7a",
  "series-5": "#a9800a",
} as const;

/** A colour of the theme, or a fixed one. */
export type Ink = keyof typeof themeInks | `#${string}`;

/** The colour of a figure's nth line. */
export function seriesInk(index: number): Ink {
  return `series-${index % 6}` as Ink;
}

/** An ink's colour on white paper. */
export function onPaper(ink: Ink): string {
  return ink.startsWith("#") ? ink : themeInks[ink as keyof typeof themeInks];
}

/** A rectangle in pixels, with y downwards. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** Lines or a filled outline, in SVG's path notation. */
export interface Path {
  readonly kind: "path";
  readonly d: string;
  readonly stroke?: Ink;
  readonly fill?: Ink;
  readonly width?: number;
  readonly dashed?: boolean;
  readonly opacity?: number;
}

/** One line of text, centred vertically on y. */
export interface Label {
  readonly kind: "label";
  readonly text: string;
  readonly x: number;
  readonly y: number;
  readonly anchor: "start" | "middle" | "end";
  readonly ink: Ink;
  readonly bold?: boolean;
  /** Whether it reads upwards. */
  readonly turned?: boolean;
}

/** RGBA pixels, top row first, stretched over a box. */
export interface Bitmap {
  readonly kind: "bitmap";
  readonly box: Box;
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
  /** Whether each pixel stays a sharp rectangle when enlarged. */
  readonly crisp?: boolean;
}

/** Shapes that show only inside a box. */
export interface Clip {
  readonly kind: "clip";
  readonly box: Box;
  readonly shapes: readonly Graphic[];
}

export type Graphic = Path | Label | Bitmap | Clip;

/** A figure laid out at one size: all that an SVG writer or a canvas needs. */
export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly shapes: readonly Graphic[];
}

/** The size of all text in a drawing, in pixels. */
export const fontSize = 12;

/** The lengths of the dash and the gap in a dashed line. */
export const dashes = [5, 7];

/** About how wide a label is. Layout does not depend on any font, so that the build and each browser agree on it. */
export function labelWidth(text: string): number {
  return text.length * fontSize * 0.57;
}

/** A point in path notation, to a tenth of a pixel. */
export function at(x: number, y: number): string {
  return `${Math.round(x * 10) / 10} ${Math.round(y * 10) / 10}`;
}

/** A straight line in path notation. */
export function segment(x0: number, y0: number, x1: number, y1: number): string {
  return `M${at(x0, y0)}L${at(x1, y1)}`;
}

/** A box's outline in path notation. */
export function outline({ left, top, width, height }: Box): string {
  return `M${at(left, top)}L${at(left + width, top)} ${at(left + width, top + height)} ${at(left, top + height)}Z`;
}

/** A circle in path notation. */
export function circle(x: number, y: number, radius: number): string {
  const arc = `a${radius} ${radius} 0 1 0`;
  return `M${at(x - radius, y)}${arc} ${2 * radius} 0${arc} ${-2 * radius} 0`;
}

/** An open arrowhead at a point, along the direction (dx, dy). */
export function arrowhead(x: number, y: number, dx: number, dy: number, size: number): string {
  const scale = size / (Math.hypot(dx, dy) || 1);
  const [u, v] = [dx * scale, dy * scale];
  return `M${at(x - u - 0.5 * v, y - v + 0.5 * u)}L${at(x, y)} ${at(x - u + 0.5 * v, y - v - 0.5 * u)}`;
}

/** A line through pixels. It breaks where one is not finite, and leaves out those that would not bend it visibly. */
export function polyline(xs: ArrayLike<number>, ys: ArrayLike<number>): string {
  const finite = (i: number): boolean => i < xs.length && Number.isFinite(xs[i] + ys[i]);
  let path = "";
  let kept = -1;
  let drift = 0;
  for (let i = 0; i < xs.length; i++) {
    if (!finite(i)) {
      kept = -1;
      continue;
    }
    if (kept >= 0 && finite(i + 1)) {
      const [ax, ay, bx, by] = [xs[i] - xs[kept], ys[i] - ys[kept], xs[i + 1] - xs[i], ys[i + 1] - ys[i]];
      drift += Math.abs(ax * by - ay * bx) / (Math.sqrt((ax + bx) ** 2 + (ay + by) ** 2) || 1);
      if (drift < 0.15 && ax * bx + ay * by >= 0) continue;
    }
    path += `${kept < 0 ? "M" : "L"}${at(xs[i], ys[i])}`;
    kept = i;
    drift = 0;
  }
  return path;
}
