/** A reader's change to one fence. The original identifies the fence, even if the page has since been rearranged. */
export interface Edit {
  readonly original: string;
  /** Which of the fences with that same original it is, from 0. */
  readonly twin: number;
  readonly code: string;
}

const version = 1;

/** Where a page's edits are kept in the browser's storage. */
export function storageKey(workbook: string): string {
  return `fluxbook:edits:${import.meta.env.BASE_URL}:${workbook}`;
}

/** The edits of one page. Each change rereads the store, so two tabs undo only what they both edit. */
export class SavedEdits {
  readonly #key: string;

  constructor(workbook: string) {
    this.#key = storageKey(workbook);
  }

  read(): Edit[] {
    try {
      const stored = JSON.parse(localStorage.getItem(this.#key) ?? "null") as { edits: Edit[] } | null;
      return (
        stored?.edits.filter(({ original, code }) => typeof original === "string" && typeof code === "string") ?? []
      );
    } catch {
      return [];
    }
  }

  /** Keeps an edit, or forgets it if its code is the original. Gives false if the browser would not keep it. */
  write(edit: Edit): boolean {
    const others = this.read().filter(({ original, twin }) => original !== edit.original || twin !== edit.twin);
    const edits = edit.code === edit.original ? others : [...others, edit];
    try {
      if (edits.length > 0) localStorage.setItem(this.#key, JSON.stringify({ version, edits }));
      else localStorage.removeItem(this.#key);
      return true;
    } catch {
      return edit.code === edit.original;
    }
  }
}
