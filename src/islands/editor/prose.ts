// Sets a workbook's prose as prose. It only styles the editor's own text, so no text can become markup.
import { StateEffect, StateField, type EditorState, type Extension, type Range, type Text } from "@codemirror/state";
import { Decoration, EditorView, type DecorationSet } from "@codemirror/view";
import type { Nodes } from "mdast";
import remarkMath from "remark-math";
import remarkParse from "remark-parse";
import { unified } from "unified";
import type { Block } from "../../../engine/workbook/block.ts";
import { isWorkbookFence, type Format } from "../../../engine/workbook/find.ts";
import { indentOf } from "../../results/syntax.ts";
import { MathsWidget } from "./maths-widget.ts";

/** A stretch of Markdown whose marks are hidden, or which is typeset, unless the cursor is in it. */
interface Veil {
  readonly from: number;
  readonly to: number;
  /** What to put over it, at offsets from its start. */
  readonly covers: readonly (readonly [number, number, Decoration])[];
}

interface Look {
  readonly styles: DecorationSet;
  readonly veils: readonly Veil[];
}

/** A longer line is one whose breaks were lost, and no heading. */
const longestHeading = 200;
const hidden = Decoration.replace({});
const mark = (name: string): Decoration => Decoration.mark({ class: `flux-md-${name}` });

/** The text with its `j(…)` blocks blanked, so that their stars and backticks are not taken for Markdown. */
function withoutBlocks(text: string, inline: readonly Block[]): string {
  let [kept, reached] = ["", 0];
  for (const { start, end, stored } of inline) {
    kept += text.slice(reached, start) + "x".repeat((stored?.end ?? end) - start);
    reached = stored?.end ?? end;
  }
  return kept + text.slice(reached);
}

function lookOf(doc: Text, blocks: readonly Block[], format: Format): Look {
  const [styles, veils]: [Range<Decoration>[], Veil[]] = [[], []];
  const inline = blocks.filter(({ style, problem }) => style === "inline" && !problem);
  for (const { start, end, stored } of inline) styles.push(mark("block").range(start - 1, stored?.end ?? end));

  function styleLines(from: number, to: number, nameOf: (first: boolean, last: boolean) => string): void {
    const [first, last] = [doc.lineAt(from).number, doc.lineAt(to).number];
    for (let number = first; number <= last; number++) {
      const { from: start, text } = doc.line(number);
      const attributes = { class: nameOf(number === first, number === last), style: `--indent:${indentOf(text)}` };
      styles.push(Decoration.line({ attributes }).range(start));
    }
  }

  function veilMarks(from: number, to: number, inside: readonly [number, number]): void {
    const covers = [
      [0, inside[0] - from, hidden],
      [inside[1] - from, to - from, hidden],
    ] as const;
    veils.push({ from, to, covers: covers.filter(([start, end]) => end > start) });
  }

  const parser = unified()
    .use(remarkParse)
    .data("micromarkExtensions", [{ disable: { null: format === "markdown" ? [] : ["codeIndented", "htmlFlow"] } }])
    .use(remarkMath);
  const pending: Nodes[] = [parser.parse(withoutBlocks(doc.toString(), inline))];
  for (let node; (node = pending.pop());) {
    const [from = 0, to = 0] = [node.position?.start.offset, node.position?.end.offset];
    const children: Nodes[] = "children" in node ? node.children : [];
    const inside = [children[0]?.position?.start.offset ?? from, children.at(-1)?.position?.end.offset ?? to] as const;
    for (const child of children) pending.push(child);
    if (node.type === "heading" && to - from <= longestHeading) {
      const name = `flux-md-heading flux-md-h${node.depth}`;
      styleLines(from, inside[1], () => name);
      veilMarks(from, to, [inside[0], to]);
    } else if (node.type === "emphasis" || node.type === "strong" || node.type === "link") {
      styles.push(mark(node.type).range(from, to));
      veilMarks(from, to, inside);
    } else if (node.type === "inlineCode") {
      const ticks = /^`+/.exec(doc.sliceString(from, to))![0].length;
      styles.push(mark("code").range(from, to));
      veilMarks(from, to, [from + ticks, to - ticks]);
    } else if (node.type === "math" || node.type === "inlineMath") {
      styles.push(mark("tex").range(from, to));
      const widget = new MathsWidget(node.value, node.type === "math");
      // An unclosed formula takes in the rest of the text, and must not hide it.
      if (
        /\$\s*$/.test(doc.sliceString(from + 2, to)) &&
        !inline.some(({ start }) => start > from && start < to) &&
        !/```|~~~/.test(node.value)
      )
        veils.push({ from, to, covers: [[0, to - from, Decoration.replace({ widget })]] });
    } else if (node.type === "code") {
      const isFenced = /^(?:```|~~~)/.test(doc.sliceString(from, from + 3));
      const isClosed = isFenced && /^[\s>]*(?:```+|~~~+)\s*$/.test(doc.lineAt(to).text);
      const kind = `flux-md-fence${isWorkbookFence(node.lang) ? " flux-md-runs" : ""}`;
      styleLines(
        from,
        to,
        (first, last) =>
          `${kind} ${first && isFenced ? "flux-md-opening" : last && isClosed ? "flux-md-closing" : "flux-line"}`,
      );
    } else if (node.type === "blockquote") styleLines(from, to, () => "flux-md-quote");
    else if (node.type === "paragraph" && doc.sliceString(from, from + 1) === "|") {
      styleLines(from, to, () => "flux-md-table");
    }
  }
  return { styles: Decoration.set(styles, true), veils };
}

const restyled = StateEffect.define<Look>();
const focused = StateEffect.define<boolean>();

const look = StateField.define<Look & { readonly hasFocus: boolean }>({
  create: () => ({ styles: Decoration.none, veils: [], hasFocus: false }),
  update(value, { changes, effects, docChanged }) {
    if (docChanged) {
      const veils = value.veils
        .filter(({ from, to }) => !changes.touchesRange(from, to))
        .map(({ from, to, covers }) => ({ from: changes.mapPos(from), to: changes.mapPos(to), covers }));
      value = { ...value, styles: value.styles.map(changes), veils };
    }
    for (const effect of effects) {
      if (effect.is(restyled)) value = { ...value, ...effect.value };
      if (effect.is(focused)) value = { ...value, hasFocus: effect.value };
    }
    return value;
  },
});

function coversIn(state: EditorState): DecorationSet {
  const { veils, hasFocus } = state.field(look);
  const { head } = state.selection.main;
  const drawn = veils.filter(({ from, to }) => !hasFocus || head < from || head > to);
  return Decoration.set(
    drawn.flatMap(({ from, covers }) => covers.map(([start, end, cover]) => cover.range(from + start, from + end))),
    true,
  );
}

/** The extension. It shows nothing until `restyle` is called. */
export const proseLook: Extension = [
  look,
  EditorView.focusChangeEffect.of((_, hasFocus) => focused.of(hasFocus)),
  EditorView.outerDecorations.compute([look], (state) => state.field(look).styles),
  EditorView.decorations.compute([look, "selection"], coversIn),
];

/** Styles an editor's text afresh, given its blocks. */
export function restyle(editor: EditorView, blocks: readonly Block[], format: Format): void {
  editor.dispatch({ effects: restyled.of(lookOf(editor.state.doc, blocks, format)) });
}
