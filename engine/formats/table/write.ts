import Papa from "papaparse";
import type { TableColumn } from "./table.ts";

/** How a table is written. */
export interface WriteTableOptions {
  /** A comma unless given. */
  readonly separator?: string;
  /** A line above the header. It is written after `# `, which most readers take for a comment. */
  readonly title?: string;
  /** Significant digits. 17 keeps every bit. */
  readonly digits?: number;
  /** What stands for NaN. An empty cell unless given. */
  readonly missing?: string;
}

/** How a cell starts that a spreadsheet would run as a formula, with any apostrophes that already guard it. */
export const formulaStart = /^'*\s*[=+\-@]|^'*[\t\r]/;

function asText(text: string): string {
  return formulaStart.test(text) ? `'${text}` : text;
}

/** Columns as CSV or TSV. Shorter ones end in empty cells, and no text can become a spreadsheet's formula. */
export function writeTable(
  columns: readonly TableColumn[],
  { separator = ",", title, digits = 15, missing = "" }: WriteTableOptions = {},
): string {
  const quoted = (texts: string[]): string =>
    Papa.unparse([texts.map(asText)], { delimiter: separator, quotes: texts.map((text) => /[,;\t|]|^#/.test(text)) });
  function cell(value: number | string | undefined): string {
    if (typeof value !== "number") return value ? quoted([value]) : "";
    if (Number.isNaN(value)) return cell(missing);
    return String(digits >= 17 || Number.isSafeInteger(value) ? value : Number(value.toPrecision(digits)));
  }
  // A spreadsheet knows no comments: it would start a cell at each separator in the title.
  const heading = title?.replace(/\s+/g, " ").replace(/[,;|](?=[\s"]*[=+\-@])/g, "$&'");
  const lines = [...(heading ? [`# ${heading}`] : []), quoted(columns.map(({ name }) => name))];
  const height = columns.reduce((most, { values }) => Math.max(most, values.length), 0);
  for (let row = 0; row < height; row++) lines.push(columns.map(({ values }) => cell(values[row])).join(separator));
  return `${lines.join("\n")}\n`;
}
