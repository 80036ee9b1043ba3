import type { Row } from "../../results/row.ts";
import type { ServerResult } from "../../results/server-job.ts";
import { resultsTable } from "../../results/table.ts";
import { element, messageOf } from "../dom.ts";
import type { Engine } from "../engine.ts";
import { ViewPanel } from "../viewer/view-panel.ts";
import type { Result } from "../worker/reviser.ts";

/** A result to show. One from a server brings its figure and its files, since no value stays at hand to ask for them. */
export type ShownResult = Result & Partial<Pick<ServerResult, "figure" | "written">>;

/** As an image, a server's SVG can run nothing and fetch nothing. */
function imageOf(svg: string): HTMLElement {
  const alt = /aria-label="([^"]*)"/
    .exec(svg)?.[1]
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));
  return element("img", { class: "flux-served", src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt: alt ?? "" });
}

const prefersStillness = (): boolean => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** One block's place in the results table: its row, and under that its equations and its picture. It outlasts edits. */
export class ResultSlot {
  /** The source of the block that it is for. */
  source: string;
  readonly rows = element("tbody", { "data-pending": true });
  readonly #equations = element("div");
  readonly #figure = element("figure", { class: "flux-figure", hidden: true });
  readonly pictures = element(
    "tbody",
    { class: "flux-pictures", hidden: true },
    element("tr", {}, element("td", { colspan: 5 }, this.#equations, this.#figure)),
  );
  readonly #engine: Engine;
  #result?: ShownResult;
  #shown = { row: "", equations: "[]" };
  #panel?: ViewPanel;
  /** Whether the reader has asked to view what is not shown by itself. */
  #isAskedFor = false;
  /** Goes up whenever the picture is replaced, so that one that was still opening is dropped. */
  #edition = 0;

  constructor(engine: Engine, source: string) {
    [this.#engine, this.source] = [engine, source];
  }

  get row(): Row | undefined {
    return this.#result?.row;
  }

  /** A file that the block wrote. */
  async written(path: string): Promise<Uint8Array | undefined> {
    const { written } = this.#result!;
    return written ? new Map(written).get(path) : this.#engine.call("written", path);
  }

  /** Shows a result as that of the block with this number. */
  show(result: ShownResult, number: number): void {
    const isNew = result.id !== this.#result?.id;
    const { row } = (this.#result = result);
    this.rows.toggleAttribute("data-pending", false);
    const shown = JSON.stringify([
      result.id,
      number,
      row.block.line,
      row.block.column,
      row.block.stored?.text,
      row.notes,
    ]);
    if (shown === this.#shown.row) return;
    this.#shown.row = shown;
    const made = (resultsTable<Node>([row], number, element) as HTMLTableElement).tBodies[0];
    const position = made.rows[0].cells[1];
    position.replaceChildren(
      element("button", { type: "button", "data-action": "go", title: "Go to this block" }, position.textContent),
    );
    this.rows.toggleAttribute("data-summary", row.printed.startsWith("#<"));
    this.rows.dataset.standing = made.dataset.standing;
    this.rows.replaceChildren(...made.childNodes);
    this.#arrange();
    if (isNew) void this.#showPicture();
  }

  /** Typesets equations under the row. */
  async showEquations(equations: Row["equations"]): Promise<void> {
    const shown = JSON.stringify(equations);
    if (shown === this.#shown.equations) return;
    this.#shown.equations = shown;
    const typeset = equations.length > 0 && (await import("../equations.ts").catch(() => undefined));
    if (shown !== this.#shown.equations) return;
    this.#equations.replaceChildren(...(typeset ? [typeset.typesetEquations(equations)] : []));
    this.#arrange();
  }

  /** Opens or closes the picture of a mesh, a scenario or a simulation. */
  async toggle(): Promise<void> {
    this.#isAskedFor = !this.#isAskedFor;
    await this.#showPicture();
    if (this.#isAskedFor) this.pictures.scrollIntoView({ block: "nearest" });
  }

  remove(): void {
    this.#edition++;
    this.#panel?.close();
    this.rows.remove();
    this.pictures.remove();
  }

  async #showPicture(): Promise<void> {
    const { id, row, figure } = this.#result!;
    const edition = ++this.#edition;
    const isWanted = row.picture === "on-request" ? this.#isAskedFor : row.picture !== undefined;
    const panel = isWanted ? await ViewPanel.open(this.#engine, id).catch(messageOf) : undefined;
    if (edition !== this.#edition) return typeof panel === "object" ? panel.close() : undefined;
    const previous = this.#panel;
    this.#panel = typeof panel === "object" ? panel : undefined;
    const content =
      typeof panel === "string" ? [element("p", { class: "flux-alert" }, panel)] : panel ? [panel.root] : [];
    // What was there stays until the first frame is ready, so that the table does not jump.
    const stays = previous && this.#panel ? [previous.root] : [];
    this.#figure.replaceChildren(
      ...stays,
      ...(figure ? [imageOf(figure)] : content),
      ...((panel ?? figure) && row.caption ? [element("figcaption", {}, row.caption)] : []),
    );
    this.#arrange();
    const playsAtFirst = (row.picture === "live" || row.type === "cfd/fvm.ScenarioDefinition") && !prefersStillness();
    if (previous?.playing ?? playsAtFirst) this.#panel?.play();
    await this.#panel?.drawn;
    previous?.close();
  }

  #arrange(): void {
    this.#figure.hidden = !this.#figure.hasChildNodes();
    this.pictures.hidden = this.#figure.hidden && !this.#equations.hasChildNodes();
    this.rows.querySelector("[data-action=view]")?.setAttribute("aria-expanded", String(this.#isAskedFor));
  }
}
