import type { ServerEvent, ServerFacts } from "../../results/server-job.ts";
import { toWire } from "../../results/wire.ts";
import { Enclosure } from "../enclosure.ts";

/** How the server runs each job. */
export interface JobSettings {
  readonly limits: ServerFacts["limits"];
  readonly threads?: number;
  readonly queue?: string;
}

/** To a job's thread: the request's body, still unread; or word to stop. */
export type ToJob = { readonly body: Uint8Array; readonly settings: JobSettings } | { readonly stop: string };
/** From it: a line of the answer; or that it has said all, and tidied up. */
export type FromJob = { readonly line: string; readonly isLast: boolean } | { readonly isOver: true };

/** Milliseconds that a stopped job has in which to take its cases off the queue. */
const grace = 3000;

/**
 * Runs a job in a process of its own, and writes each line of its answer. Even reading the job is left to that process, so
 * that no job can hold up the server. It resolves, to how the job ended, once the process has gone.
 */
export function runJob(
  body: Uint8Array,
  settings: JobSettings,
  write: (line: string, isLast: boolean) => void,
  signal: AbortSignal,
): Promise<string> {
  const { bytes, seconds, mebibytes } = settings.limits;
  return new Promise((resolve) => {
    let ending: string | undefined;
    let written = 0;
    let timer = setTimeout(
      stop,
      Math.min(2 ** 31 - 1, 1000 * seconds),
      `Stopped at this server's time limit of ${seconds} s.`,
    );
    const enclosure = new Enclosure<ToJob, FromJob>("job-thread", {
      mebibytes,
      onMessage(message) {
        if ("isOver" in message) return finish();
        if (ending !== undefined) return;
        written += Buffer.byteLength(message.line);
        if (written > bytes)
          return stop(`Stopped: the results are larger than this server's limit of ${bytes / 2 ** 20} MiB.`);
        write(message.line, message.isLast);
        if (message.isLast) ending = "Done.";
      },
      onEnd({ reason }) {
        fail(reason);
        finish();
      },
    });

    function fail(error: string): void {
      if (ending === undefined) write(toWire({ error } satisfies ServerEvent), true);
      ending ??= error;
    }
    function stop(reason: string): void {
      fail(reason);
      if (settings.queue === undefined) return finish();
      enclosure.post({ stop: reason });
      clearTimeout(timer);
      timer = setTimeout(finish, grace);
    }
    function finish(): void {
      clearTimeout(timer);
      enclosure.end();
      resolve(ending ?? "Stopped.");
    }

    signal.addEventListener("abort", () => ending === undefined && stop("Stopped."));
    enclosure.post({ body, settings });
  });
}
