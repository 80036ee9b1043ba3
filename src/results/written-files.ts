import { plainPath } from "../../engine/workbook/study/supplies.ts";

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
