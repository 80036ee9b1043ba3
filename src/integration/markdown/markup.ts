import type { Element, ElementContent } from "hast";
import { h } from "hastscript";
import { equationList, equationsIn } from "../../results/equations.ts";
import { anchorOf, counted, resultsTable, standingOf, type Builder } from "../../results/table.ts";
import type { VerifiedFence, VerifiedPage } from "../verify/verified-page.ts";
import { action, figureOf } from "./figure.ts";

const build: Builder<Element> = (tag, attributes, ...children) => h(tag, attributes, ...children);

/** Starlight leaves alone what has this class, and its search skips what has this attribute. */
const own = { class: "not-content" };
const unsearched = { "data-pagefind-ignore": "" };

/** The strip that heads a page: what the build checked, and the buttons that act on the whole page. */
export function toolbarOf({ path, fences, files, misses }: VerifiedPage, playground?: string): Element {
  const rows = fences.flatMap((fence) => fence.rows);
  const answers = rows.flatMap((row) => row.answers).length;
  const checked = `The build ran ${counted(rows.length, "block")}`;
  const status = answers > 0 ? `${checked} and confirmed ${counted(answers, "independent answer")}.` : `${checked}.`;
  const addresses = Object.fromEntries(Object.entries(files).map(([name, { address }]) => [name, address]));
  return h(
    "flux-page",
    { ...own, ...unsearched, "data-workbook": path, "data-files": JSON.stringify(addresses) },
    h("span", { class: "flux-status", role: "status" }, misses.length > 0 ? "This page fails its check." : status),
    h(
      "span",
      { class: "flux-actions" },
      playground ? h("a", { class: "flux-button", "data-icon": "open", href: playground }, "Open in playground") : [],
      action("revert", "Reset page"),
      action("stop", "Stop"),
      action("run", "Run all"),
    ),
    ...misses.map((miss) => h("pre", { class: "flux-alert" }, miss)),
  );
}

/** A fence with its results, complete before any script runs. Its first block is the page's `first`, from 1. */
export function blockOf(path: string, { line, rows }: VerifiedFence, first: number, code: ElementContent[]): Element {
  const equations = equationsIn(rows);
  const typeset = (tex: string): Element => h("span", { class: "math-inline" }, tex);
  const checks = rows.filter((row) => standingOf(row) === "passed").length;
  const fingerprints = rows.map(({ fingerprint }) => fingerprint).join(" ");
  return h(
    "flux-block",
    {
      ...own,
      id: anchorOf(line),
      "data-workbook": path,
      "data-line": line,
      "data-state": "built",
      "data-fingerprints": fingerprints,
    },
    // Highlighters take over a `pre` whose only child is a `code`. The empty span keeps them off this one.
    h("pre", { class: "flux-source", tabindex: 0 }, h("code", code), h("span")),
    h(
      "div",
      { class: "flux-bar", ...unsearched },
      h(
        "span",
        { class: "flux-status", role: "status" },
        checks > 0 ? `${counted(checks, "check")} passed in the build` : "Ran in the build",
      ),
      h(
        "span",
        { class: "flux-actions" },
        action("unfold", "Results", { "aria-expanded": "false" }),
        action("revert", "Undo edits"),
        action("edit", "Edit"),
        action("stop", "Stop"),
        action("run", "Run"),
      ),
    ),
    h(
      "div",
      { class: "flux-results", ...unsearched },
      h(
        "div",
        { "data-part": "equations", "data-shown": JSON.stringify(equations) },
        equations.length > 0 ? equationList(equations, build, typeset) : [],
      ),
      h("div", { "data-part": "table" }, resultsTable(rows, first, build)),
      h(
        "div",
        { "data-part": "figures" },
        rows.flatMap((row, index) => figureOf(row, index) ?? []),
      ),
    ),
  );
}
