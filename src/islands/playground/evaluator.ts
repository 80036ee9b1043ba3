import type { Block } from "../../../engine/workbook/block.ts";
import type { Row } from "../../results/row.ts";
import { counted, standingOf } from "../../results/table.ts";
import { messageOf } from "../dom.ts";
import { Engine } from "../engine.ts";
import type { News, Revision } from "../worker/reviser.ts";
import { ResultsPane } from "./results-pane.ts";

/** How a workbook's results stand. */
export type RunState = "held" | "running" | "stopped" | "passed" | "different" | "failed";

export interface EvaluatorListener {
  status(state: RunState, text: string): void;
  /** The share of the running block that is done. */
  progress(done: number): void;
  /** Called with the results so far, from the top. */
  results(rows: readonly Row[]): void;
  goTo(this: void, line: number, column: number): void;
}

function verdictOn(rows: readonly Row[]): [RunState, string] {
  const [failed, differs, passed] = ["failed", "differs", "passed"].map(
    (standing) => rows.filter((row) => standingOf(row) === standing).length,
  );
  const parts = [
    counted(rows.length, "block"),
    ...(failed > 0 ? [counted(failed, "error")] : []),
    ...(differs > 0 ? [`${counted(differs, "check")} failed`] : []),
    ...(passed > 0 ? [`${counted(passed, "check")} passed`] : []),
  ];
  return [failed > 0 ? "failed" : differs > 0 ? "different" : "passed", parts.join(", ")];
}

/** Runs one workbook in a worker of its own, and shows what comes of it. */
export class Evaluator {
  readonly #engine = new Engine();
  readonly pane: ResultsPane;
  readonly #listener: EvaluatorListener;
  readonly #editions = new WeakMap<Uint8Array, number>();
  #lastEdition = 0;
  #revision?: Revision;
  #revisions = 0;
  #rows: Row[] = [];

  constructor(listener: EvaluatorListener) {
    this.#listener = listener;
    this.pane = new ResultsPane(this.#engine, listener.goTo);
    this.#engine.onNews = (news) => this.#hear(news);
  }

  /** Brings the results up to date. Gives whether they are, which is not so if it was stopped or overtaken. */
  async run(blocks: readonly Block[], given: ReadonlyMap<string, Uint8Array>): Promise<boolean> {
    for (const bytes of given.values()) if (!this.#editions.has(bytes)) this.#editions.set(bytes, ++this.#lastEdition);
    const files = Array.from(given, ([name, bytes]) => ({ name, bytes, edition: this.#editions.get(bytes)! }));
    const revision = {
      number: ++this.#revisions,
      blocks,
      files: files.map(({ name, edition }) => ({ name, edition })),
    };
    [this.#revision, this.#rows] = [revision, []];
    this.pane.expect(blocks);
    this.#listener.status("running", "Running…");
    try {
      let outcome = await this.#engine.call("revise", revision);
      if (outcome === "files" && revision === this.#revision)
        outcome = await this.#engine.call("revise", { ...revision, files });
      if (revision !== this.#revision) return false;
      this.pane.showEquations();
      this.#listener.status(...verdictOn(this.#rows));
      return true;
    } catch (error) {
      if (revision === this.#revision) this.#listener.status("failed", messageOf(error));
      return false;
    }
  }

  async stop(): Promise<void> {
    this.#revision = undefined;
    this.#listener.status("stopped", "Stopped");
    await this.#engine.stop();
  }

  /** The text that was last run, with its outputs stored. */
  withOutputs(text: string): Promise<string> {
    return this.#engine.call("withOutputs", text);
  }

  /** Ends the worker, and every picture. */
  close(): void {
    this.#revision = undefined;
    this.pane.expect([]);
    // The pictures take a moment to close, and a word from one of them would start another worker.
    setTimeout(() => this.#engine.end());
  }

  #hear(news: News): void {
    if ("progress" in news) return this.#listener.progress(news.progress.done);
    if (news.revision !== this.#revision?.number) return;
    this.#rows = [...this.#rows.slice(0, news.first), ...news.results.map(({ row }) => row)];
    this.pane.show(news.first, news.results);
    this.#listener.results(this.#rows);
    const next = this.#revision.blocks[this.#rows.length];
    if (next) this.#listener.status("running", `Running line ${next.line}…`);
  }
}
