import type { EditorView } from "@codemirror/view";
import type { Progress } from "../../../engine/lisp/task.ts";
import type { Row } from "../../results/row.ts";
import { counted, standingOf } from "../../results/table.ts";
import type { Fence } from "../../results/workbook.ts";
import type { Engine } from "../engine.ts";
import { ResultsView } from "../results-view.ts";

/**
 * How a fence stands. `built` is as the build left it, `same` has given the build's results here, and `different` has
 * given others though nothing was edited. `changed` has run with an edit in it or above it.
 */
export type FenceState = "built" | "edited" | "running" | "stopped" | "same" | "different" | "changed" | "failed";

/** One fence of a built page: its code, which may be being edited, its status line and its results. */
export class PageFence {
  readonly root: HTMLElement;
  readonly original: string;
  readonly results: ResultsView;
  code: string;
  #editor?: Promise<EditorView>;
  /** Whether the pictures are those of the page as it was built. */
  #picturesAsBuilt = true;

  constructor(root: HTMLElement, engine: Engine) {
    this.root = root;
    this.original = this.code = root.querySelector(".flux-source")!.textContent;
    this.results = new ResultsView(engine, root.querySelector<HTMLElement>(".flux-results")!);
  }

  get fence(): Fence {
    return { code: this.code, line: Number(this.root.dataset.line) };
  }

  get edited(): boolean {
    return this.code !== this.original;
  }

  get state(): FenceState {
    return this.root.dataset.state as FenceState;
  }

  setState(state: FenceState, status: string): void {
    this.root.dataset.state = state;
    this.root.toggleAttribute("data-edited", this.edited);
    this.root.querySelector(".flux-status")!.textContent = status;
    this.root.style.removeProperty("--done");
  }

  showProgress({ done }: Progress): void {
    this.root.style.setProperty("--done", String(done));
  }

  /** Puts an editor in the place of the code. Its library is fetched only now. */
  editor(onChange: () => void, onRun: () => void): Promise<EditorView> {
    const open = async (): Promise<EditorView> => {
      const { createEditor } = await import("../editor/editor.ts");
      const label = `Code from line ${this.fence.line}. Control or Command with Enter runs it.`;
      const change = (code: string): void => {
        this.code = code;
        onChange();
      };
      const editor = createEditor({ code: this.code, label, onChange: change, onRun });
      this.root.querySelector(".flux-source")!.replaceWith(editor.dom);
      this.root.toggleAttribute("data-editing", true);
      return editor;
    };
    this.#editor ??= open();
    return this.#editor.catch((error: unknown) => {
      this.#editor = undefined;
      throw error;
    });
  }

  /** Puts the page's own code back, in a way that the editor can undo. */
  async restore(): Promise<void> {
    const editor = await this.#editor;
    editor?.dispatch({ changes: { from: 0, to: editor.state.doc.length, insert: this.original } });
    this.code = this.original;
  }

  /** Shows results from this browser. `pristine` says that neither this fence nor any above it is edited. */
  finish(rows: readonly Row[], first: number, pristine: boolean): void {
    const same = rows.map(({ fingerprint }) => fingerprint).join(" ") === this.root.dataset.fingerprints;
    const count = (standing: string): number => rows.filter((row) => standingOf(row) === standing).length;
    const [errors, differences] = [count("failed"), count("differs")];
    const against = differences > 0 ? `: ${counted(differences, "result")} not as stored` : "";
    if (errors > 0) this.setState("failed", `Ran here: ${counted(errors, "error")}`);
    else if (!pristine) this.setState("changed", `Ran here with your edits${against}`);
    else if (same) this.setState("same", "Ran here: the same as the build, bit for bit");
    else this.setState("different", `Ran here, and differs from the build${against || " within what is stored"}`);
    this.results.showTable(rows, first);
  }

  /** Draws the pictures again if they may no longer hold, or if asked to. */
  async refreshPictures(always: boolean): Promise<void> {
    const asBuilt = this.state === "same";
    const stale = !asBuilt || !this.#picturesAsBuilt;
    this.#picturesAsBuilt = asBuilt;
    if (always || stale) await this.results.showPictures();
  }

  /** Shows the rows that are folded away at first, or folds them again. */
  unfold(unfolded: boolean): void {
    this.root.toggleAttribute("data-unfolded", unfolded);
    this.root.querySelector("[data-action=unfold]")!.ariaExpanded = String(unfolded);
  }
}
