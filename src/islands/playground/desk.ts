import { formatOf } from "../../../engine/workbook/find.ts";
import type { Words } from "../editor/words.ts";
import { DocumentEditor } from "./document-editor.ts";
import type { Draft } from "./draft.ts";
import { Evaluator, type RunState } from "./evaluator.ts";
import type { ServerAccess } from "./server-client.ts";

/** Milliseconds without a keystroke before the text is styled, and before it is run. */
const [stylingDelay, runningDelay] = [80, 400];

export interface DeskListener {
  readonly words: () => Promise<Words>;
  status(this: void, state: RunState, text: string): void;
  progress(this: void, done: number, text: string): void;
  notice(this: void, text: string): void;
  /** Called after each save, with whether the workbook has had to become a copy. */
  saved(isCopy: boolean): void;
}

/** One open workbook: its editor and its results, which follow the text as it is typed. */
export class Desk {
  readonly draft: Draft;
  readonly editor: DocumentEditor;
  readonly evaluator: Evaluator;
  readonly #listener: DeskListener;
  #isHeld: boolean;
  /** The text and files that a server was last given, until the workbook is run here again. */
  #served?: readonly unknown[];
  #timer?: ReturnType<typeof setTimeout>;

  constructor(draft: Draft, listener: DeskListener) {
    [this.draft, this.#listener, this.#isHeld] = [draft, listener, false];
    this.editor = new DocumentEditor(draft.workbook.text, {
      words: listener.words,
      onEdit: (text) => {
        listener.saved(draft.change({ text }));
        this.refresh();
      },
      onEnter: (block) => this.evaluator.pane.highlight(block),
      onRun: () => void this.run(),
    });
    this.evaluator = new Evaluator({
      status: listener.status,
      progress: listener.progress,
      notice: listener.notice,
      results: (rows) => this.editor.mark(rows),
      goTo: (line, column) => this.editor.goTo(line, column),
    });
  }

  /** Runs nothing, whatever is typed, until `run` is called. */
  hold(): void {
    this.#isHeld = true;
    this.#survey();
    this.#listener.status("held", "Not run");
  }

  /** Styles the text and runs it, once the typing pauses. A long text waits longer, since each look at it costs more. */
  refresh(): void {
    const extra = this.editor.view.state.doc.length / 200;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(
      () => {
        const blocks = this.#survey();
        if (this.#served) this.#noteChanges();
        else if (!this.#isHeld)
          this.#timer = setTimeout(
            () => void this.evaluator.run(blocks, this.draft.files),
            runningDelay - stylingDelay,
          );
      },
      stylingDelay + Math.min(extra, 1000),
    );
  }

  /** Gives whether it ran to its end. */
  run(): Promise<boolean> {
    clearTimeout(this.#timer);
    [this.#isHeld, this.#served] = [false, undefined];
    if (this.draft.workbook.held) this.#listener.saved(this.draft.change({ held: undefined }));
    return this.evaluator.run(this.#survey(), this.draft.files);
  }

  /** What needs a server may be too much for a browser, so from now on an edit runs nothing, and does not stop that run. */
  async runOn(server: ServerAccess): Promise<void> {
    clearTimeout(this.#timer);
    const { workbook, files } = this.draft;
    const job = {
      name: workbook.name,
      text: this.editor.text,
      files: Array.from(files, ([name, bytes]) => ({ name, bytes })),
    };
    this.#served = this.#contents();
    await this.evaluator.runOn(server, this.#survey(), job);
    this.#noteChanges();
  }

  stop(): Promise<void> {
    clearTimeout(this.#timer);
    return this.evaluator.stop();
  }

  /** Does what `fluxbook check --update` does, as an edit that can be undone. */
  async storeOutputs(): Promise<void> {
    const { text } = this.editor;
    if (!(await this.run())) return;
    const updated = await this.evaluator.withOutputs(text);
    if (this.editor.text === text) this.editor.setText(updated, { isEdit: true });
  }

  close(): void {
    clearTimeout(this.#timer);
    this.evaluator.close();
    this.editor.view.destroy();
  }

  #contents(): unknown[] {
    return [this.editor.text, ...[...this.draft.files].flat()];
  }

  #noteChanges(): void {
    const [then, now] = [this.#served, this.#contents()];
    if (!then || this.evaluator.isServed) return;
    if (then.length !== now.length || then.some((part, i) => part !== now[i]))
      this.#listener.status("stopped", "Changed since the server ran it");
  }

  #survey(): ReturnType<DocumentEditor["survey"]> {
    return this.editor.survey(formatOf(this.draft.workbook.name));
  }
}
