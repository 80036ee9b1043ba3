import { expand } from "../../mesh/geometry.ts";
import type { ExpressionLike } from "../../field/expression.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { DataColumn, Frame, MarkData } from "../mark.ts";
import { extent, showNumber } from "../scale.ts";
import type { Subject } from "../subject.ts";

/** Points in a plane: what a curve and a set of markers have in common. */
export interface Series extends MarkData {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly label?: string;
  /** What `xs` measures, if that is known. */
  readonly along?: string;
}

/** Where a series comes from: listed numbers, or an expression along a 1D mesh or between two points. */
export type SeriesSource =
  | { readonly xs: ArrayLike<number>; readonly ys: ArrayLike<number> }
  | { readonly expression: ExpressionLike; readonly from?: readonly number[]; readonly to?: readonly number[] };

/** How many points are read between two given ones. */
const sampleCount = 200;

export function seriesOf(source: SeriesSource, subject: Subject, what: string): Omit<Series, "kind"> {
  if ("xs" in source) {
    const [xs, ys] = [Float64Array.from(source.xs), Float64Array.from(source.ys)];
    if (xs.length === ys.length) return { xs, ys };
    throw new EngineError(`${what} needs as many y values as x values, and has ${xs.length} x and ${ys.length} y.`);
  }
  const { expression, from, to } = source;
  const label = subject.labelOf(expression);
  const values = subject.scalar(expression, what);
  if (from && to) return { label, ...between(subject, expression, from, to) };
  const { cells, dimension } = subject.geometry;
  if (dimension > 1 || from || to)
    throw new EngineError(`${what} of an expression runs along a 1D mesh, or between both of :from and :to.`);
  const centres = expand(cells.centre(0), cells.count);
  const order = centres.map((_, i) => i).sort((a, b) => centres[a] - centres[b]);
  return { label, along: subject.axisNames[0], xs: order.map((i) => centres[i]), ys: order.map((i) => values[i]) };
}

function between(subject: Subject, expression: ExpressionLike, from: readonly number[], to: readonly number[]) {
  const span = from.map((start, axis) => to[axis] - start);
  const moving = span.flatMap((length, axis) => (length === 0 ? [] : [axis]));
  if (from.length !== to.length || moving.length === 0)
    throw new EngineError(":from and :to must be two different points with as many coordinates as each other.");
  const shares = new Float64Array(sampleCount).map((_, i) => i / (sampleCount - 1));
  const pointAt = (share: number): number[] => from.map((start, axis) => start + share * span[axis]);
  return {
    along: subject.lengthName(moving.length === 1 ? "xyz"[moving[0]] : "distance"),
    xs: shares.map((share) => (moving.length === 1 ? pointAt(share)[moving[0]] : share * Math.hypot(...span))),
    ys: subject.shown(expression, subject.simulation.sample(expression, Array.from(shares, pointAt)) as Float64Array),
  };
}

/** A series' points, in pixels. */
export function placed({ xs, ys }: Series, { x, y }: Frame): [Float64Array, Float64Array] {
  return [xs.map((value) => x.place(value)), ys.map((value) => y.place(value))];
}

export function describeSeries(noun: string, { label, ys }: Series): string {
  const range = extent([ys])?.map((value) => showNumber(value));
  return `${noun}${label ? ` of ${label}` : ""}${range ? `, between ${range.join(" and ")}` : ""}`;
}

export function seriesTable({ xs, ys, label }: Series, axes: readonly string[]): DataColumn[] {
  return [
    { name: axes[0] || "x", values: xs },
    { name: label ?? (axes[1] || "y"), values: ys },
  ];
}
