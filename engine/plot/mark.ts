import type { Projection } from "./camera.ts";
import type { Colouring, ColourScale } from "./colours.ts";
import type { Viewport } from "./coverage.ts";
import type { Box, Graphic, Ink } from "./drawing.ts";
import type { Scale } from "./scale.ts";

/** What any mark may have. The rest of a mark is plain data of its own kind. */
export interface MarkData {
  readonly kind: string;
  readonly colouring?: Colouring;
  /** What it had to leave out, to be said under the figure. */
  readonly omission?: string;
}

/** Where a panel's marks are drawn. */
export interface Frame {
  readonly box: Box;
  readonly x: Scale;
  readonly y: Scale;
  /** The same rectangle, in the pixels of a bitmap. */
  readonly viewport: Viewport;
  /** For a view of a solid: from space to the plane that the scales measure. */
  readonly project?: Projection;
}

/** The inks that one mark is to use. */
export interface Pen {
  /** The number of its first colour among the panel's lines. */
  readonly series: number;
  /** Set if a colour map lies under it. */
  readonly overlay?: Ink;
  /** That colour map: the quantity that it shows, and its colours. */
  readonly under?: { readonly label: string; readonly colours: ColourScale };
  readonly colours?: ColourScale;
}

/** An entry in a legend. Each takes the next of the series' inks. */
export interface Key {
  readonly label?: string;
  readonly sample: "line" | "dashes" | "dot";
}

/** A place in a panel, in the units of its axes. Once its cell is known, it stays there however the view turns. */
export interface Place {
  readonly x: number;
  readonly y: number;
  readonly cell?: number;
}

/** A value under the reader's pointer. */
export interface Reading {
  readonly label: string;
  readonly value: number;
}

/** One column of a mark's numbers. */
export interface DataColumn {
  readonly name: string;
  readonly values: ArrayLike<number>;
}

/** All that a figure asks of one kind of mark. */
export interface MarkType<M extends MarkData> {
  /** Whether it is a picture of the mesh. If not, `table` begins with the columns that its two axes must cover. */
  readonly spatial: boolean;
  draw(mark: M, frame: Frame, pen: Pen): Graphic[];
  /** A phrase for the text alternative. */
  describe(mark: M): string;
  table(mark: M, axes: readonly string[]): DataColumn[];
  keys?(mark: M): Key[];
  read?(mark: M, place: Place): Reading | undefined;
}

/** Says how many values have no place in a figure, if any. */
export function omissionOf(label: string, count: number, log: boolean): string | undefined {
  if (count === 0) return undefined;
  return `Left out: ${count} ${count === 1 ? "value" : "values"} of ${label}, ${log ? "not positive" : "not finite"}.`;
}
