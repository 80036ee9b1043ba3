import { Quantity } from "../field/units/quantity.ts";
import { gunzip, gzip, isGzip } from "../formats/gzip.ts";
import { readTable, tableLimit } from "../formats/table/read.ts";
import { Table, type TableColumn } from "../formats/table/table.ts";
import { writeTable } from "../formats/table/write.ts";
import { LispError } from "../lisp/errors.ts";
import { wait } from "../lisp/task.ts";
import type { Value } from "../lisp/values.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { interpolateEntry } from "./tables-interpolate.ts";
import { subjectArgument } from "./model-arguments.ts";
import { tabulate, tabulation } from "./tables-fields.ts";
import * as types from "./types.ts";

const tableType = types.instanceOf(Table, "a table");
const table = required(tableType, "A table.");
const separatorType = types.satisfying<string>(
  'one of "," ";" "\\t" "|" and " "',
  (value) => typeof value === "string" && /^[,;\t| ]$/.test(value),
);
const cells = types.vectorOf(
  types.either(types.either(types.anyNumber, types.string), types.instanceOf(Quantity, "a quantity")),
  "a vector of numbers, strings or quantities",
);
const style = {
  title: optional(types.string, "A line above the header, written after `#`."),
  digits: optional(
    types.satisfying<number>(
      "a whole number from 1 to 17",
      (n) => types.count.convert(n) !== undefined && Number(n) <= 17,
    ),
    "Significant digits. 17 keeps every bit.",
    15,
  ),
  missing: optional(types.string, "What is written for NaN.", "nan"),
};

/** Quantities become numbers in the first one's unit, which goes into the name. */
export function columnOf(name: string, values: readonly (number | string | Quantity)[]): TableColumn {
  const unit = values.find((value) => value instanceof Quantity)?.unit;
  if (!unit) return { name, values: values as (number | string)[] };
  const inUnit = (value: number | string | Quantity): number | string =>
    typeof value === "string" || Number.isNaN(value)
      ? (value as string)
      : (value instanceof Quantity ? value : new Quantity(value)).in(unit);
  return { name: `${name} (${unit.name})`, values: values.map(inUnit) };
}

/** A table's columns. One that its file left in doubt is written as it stood. */
function writable({ columns }: Table): TableColumn[] {
  return columns.map((column) => (column.fault ? { name: column.name, values: column.texts! } : column));
}

const measured = `(define measured (table "time" [0 10 20] "T" [20 35 42.5]))`;

