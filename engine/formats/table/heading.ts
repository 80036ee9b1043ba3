// Finds where a table's title and header end, and its data begin.
import { isMissing, isNumeral } from "./numerals.ts";
import type { Row } from "./rows.ts";

/** The parts of a table, from the top. */
export interface Layout {
  /** What stands above the header. */
  readonly title: readonly Row[];
  readonly header?: Row;
  /** A row under the header that gives each column's unit. */
  readonly units?: Row;
  readonly body: readonly Row[];
}

const isWord = (cell = ""): boolean => !isMissing(cell) && !isNumeral(cell);
const filled = ({ cells }: Row): number => cells.filter((cell) => cell !== "").length;

/** The columns that hold numbers, judged from the lower half of the table. */
function numericColumns(rows: readonly Row[]): number[] {
  const balance: number[] = [];
  for (const { cells } of rows.slice(rows.length >> 1).slice(-1000))
    cells.forEach((cell, j) => (balance[j] = (balance[j] ?? 0) + (isMissing(cell) ? 0 : isNumeral(cell) ? 1 : -0.5)));
  return balance.flatMap((count, j) => (count > 0 ? [j] : []));
}

/** The header is the last full row of words above the numbers. Every row under it is data, whatever it holds. */
export function layoutOf(
  all: readonly Row[],
  hasHeader: boolean | undefined,
  isUnit: (text: string) => boolean,
): Layout {
  const rows = all.filter(({ isComment }) => !isComment);
  if (hasHeader === false) return { title: [], body: rows };
  const numeric = numericColumns(rows);
  const width = rows.slice(rows.length >> 1).reduce((most, row) => Math.max(most, filled(row)), 0);
  const isData = (row: Row): boolean =>
    numeric.some((j) => isNumeral(row.cells[j] ?? "")) && !numeric.some((j) => isWord(row.cells[j]));
  const isWide = (row: Row): boolean => filled(row) >= width;
  const isWords = ({ cells }: Row): boolean => !numeric.some((j) => isNumeral(cells[j] ?? ""));

  const firstData = numeric.length === 0 ? rows.findIndex(isWide) + 1 : rows.findIndex(isData);
  const above = rows.slice(0, hasHeader ? 1 : firstData < 0 ? 1 : firstData);
  const last = (test: (row: Row) => boolean): number | undefined => {
    const index = above.findLastIndex(test);
    return index < 0 ? undefined : index;
  };
  let at = hasHeader
    ? 0
    : (last((row) => isWide(row) && isWords(row)) ?? last(isWide) ?? last((row) => filled(row) > 1));
  if (at === undefined) {
    // NumPy and gnuplot write the header as a comment.
    const body = rows.slice(above.length);
    const comment = all.findLast(({ line, isComment }) => isComment && line < (body[0]?.line ?? 0));
    return { title: above, header: comment && width > 1 && filled(comment) === width ? comment : undefined, body };
  }
  const areUnits = (row: Row | undefined): boolean =>
    row !== undefined &&
    above.includes(row) &&
    row.cells.every((cell) => isMissing(cell) || /^[([].*[)\]]$/.test(cell) || isUnit(cell));
  if (
    at > 0 &&
    width > 1 &&
    areUnits(rows[at]) &&
    isWide(rows[at - 1]) &&
    isWords(rows[at - 1]) &&
    rows[at - 1].line === rows[at].line - 1
  )
    at--;
  const units =
    areUnits(rows[at + 1]) && rows[at + 1].cells.some((cell) => cell === "-" || isWord(cell))
      ? rows[at + 1]
      : undefined;
  return { title: rows.slice(0, at), header: rows[at], units, body: rows.slice(at + (units ? 2 : 1)) };
}
