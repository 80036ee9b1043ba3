import { Lines } from "../lisp/lines.ts";
import { print } from "../lisp/printer.ts";
import type { BlockReport, BlockResult, Span } from "./block.ts";
import { matchesValue, readExpectation, storedError } from "./compare.ts";
import { continuesOutput, nearOutputProblem, outputMark } from "./marks.ts";

const width = 84;
/** Results that are worth storing though no page has to. */
const optionalTypes = new Set(["list", "symbol", "keyword"]);

interface Edit extends Span {
  readonly text: string;
}

/** Breaks an output into lines at the spaces outside its strings. */
function wrapped(output: string): string[] {
  return output.split("\n").flatMap((line) => {
    const lines = [""];
    for (const word of line.match(/\s*(?:"(?:\\.|[^"\\])*"|\S)+/g) ?? []) {
      const last = lines[lines.length - 1];
      if (last && last.length + word.length > width - 4) lines.push(word.trimStart());
      else lines[lines.length - 1] += word;
    }
    return lines;
  });
}

/** What to store for a result whose output fails or is missing. Errors, warnings and documented answers get `undefined`. */
export function outputToStore({ block, value, printed, verdict, type, ...result }: BlockResult): string | undefined {
  if (value === undefined || result.warnings.length > 0 || /^\(\s*expect\s/.test(block.source)) return undefined;
  const isWanted =
    verdict === "none"
      ? optionalTypes.has(type) && !result.isDefinition && result.answers.length === 0
      : verdict !== "match";
  // A NaN would never pass, so it is not stored.
  if (!isWanted || !matchesValue(printed, value)) return undefined;
  const stored = block.stored?.text ?? "";
  if (storedError(stored) !== undefined) return printed;
  // A stated tolerance stays. If six digits are too few for it, all are stored.
  const { remainder } = readExpectation(stored);
  const output = `${printed} ${remainder}`.trimEnd();
  return matchesValue(output, value) ? output : `${print(value, { exact: true })} ${remainder}`;
}

function editFor({ block }: BlockReport, output: string, text: string, lines: Lines): Edit {
  const lineStart = lines.starts[lines.indexAt(block.start)];
  // A last line with no end of its own takes after the first.
  const nextLine = lines.starts.at(lines.indexAt(block.end) + 1);
  const model = nextLine ?? lines.starts.at(1) ?? 0;
  const ending = /\r\n$|[\r\n]$/.exec(text.slice(Math.max(0, model - 2), model))?.[0] ?? "\n";
  const lineEnd = nextLine === undefined ? text.length : nextLine - ending.length;
  // Within a fence's own columns, a > is code and no mark of a quotation.
  const margin = block.style === "inline" ? /^[ \t>]*/ : new RegExp(`^[ \\t>]{0,${block.indent}}[ \\t]*`);
  const newLine = ending + (margin.exec(text.slice(lineStart, block.start))?.[0] ?? "");
  const marked = `${outputMark} ${wrapped(output).join(`${newLine};   `)}`;
  if (block.stored) return { start: block.stored.start, end: block.stored.end, text: marked };
  const rest = text.slice(block.end, lineEnd).trim();
  const [before, fitsAfter] =
    block.style === "inline" ? [" ", rest === ""] : [newLine, /^(?:;|$)/.test(rest) && !nearOutputProblem(rest)];
  const at = fitsAfter ? lineEnd : block.end;
  // An output runs to the end of its line, so whatever followed the form moves to the next.
  const moved = fitsAfter ? "" : newLine;
  // A comment that would pass for a further line of the output is kept apart by an empty line.
  const gap = continuesOutput(moved + text.slice(at, at + 200)) ? newLine.replace(/[ \t]+$/, "") : "";
  return { start: at, end: at, text: before + marked + gap + moved };
}

/** A workbook's text with the outputs that `outputOf` gives put in their places, and the results that had one. */
export function updateOutputs<R extends BlockReport>(
  text: string,
  results: readonly R[],
  outputOf: (result: R) => string | undefined = outputToStore,
): { text: string; updated: Set<R> } {
  const lines = new Lines(text);
  const updated = new Set<R>();
  let [rewritten, copied] = ["", 0];
  for (const result of results) {
    const output = outputOf(result);
    if (output === undefined) continue;
    const edit = editFor(result, output, text, lines);
    rewritten += text.slice(copied, edit.start) + edit.text;
    copied = edit.end;
    updated.add(result);
  }
  return { text: rewritten + text.slice(copied), updated };
}
