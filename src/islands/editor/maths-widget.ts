import { WidgetType, type EditorView } from "@codemirror/view";
import { element } from "../dom.ts";

/** A formula in an editor's prose. KaTeX is fetched for the first one, and until then the TeX stands in. */
export class MathsWidget extends WidgetType {
  readonly #tex: string;
  readonly #isDisplay: boolean;

  constructor(tex: string, isDisplay: boolean) {
    super();
    [this.#tex, this.#isDisplay] = [tex, isDisplay];
  }

  override eq(other: MathsWidget): boolean {
    return other.#tex === this.#tex && other.#isDisplay === this.#isDisplay;
  }

  toDOM(editor: EditorView): HTMLElement {
    const span = element("span", { class: "flux-md-maths", "data-display": this.#isDisplay }, this.#tex);
    // The text may be a stranger's. Without `trust`, TeX can make no link, image or attribute.
    const options = { displayMode: this.#isDisplay, trust: false, throwOnError: false, strict: false, maxSize: 10 };
    void import("katex")
      .then(({ default: katex }) => katex.render(this.#tex, span, options))
      .then(
        () => editor.requestMeasure(),
        () => (span.textContent = this.#tex),
      );
    return span;
  }

  /** A click puts the cursor in the formula, which shows its TeX. */
  override ignoreEvent(): boolean {
    return false;
  }
}
