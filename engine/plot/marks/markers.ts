import { circle, seriesInk } from "../drawing.ts";
import type { MarkType } from "../mark.ts";
import { Layer } from "../subject.ts";
import { describeSeries, placed, seriesOf, seriesTable, type Series, type SeriesSource } from "./series.ts";

export interface Markers extends Series {
  readonly kind: "markers";
}

/** A dot at each of some listed points, or at each of an expression's values. */
export function markers(source: SeriesSource, { label }: { label?: string } = {}): Layer {
  return new Layer("markers", (subject) => {
    const series = seriesOf(source, subject, "A set of markers");
    return { ...series, kind: "markers", label: label ?? series.label };
  });
}

export const markersType: MarkType<Markers> = {
  spatial: false,
  draw(mark, frame, pen) {
    const [xs, ys] = placed(mark, frame);
    const radius = xs.length > frame.box.width / 8 ? 2.5 : 4;
    const dots = new Set<string>();
    xs.forEach((x, i) => Number.isFinite(x + ys[i]) && dots.add(circle(x, ys[i], radius)));
    return [{ kind: "path", d: [...dots].join(""), fill: seriesInk(pen.series), stroke: "paper", width: 0.75 }];
  },
  describe: (mark) => describeSeries(`${mark.xs.length} markers`, mark),
  table: seriesTable,
  keys: ({ label }) => [{ label, sample: "dot" }],
};
