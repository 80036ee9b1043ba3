import { EngineError } from "../kernels/errors.ts";
import type { Answer } from "../library/context.ts";
import type { Host } from "../library/host.ts";
import { wait, type Task } from "../lisp/task.ts";

/** The most characters that one block may display. */
export const outputLimit = 100_000;
/** The most notes, and the most warnings, that one block keeps. */
const remarkLimit = 100;

/** Collects what one block does apart from giving its value. */
export class Recorder {
  readonly answers: Answer[] = [];
  readonly notes = new Set<string>();
  readonly warnings = new Set<string>();
  readonly filesRead = new Set<string>();
  readonly filesWritten = new Set<string>();
  output = "";
  isIncomplete = false;

  remark(kind: "notes" | "warnings", text: string): void {
    if (this[kind].size < remarkLimit) this[kind].add(text);
  }

  fail(text: string): void {
    this.isIncomplete = true;
    this.remark("warnings", text);
  }

  display(text: string): void {
    const room = outputLimit - this.output.length;
    this.output += text.slice(0, room);
    if (text.length > room) this.remark("notes", `Only the first ${outputLimit} characters of output are kept.`);
  }

  *readFile(host: Host, path: string): Task<Uint8Array> {
    if (!host.readFile) throw new EngineError(`Cannot read "${path}": no files can be read here.`);
    this.filesRead.add(path);
    return yield* wait(host.readFile(path));
  }

  *writeFile(host: Host, path: string, contents: Uint8Array | string): Task<void> {
    if (!host.writeFile) throw new EngineError(`Cannot write "${path}": no files can be written here.`);
    yield* wait(host.writeFile(path, typeof contents === "string" ? new TextEncoder().encode(contents) : contents));
    this.filesWritten.add(path);
  }
}
