import { fork, type ChildProcess } from "node:child_process";
import { fileURLToPath } from "node:url";
import { scriptNamed, type ScriptName } from "./scripts.ts";

/** What the process sends: a message from its thread, or why it is about to end. */
export type FromEnclosure<Message> = { readonly message: Message } | { readonly ending: Ending };

/** Why an enclosure ended by itself. */
export interface Ending {
  readonly reason: string;
  /** Whether it took too much memory, which the same work would do again. */
  readonly isOverLimit?: boolean;
}

export interface EnclosureOptions<Message> {
  /** The most memory that the whole process may hold, in MiB. */
  readonly mebibytes?: number;
  onMessage(this: void, message: Message): void;
  /** Called at most once, and not after `end`. */
  onEnd(this: void, ending: Ending): void;
}

/**
 * A thread in a process of its own, for work that is not trusted to end or to be modest. A thread alone would not do,
 * since nothing limits its WebAssembly memory or its arrays. The process never outlives this one.
 */
export class Enclosure<To, From> {
  readonly #child: ChildProcess;
  #isOver = false;

  constructor(script: ScriptName, { mebibytes = Infinity, onMessage, onEnd }: EnclosureOptions<From>) {
    const finish = (ending: Ending): void => {
      if (this.#isOver) return;
      this.end();
      onEnd(ending);
    };
    this.#child = fork(fileURLToPath(scriptNamed("enclosure-process")), [script, String(mebibytes)], {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    this.#child.on("message", (sent: FromEnclosure<From>) => {
      if ("ending" in sent) finish(sent.ending);
      else if (!this.#isOver) onMessage(sent.message);
    });
    this.#child.on("error", ({ message }) => finish({ reason: `Its process failed: ${message}.` }));
    this.#child.on("close", (status, signal) => finish({ reason: `Its process ended with ${signal ?? status}.` }));
  }

  post(message: To): void {
    // A process that has gone is reported when it closes.
    if (!this.#isOver) this.#child.send({ message }, () => {});
  }

  end(): void {
    this.#isOver = true;
    this.#child.kill("SIGKILL");
  }
}
