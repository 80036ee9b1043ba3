import { parseUnit } from "../../field/units/parse.ts";
import { EngineError } from "../../kernels/errors.ts";
import { counted } from "../../lisp/errors.ts";
import { decodeText } from "../text.ts";
import { layoutOf, type Layout } from "./heading.ts";
import { isMissing, isNumeral, marksIn, numberIn, type DecimalMark } from "./numerals.ts";
import { faultAt, guessSeparator, rowsOf, spaces, type Row } from "./rows.ts";
import { Table, type TableColumn } from "./table.ts";
import { formulaStart } from "./write.ts";

/** The largest table that is read, in bytes. */
export const tableLimit = 64 * 2 ** 20;
/** The most lines that it may have. */
const lineLimit = 3_000_000;

const totalLabel = /^(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average)\s*:?$/i;

/** What a table's file cannot always show by itself. Each is found from the file unless it is given. */
export interface ReadTableOptions {
  /** One character. A space stands for any run of spaces and tabs. */
  readonly separator?: string;
  readonly decimal?: DecimalMark;
  /** How many lines at the top are no part of the table. */
  readonly skip?: number;
  /** Whether the first row after those names the columns. */
  readonly header?: boolean;
  /** The most rows of data to read. */
  readonly rows?: number;
  /** Names the file in an error. */
  readonly subject?: string;
  /** Hears of each line that was passed over or filled in. */
  readonly note?: (text: string) => void;
}

function textOf(file: Uint8Array | string, subject: string): string {
  if (file.length > tableLimit)
    throw new EngineError(`${subject} is larger than the limit of ${tableLimit / 2 ** 20} MiB.`);
  if (typeof file === "string") return file;
  const isSpreadsheet = ["80,75,3,4", "208,207,17,224"].includes(file.subarray(0, 4).join());
  if (isSpreadsheet) throw new EngineError(`${subject} is a spreadsheet or an archive. Save the table as CSV.`);
  // Programs for DOS mark the end of a file.
  return decodeText(file.at(-1) === 0x1a && file.at(-2) === 0x0a ? file.subarray(0, -1) : file, subject).text;
}

function isUnit(text: string): boolean {
  try {
    return text === "%" || parseUnit(text).powers.size > 0;
  } catch {
    return false;
  }
}

/** A cell without the apostrophe that keeps a spreadsheet from running it. */
function unguarded(cell: string): string {
  return cell.startsWith("'") && formulaStart.test(cell) ? cell.slice(1) : cell;
}

function nameOf({ header, units }: Layout, index: number): string {
  const name = unguarded(header?.cells[index] ?? "").replace(/\s+/g, " ") || `column ${index}`;
  const unit = units?.cells[index] ?? "";
  return isMissing(unit) ? name : `${name} ${/^[([]/.test(unit) ? unit : `(${unit})`}`;
}

/** Refuses rows whose cells cannot be told apart, and gives the number of columns. */
function widthOf(
  { header, body }: Layout,
  separator: string,
  { subject = "", note, ...given }: ReadTableOptions,
): number {
  const used = ({ cells }: Row): number => cells.findLastIndex((cell) => cell !== "") + 1;
  const broken = [...(header ? [header] : []), ...body].find(({ isBroken }) => isBroken);
  if (broken) throw faultAt(subject, broken, "a quotation mark is never closed, or has text straight after it.");
  const commas = separator === "," ? ' If its commas are decimal, give :decimal ",".' : "";
  const couldBeDecimals =
    body.every(({ cells }) => /^[+-]?\d+(?:,\d+)?$/.test(cells.join())) && body.some(({ cells }) => cells.length > 1);
  if (separator === "," && !header && couldBeDecimals && !given.separator && !given.decimal)
    throw faultAt(subject, body[0], `this could be two columns or one. For two, give :separator ",".${commas}`);
  const width = header ? header.cells.length : body[0].cells.length;
  const odd = body.find((row) => used(row) > width || (separator === spaces && row.cells.length < width));
  const above = header ? `the header on line ${header.line}` : "the first row";
  if (odd) throw faultAt(subject, odd, `it has ${counted(used(odd), "cell")}, but ${above} has ${width}.${commas}`);
  const short = body.find(({ cells }) => cells.length < used(header ?? body[0]));
  if (short) note?.(`${subject}, line ${short.line}: it has fewer cells than ${above}. The rest count as missing.`);
  return width;
}

