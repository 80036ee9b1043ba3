import type { Progress } from "../../../engine/lisp/task.ts";
import type { Block } from "../../../engine/workbook/block.ts";
import type { Row } from "../../results/row.ts";
import type { ServerJob } from "../../results/server-job.ts";
import { counted, standingOf } from "../../results/table.ts";
import { messageOf } from "../dom.ts";
import { Engine } from "../engine.ts";
import type { News, Revision } from "../worker/reviser.ts";
import { ResultsPane } from "./results-pane.ts";
import type { ServerAccess } from "./server-client.ts";

/** How a workbook's results stand. */
export type RunState = "held" | "running" | "stopped" | "passed" | "different" | "failed";

export interface EvaluatorListener {
  status(state: RunState, text: string): void;
  /** The share of the running block that is done, and that in words. */
  progress(done: number, text: string): void;
  /** Something to tell that is too long for the status, or the empty string once that no longer holds. */
  notice(text: string): void;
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

/** Runs one workbook in a worker of its own or on a server, and shows what comes of it. */
export class Evaluator {
  readonly #engine = new Engine();
  readonly pane: ResultsPane;
  readonly #listener: EvaluatorListener;
  readonly #editions = new WeakMap<Uint8Array, number>();
  #lastEdition = 0;
  #revision?: Revision;
  #revisions = 0;
  #rows: Row[] = [];
  /** The run on a server, while there is one. */
  #served?: AbortController;
  /** A worker's results have positive ids, so these count down. */
  #lastServedId = 0;
  #doing = "";

  constructor(listener: EvaluatorListener) {
    this.#listener = listener;
    this.pane = new ResultsPane(this.#engine, listener.goTo);
    this.#engine.onNews = (news) => this.#hear(news);
  }

  /** Brings the results up to date. Gives whether they are, which is not so if it was stopped or overtaken. */
  async run(blocks: readonly Block[], given: ReadonlyMap<string, Uint8Array>): Promise<boolean> {
    this.#served?.abort();
    for (const bytes of given.values()) if (!this.#editions.has(bytes)) this.#editions.set(bytes, ++this.#lastEdition);
    const files = Array.from(given, ([name, bytes]) => ({ name, bytes, edition: this.#editions.get(bytes)! }));
    const revision = {
      number: ++this.#revisions,
      blocks,
      files: files.map(({ name, edition }) => ({ name, edition })),
    };
    [this.#revision, this.#rows] = [revision, []];
    this.pane.expect(blocks);
    this.#showDoing("Running");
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

  /** Has a server evaluate the whole workbook, whose blocks these are. The worker here is stopped meanwhile. */
  async runOn(
    server: ServerAccess,
    blocks: readonly Block[],
    job: Omit<ServerJob, "version" | "width">,
  ): Promise<void> {
    void this.stop();
    const { signal } = (this.#served = new AbortController());
    const width = this.pane.table.clientWidth - 16;
    let wait = "";
    const showWait = (text: string): void => {
      if (text !== wait) this.#listener.notice((wait = text));
    };
    this.#rows = [];
    this.pane.expect(blocks);
    this.#showDoing("Sending to the server");
    try {
      const { runOnServer } = await import("./server-client.ts");
      for await (const event of runOnServer(server, { ...job, width }, signal)) {
        if (signal.aborted) return;
        if ("waiting" in event) showWait(event.waiting);
        else if (!("progress" in event)) showWait("");
        if ("line" in event) this.#showDoing(`Line ${event.line} on the server`);
        if ("progress" in event) this.#showProgress(event.progress);
        if (!("row" in event)) continue;
        if (event.row.block.source !== blocks[this.#rows.length]?.source)
          throw new Error(
            "The server finds other blocks in this workbook than this site does. Update the older of the two.",
          );
        this.pane.show(this.#rows.length, [{ ...event, id: --this.#lastServedId }]);
        this.#listener.results((this.#rows = [...this.#rows, event.row]));
      }
      this.pane.showEquations();
      const [state, verdict] = verdictOn(this.#rows);
      this.#listener.status(state, `On the server: ${verdict}`);
    } catch (error) {
      if (signal.aborted) return;
      wait = "";
      this.#listener.status("failed", "The server did not finish");
      this.#listener.notice(messageOf(error));
    } finally {
      showWait("");
      if (!signal.aborted) this.#served.abort();
    }
  }

  /** Whether a server is at work on it. */
  get isServed(): boolean {
    return this.#served?.signal.aborted === false;
  }

  async stop(): Promise<void> {
    this.#served?.abort();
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
    this.#served?.abort();
    this.#revision = undefined;
    this.pane.expect([]);
    // The pictures take a moment to close, and a word from one of them would start another worker.
    setTimeout(() => this.#engine.end());
  }

  #hear(news: News): void {
    if ("progress" in news) return this.#revision && this.#showProgress(news.progress);
    if (news.revision !== this.#revision?.number) return;
    this.#rows = [...this.#rows.slice(0, news.first), ...news.results.map(({ row }) => row)];
    this.pane.show(news.first, news.results);
    this.#listener.results(this.#rows);
    const next = this.#revision.blocks[this.#rows.length];
    if (next) this.#showDoing(`Running line ${next.line}`);
  }

  #showDoing(doing: string): void {
    this.#listener.status("running", `${(this.#doing = doing)}…`);
  }

  #showProgress({ done, label }: Progress): void {
    this.#listener.progress(done, `${this.#doing}… ${label}`);
  }
}
