import { filesOf, forgetFiles, keepFile } from "./kept-files.ts";
import { freeName, parseSaved, shelf, store, storedText, type SavedWorkbook } from "./shelf.ts";

/** A workbook on its way into the playground. */
export interface Contents extends Pick<SavedWorkbook, "name" | "text" | "held"> {
  readonly files?: ReadonlyMap<string, Uint8Array>;
}

const newId = (): string => Date.now().toString(36) + Math.random().toString(36).slice(2, 8);

/** The workbook that this tab is editing. It is saved at each change, and never over another tab's work. */
export class Draft {
  id: string;
  workbook: SavedWorkbook;
  files = new Map<string, Uint8Array>();
  /** What this tab last saw in the storage. Anything else there is another tab's. */
  #seen: string | null;
  #isTextSaved = true;
  readonly #unsavedFiles = new Set<string>();

  private constructor(id: string, workbook: SavedWorkbook) {
    [this.id, this.workbook, this.#seen] = [id, workbook, storedText(id)];
  }

  /** A kept workbook, if there is one under this id. */
  static async open(id: string): Promise<Draft | undefined> {
    const workbook = parseSaved(storedText(id));
    if (!workbook) return undefined;
    const draft = new Draft(id, workbook);
    await draft.reloadFiles();
    return draft;
  }

  /** A new workbook. If one with the same text is kept already, it is that one, so that a link opened twice makes no twin. */
  static async of({ name, text, held, files = new Map() }: Contents): Promise<Draft> {
    const twin = shelf().find(
      ({ workbook }) => workbook?.text === text && workbook.name.startsWith(name.replace(/\.\w+$/, "")),
    );
    const draft =
      (twin && (await Draft.open(twin.id))) ??
      new Draft(newId(), { version: 1, name: freeName(name), text, held, changed: 0 });
    draft.change({});
    for (const [path, bytes] of files) if (!draft.files.has(path)) await draft.addFile(path, bytes);
    return draft;
  }

  /** Whether closing the tab would lose something. */
  get isUnsaved(): boolean {
    return !this.#isTextSaved || this.#unsavedFiles.size > 0;
  }

  /** Saves a change. Gives true if another tab had changed the workbook meanwhile, so that this one has become a copy. */
  change(changes: Partial<SavedWorkbook>): boolean {
    const theirs = storedText(this.id);
    const isCopy = theirs !== this.#seen && theirs !== null;
    this.workbook = { ...this.workbook, ...changes, changed: Date.now() };
    if (isCopy)
      [this.id, this.workbook, this.#seen] = [newId(), { ...this.workbook, name: freeName(this.workbook.name) }, null];
    const needsFiles = isCopy || theirs !== this.#seen;
    const text = JSON.stringify(this.workbook);
    this.#isTextSaved = store(this.id, text);
    if (this.#isTextSaved) this.#seen = text;
    if (needsFiles) for (const [name, bytes] of this.files) void this.#keep(name, bytes);
    return isCopy;
  }

  /** Takes in what another tab has done to this workbook, unless that would lose something here. */
  catchUp(): "changed" | "deleted" | undefined {
    const theirs = storedText(this.id);
    if (theirs === this.#seen || !this.#isTextSaved) return undefined;
    if (theirs === null) this.#isTextSaved = false;
    const workbook = parseSaved(theirs);
    if (workbook) [this.workbook, this.#seen] = [workbook, theirs];
    return theirs === null ? "deleted" : workbook && "changed";
  }

  /** Reads the files again. Those that could not be kept stay. */
  async reloadFiles(): Promise<void> {
    const kept = await filesOf(this.id).catch(() => this.files);
    this.files = new Map([...kept, ...[...this.files].filter(([name]) => this.#unsavedFiles.has(name))]);
  }

  async addFile(name: string, bytes: Uint8Array): Promise<void> {
    this.files.set(name, bytes);
    await this.#keep(name, bytes);
    this.change({ filesChanged: Date.now() });
  }

  async #keep(name: string, bytes: Uint8Array): Promise<void> {
    await keepFile(this.id, name, bytes).then(
      () => this.#unsavedFiles.delete(name),
      () => this.#unsavedFiles.add(name),
    );
  }

  async removeFile(name: string): Promise<void> {
    this.files.delete(name);
    this.#unsavedFiles.delete(name);
    await forgetFiles(this.id, name).catch(() => {});
    this.change({ filesChanged: Date.now() });
  }
}
