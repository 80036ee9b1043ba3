import { polyline, seriesInk } from "../drawing.ts";
import type { MarkType } from "../mark.ts";
import { Layer } from "../subject.ts";
import { describeSeries, placed, seriesOf, seriesTable, type Series, type SeriesSource } from "./series.ts";

export interface Curve extends Series {
  readonly kind: "curve";
  readonly dashed: boolean;
  /** The number of its ink, if that is not the next in turn. */
  readonly series?: number;
}

/** A line through listed points, or through an expression's values. */
export function curve(
  source: SeriesSource,
  { label, dashed = false }: { label?: string; dashed?: boolean } = {},
): Layer {
  return new Layer("curve", (subject) => {
    const series = seriesOf(source, subject, "A curve");
    return { ...series, kind: "curve", label: label ?? series.label, dashed };
  });
}

export const curveType: MarkType<Curve> = {
  spatial: false,
  draw(mark, frame, pen) {
    const d = polyline(...placed(mark, frame));
    const line = {
      kind: "path",
      d,
      stroke: seriesInk(mark.series ?? pen.series),
      width: 2,
      dashed: mark.dashed,
    } as const;
    return pen.overlay ? [{ ...line, stroke: "#ffffff", width: 4 }, line] : [line];
  },
  describe: (mark) => describeSeries(mark.dashed ? "a dashed curve" : "a curve", mark),
  table: seriesTable,
  keys: ({ label, dashed }) => [{ label, sample: dashed ? "dashes" : "line" }],
  read({ xs, ys, label = "y" }, { x, cell }) {
    if (cell !== undefined) return undefined;
    const i = xs.findIndex((start, k) => (x - start) * (x - xs[k + 1]) <= 0);
    if (i < 0) return undefined;
    return { label, value: ys[i] + ((x - xs[i]) / (xs[i + 1] - xs[i]) || 0) * (ys[i + 1] - ys[i]) };
  },
};
