import { addressOf } from "../../site/address.ts";
import { download, messageOf } from "../dom.ts";
import { indexWords, type Word, type Words } from "../editor/words.ts";
import { bytesOf, fromAddress, fromFile, isWorkbook } from "./arrivals.ts";
import { Desk } from "./desk.ts";
import { Draft } from "./draft.ts";
import { forgetFiles } from "./kept-files.ts";
import { fileItems, shelfItems } from "./lists.ts";
import { fragmentOf, isShareFragment } from "./share-link.ts";
import { fileName, shelf, store } from "./shelf.ts";
import { recall, remember } from "./tab-state.ts";
import welcome from "./welcome.md?raw";

const blank = "# Untitled\n\n```workbook\n\n```\n";

/** The files that were chosen. The input is emptied, so that the same file can be chosen again. */
function chosen(input: HTMLInputElement): File[] {
  const files = [...input.files!];
  input.value = "";
  return files;
}

/** The playground's page: its controls, and the one workbook that is open. */
export class Playground {
  readonly #root: HTMLElement;
  #desk!: Desk;
  #words?: Promise<Words>;

  constructor(root: HTMLElement) {
    this.#root = root;
  }

  /** Opens the workbook that the address brings, or else the one that was open last. */
  async start(): Promise<void> {
    const fault = await this.#openFromAddress().then(() => "", messageOf);
    if (!this.#desk) await this.#openLatest();
    if (fault) this.#tell(fault);
    this.#listen();
    this.#root.toggleAttribute("data-ready", true);
  }

  #part<E extends HTMLElement = HTMLInputElement>(name: string): E {
    return this.#root.querySelector(`[data-part=${name}]`)!;
  }

  #listen(): void {
    const on = <K extends keyof HTMLElementEventMap>(
      target: EventTarget,
      type: K | string,
      job: (event: HTMLElementEventMap[K]) => unknown,
    ): void =>
      target.addEventListener(
        type,
        (event) => void (async () => job(event as never))().catch((error) => this.#tell(messageOf(error))),
      );
    on(this.#root, "click", ({ target }) =>
      this.#act((target as Element).closest<HTMLElement>("[data-do]")?.dataset.do),
    );
    on(this.#part("name"), "change", () => {
      this.#saved(this.#desk.draft.change({ name: fileName(this.#part("name").value) }));
      this.#desk.refresh();
    });
    on(this.#part("open"), "change", () =>
      this.#take(chosen(this.#part("open")), async (file) => /\.txt$/i.test(file.name) || isWorkbook(file)),
    );
    on(this.#part("add"), "change", () => this.#take(chosen(this.#part("add")), async () => false));
    on(this.#part("shelf"), "beforetoggle", () => this.#showShelf());
    for (const type of ["dragover", "dragleave", "drop"] as const)
      on<"drop">(document, type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return undefined;
        event.preventDefault();
        this.#root.toggleAttribute("data-dropping", type === "dragover");
        return type === "drop" && this.#take([...event.dataTransfer.files], isWorkbook);
      });
    on<"keydown">(document, "keydown", (event) => {
      if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return undefined;
      event.preventDefault();
      return this.#act("save");
    });
    on(window, "hashchange", () => isShareFragment(location.hash) && this.#openFromAddress());
    for (const type of ["storage", "pageshow"]) on(window, type, () => this.#catchUp());
    on(window, "pagehide", () => remember("running", ""));
    on(window, "beforeunload", (event) => this.#desk.draft.isUnsaved && event.preventDefault());
  }

  async #act(action: string | undefined): Promise<unknown> {
    const desk = this.#desk;
    if (action === "run") return desk.run();
    if (action === "serve") return this.#runOnServer();
    if (action === "stop") return desk.stop();
    if (action === "outputs") return desk.storeOutputs();
    if (action === "save") return download(desk.draft.workbook.name, desk.editor.text);
    if (action === "open" || action === "add") return this.#part(action).click();
    if (action === "new") return this.#open(() => Draft.of({ name: "Untitled", text: blank }));
    if (action === "dismiss") return this.#tell("");
    if (action === "share") return this.#share();
    if (action !== "copy") return undefined;
    const link = this.#part("link");
    link.select();
    const outcome = await navigator.clipboard?.writeText(link.value).then(
      () => "Copied.",
      () => undefined,
    );
    return (this.#part("copied").textContent = outcome ?? "Press Ctrl+C or ⌘C to copy it.");
  }

  async #runOnServer(): Promise<void> {
    const { chooseServer } = await import("./server-dialog.ts");
    const server = await chooseServer(this.#part<HTMLDialogElement>("server"));
    if (!server) return;
    this.#tell("");
    await this.#desk.runOn(server);
  }

  async #share(): Promise<void> {
    const { workbook, files } = this.#desk.draft;
    const link = location.origin + location.pathname + (await fragmentOf(workbook));
    this.#part("link").value = link;
    this.#part("copied").textContent = [
      ...(files.size > 0 ? [`It does not hold ${[...files.keys()].join(", ")}: send that beside it.`] : []),
      ...(link.length > 8000 ? ["Some programs cut a link as long as this. A saved file is safer."] : []),
    ].join(" ");
    this.#part<HTMLDialogElement>("sharing").showModal();
  }

  /** Opens the workbooks among some files, and gives the other files to the one that is then open. */
  async #take(files: readonly File[], opens: (file: File) => Promise<boolean>): Promise<void> {
    const data: File[] = [];
    for (const file of files) {
      if (!(await opens(file))) data.push(file);
      else if (!(await this.#open(async () => Draft.of(await fromFile(file))))) return;
    }
    try {
      for (const file of data) await this.#desk.draft.addFile(file.name, await bytesOf(file));
    } finally {
      this.#filesChanged();
    }
  }

  async #openFromAddress(): Promise<void> {
    const contents = await fromAddress(location);
    if (!contents || !(await this.#open(() => Draft.of(contents)))) return;
    // If it could not be kept, the address is all that brings it back.
    if (!this.#desk.draft.isUnsaved) history.replaceState(null, "", location.pathname);
  }

  #openLatest(): Promise<boolean> {
    return this.#open(
      async () =>
        (await Draft.open(recall("open"))) ??
        (await Draft.open(shelf()[0]?.id ?? "")) ??
        Draft.of({ name: "Welcome", text: welcome }),
    );
  }

  /** Gives false if the user would rather keep the one that is open. */
  async #open(make: () => Promise<Draft | undefined>): Promise<boolean> {
    if (
      this.#desk?.draft.isUnsaved &&
      !confirm("This browser has not kept the workbook that is open. Leave it, and lose it?")
    )
      return false;
    const draft = await make();
    if (!draft) return false;
    const crashed = !this.#desk && recall("running") === draft.id;
    this.#desk?.close();
    const desk = (this.#desk = new Desk(draft, {
      words: () => this.#fetchWords(),
      saved: (isCopy) => this.#saved(isCopy),
      notice: (text) => this.#tell(text),
      progress: (done, text) => {
        this.#root.style.setProperty("--done", String(done));
        this.#part("status").textContent = text;
      },
      status: (state, text) => {
        [this.#root.dataset.state, this.#part("status").textContent] = [state, text];
        this.#root.style.removeProperty("--done");
        remember("running", state === "running" ? draft.id : "");
      },
    }));
    this.#part("editor").replaceChildren(desk.editor.view.dom);
    this.#part("table").replaceChildren(desk.evaluator.pane.table);
    this.#part("shelf").hidePopover();
    this.#part("why").textContent = crashed
      ? "This tab stopped while the workbook was running, so it has not been run again."
      : "This workbook came in a link. Nothing in it runs until you ask.";
    this.#tell("");
    this.#saved(false);
    this.#showFiles();
    if (draft.workbook.held || crashed) desk.hold();
    else void desk.run();
    return true;
  }

