/** One spelling for each path, so that `./a/../b.csv` and `b.csv` are the same file. */
function plainPath(path: string): string {
  const kept: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (part !== "." && part !== "") kept.push(part);
  }
  return kept.join("/");
}

/** The files that a page has written. They stay in memory, in the build as in a browser, for later blocks to read. */
export class WrittenFiles {
  readonly #files = new Map<string, Uint8Array>();

  get(path: string): Uint8Array | undefined {
    return this.#files.get(plainPath(path));
  }

  set(path: string, bytes: Uint8Array): void {
    this.#files.set(plainPath(path), bytes);
  }

  clear(): void {
    this.#files.clear();
  }
}