export const tables: Group = {
  title: "Tables",
  summary: "Named columns: measured data on the way in, and results on the way out, as CSV or TSV.",
  entries: [
    procedure({
      name: "read-table",
      summary:
        "Reads a CSV, TSV or similar file, which may be gzipped. The separator, decimal mark, title and header are found from the file, and what could be read in two ways is an error.",
      positional: { path: required(types.string, "The file.") },
      keywords: {
        separator: optional(separatorType, "What stands between cells. A space means any run of spaces."),
        decimal: optional(
          types.satisfying<"." | ",">('"." or ","', (mark) => mark === "." || mark === ","),
          "The decimal mark.",
        ),
        skip: optional(types.natural, "How many lines at the top to pass over."),
        header: optional(types.boolean, "Whether the first row after those names the columns."),
        rows: optional(types.count, "The most rows of data to read."),
      },
      example: `${measured}\n(write-table "heating.csv" measured)\n;=> "heating.csv"\n(column (read-table "heating.csv") "T")\n;=> [20 35 42.5]`,
      *run({ path, ...options }, { readFile, note }) {
        const [file, subject] = [yield* readFile(path), `"${path}"`];
        const refuse = ({ message }: Error): Promise<never> => Promise.reject(new LispError(`${subject} ${message}`));
        const bytes = isGzip(file) ? yield* wait(gunzip(file, tableLimit).catch(refuse)) : file;
        return readTable(bytes, { ...options, subject, note });
      },
    }),
    procedure({
      name: "table",
      summary: "A table of some vectors, each after its name.",
      named: { values: required(cells, "A column. The unit of quantities goes into its name.") },
      example: `(table "time" [0 10 20] "T" [20 35 42.5])\n;=> #<table 3 rows of "time" "T">`,
      run: ({ values }) => new Table(Array.from(values, ([name, column]) => columnOf(name, column))),
    }),
    procedure({
      name: "tabulate",
      summary:
        "A table with a row for each cell: its centre, then the fields' values. A vector has a column for each axis.",
      positional: { subject: subjectArgument },
      ...tabulation,
      example: `(tabulate (structured-mesh :nx 2 :ny 2) "flow" [y 0])\n;=> #<table 4 rows of "x" "y" "flow_x" "flow_y">`,
      run: tabulate,
    }),
    procedure({
      name: "column",
      summary: "One column, as a vector. An empty cell among numbers is NaN.",
      positional: {
        table,
        name: required(
          types.either(types.name, types.natural),
          'Its name, or its index from 0. A unit in brackets may be left out: `"T"` finds `T (°C)`.',
        ),
      },
      keywords: { text: optional(types.boolean, "Give each cell as a string, as the file wrote it.", false) },
      example: `${measured}\n(column measured "T")\n;=> [20 35 42.5]`,
      run({ table, name, text }): Value {
        const { texts, values } = table.column(name);
        return text ? Array.from(texts ?? values, String) : Array.from(table.values(name));
      },
    }),
    procedure({
      name: "column-names",
      summary: "The names of a table's columns.",
      positional: { table },
      example: `${measured}\n(column-names measured)\n;=> ["time" "T"]`,
      run: ({ table }) => table.columns.map(({ name }) => name),
    }),
    procedure({
      name: "row-count",
      summary: "How many rows of data a table has.",
      positional: { table },
      example: `${measured}\n(row-count measured)\n;=> 3`,
      run: ({ table }) => table.rowCount,
    }),
    interpolateEntry,
    procedure({
      name: "write-table",
      summary:
        "Writes a table, or a simulation's fields as `tabulate` lays them out, and gives the path. No text in it can become a spreadsheet's formula.",
      positional: {
        path: required(types.string, "A `.csv` file gets commas, and any other tabs. A further `.gz` compresses it."),
        subject: required(
          { ...types.either(tableType, subjectArgument.type), name: "a table, a simulation or a mesh" },
          "What to write.",
        ),
      },
      ...tabulation,
      keywords: { ...tabulation.keywords, ...style, separator: optional(separatorType, "What goes between cells.") },
      example: `(write-table "ramp.tsv" (structured-mesh :nx 4) "ramp" (* 2 x) :title "A ramp")\n;=> "ramp.tsv"`,
      *run({ path, subject, separator, title, digits, missing, ...request }, { writeFile }) {
        const { fields, name, faces, where, range } = request;
        if (subject instanceof Table && (fields.length + name.size > 0 || faces || where !== undefined || range))
          throw new LispError(
            "write-table: a table is written whole. Fields, :faces, :where and :range go with a simulation.",
          );
        const columns = writable(subject instanceof Table ? subject : tabulate({ ...request, subject }));
        separator ??= /\.csv(?:\.gz)?$/i.test(path) ? "," : "\t";
        const text = writeTable(columns, { separator, title, digits, missing });
        yield* writeFile(path, /\.gz$/i.test(path) ? yield* wait(gzip([text])) : text);
        return path;
      },
    }),
    procedure({
      name: "table->string",
      summary: "A table as the text that `write-table` would write, for `display`.",
      positional: { table },
      keywords: { ...style, separator: optional(separatorType, "What goes between cells.", "\t") },
      example: `(table->string (table "n" [1 2] "error" [0.4 0.1]) :separator ",")\n;=> "n,error\\n1,0.4\\n2,0.1\\n"`,
      run: ({ table, ...options }) => writeTable(writable(table), options),
    }),
  ],
};