  async #catchUp(): Promise<void> {
    const { draft, editor } = this.#desk;
    const { filesChanged } = draft.workbook;
    const news = draft.catchUp();
    if (news === "deleted") this.#tell("This workbook was deleted in another tab. Change it here to keep it again.");
    if (news !== "changed") return;
    editor.setText(draft.workbook.text, { isEdit: false });
    this.#saved(false);
    if (draft.workbook.filesChanged !== filesChanged) await draft.reloadFiles();
    this.#filesChanged();
  }

  #saved(isCopy: boolean): void {
    const { id, workbook, isUnsaved } = this.#desk.draft;
    remember("open", id);
    this.#part("name").value = workbook.name;
    this.#part("unsaved").hidden = !isUnsaved;
    if (isCopy) this.#tell(`Another tab changed this workbook too, so yours is now kept as "${workbook.name}".`);
  }

  #filesChanged(): void {
    this.#saved(false);
    this.#showFiles();
    this.#desk.refresh();
  }

  #showFiles(): void {
    const { draft } = this.#desk;
    this.#part("files").replaceChildren(
      ...fileItems(draft.files, (name) => void draft.removeFile(name).then(() => this.#filesChanged())),
    );
  }

  #showShelf(): void {
    const open = (id: string): void => void this.#open(() => Draft.open(id));
    this.#part("workbooks").replaceChildren(
      ...shelfItems(this.#desk.draft.id, open, (id, name) => void this.#delete(id, name)),
    );
  }

  async #delete(id: string, name: string): Promise<void> {
    if (!confirm(`Delete "${name}" and its files from this browser?`)) return;
    store(id, null);
    await forgetFiles(id).catch(() => {});
    if (id === this.#desk.draft.id) await this.#openLatest();
    else this.#showShelf();
  }

  /** With no connection there is no help, and the next request for it tries again. */
  #fetchWords(): Promise<Words> {
    return (this.#words ??= fetch(addressOf("/playground/words.json"))
      .then(async (response) => indexWords((await response.json()) as Word[]))
      .catch(() => ((this.#words = undefined), new Map())));
  }

  #tell(message: string): void {
    this.#part("message").textContent = message;
    this.#part("message").parentElement!.hidden = message === "";
  }
}