/** A column's numbers, or its words if it has no number. `marks` are the decimal marks that it may have. */
function columnOf(
  name: string,
  texts: string[],
  marks: DecimalMark[],
  fault: (row: number, reason: string) => string,
): TableColumn {
  if (!texts.some(isNumeral) && !texts.every(isMissing)) return { name, texts, values: texts };
  const values = new Float64Array(texts.length);
  for (let i = 0; i < texts.length; i++) {
    const cell = texts[i];
    const value = isMissing(cell) ? NaN : numberIn(cell, marks[0]);
    if (value === undefined) {
      const reason = isNumeral(cell)
        ? `has another decimal mark than the "${marks[0]}" of the column "${name}".`
        : `is not a number, as others in the column "${name}" are. Mend it, leave it out with :skip or :rows, or take the column with :text #t.`;
      return { name, texts, values, fault: fault(i, `"${cell.slice(0, 40)}" ${reason}`) };
    }
    if (marks.length > 1 && /[.,]/.test(cell) && numberIn(cell, marks[1]) !== value) {
      const reason = `"${cell}" could be ${value} or ${numberIn(cell, marks[1])}. Give read-table :decimal "." or :decimal ",".`;
      return { name, texts, values, fault: fault(i, reason) };
    }
    values[i] = value;
  }
  return { name, texts, values };
}

/** The marks that a column may have: what it proves, or else what the table does, or else what is usual. */
function marksFor(texts: string[], own: Set<DecimalMark>, all: Set<DecimalMark>, separator: string): DecimalMark[] {
  const proven = own.size > 0 ? own : all.size === 1 ? all : undefined;
  if (proven) return [...proven].slice(0, 1);
  return separator !== ";" && !all.has(",") && !texts.some((cell) => cell.includes(",")) ? ["."] : [".", ","];
}

/**
 * The table in a CSV, TSV or similar file. Its separator, decimal mark, title and header are found from the text, and
 * what could be read in two ways is an error that names the line.
 */
export function readTable(file: Uint8Array | string, options: ReadTableOptions = {}): Table {
  const { subject = "The table", skip = 0, decimal, note } = options;
  const lines = textOf(file, subject)
    .split(/\r\n?|\n/, lineLimit + 1)
    .fill("", 0, skip);
  if (lines.length > lineLimit) throw new EngineError(`${subject} has more than the limit of ${lineLimit} lines.`);
  // Excel reads and writes the separator on a line of its own.
  const [, declared] = /^"?sep=(.)"?\s*$/i.exec(lines[0]) ?? [];
  // A table that was copied from a chat or a page comes in its Markdown fence.
  const text = lines
    .fill("", 0, declared ? 1 : 0)
    .join("\n")
    .replace(/^```\w*$/gm, "");
  let separator = options.separator ?? declared ?? guessSeparator(text);
  if (separator === "," && decimal === "," && !options.separator && !text.includes('"')) separator = ";";

  const rows = rowsOf(text, separator);
  const found = layoutOf(rows, options.header, isUnit);
  const layout = { ...found, body: found.body.slice(0, options.rows) };
  const { title, header, body } = layout;
  if (body.length === 0) throw new EngineError(`${subject} has no rows of data.`);
  const width = widthOf(layout, separator, { ...options, subject });
  if (title.length > 0) note?.(`${subject}: what is above line ${(header ?? body[0]).line} is taken for a title.`);
  if (header?.cells.some(isNumeral) && options.header === undefined)
    note?.(`${subject}: line ${header.line} is taken for the header. If it holds data, give :header #f.`);
  const hidden = rows.find(
    (row) =>
      row.isComment && row.line > (header ?? body[0]).line && row.cells.length === width && row.cells.some(isNumeral),
  );
  if (hidden) note?.(`${subject}, line ${hidden.line}: this looks like data, but its # makes it a comment.`);
  const last = body[body.length - 1];
  if (body.length > 1 && last.cells.some((cell) => totalLabel.test(cell)))
    note?.(
      `${subject}, line ${last.line}: this looks like a total, but is read as data. To leave it out, give :rows ${body.length - 1}.`,
    );

  const cells = Array.from({ length: width }, (_, j) => body.map((row) => unguarded(row.cells[j] ?? "")));
  const proofs = cells.map(marksIn);
  const proven = new Set(proofs.flatMap((marks) => [...marks]));
  const fault = (row: number, reason: string): string => faultAt(subject, body[row], reason).message;
  return new Table(
    cells.flatMap((texts, j) => {
      if (!header?.cells[j] && texts.every((cell) => cell === "")) return [];
      return columnOf(
        nameOf(layout, j),
        texts,
        decimal ? [decimal] : marksFor(texts, proofs[j], proven, separator),
        fault,
      );
    }),
  );
}
