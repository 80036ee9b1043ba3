import { Table } from "../formats/table/table.ts";
import { LispError } from "../lisp/errors.ts";
import { curve } from "../plot/marks/curve.ts";
import { markers } from "../plot/marks/markers.ts";
import { plot } from "../plot/plot.ts";
import { showNumber } from "../plot/scale.ts";
import { optional, procedure, required, type Entry } from "./entry.ts";
import { chartKeywords, figureKeywords } from "./plots-arguments.ts";
import * as types from "./types.ts";

const columnKey = types.either(types.name, types.natural);
const lineLimit = 40;

function numbersIn(table: Table, key: string | number): number[] {
  const values = Array.from(table.values(key));
  if (values.every((value) => typeof value === "number")) return values;
  throw new LispError(`plot-table: "${table.column(key).name}" holds text, so it cannot be an axis. It can be :by.`);
}

/** The rows for each label. Rows share a label if they agree in all these columns. */
function rowsBy(table: Table, keys: readonly (string | number)[]): { label: string; rows: number[] }[] {
  const columns = keys.map((key) => ({ name: table.column(key).name, values: table.values(key) }));
  const lines = new Map<string, { label: string; rows: number[] }>();
  for (let row = 0; row < table.rowCount; row++) {
    const key = JSON.stringify(columns.map(({ values }) => String(values[row])));
    const parts = columns.map(({ name, values: { [row]: value } }) =>
      typeof value === "number" ? `${name} = ${showNumber(value)}` : value,
    );
    if (!lines.has(key)) lines.set(key, { label: parts.join(", "), rows: [] });
    lines.get(key)!.rows.push(row);
  }
  return [...lines.values()];
}

export const plotTableEntry: Entry = procedure({
  name: "plot-table",
  summary: "A figure of one column of a table against another, with a curve for each value of any further parameters.",
  positional: {
    table: required(types.instanceOf(Table, "a table"), "A table, such as `study-table` gives."),
    across: required(columnKey, "The column for the horizontal axis."),
    up: required(columnKey, "The column for the vertical axis. A NaN in it leaves a gap."),
  },
  keywords: {
    by: optional(
      types.either(columnKey, types.vectorOf(columnKey, "a vector of those")),
      "The column, or columns, whose values each get a curve.",
    ),
    ...chartKeywords,
    ...figureKeywords,
  },
  example: `(plot-table (study-table expt "base" [1 2 3 4] "power" [1 2]) "base" "result" :by "power")`,
  run({ table, across, up, by = [], ...options }) {
    const [allXs, allYs] = [numbersIn(table, across), numbersIn(table, up)];
    const lines = rowsBy(table, [by].flat());
    if (lines.length === 0) throw new LispError("plot-table: the table has no rows.");
    if (lines.length > lineLimit)
      throw new LispError(`plot-table: :by makes ${lines.length} curves, and the limit is ${lineLimit}.`);
    const layers = lines.map(({ label, rows }) => {
      rows.sort((a, b) => allXs[a] - allXs[b]);
      const [xs, ys] = [allXs, allYs].map((values) => rows.map((row) => values[row]));
      // A curve would join rows of different parameters, and would not show a point that has no neighbour.
      const isAlone = (y: number, i: number): boolean =>
        Number.isFinite(y) && !Number.isFinite(ys[i - 1]) && !Number.isFinite(ys[i + 1]);
      const mark = new Set(xs).size < xs.length || ys.some(isAlone) ? markers : curve;
      return mark({ xs, ys }, { label: label || undefined });
    });
    const { xLabel = table.column(across).name, yLabel = table.column(up).name } = options;
    return plot(undefined, layers, { ...options, xLabel, yLabel });
  },
});
