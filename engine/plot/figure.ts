import type { Camera } from "./camera.ts";
import type { Limits } from "./colours.ts";
import { omissionOf, type DataColumn } from "./mark.ts";
import { typeOfMark, type Mark } from "./marks/index.ts";
import { drawable, type Range } from "./scale.ts";
import type { Sheet } from "./sheet.ts";

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  readonly limits?: Limits;
  /** Whether it has no ticks, since it measures nothing. */
  readonly blank?: boolean;
}

/** One pair of axes and what is drawn in them. */
export interface Panel {
  readonly title?: string;
  /** Set beside the title, such as the time. */
  readonly remark?: string;
  readonly x: Axis;
  readonly y: Axis;
  /** For a picture of a mesh or matrix, its range along each of two or three axes. A chart has none. */
  readonly bounds?: readonly Range[];
  /** The cells that the reader can point at. */
  readonly sheet?: Sheet;
  /** Width over height. By default a mesh is drawn to scale. */
  readonly aspect?: number;
  readonly camera?: Camera;
  /** For a small picture with nothing round it but its title: how many such stand in a row. */
  readonly thumbnails?: number;
  readonly marks: readonly Mark[];
}

/** What an author may say of a whole figure. */
export interface FigureOptions {
  readonly caption?: string;
  /** Whether it stands for its page in a gallery. */
  readonly cover?: boolean;
}

/** A picture as plain data. It holds its own numbers, and does not change when its simulation moves on. */
export class Figure {
  readonly typeName = "cfd/plot.Figure";
  readonly panels: readonly Panel[];
  readonly options: FigureOptions;

  constructor(panels: readonly Panel[], options: FigureOptions = {}) {
    this.panels = panels;
    this.options = options;
  }

  summary(): string {
    return `#<figure ${this.panels.map(({ marks }) => marks.map(({ kind }) => kind).join(" + ")).join(", ")}>`;
  }

  /** The text alternative: what is drawn, and the range of each quantity. */
  describe(): string {
    const sentences = this.panels.map((panel) => {
      const { title, remark, marks, x, bounds } = panel;
      const what = marks.map((mark) => typeOfMark(mark).describe(mark)).join("; ");
      const text = `${title ? `${title}: ` : ""}${what}${!bounds && x.label ? `, against ${x.label}` : ""}`;
      return [`${text[0].toUpperCase()}${text.slice(1)}${remark ? ` (${remark})` : ""}.`, ...omissionsOf(panel)];
    });
    return sentences.flat().join(" ");
  }

  /** The numbers behind every mark, side by side. The columns may differ in length. */
  columns(): DataColumn[] {
    return this.panels.flatMap(({ marks, x, y, bounds }) => {
      const axes = bounds?.length === 3 ? ["x", "y", "z"] : [x.label, y.label];
      return marks.flatMap((mark) => typeOfMark(mark).table(mark, axes));
    });
  }
}

/** Sentences on the values that a panel could not show. */
export function omissionsOf({ marks, x, y }: Panel): string[] {
  return marks.flatMap((mark) => {
    if (!("xs" in mark)) return mark.omission ?? [];
    const lost = mark.xs.filter((at, i) => !drawable(at, !!x.log) || !drawable(mark.ys[i], !!y.log));
    return omissionOf(mark.label ?? "a series", lost.length, !!(x.log || y.log)) ?? [];
  });
}
