// All the script that a page loads before its reader acts. It fetches the rest when that is first needed.
import type { PageWorkbook } from "./page-workbook.ts";
import { SavedEdits } from "./saved-edits.ts";

/** The strip at the head of a page's workbook. It also listens for all of that workbook's blocks. */
export class PageElement extends HTMLElement {
  #workbook?: Promise<PageWorkbook>;
  #sight?: IntersectionObserver;

  /** The page's workbook, which is loaded when it is first asked for. */
  async workbook(): Promise<PageWorkbook> {
    this.#workbook ??= import("./page-workbook.ts").then(({ PageWorkbook }) => new PageWorkbook(this));
    try {
      return await this.#workbook;
    } catch (error) {
      this.#workbook = undefined;
      throw error;
    }
  }

  connectedCallback(): void {
    const { workbook = "" } = this.dataset;
    const blocks = [...document.querySelectorAll<HTMLElement>("flux-block")].filter(
      (b) => b.dataset.workbook === workbook,
    );
    for (const part of [this, ...blocks]) {
      part.addEventListener("click", (event) => this.#click(event, part));
      part.toggleAttribute("data-ready", true);
    }
    if (new SavedEdits(workbook).read().length > 0) this.#use(this, () => {});
    if (matchMedia("(prefers-reduced-motion: reduce)").matches) return;
    this.#sight = new IntersectionObserver(
      (entries) => {
        for (const { target } of entries.filter(({ isIntersecting }) => isIntersecting)) {
          this.#sight!.unobserve(target);
          this.#use(target.closest("flux-block")!, (loaded) => loaded.awaken(target as HTMLElement));
        }
      },
      { threshold: 0.25 },
    );
    for (const block of blocks) for (const figure of block.querySelectorAll("[data-live]")) this.#sight.observe(figure);
  }

  disconnectedCallback(): void {
    this.#sight?.disconnect();
    void this.#workbook?.then((loaded) => loaded.close());
  }

  /** A plain click in the code begins to edit it, and one on a still brings it to life. */
  #click(event: PointerEvent, part: HTMLElement): void {
    const target = event.target as Element;
    const byMouse = event.pointerType === "mouse" && !target.closest("a") && getSelection()?.isCollapsed;
    const control =
      target.closest<HTMLElement>("[data-action]") ??
      (byMouse
        ? (target.closest<HTMLElement>(".flux-source") ?? target.closest(".flux-still")?.querySelector("button"))
        : null);
    const pointer = control?.dataset.action ? undefined : { x: event.clientX, y: event.clientY };
    if (control) this.#use(part, (loaded) => loaded.act(control, pointer));
  }

  #use(part: Element, job: (loaded: PageWorkbook) => unknown): void {
    this.workbook().then(job, () => {
      part.querySelector(".flux-status")!.textContent =
        "The script could not be fetched. Check the connection, and reload.";
    });
  }
}

customElements.define("flux-page", PageElement);
