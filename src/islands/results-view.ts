import { equationsIn } from "../results/equations.ts";
import type { Row } from "../results/row.ts";
import { resultsTable } from "../results/table.ts";
import { download, element, messageOf } from "./dom.ts";
import type { Engine } from "./engine.ts";
import { ViewPanel } from "./viewer/view-panel.ts";

/**
 * The results of some blocks in a row: their table, equations and pictures. It can take over what the build wrote, and
 * keeps the build's equations and stills for as long as they hold.
 */
export class ResultsView {
  readonly root: HTMLElement;
  readonly #engine: Engine;
  readonly #panels = new Map<number, ViewPanel>();
  #rows: readonly Row[] = [];
  #first = 0;
  /** Goes up whenever the pictures are replaced, so that one that was still opening is dropped. */
  #edition = 0;

  constructor(engine: Engine, root: HTMLElement = element("div", { class: "flux-results" })) {
    [this.#engine, this.root] = [engine, root];
    for (const part of ["equations", "table", "figures"])
      if (!this.#part(part)) root.append(element("div", { "data-part": part }));
  }

  /** Shows the table of rows whose first is the engine's block `first`, counted from 0. The pictures stay. */
  showTable(rows: readonly Row[], first: number): void {
    [this.#rows, this.#first] = [rows, first];
    this.#part("table").replaceChildren(resultsTable<Node>(rows, first + 1, element));
    this.#markOpen();
  }

  /** Draws the table's equations and pictures anew. Whatever the reader had opened is opened again. */
  async showPictures(): Promise<void> {
    const wasOpen = [...this.#panels.keys()];
    this.#edition++;
    const wanted = this.#rows.flatMap(({ picture }, row) =>
      picture && (picture !== "on-request" || wasOpen.includes(row)) ? [row] : [],
    );
    for (const row of wasOpen) if (!wanted.includes(row)) this.#close(row);
    for (const figure of this.#figures()) if (!wanted.includes(Number(figure.dataset.row))) figure.remove();
    await Promise.all([this.#showEquations(), ...wanted.map((row) => this.open(row))]);
  }

  /** Puts a row's picture on a canvas. A live one plays, unless the reader has asked for less motion. */
  async open(row: number, play: boolean = this.#playsByItself(row)): Promise<void> {
    const edition = this.#edition;
    const { picture, caption } = this.#rows[row] ?? {};
    if (!picture) return;
    const panel = await ViewPanel.open(this.#engine, this.#first + row).catch(messageOf);
    if (edition !== this.#edition) return typeof panel === "string" ? undefined : panel.close();
    const figure = this.#figure(row);
    for (const old of figure.querySelectorAll(":scope > .flux-alert, figcaption")) old.remove();
    const previous = this.#panels.get(row);
    if (typeof panel === "string") {
      this.#close(row);
      return this.#figure(row).append(element("p", { class: "flux-alert", role: "alert" }, panel));
    }
    this.#panels.set(row, panel);
    figure.append(panel.root, ...(caption ? [element("figcaption", {}, caption)] : []));
    this.#markOpen();
    if (play) panel.play();
    // What was there stays until the first frame is ready, so that the page does not jump.
    await panel.drawn;
    previous?.close();
    figure.querySelector(".flux-still")?.remove();
  }

  /** Does what one of the table's or the stills' buttons asks. The rows must be those of the engine's last run. */
  async act({ action, path = "" }: DOMStringMap, row: number): Promise<void> {
    if (action === "download") return download(path, (await this.#engine.call("written", path)) ?? "");
    if (action !== "view") return this.open(row, action === "play");
    if (this.#panels.has(row)) return this.#close(row);
    await this.open(row, this.#rows[row]?.type === "cfd/fvm.ScenarioDefinition" && !prefersStillness());
    this.#panels.get(row)?.root.scrollIntoView({ block: "nearest" });
  }

  isOpen(row: number): boolean {
    return this.#panels.has(row);
  }

  #playsByItself(row: number): boolean {
    return (this.#rows[row]?.picture === "live" && !prefersStillness()) || !!this.#panels.get(row)?.playing;
  }

  #close(row: number): void {
    this.#panels.get(row)?.close();
    this.#panels.delete(row);
    this.#figure(row).remove();
    this.#markOpen();
  }

  #markOpen(): void {
    for (const view of this.root.querySelectorAll("[data-action=view]"))
      view.ariaExpanded = String(this.#panels.has(rowOf(view)));
  }

  async #showEquations(): Promise<void> {
    const [part, equations] = [this.#part("equations"), equationsIn(this.#rows)];
    const shown = JSON.stringify(equations);
    if (shown === (part.dataset.shown ?? "[]")) return;
    const typeset = equations.length > 0 ? [(await import("./equations.ts")).typesetEquations(equations)] : [];
    part.replaceChildren(...typeset);
    part.dataset.shown = shown;
  }

  #part(name: string): HTMLElement {
    return this.root.querySelector(`[data-part=${name}]`)!;
  }

  #figures(): HTMLElement[] {
    return [...this.#part("figures").querySelectorAll("figure")];
  }

  #figure(row: number): HTMLElement {
    const next = this.#figures().find((figure) => rowOf(figure) >= row);
    if (next && rowOf(next) === row) return next;
    return this.#part("figures").insertBefore(
      element("figure", { class: "flux-figure", "data-row": row }),
      next ?? null,
    );
  }
}

/** The row, among its results, that an element belongs to. */
export function rowOf(inside: Element): number {
  return Number(inside.closest<HTMLElement>("[data-row]")?.dataset.row);
}

function prefersStillness(): boolean {
  return matchMedia("(prefers-reduced-motion: reduce)").matches;
}
