/** A reader's change to one fence. The original identifies the fence, even if the page has since been rearranged. */
export interface Edit {
  readonly original: string;
  /** Which of the fences with that same original it is, from 0. It is −1 once another tab's edit has taken its place. */
  readonly twin: number;
  readonly code: string;
}

/** What came of a change. If it `displaced` another tab's edit of the same fence, that is kept too. */
export type Keeping = "kept" | "refused" | { readonly displaced: Edit };

const version = 1;

const placeOf = ({ original, twin }: Edit): string => `${twin} ${original}`;
const identityOf = (edit: Edit): string => JSON.stringify([edit.original, edit.twin, edit.code]);

/** The edits of one page. Each change rereads the store, and takes out of it only what this tab has seen. */
export class SavedEdits {
  readonly #key: string;
  readonly #seen = new Set<string>();

  constructor(workbook: string) {
    this.#key = `fluxbook:edits:${import.meta.env.BASE_URL}:${workbook}`;
  }

  /** Nothing if the storage is blocked, or holds a later version, which must then be left as it is. */
  #stored(): Edit[] | undefined {
    try {
      const stored = JSON.parse(localStorage.getItem(this.#key) ?? "null") as { version: number; edits: Edit[] } | null;
      if (stored && stored.version > version) return undefined;
      return (
        stored?.edits.filter(({ original, code }) => typeof original === "string" && typeof code === "string") ?? []
      );
    } catch (error) {
      // What is damaged holds no work that could be lost.
      return error instanceof DOMException ? undefined : [];
    }
  }

  #store(edits: readonly Edit[]): boolean {
    try {
      if (edits.length > 0) localStorage.setItem(this.#key, JSON.stringify({ version, edits }));
      else localStorage.removeItem(this.#key);
      return true;
    } catch {
      return false;
    }
  }

  read(): Edit[] {
    const edits = this.#stored() ?? [];
    for (const edit of edits) this.#seen.add(identityOf(edit));
    return edits;
  }

  /** Keeps an edit, or forgets it if its code is the original. */
  write(edit: Edit): Keeping {
    const [stored, isUndone] = [this.#stored(), edit.code === edit.original];
    if (!stored) return isUndone ? "kept" : "refused";
    const before = stored.find((each) => placeOf(each) === placeOf(edit));
    const isTheirs = before !== undefined && before.code !== edit.code && !this.#seen.has(identityOf(before));
    if (isTheirs && isUndone) return "kept";
    const displaced = isTheirs ? [{ ...before, twin: -1 }] : [];
    const own = isUndone ? [] : [edit];
    if (!this.#store([...stored.filter((each) => each !== before), ...displaced, ...own]))
      return isUndone ? "kept" : "refused";
    if (before) this.#seen.delete(identityOf(before));
    for (const each of [...displaced, ...own]) this.#seen.add(identityOf(each));
    return isTheirs ? { displaced: displaced[0] } : "kept";
  }

  /** Forgets every edit that this tab has shown. */
  clear(): void {
    const stored = this.#stored();
    if (stored) this.#store(stored.filter((edit) => !this.#seen.has(identityOf(edit))));
  }
}
