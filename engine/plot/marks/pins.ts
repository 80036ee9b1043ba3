import { circle, labelWidth, outline, seriesInk, type Graphic } from "../drawing.ts";
import { label } from "../guides.ts";
import type { MarkData, MarkType } from "../mark.ts";
import { showNumber } from "../scale.ts";

/** A marked point. */
export interface Pin {
  /** With a name, the reader can drag it. Its layer then finds it in `Subject.pins`. */
  readonly name?: string;
  readonly x: number;
  readonly y: number;
  /** The number of its ink. Without one it is white. */
  readonly series?: number;
  /** What is written beside it. */
  readonly text?: string;
}

export interface Pins extends MarkData {
  readonly kind: "pins";
  readonly pins: readonly Pin[];
  /** The time after which none of them moves, at which a view stops playing. */
  readonly until?: number;
}

const [dark, light] = ["#1d2733", "#ffffff"] as const;

export const pinsType: MarkType<Pins> = {
  spatial: true,
  draw: ({ pins }, { x, y, box }) =>
    pins.flatMap(({ name, series, text, ...point }): Graphic[] => {
      const [column, row] = [x.place(point.x), y.place(point.y)];
      const [fill, stroke] = series === undefined ? [light, dark] : [seriesInk(series), light];
      const dot: Graphic = {
        kind: "path",
        d: circle(column, row, name ? 6.5 : 4),
        fill,
        stroke,
        width: name ? 2 : 1.5,
      };
      if (!text) return [dot];
      const width = labelWidth(text) + 8;
      const left = Math.max(box.left, Math.min(column - width / 2, box.left + box.width - width));
      const middle = row + (row + 30 > box.top + box.height ? -20 : 20);
      return [
        { kind: "path", d: outline({ left, top: middle - 9, width, height: 18 }), fill: light, opacity: 0.88 },
        label(text, left + width / 2, middle, "middle", { ink: dark }),
        dot,
      ];
    }),
  describe: ({ pins }) =>
    pins
      .filter(({ name }) => name)
      .map(
        ({ name, x, y, text }) =>
          `${name} at ${showNumber(x, 3)}, ${showNumber(y, 3)}${text && text !== name ? ` (${text})` : ""}`,
      )
      .join("; "),
  table: ({ pins }, axes) => [
    { name: `pin ${axes[0]}`, values: pins.map(({ x }) => x) },
    { name: `pin ${axes[1]}`, values: pins.map(({ y }) => y) },
  ],
};
