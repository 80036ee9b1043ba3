import { counted } from "../../results/table.ts";
import type { Fence, Files } from "../../results/workbook.ts";
import { element, messageOf } from "../dom.ts";
import { Engine } from "../engine.ts";
import { rowOf } from "../results-view.ts";
import { PageFence } from "./page-fence.ts";
import { SavedEdits, type Edit } from "./saved-edits.ts";

/** The fences of one built page, which share a worker and an environment. */
export class PageWorkbook {
  /** The files that the page reads. */
  readonly files: Files;
  readonly #engine = new Engine();
  readonly #toolbar: HTMLElement;
  readonly #fences: PageFence[];
  readonly #saved: SavedEdits;
  /** For each fence, the code from the top of the page down to it that its results came from. */
  readonly #shownFor = new Map<PageFence, string>();
  #runs = 0;

  constructor(toolbar: HTMLElement) {
    const { workbook = "", files = "{}" } = toolbar.dataset;
    const roots = [...document.querySelectorAll<HTMLElement>("flux-block")];
    this.#toolbar = toolbar;
    this.files = JSON.parse(files) as Files;
    this.#fences = roots
      .filter((root) => root.dataset.workbook === workbook)
      .map((root) => new PageFence(root, this.#engine));
    this.#saved = new SavedEdits(workbook);
    for (const edit of this.#saved.read()) this.#reinstate(edit);
  }

  /** The page's code as it stands, with the reader's edits. */
  get fences(): Fence[] {
    return this.#fences.map(({ fence }) => fence);
  }

  /** Does what a button, or a click in the code, asks. A failure is shown where it was asked. */
  async act(control: HTMLElement, pointer?: { x: number; y: number }): Promise<void> {
    const fence = this.#fences.find(({ root }) => root.contains(control));
    try {
      await (fence ? this.#actOn(fence, control, pointer) : this.#actOnPage(control.dataset.action));
    } catch (error) {
      if (fence) fence.setState("failed", messageOf(error));
      else this.#say(messageOf(error));
    }
  }

  /** Starts a live figure that has come into sight. */
  async awaken(figure: HTMLElement): Promise<void> {
    const fence = this.#fences.find(({ root }) => root.contains(figure))!;
    try {
      if ((await this.#run(fence)) && !fence.results.isOpen(rowOf(figure))) await fence.results.open(rowOf(figure));
    } catch (error) {
      fence.setState("failed", messageOf(error));
    }
  }

  /** Ends its worker, when the page is gone. */
  close(): void {
    this.#engine.end();
  }

  async #actOn(fence: PageFence, control: HTMLElement, pointer?: { x: number; y: number }): Promise<void> {
    const [request, row] = [control.dataset, rowOf(control)];
    switch (request.action) {
      case "edit":
      case undefined: {
        const editor = await this.#editorOf(fence);
        editor.focus();
        return editor.dispatch({ selection: { anchor: (pointer && editor.posAtCoords(pointer)) ?? 0 } });
      }
      case "run":
        return this.#runAndShow(fence);
      case "stop":
        return this.#engine.stop();
      case "unfold":
        return fence.unfold(!fence.root.hasAttribute("data-unfolded"));
      case "revert":
        fence.root.querySelector<HTMLElement>("[data-action=run]")!.focus();
        await fence.restore();
        await this.#run(this.#fences.at(-1)!);
        return;
      default: {
        const hadFocus = document.activeElement === control;
        if (await this.#run(fence)) await fence.results.act(request, row);
        const successor = `[data-row="${row}"] :is([data-action=${request.action}], canvas)`;
        if (hadFocus && !control.isConnected)
          fence.root.querySelector<HTMLElement>(successor)?.focus({ preventScroll: true });
      }
    }
  }

  async #actOnPage(action?: string): Promise<void> {
    if (action === "stop") return this.#engine.stop();
    if (action === "revert") {
      this.#toolbar.querySelector<HTMLElement>("[data-action=run]")!.focus();
      await Promise.all(this.#fences.map((fence) => fence.restore()));
      this.#saved.clear();
      for (const { root } of this.#fences) root.querySelector(".flux-displaced")?.remove();
      for (const orphan of this.#toolbar.querySelectorAll(".flux-orphan")) orphan.remove();
      this.#markEdited();
    }
    this.#say("Running in this browser…");
    if (!(await this.#run(this.#fences.at(-1)!))) return this.#say("Stopped.");
    const unlike = this.#fences.filter(({ state }) => state !== "same").length;
    if (this.#fences.some(({ edited }) => edited)) this.#say("Ran in this browser, with your edits.");
    else if (unlike > 0) this.#say(`${counted(unlike, "block")} of code gave other results here than in the build.`);
    else this.#say("This browser gives the build’s results, bit for bit.");
  }

  /** After an edit the rest of the page runs too, so that nothing on it is out of date. */
  async #runAndShow(fence: PageFence): Promise<void> {
    fence.unfold(true);
    this.#shownFor.delete(fence);
    const behind = this.#fences.some(({ edited, state }) => edited || state === "edited");
    await this.#run(behind ? this.#fences.at(-1)! : fence, fence);
  }

  /** Evaluates the page down to one fence, and shows each result that is news. Gives false if it was stopped. */
  async #run(last: PageFence, asked?: PageFence): Promise<boolean> {
    const fences = this.#fences.slice(0, this.#fences.indexOf(last) + 1);
    const sources = fences.map(({ fence }) => fence);
    const codeDownTo = (index: number): string => JSON.stringify(sources.slice(0, index + 1));
    const isNews = (index: number): boolean => this.#shownFor.get(fences[index]) !== codeDownTo(index);
    const pictures: Promise<void>[] = [];
    let [current, first] = [fences[0], 0];
    if (isNews(fences.length - 1)) (asked ?? last).setState("running", "Running the blocks above…");
    this.#toolbar.toggleAttribute("data-running", ++this.#runs > 0);
    try {
      return await this.#engine.run(sources, this.files, (event) => {
        if (event.kind === "progress") return current.showProgress(event.progress);
        current = fences[event.fence];
        if (event.kind === "started") return isNews(event.fence) ? current.setState("running", "Running…") : undefined;
        if (isNews(event.fence) || current.state === "running") {
          const pristine = sources.slice(0, event.fence + 1).every(({ code }, i) => code === fences[i].original);
          current.finish(event.rows, first, pristine);
          if (current.code !== sources[event.fence].code) this.#noteEdit(current);
          this.#shownFor.set(current, codeDownTo(event.fence));
          pictures.push(current.refreshPictures(current === asked));
        }
        first += event.rows.length;
      });
    } finally {
      if (--this.#runs === 0)
        for (const fence of this.#fences.filter(({ state }) => state === "running")) {
          fence.setState("stopped", "Stopped");
          this.#shownFor.delete(fence);
        }
      this.#toolbar.toggleAttribute("data-running", this.#runs > 0);
      await Promise.all(pictures);
    }
  }

  #editorOf(fence: PageFence): ReturnType<PageFence["editor"]> {
    const run = (): void => void this.act(fence.root.querySelector("[data-action=run]")!);
    return fence.editor(() => this.#noteEdit(fence), run);
  }

  #noteEdit(fence: PageFence): void {
    const { original, code } = fence;
    const keeping = this.#saved.write({ original, code, twin: this.#twinsOf(original).indexOf(fence) });
    this.#shownFor.delete(fence);
    if (fence.state !== "running") fence.setState("edited", "Edited, and not yet run");
    fence.root.querySelector(".flux-unsaved")?.remove();
    const warning = "This browser would not store your edit. Copy it before you leave the page.";
    if (keeping === "refused")
      fence.root.prepend(element("p", { class: "flux-alert flux-unsaved", role: "alert" }, warning));
    if (typeof keeping === "object") {
      const notice = "Another tab had edited this code too. Its version is kept at the top of the page.";
      fence.root.querySelector(".flux-displaced")?.remove();
      fence.root.prepend(element("p", { class: "flux-alert flux-displaced", role: "alert" }, notice));
      this.#reinstate(keeping.displaced);
    }
    this.#markEdited();
  }

  #twinsOf(code: string): PageFence[] {
    return this.#fences.filter(({ original }) => original === code);
  }

  #reinstate({ original, twin, code }: Edit): void {
    const fence = this.#twinsOf(original)[twin];
    if (fence) {
      fence.code = code;
      fence.setState("edited", "Your saved edit, not yet run");
      this.#editorOf(fence).catch(() => (fence.root.querySelector(".flux-source")!.textContent = code));
    } else {
      const cause =
        twin < 0
          ? "You edited the same code in two tabs. The earlier"
          : "You edited code that this page no longer has. Your";
      const note = element("p", {}, `${cause} version was:`);
      this.#toolbar.append(element("div", { class: "flux-orphan" }, note, element("pre", { tabindex: 0 }, code)));
    }
    this.#markEdited();
  }

  #markEdited(): void {
    const edited = this.#fences.some((fence) => fence.edited) || this.#toolbar.querySelector(".flux-orphan") !== null;
    this.#toolbar.toggleAttribute("data-edited", edited);
  }

  #say(status: string): void {
    this.#toolbar.querySelector(".flux-status")!.textContent = status;
  }
}
