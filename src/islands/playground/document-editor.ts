import { acceptCompletion, closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { indentSelection } from "@codemirror/commands";
import { setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { Annotation, Transaction } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import type { Block } from "../../../engine/workbook/block.ts";
import { missesOf } from "../../../engine/workbook/check.ts";
import { findBlocks, type Format } from "../../../engine/workbook/find.ts";
import type { Row } from "../../results/row.ts";
import { documentLanguage } from "../editor/document-language.ts";
import { createEditor } from "../editor/editor.ts";
import { help } from "../editor/help.ts";
import { proseLook, restyle } from "../editor/prose.ts";
import type { Words } from "../editor/words.ts";

export interface DocumentEditorOptions {
  readonly words: () => Promise<Words>;
  /** Called at once for each change that the user makes. */
  readonly onEdit: (text: string) => void;
  /** Called with the index of the block that the cursor has moved to. */
  readonly onEnter: (block: number) => void;
  readonly onRun: () => void;
}

/** Marks a change that the user did not make here. */
const fromElsewhere = Annotation.define<boolean>();

/** The editor of one whole workbook. */
export class DocumentEditor {
  readonly view: EditorView;
  #blocks: readonly Block[] = [];
  /** Whether the blocks' places are those of the present text. */
  #isSurveyed = false;
  readonly #onEnter: (block: number) => void;

  constructor(text: string, { words, onEdit, onEnter, onRun }: DocumentEditorOptions) {
    this.#onEnter = onEnter;
    const listener = EditorView.updateListener.of(({ docChanged, selectionSet, state, transactions }) => {
      if (docChanged) this.#isSurveyed = false;
      if (docChanged && !transactions[0].annotation(fromElsewhere)) onEdit(state.doc.toString());
      if (selectionSet) this.#followCursor();
    });
    this.view = createEditor({
      code: text,
      label: "The workbook",
      onRun,
      language: [documentLanguage, EditorView.lineWrapping],
      extensions: [
        listener,
        proseLook,
        help(words),
        closeBrackets(),
        keymap.of([
          ...closeBracketsKeymap,
          { key: "Tab", run: acceptCompletion },
          { key: "Mod-i", run: indentSelection },
        ]),
        // The page takes dropped files, so they must not be pasted in as text.
        EditorView.domEventHandlers({ drop: ({ dataTransfer }) => Boolean(dataTransfer?.files.length) }),
      ],
    });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Changes the text, but only the stretch that differs, so that the cursor stays. An edit of the user's can be undone. */
  setText(text: string, { isEdit }: { isEdit: boolean }): void {
    const old = this.text;
    let [from, kept] = [0, 0];
    while (from < old.length && old[from] === text[from]) from++;
    while (kept < Math.min(old.length, text.length) - from && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    this.view.dispatch({
      changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) },
      annotations: [fromElsewhere.of(!isEdit), Transaction.addToHistory.of(isEdit)],
    });
  }

  /** Finds the blocks, and styles the text to suit. */
  survey(format: Format): readonly Block[] {
    [this.#blocks, this.#isSurveyed] = [findBlocks(this.text, format), true];
    restyle(this.view, this.#blocks, format);
    return this.#blocks;
  }

  /** Underlines what is wrong, given results for the blocks of the last survey. It does nothing if those have moved since. */
  mark(rows: readonly Row[]): void {
    const endOf = (block?: Block): number | undefined => (block?.stored ?? block)?.end;
    if (!this.#isSurveyed || rows.some(({ block }, i) => endOf(block) !== endOf(this.#blocks[i]))) return;
    const diagnostics = rows.flatMap((row) =>
      missesOf(row).map(({ line, column, message, actual }): Diagnostic => {
        const { stored } = row.block;
        if (actual !== undefined && stored)
          return { from: stored.start, to: stored.end, severity: "warning", message: `The result is ${actual}` };
        const from = this.#offsetOf(line, column);
        const [word = ""] = /^[([]?[^\s()[\]]*/.exec(this.view.state.sliceDoc(from, from + 80)) ?? [];
        const to = Math.min(from + Math.max(1, word.length), this.view.state.doc.length);
        return {
          from,
          to,
          severity: row.error ? "error" : "warning",
          message: message.replace(/^(?:error|warning): /, ""),
        };
      }),
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
    if (this.view.hasFocus) this.#followCursor();
  }

  goTo(line: number, column: number): void {
    const anchor = this.#offsetOf(line, column);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  #followCursor(): void {
    const { head } = this.view.state.selection.main;
    if (this.#isSurveyed)
      this.#onEnter(this.#blocks.findIndex(({ start, end, stored }) => start <= head && head <= (stored?.end ?? end)));
  }

  #offsetOf(line: number, column: number): number {
    const { doc } = this.view.state;
    const { from, to } = doc.line(Math.min(line, doc.lines));
    return Math.min(from + column - 1, to);
  }
}
