// The workbooks that this browser keeps. Their text is in localStorage, which is written at once and tells other tabs.

/** A workbook as it is kept. Every later release must go on reading what any earlier one wrote. */
export interface SavedWorkbook {
  readonly version: 1;
  /** A file's name, whose ending gives its format. */
  readonly name: string;
  readonly text: string;
  /** When it was last changed, in milliseconds since 1970. */
  readonly changed: number;
  /** When its files last changed, by which other tabs know to read them again. */
  readonly filesChanged?: number;
  /** Whether it came in a link and has never been run. */
  readonly held?: boolean;
}

/** Sites under different paths of one host share its storage. */
export const storagePrefix = `fluxbook:workbook:${import.meta.env.BASE_URL}:`;

/** The workbook in a stored text, or nothing if that is damaged or of a later version. */
export function parseSaved(stored: string | null): SavedWorkbook | undefined {
  try {
    const saved = JSON.parse(stored!) as SavedWorkbook;
    return saved.version === 1 && typeof saved.name === "string" && typeof saved.text === "string" ? saved : undefined;
  } catch {
    return undefined;
  }
}

/** What is stored under an id, exactly as it stands. */
export function storedText(id: string): string | null {
  try {
    return localStorage.getItem(storagePrefix + id);
  } catch {
    return null;
  }
}

/** Stores a text under an id, or removes it. Gives false if the storage is full or blocked. */
export function store(id: string, text: string | null): boolean {
  try {
    if (text === null) localStorage.removeItem(storagePrefix + id);
    else localStorage.setItem(storagePrefix + id, text);
    return true;
  } catch {
    return false;
  }
}

/** Everything that is kept, latest first. What cannot be read has no workbook, and comes last. */
export function shelf(): { id: string; workbook?: SavedWorkbook }[] {
  let keys: string[] = [];
  try {
    keys = Object.keys(localStorage).filter((key) => key.startsWith(storagePrefix));
  } catch {
    // Blocked storage holds nothing. The user hears of it at the first save.
  }
  return keys
    .map((key) => key.slice(storagePrefix.length))
    .map((id) => ({ id, workbook: parseSaved(storedText(id)) }))
    .sort((a, b) => (b.workbook?.changed ?? 0) - (a.workbook?.changed ?? 0));
}

/** A name with an ending that says what kind of workbook it is. */
export function fileName(name: string): string {
  const plain =
    name
      .replace(/[\p{Cc}/\\]/gu, " ")
      .trim()
      .slice(0, 120) || "Untitled";
  return /\.(?:md|markdown|mdx|txt|jnl)$/i.test(plain) ? plain : `${plain}.md`;
}

/** The name, with a number if a kept workbook has it already. */
export function freeName(name: string): string {
  const taken = new Set(shelf().map(({ workbook }) => workbook?.name));
  let free = fileName(name);
  for (let number = 2; taken.has(free); number++) free = fileName(name).replace(/(?=\.\w+$)/, ` ${number}`);
  return free;
}
