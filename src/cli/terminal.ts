import type { Progress } from "../../engine/lisp/task.ts";

/** Text with its control characters spelt out, so that a workbook cannot drive the terminal. */
export function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function say(text: string): void {
  process.stdout.write(`${harmless(text)}\n`);
}

/** On a terminal it takes the place of any progress bar. */
export function complain(text: string): void {
  process.stderr.write(`${process.stderr.isTTY ? "\r\x1b[K" : ""}${harmless(text)}\n`);
}

/** A line of a long-running command's record, with its time. */
export function log(text: string): void {
  say(`${new Date().toISOString().slice(0, 19)}Z ${text}`);
}

const barWidth = 24;
/** Milliseconds before the first drawing, and between drawings. */
const interval = 100;

/** A line on a terminal that shows how far a long block has come. Anywhere else it writes nothing. */
export class ProgressBar {
  readonly #stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">;
  #drawnAt = Date.now();
  #isShown = false;

  constructor(stream: Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write"> = process.stderr) {
    this.#stream = stream;
  }

  show(place: string, { done, label }: Progress): void {
    if (!this.#stream.isTTY || Date.now() - this.#drawnAt < interval) return;
    const share = Math.min(1, Math.max(0, done || 0));
    const bar = "█".repeat(Math.round(share * barWidth)).padEnd(barWidth, "░");
    const line = harmless(`${bar} ${String(Math.floor(100 * share)).padStart(3)}%  ${place}  ${label}`);
    this.#stream.write(`\r\x1b[K${line.replaceAll("\n", " ").slice(0, (this.#stream.columns || 80) - 1)}`);
    this.#drawnAt = Date.now();
    this.#isShown = true;
  }

  clear(): void {
    if (this.#isShown) this.#stream.write("\r\x1b[K");
    this.#isShown = false;
  }
}
