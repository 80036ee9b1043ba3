import { printNumber } from "../../engine/lisp/printer.ts";
import type { BlockReport } from "../../engine/workbook/block.ts";
import { showTrace } from "../../engine/workbook/check.ts";
import { harmless } from "./terminal.ts";

const headings = ["Block", "Position", "Result Type", "Result Value", "Extra"];

function extrasOf({ block, error, verdict, answers, notes, warnings, output, filesWritten }: BlockReport): string[] {
  const trace = error ? showTrace(error) : [];
  return [
    ...(verdict === "match" ? ["as stored"] : []),
    ...(verdict === "mismatch" ? [`stored: ${block.stored?.text}`] : []),
    ...(error && trace.length === 0 ? [`at line ${error.line}, column ${error.column}`] : trace),
    ...answers
      .filter(({ passed }) => passed)
      .map(
        ({ error, tolerance, source }) =>
          `off by ${printNumber(error)} of ${printNumber(tolerance)} allowed: ${source}`,
      ),
    ...warnings.map((warning) => `warning: ${warning}`),
    ...notes.map((note) => `note: ${note}`),
    ...filesWritten.map((path) => `wrote ${path}`),
    ...(output ? [output.trimEnd()] : []),
  ];
}

/** Breaks text into lines at its spaces. A word longer than the width stays whole. */
function wrap(text: string, width: number): string[] {
  if (width === Infinity) return text.split("\n");
  const piece = new RegExp(`.{1,${width}}(?= |$)|\\S+`, "g");
  return text.split("\n").flatMap((line) => line.match(piece)?.map((part, i) => (i ? part.trimStart() : part)) ?? [""]);
}

/** The results table. On a terminal `columns` wide, long cells wrap; elsewhere each stays on its line. */
export function resultsTable(reports: readonly BlockReport[], columns = Infinity): string {
  const rows = reports.map((report, i) => {
    const { block, type, printed } = report;
    return [String(i + 1), `${block.line}:${block.column}`, type, printed, extrasOf(report).join("\n")].map(harmless);
  });
  const all = [headings, ...rows];
  const widths = headings.map((_, j) =>
    all.reduce((most, row) => row[j].split("\n").reduce((longest, line) => Math.max(longest, line.length), most), 0),
  );
  const room = Math.max(30, columns - widths[0] - widths[1] - widths[2] - 2 * headings.length);
  widths[3] = Math.min(widths[3], columns === Infinity ? 60 : Math.max(Math.ceil(0.6 * room), room - widths[4]));
  widths[4] = Math.min(widths[4], room - widths[3]);
  all.splice(
    1,
    0,
    widths.map((width, j) => "─".repeat(j === 4 ? headings[j].length : width)),
  );
  return all
    .flatMap((row) => {
      const cells = row.map((cell, j) => wrap(cell, columns === Infinity ? Infinity : widths[j]));
      return Array.from({ length: Math.max(...cells.map((lines) => lines.length)) }, (_, i) =>
        cells
          .map((lines, j) => (lines[i] ?? "").padEnd(j === 4 ? 0 : widths[j]))
          .join("  ")
          .trimEnd(),
      );
    })
    .join("\n");
}
