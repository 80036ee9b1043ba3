import type { Position } from "./errors.ts";

/** Finds the line and column of any offset in a text, whatever its line ends. */
export class Lines {
  /** The offset at which each line starts. */
  readonly starts: number[] = [0];
  readonly #origin: Position;
  readonly #indent: number;

  /** `origin` is where the text's first character stands, and `indent` what stands before each further line. */
  constructor(text: string, origin: Position = { line: 1, column: 1 }, indent = 0) {
    for (const found of text.matchAll(/\r\n?|\n/g)) this.starts.push(found.index + found[0].length);
    this.#origin = origin;
    this.#indent = indent;
  }

  /** Counted from 0. */
  indexAt(offset: number): number {
    let low = 0;
    for (let high = this.starts.length; high - low > 1;) {
      const middle = (low + high) >> 1;
      if (this.starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return low;
  }

  positionAt(offset: number): Position {
    const index = this.indexAt(offset);
    const first = index === 0 ? this.#origin.column : this.#indent + 1;
    return { line: this.#origin.line + index, column: first + offset - this.starts[index] };
  }
}
