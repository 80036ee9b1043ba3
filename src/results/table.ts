import type { Answer } from "../../engine/library/context.ts";
import { showTrace } from "../../engine/workbook/check.ts";
import type { Row } from "./row.ts";

/** Makes an element: in the build a node of a syntax tree, and in the browser one of the document. Strings stay text. */
export type Builder<Node> = (
  tag: string,
  attributes: Record<string, string | number | boolean | undefined>,
  ...children: (Node | string)[]
) => Node;

/** How a result stands: checked and right, at odds with what the page stores, failed, or with nothing to check. */
export type Standing = "passed" | "differs" | "failed" | "plain";

export function standingOf({ verdict, error, answers, warnings }: Row): Standing {
  if (verdict === "match") return "passed";
  if (verdict === "mismatch" && !error) return "differs";
  if (error) return answers.some(({ passed }) => !passed) ? "differs" : "failed";
  if (warnings.length > 0) return "differs";
  return answers.length > 0 ? "passed" : "plain";
}

/** An error or a tolerance, to two digits. */
export function showSmall(value: number | null): string {
  if (value === null || !Number.isFinite(value)) return "∞";
  return value === 0 || (value >= 0.01 && value < 1000) ? String(Number(value.toPrecision(2))) : value.toExponential(1);
}

/** A printed value. A long vector is cut after the last element that fits. */
export function brief(printed: string, room = 40): string {
  const cut = printed.lastIndexOf(" ", room);
  if (!printed.startsWith("[") || printed.length <= room + 3 || cut < 0) return printed;
  const kept = printed.slice(0, cut);
  return `${kept} …${"]".repeat(Math.max(1, kept.split("[").length - kept.split("]").length))}`;
}

/** The name by which a link finds the fence whose code begins at a line. */
export function anchorOf(line: number): string {
  return `line-${line}`;
}

/** A count with its noun: `1 result`, `2 results`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Whether a row says nothing that the code and pictures round it do not. Such rows are folded away at first. */
function isQuiet(row: Row, rows: readonly Row[]): boolean {
  const said = row.notes.length + row.filesWritten.length + row.output.length > 0;
  const pictured = rows.some(({ picture }) => picture === "figure" || picture === "live");
  const worthOpening = !pictured && row.picture === "on-request" && row.type !== "cfd/fvm.Simulation";
  return standingOf(row) === "plain" && !said && !worthOpening;
}

/** The results of some blocks, the first of which has the number `first`. Buttons name their `data-action`. */
export function resultsTable<Node>(rows: readonly Row[], first: number, h: Builder<Node>): Node {
  const headings = ["Block", "Position", "Result Type", "Result Value", "Extra"];
  return h(
    "table",
    { class: "flux-table", "data-quiet": rows.every((row) => isQuiet(row, rows)) },
    h("thead", {}, h("tr", {}, ...headings.map((heading) => h("th", { scope: "col" }, heading)))),
    ...rows.map((row, index) => {
      const details = detailsOf(row, h);
      const standing = standingOf(row);
      return h(
        "tbody",
        { "data-standing": standing, "data-quiet": isQuiet(row, rows), "data-row": index },
        h(
          "tr",
          {},
          h("td", {}, String(first + index)),
          h("td", {}, `${row.block.line}:${row.block.column}`),
          h("td", {}, row.type),
          h("td", {}, h("samp", {}, row.printed)),
          h("td", {}, ...extrasOf(row, standing, h)),
        ),
        ...(details.length > 0 ? [h("tr", { class: "flux-details" }, h("td", { colspan: 5 }, ...details))] : []),
      );
    }),
  );
}

function extrasOf<Node>(row: Row, standing: Standing, h: Builder<Node>): Node[] {
  const documented = row.answers.length > 0;
  const verdict = {
    passed: documented ? "agrees" : "matches",
    differs: documented ? "disagrees" : row.verdict === "mismatch" ? "differs" : "warning",
    failed: "error",
    plain: "",
  }[standing];
  return [
    ...(verdict ? [h("span", { class: "flux-verdict" }, verdict)] : []),
    ...(row.picture === "on-request"
      ? [h("button", { type: "button", "data-action": "view", "aria-expanded": "false" }, "View")]
      : []),
  ];
}

function detailsOf<Node>(row: Row, h: Builder<Node>): Node[] {
  const { error, block, output, verdict } = row;
  const trace = error ? showTrace(error) : [];
  const download = (path: string): Node =>
    h("p", {}, h("button", { type: "button", "data-action": "download", "data-path": path }, `Download ${path}`));
  return [
    ...(output ? [h("pre", { class: "flux-printed" }, output)] : []),
    ...(error && standingOf(row) === "failed"
      ? [h("p", {}, trace.length > 0 ? `Arose ${trace.join("; ")}` : `At line ${error.line}, column ${error.column}`)]
      : []),
    ...(verdict === "mismatch" ? [h("p", {}, "Stored: ", h("samp", {}, block.stored!.text))] : []),
    ...row.answers.map((answer) => answerOf(answer, h)),
    ...row.warnings.map((text) => h("p", {}, `Warning: ${text}`)),
    ...row.notes.map((text) => h("p", {}, `Note: ${text}`)),
    ...row.filesWritten.map(download),
  ];
}

function answerOf<Node>({ label, actual, reference, error, tolerance, source }: Answer, h: Builder<Node>): Node {
  const entry = (term: string, text: string, long = false): Node =>
    h("div", { "data-long": long }, h("dt", {}, term), h("dd", {}, text));
  const long = actual.length + reference.length > 44;
  return h(
    "div",
    { class: "flux-answer" },
    h("p", {}, ...(label ? [h("strong", {}, label), " · "] : []), source),
    h(
      "dl",
      {},
      entry("Computed", brief(actual, 80), long),
      entry("Reference", brief(reference, 80), long),
      entry("Error", showSmall(error)),
      entry("Allowed", showSmall(tolerance)),
    ),
  );
}
