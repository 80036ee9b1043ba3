import { counted } from "../../results/table.ts";
import { messageOf } from "../dom.ts";
import { rerun } from "./rerun.ts";

/** The list of documented answers. It filters its pages, and runs those that show again in this browser. */
class ValidationElement extends HTMLElement {
  #running?: AbortController;

  connectedCallback(): void {
    const filter = this.querySelector("input")!;
    filter.addEventListener("input", () => {
      const wanted = filter.value.trim().toLowerCase();
      for (const page of this.querySelectorAll("section"))
        page.hidden = !`${page.dataset.path} ${page.textContent}`.toLowerCase().includes(wanted);
      const shown = this.#shown.length;
      if (!this.#running) this.#say(wanted ? `${counted(shown, "page")} shown. Only those will be verified.` : "");
    });
    this.querySelector("button")!.addEventListener("click", () => {
      if (this.#running) this.#running.abort();
      else void this.#verify();
    });
  }

  get #shown(): HTMLElement[] {
    return [...this.querySelectorAll<HTMLElement>("section:not([hidden])")];
  }

  async #verify(): Promise<void> {
    const [pages, button, progress] = [this.#shown, this.querySelector("button")!, this.querySelector("progress")!];
    if (pages.length === 0) return this.#say("No page is shown, so there is nothing to verify.");
    const { signal } = (this.#running = new AbortController());
    const [name, waiting] = [button.textContent, [...pages]];
    const differing: string[] = [];
    let done = 0;
    const work = async (): Promise<void> => {
      for (let page; !signal.aborted && (page = waiting.shift());) {
        this.#say(`Running: ${done} of ${counted(pages.length, "page")} done.`);
        mark(page, "", "Running…");
        const differences = await rerun(page.dataset.workbook!, signal).catch((error) => [messageOf(error)]);
        if (signal.aborted) return mark(page, "", "");
        if (differences.length === 0) mark(page, "same", "✓ The same here");
        else {
          mark(page, "different", differences.join("\n"));
          page.closest("details")?.toggleAttribute("open", true);
          differing.push(page.querySelector("h2")!.textContent.trim());
        }
        progress.value = ++done;
      }
    };
    [button.textContent, button.dataset.icon] = ["Stop", "stop"];
    Object.assign(progress, { hidden: false, max: pages.length, value: 0 });
    for (const page of pages) mark(page, "", "");
    await Promise.all(Array.from({ length: Math.min(4, navigator.hardwareConcurrency) }, work));
    [button.textContent, button.dataset.icon, progress.hidden, this.#running] = [name, "run", true, undefined];
    const ran = signal.aborted ? `Stopped after ${done} of` : "This browser ran";
    const outcome =
      differing.length > 0 ? `These differ: ${differing.join("; ")}.` : "Every result is the build’s, bit for bit.";
    this.#say(`${ran} ${counted(pages.length, "page")}.${done > 0 ? ` ${outcome}` : ""}`);
  }

  #say(status: string): void {
    this.querySelector("[role=status]")!.textContent = status;
  }
}

function mark(page: HTMLElement, outcome: "" | "same" | "different", text: string): void {
  const label = page.querySelector<HTMLElement>("[data-outcome]")!;
  [label.dataset.outcome, label.textContent] = [outcome, text];
}

customElements.define("flux-validation", ValidationElement);
