import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { Prec, type Extension } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { workbookHighlighting, workbookLanguage } from "./language.ts";
import { hangingWrap } from "./wrapping.ts";

export interface EditorOptions {
  readonly code: string;
  /** Its accessible name. */
  readonly label: string;
  readonly onChange?: (code: string) => void;
  /** Called for Ctrl+Enter, ⌘+Enter and Shift+Enter. */
  readonly onRun: () => void;
  /** The language, if it is not the inside of a fence. */
  readonly language?: Extension;
  readonly extensions?: Extension;
}

/** A code editor, not yet in the document. Tab moves the focus on, since Enter indents by itself. */
export function createEditor(options: EditorOptions): EditorView {
  const { code, label, onChange, onRun, language = [workbookLanguage, hangingWrap], extensions = [] } = options;
  const run = (): boolean => {
    onRun();
    return true;
  };
  return new EditorView({
    doc: code,
    extensions: [
      Prec.high(keymap.of(["Mod-Enter", "Shift-Enter"].map((key) => ({ key, run })))),
      extensions,
      keymap.of([...defaultKeymap, ...historyKeymap]),
      history(),
      bracketMatching(),
      language,
      syntaxHighlighting(workbookHighlighting),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.updateListener.of(({ docChanged, state }) => docChanged && onChange?.(state.doc.toString())),
    ],
  });
}
