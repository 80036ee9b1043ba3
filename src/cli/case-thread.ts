// A thread that runs the cases of studies, or checks whole pages for the queue.
import { parentPort } from "node:worker_threads";
import { replicate } from "../../engine/workbook/study/replica.ts";
import { attend } from "../../engine/workbook/study/thread.ts";
import { memoryShortage } from "./memory.ts";
import type { Work } from "./queue/format.ts";
import { pageHand } from "./queue/page.ts";

parentPort!.on(
  "message",
  attend<Work, unknown>(
    (message) => parentPort!.postMessage(message),
    async (work, isDropped) => {
      const stopReason = (): string | undefined => (isDropped() ? "Stopped." : memoryShortage());
      return "blocks" in work ? pageHand(work, stopReason) : replicate(work, { stopReason });
    },
  ),
);
