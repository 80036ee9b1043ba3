import type { Block } from "../../../engine/workbook/block.ts";
import { equationsIn } from "../../results/equations.ts";
import type { Row } from "../../results/row.ts";
import { resultsTable } from "../../results/table.ts";
import { download, element } from "../dom.ts";
import type { Engine } from "../engine.ts";
import { ResultSlot, type ShownResult } from "./result-slot.ts";

/** The results table of a workbook that is being edited. A row, and its picture, stay until they are out of date. */
export class ResultsPane {
  readonly table = resultsTable<Node>([], 1, element) as HTMLTableElement;
  readonly #engine: Engine;
  #slots: ResultSlot[] = [];

  constructor(engine: Engine, goTo: (line: number, column: number) => void) {
    this.#engine = engine;
    this.table.addEventListener("click", ({ target }) => {
      const { action, path = "" } = (target as Element).closest("button")?.dataset ?? {};
      const slot = this.#slots.find(({ rows }) => rows.contains(target as Node));
      if (!slot?.row) return;
      if (action === "go") goTo(slot.row.block.line, slot.row.block.column);
      if (action === "view") void slot.toggle();
      if (action === "download") void slot.written(path).then((bytes) => bytes && download(path, bytes));
    });
  }

  /** Makes a place for each block. One that was only edited or moved keeps its old result, marked as pending. */
  expect(blocks: readonly Block[]): void {
    const old = this.#slots;
    const most = Math.min(old.length, blocks.length);
    let after = 0;
    while (after < most && old.at(-1 - after)!.source === blocks.at(-1 - after)!.source) after++;
    this.#slots = blocks.map(({ source }, i) => {
      const kept = i >= blocks.length - after ? old.at(i - blocks.length) : i < most - after ? old[i] : undefined;
      return Object.assign(kept ?? new ResultSlot(this.#engine, source), { source });
    });
    for (const slot of old.slice(most - after, old.length - after)) slot.remove();
    let previous: Element = this.table.tHead!;
    for (const { rows, pictures } of this.#slots) {
      if (!rows.parentNode) previous.after(rows, pictures);
      rows.toggleAttribute("data-pending", true);
      previous = pictures;
    }
  }

  /** Shows results, the first of them being that of the block with the index `first`. */
  show(first: number, results: readonly ShownResult[]): void {
    results.forEach((result, i) => this.#slots[first + i].show(result, first + i + 1));
  }

  /** Typesets each equation once, under the last block that gives it. */
  showEquations(): void {
    const latest = new Set(equationsIn(this.#slots.flatMap(({ row }): Row[] => (row ? [row] : []))));
    for (const slot of this.#slots)
      void slot.showEquations(slot.row?.equations.filter((each) => latest.has(each)) ?? []);
  }

  /** Marks the row of the block that the cursor is in, and brings it into sight. */
  highlight(index: number): void {
    if (this.#slots[index]?.rows.hasAttribute("data-current")) return;
    this.#slots.forEach(({ rows }, i) => rows.toggleAttribute("data-current", i === index));
    this.#slots[index]?.rows.scrollIntoView({ block: "nearest" });
  }
}
