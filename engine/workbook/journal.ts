import { EngineError } from "../kernels/errors.ts";
import type { Host } from "../library/host.ts";
import type { Value } from "../lisp/values.ts";
import type { Block } from "./block.ts";
import type { CaseEnd } from "./study/work.ts";

/** One thing that a block got from outside itself: a file or mesh, leave to write, a refusal, or a study's results. */
export type Take =
  | { readonly bytes?: Uint8Array }
  | { readonly refusal: string }
  | { readonly cases: readonly CaseEnd[] };

/** A block that has been evaluated. The engine has no clock and no chance, so this is enough to do it again. */
export interface JournalEntry {
  readonly block: Block;
  readonly takes: Take[];
  /** What it gave to global names. */
  assigned: readonly (readonly [name: string, value: Value | undefined])[];
  /** Why it cannot be done again, if so. It completes "The block on line 3 …". */
  obstacle?: string;
}

/** The most bytes of files that one block's entry holds. */
const byteLimit = 2 ** 28;

/** What a session has done, from which another thread or machine can come to the same state. */
export class Journal {
  entries: JournalEntry[] = [];
  #bytes = 0;

  /** The entry of the block in hand, or of the last. */
  get latest(): JournalEntry {
    return this.entries[this.entries.length - 1];
  }

  begin(block: Block): JournalEntry {
    this.#bytes = 0;
    this.entries.push({ block, takes: [], assigned: [] });
    return this.latest;
  }

  add(take: Take): void {
    const entry = this.entries.at(-1);
    if (!entry || entry.obstacle) return;
    this.#bytes += ("bytes" in take && take.bytes?.length) || 0;
    if (this.#bytes <= byteLimit) return void entry.takes.push(take);
    entry.takes.length = 0;
    entry.obstacle = `read more than ${byteLimit / 2 ** 20} MiB of files`;
  }

  /** A host that does what this one does, and enters its answers here. */
  watch(host: Host): Host {
    return {
      progress: (progress) => host.progress?.(progress),
      stopReason: () => {
        const reason = host.stopReason?.();
        if (reason !== undefined && this.entries.length > 0) this.latest.obstacle = "was stopped";
        return reason;
      },
      readFile: host.readFile && ((path) => this.#entering(() => host.readFile!(path))),
      writeFile: host.writeFile && ((path, bytes) => this.#entering(() => host.writeFile!(path, bytes))),
      runGmsh: host.runGmsh && ((job) => this.#entering(() => host.runGmsh!(job))),
    };
  }

  #entering<T>(ask: () => T): T {
    const given = <B>(bytes: B): B => {
      this.add(bytes instanceof Uint8Array ? { bytes } : {});
      return bytes;
    };
    const refused = (error: unknown): never => {
      this.add({ refusal: error instanceof EngineError ? error.message : String(error) });
      throw error;
    };
    try {
      const answer = ask();
      return answer instanceof Promise ? (answer.then(given, refused) as T) : given(answer);
    } catch (error) {
      return refused(error);
    }
  }
}
