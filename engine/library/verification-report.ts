// A convergence study as a reader sees it: a figure, a table and a verdict.
import { Quantity } from "../field/units/quantity.ts";
import type { Unit } from "../field/units/unit.ts";
import { Table } from "../formats/table/table.ts";
import { calculate } from "../kernels/operators.ts";
import { printNumber } from "../lisp/printer.ts";
import type { Refinement, RefinementOptions } from "../models/verification/refinement.ts";
import { Figure } from "../plot/figure.ts";
import { curve } from "../plot/marks/curve.ts";
import { markers } from "../plot/marks/markers.ts";
import { plot } from "../plot/plot.ts";

/** What was studied. */
export interface Subject extends RefinementOptions {
  /** As they were given, from the coarsest to the finest. */
  readonly resolutions: readonly number[];
  readonly unit?: Unit;
  readonly title?: string;
  readonly cover?: boolean;
}

const brief = (value: number, digits: number): string =>
  Number.isNaN(value)
    ? ""
    : value !== 0 && Math.abs(value) < 0.01
      ? value.toExponential(digits - 1)
      : value.toPrecision(digits);

/** Errors against resolution on logarithmic axes, with a line of the order. Without a limit, it shows the results themselves. */
function figureOf(
  { levels, order }: Refinement,
  { resolutions: xs, title, cover, exact, order: expected }: Subject,
): Figure {
  const errors = levels.map(({ error }) => error);
  const options = { title, cover, logX: true, xLabel: "resolution" };
  if (!errors.every((error) => error > 0))
    return plot(undefined, [markers({ xs, ys: levels.map(({ value }) => value) })], { ...options, yLabel: "result" });
  const [slope, finest] = [expected ?? order, levels[levels.length - 1]];
  const ys = levels.map(({ size }) => finest.error * calculate("power", size / finest.size, slope));
  const guide = slope > 0 ? [curve({ xs, ys }, { label: `order ${Number(slope.toFixed(2))}` })] : [];
  const yLabel = exact === undefined ? "estimated error" : "error";
  return plot(undefined, [...guide, markers({ xs, ys: errors }, { label: "computed" })], {
    ...options,
    logY: true,
    yLabel,
  });
}

/** A convergence study. It is its own figure. */
export class Convergence extends Figure {
  readonly refinement: Refinement;
  readonly subject: Subject;

  constructor(refinement: Refinement, subject: Subject) {
    const { panels, options } = figureOf(refinement, subject);
    super(panels, options);
    [this.refinement, this.subject] = [refinement, subject];
  }

  get limit(): number | Quantity {
    const { unit } = this.subject;
    return unit ? new Quantity(this.refinement.limit, unit) : this.refinement.limit;
  }

  get table(): Table {
    const { resolutions, unit } = this.subject;
    const inUnit = unit ? ` (${unit.name})` : "";
    const column = (key: "value" | "error" | "order"): number[] => this.refinement.levels.map((level) => level[key]);
    return new Table([
      { name: "resolution", values: resolutions },
      { name: `result${inUnit}`, values: column("value") },
      { name: `error${inUnit}`, values: column("error") },
      { name: "order", values: column("order") },
    ]);
  }

  /** The table in columns of text. */
  get text(): string {
    const formats = [
      printNumber,
      (value: number) => brief(value, 7),
      (value: number) => brief(value, 3),
      (value: number) => (Number.isNaN(value) ? "" : value.toFixed(2)),
    ];
    const columns = this.table.columns.map(({ name, values }, j) => {
      const cells = [name, ...Array.from(values as number[], (value) => formats[j](value))];
      const width = Math.max(...cells.map(({ length }) => length));
      return cells.map((cell) => cell.padStart(width));
    });
    return columns[0]
      .map((_, row) =>
        columns
          .map((cells) => cells[row])
          .join("  ")
          .trimEnd(),
      )
      .join("\n");
  }

  /** Why its figures are not to be relied on, unless they are. */
  get doubt(): string | undefined {
    const { regime, order, levels } = this.refinement;
    const [before, expected] = [levels[levels.length - 2].order, this.subject.order];
    const against =
      expected === undefined
        ? Number.isNaN(before)
          ? "and before that they went to and fro"
          : `after ${before.toFixed(2)}`
        : `not ${expected}`;
    const outside = "The results are not in the asymptotic range:";
    return {
      asymptotic: undefined,
      exact: undefined,
      unconfirmed: `These results are too few to show that they are in the asymptotic range. Add a resolution${expected === undefined ? ", or give the method's :order" : ""}.`,
      drifting: `${outside} their order is ${order.toFixed(2)}, ${against}. Go on to finer resolutions.`,
      oscillating: `${outside} they go to and fro, so they have no order. Refine further, or look for a loose tolerance.`,
      diverging: `${outside} their changes do not shrink. Look for a singularity, or an error that refinement does not reach.`,
    }[regime];
  }

  override summary(): string {
    const { regime, order, limit, index } = this.refinement;
    const { exact, unit } = this.subject;
    const estimates = exact === undefined && !Number.isNaN(limit);
    const parts = [
      ...(Number.isNaN(order) ? [] : [`order ${order.toFixed(2)}`]),
      ...(estimates
        ? [`limit ${printNumber(limit)}${unit ? ` ${unit.name}` : ""}`, `GCI ${Number((100 * index).toPrecision(2))}%`]
        : []),
      regime === "exact" ? "no change beyond round-off" : regime,
    ];
    return `#<convergence ${parts.join(", ")}>`;
  }
}
