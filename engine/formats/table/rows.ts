// Cuts a table's text into rows and cells.
import Papa from "papaparse";
import { EngineError } from "../../kernels/errors.ts";
import { isNumeral } from "./numerals.ts";

/** A row that is not empty. Its cells have no white space at their ends. */
export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  /** Whether it starts with #. */
  readonly isComment: boolean;
  /** Whether a quotation mark in it is never closed. */
  readonly isBroken?: boolean;
}

/** The separator that stands for any run of spaces and tabs. */
export const spaces = " ";

/** A unit in brackets stays with the name before it, as in `time (s)`. */
function wordsOf(line: string): string[] {
  return Array.from(
    line.matchAll(/"([^"]*)"|\p{L}[^ \t]* [([][^)\]]{1,20}[)\]](?![^ \t])|[^ \t]+/gu),
    ([word, quoted]) => quoted ?? word,
  );
}

const rule = /^[-=+:]{3,}$/;
const comment = /^[ \t]*#(?!N\/A|[A-Z/0]+[!?])[ \t]*/;

/** The rows of a text whose lines end in \n. */
export function rowsOf(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  const add = (line: number, cells: string[], more: Omit<Row, "line" | "cells">): void => {
    const trimmed = cells.map((cell) => cell.trim());
    // A ruled line, as under the header of a Markdown table, is as good as an empty one.
    if (trimmed.some((cell) => cell !== "" && !rule.test(cell))) rows.push({ line, cells: trimmed, ...more });
  };
  const cellsOf = (line: string): string[] =>
    separator === spaces
      ? wordsOf(line)
      : (Papa.parse<string[]>(line, { delimiter: separator, newline: "\n" }).data[0] ?? []);
  const lines = text.split("\n");
  for (let i = 0; i < lines.length; i++) {
    const [line, isComment] = [i + 1, comment.test(lines[i])];
    if (isComment) add(line, cellsOf(lines[i].replace(comment, "")), { isComment });
    else if (separator === spaces) add(line, wordsOf(lines[i]), { isComment });
    else if (!lines[i].includes('"')) add(line, lines[i].split(separator), { isComment });
    else {
      // A quoted cell may run over several lines.
      let whole = lines[i];
      const parse = (): Papa.ParseResult<string[]> =>
        Papa.parse(
          whole.replace(/(^|[,;\t|]) +"/g, (found, before: string) =>
            before === "" || before === separator ? `${before}"` : found,
          ),
          { delimiter: separator, newline: "\n" },
        );
      let parsed = parse();
      let last = i;
      for (; parsed.errors[0]?.code === "MissingQuotes" && last < Math.min(i + 20, lines.length - 1); parsed = parse())
        whole += `\n${lines[++last]}`;
      const isBroken = parsed.errors.length > 0;
      add(line, isBroken ? lines[i].split(separator) : parsed.data[0], { isComment, isBroken });
      if (!isBroken) i = last;
    }
  }
  return rows;
}

/** The separator of a text's cells, judged from its start. */
export function guessSeparator(text: string): string {
  const sample = text.slice(0, 200_000).split("\n", 400).join("\n");
  const lowerHalf = (separator: string): Row[] => {
    const rows = rowsOf(sample, separator).filter(({ isComment }) => !isComment);
    return rows.slice(rows.length >> 1);
  };
  const splits = (rows: Row[]): boolean =>
    2 * rows.filter(({ cells }) => cells.length > 1).length >= Math.max(1, rows.length);
  // Numbers hold commas and words hold spaces, so those two separate only where nothing else does.
  const sure = ["\t", ";", "|"].find((separator) => splits(lowerHalf(separator)));
  if (sure) return sure;
  const [byComma, bySpace] = [",", spaces].map((separator) => {
    const cells = lowerHalf(separator).flatMap((row) => row.cells);
    return cells.filter(isNumeral).length / cells.filter((cell) => cell !== "").length;
  });
  return bySpace > byComma && splits(lowerHalf(spaces)) ? spaces : ",";
}

/** An error at a row of a file. */
export function faultAt(subject: string, { line }: Row, reason: string): EngineError {
  return new EngineError(`${subject}, line ${line}: ${reason}`);
}
