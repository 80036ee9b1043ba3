// The far side of an enclosure. Its thread does the work, so this is always free to pass messages and to watch the memory.
import { Worker } from "node:worker_threads";
import type { Ending, FromEnclosure } from "./enclosure.ts";
import { scriptNamed, type ScriptName } from "./scripts.ts";

const [script, mebibytes] = [process.argv[2] as ScriptName, Number(process.argv[3])];
const overLimit: Ending = { reason: `Stopped at the memory limit of ${mebibytes} MiB.`, isOverLimit: true };

const send = (sent: FromEnclosure<unknown>): void => void process.send!(sent, () => {});
// A plain exit would wait for the thread.
const vanish = (): void => void process.kill(process.pid, "SIGKILL");

// With a heap that fits the limit, garbage is collected before it counts against that.
const resourceLimits = Number.isFinite(mebibytes) ? { maxOldGenerationSizeMb: mebibytes } : undefined;
const thread = new Worker(scriptNamed(script), { resourceLimits });

function end(ending: Ending): void {
  void thread.terminate();
  process.send!({ ending }, vanish);
}

thread.on("message", (message: unknown) => send({ message }));
thread.on("error", ({ code, message }: NodeJS.ErrnoException) =>
  end(
    code === "ERR_WORKER_OUT_OF_MEMORY" ? { reason: "It ran out of memory.", isOverLimit: true } : { reason: message },
  ),
);
if (resourceLimits) setInterval(() => process.memoryUsage.rss() > mebibytes * 2 ** 20 && end(overLimit), 20);

process.on("message", ({ message }: { message: unknown }) => thread.postMessage(message));
process.on("disconnect", vanish);
if (!process.connected) vanish();
// A terminal or a scheduler signals every process at once, and it is for the owner to say what becomes of the work.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
