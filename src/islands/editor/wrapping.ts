import type { Extension, Range } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import { indentOf } from "../../results/syntax.ts";

const indents = EditorView.decorations.compute(["doc"], ({ doc }) => {
  const marks: Range<Decoration>[] = [];
  for (let number = 1; number <= doc.lines; number++) {
    const { from, text } = doc.line(number);
    marks.push(
      Decoration.line({ class: "flux-line", attributes: { style: `--indent:${indentOf(text)}` } }).range(from),
    );
  }
  return Decoration.set(marks);
});

/** Long lines of code wrap under their own indent, just as they do in the built page. */
export const hangingWrap: Extension = [EditorView.lineWrapping, indents];
