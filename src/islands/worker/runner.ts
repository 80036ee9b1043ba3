import { EngineError } from "../../../engine/kernels/errors.ts";
import type { Progress } from "../../../engine/lisp/task.ts";
import type { Value } from "../../../engine/lisp/values.ts";
import type { Block } from "../../../engine/workbook/block.ts";
import { splitFence } from "../../../engine/workbook/fence.ts";
import { Session } from "../../../engine/workbook/session.ts";
import { rowOf, type Row } from "../../results/row.ts";
import type { Fence, Files } from "../../results/workbook.ts";
import { WrittenFiles } from "../../results/written-files.ts";
import { loadWordsIn } from "./later.ts";
import { crew, useThreads } from "./threads.ts";

useThreads();

/** What a run tells while it lasts. */
export type RunEvent =
  | { readonly kind: "started"; readonly fence: number }
  | { readonly kind: "progress"; readonly progress: Progress }
  | { readonly kind: "finished"; readonly fence: number; readonly rows: readonly Row[] };

interface Evaluated {
  readonly key: string;
  readonly row: Row;
  readonly value?: Value;
}

const keyOf = ({ source, stored, line, column, problem }: Block): string =>
  JSON.stringify([source, stored?.text, line, column, problem]);

/** Evaluates a workbook's fences. As long as the earlier ones stay as they were, it carries on from them. */
export class Runner {
  #session?: Session;
  #evaluated: Evaluated[] = [];
  #files: Files = {};
  readonly #written = new WrittenFiles();
  #running = false;
  #stopped = false;
  #tell: (event: RunEvent) => void = () => {};

  /** Gives false if it was stopped. */
  async run(fences: readonly Fence[], files: Files, tell: (event: RunEvent) => void): Promise<boolean> {
    [this.#files, this.#tell, this.#running] = [files, tell, true];
    try {
      return await this.#evaluate(fences, tell);
    } finally {
      // A live view may call the session's procedures between runs, and a Stop was not meant for those.
      [this.#tell, this.#running, this.#stopped] = [() => {}, false, false];
    }
  }

  async #evaluate(fences: readonly Fence[], tell: (event: RunEvent) => void): Promise<boolean> {
    const blocks = fences.map(({ code, line }) => splitFence(code, { line, column: 1 }));
    const changed = blocks
      .flat()
      .some((block, i) => i < this.#evaluated.length && this.#evaluated[i].key !== keyOf(block));
    const session = (this.#session = changed || !this.#session ? this.#startAfresh() : this.#session);
    let index = 0;
    for (const [fence, ofFence] of blocks.entries()) {
      tell({ kind: "started", fence });
      const rows: Row[] = [];
      for (const block of ofFence) {
        if (index === this.#evaluated.length) {
          await loadWordsIn(block.source);
          const result = await session.evaluate(block);
          if (this.#stopped) {
            this.#session = undefined;
            return false;
          }
          this.#evaluated.push({ key: keyOf(block), row: rowOf(result), value: result.value });
        }
        rows.push(this.#evaluated[index++].row);
      }
      tell({ kind: "finished", fence, rows });
    }
    return true;
  }

  stop(): void {
    this.#stopped = this.#running;
  }

  /** The value of a block of the last run, counted from 0 through all its fences. */
  valueOf(block: number): Value | undefined {
    return this.#evaluated[block]?.value;
  }

  /** A file that the workbook wrote. */
  written(path: string): Uint8Array | undefined {
    return this.#written.get(path);
  }

  #startAfresh(): Session {
    this.#evaluated = [];
    this.#written.clear();
    return new Session(
      {
        readFile: (path) => this.#written.get(path) ?? this.#read(path),
        writeFile: (path, bytes) => this.#written.set(path, bytes),
        progress: (progress) => this.#tell({ kind: "progress", progress }),
        stopReason: () => (this.#stopped ? "Stopped." : undefined),
      },
      { crew },
    );
  }

  async #read(path: string): Promise<Uint8Array> {
    if (!Object.hasOwn(this.#files, path)) {
      const known = Object.keys(this.#files).join(", ");
      throw new EngineError(
        `There is no file ${path} here. ${known ? `There is ${known}.` : "This workbook has no files."}`,
      );
    }
    const file = this.#files[path];
    if (typeof file !== "string") return file;
    const response = await fetch(file).catch(() => undefined);
    if (response?.ok) return new Uint8Array(await response.arrayBuffer());
    // The next run must try again, and not carry on from this failure.
    this.#session = undefined;
    throw new EngineError(`The file ${path} could not be fetched. Check the connection, and run again.`);
  }
}
