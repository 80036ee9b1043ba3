// A thread that checks one page after another. Before each block it sends that block's line.
import { parentPort } from "node:worker_threads";
import type { PageJob } from "./verify/verified-page.ts";
import { verifyPage } from "./verify/verify-page.ts";

const send = (message: unknown): void => parentPort!.postMessage(message);

parentPort!.on("message", (job: PageJob) => void verifyPage(job, send).then(send));
