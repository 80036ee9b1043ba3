// Numbers as spreadsheets and instruments write them.

/** What stands before a number's fraction. */
export type DecimalMark = "." | ",";

function numeral(mark: string, grouping: string): RegExp {
  const whole = String.raw`(?:[1-9]\d{0,2}([${grouping}\s'’])\d{3}(?:\1\d{3})*|\d+)`;
  return new RegExp(String.raw`^[+-]?(?:${whole}(?:[${mark}]\d*)?|[${mark}]\d+)(?:[eEdD][+-]?\d+)?$`);
}

const numerals = { ".": numeral(".", ","), ",": numeral(",", ".") };
const simple = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/;

/** Whether a cell says that there is no value. */
export function isMissing(cell: string): boolean {
  return /^(?:|-?nan|#?n\/a|na|null|[-–—]|--)$/i.test(cell);
}

/** The number that a cell spells with this decimal mark, where the other mark can only group thousands. */
export function numberIn(cell: string, mark: DecimalMark): number | undefined {
  if (mark === "." && simple.test(cell)) return Number(cell);
  const text = cell.replace(/[−–]/g, "-");
  if (/^[+-]?(?:inf|infinity|∞)$/i.test(text)) return text.startsWith("-") ? -Infinity : Infinity;
  if (!numerals[mark].test(text)) return undefined;
  const digits = text.replace(mark === "." ? /[,\s'’]/g : /[.\s'’]/g, "");
  return Number(digits.replace(",", ".").replace(/d/i, "e"));
}

/** Whether a cell spells a number with either mark. */
export function isNumeral(cell: string): boolean {
  return (numberIn(cell, ".") ?? numberIn(cell, ",")) !== undefined;
}

/** The marks that some cells prove. `1,5` proves a comma, but `1,500` and `15` prove nothing. */
export function marksIn(cells: readonly string[]): Set<DecimalMark> {
  const marks = new Set<DecimalMark>();
  for (const cell of cells) {
    if (!cell.includes(",") && (marks.has(".") || !cell.includes("."))) continue;
    const [point, comma] = [numberIn(cell, "."), numberIn(cell, ",")];
    if ((point === undefined) !== (comma === undefined)) marks.add(point === undefined ? "," : ".");
  }
  return marks;
}
