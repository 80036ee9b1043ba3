// A thread that checks one page after another. Before each block it sends that block's line.
import { availableParallelism } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import { localCrew } from "../cli/local-crew.ts";
import type { PageJob } from "./verify/verified-page.ts";
import { verifyPage } from "./verify/verify-page.ts";

const send = (message: unknown): void => parentPort!.postMessage(message);
const crew = localCrew(() => availableParallelism() + 1 - Atomics.load(workerData as Int32Array, 0));

parentPort!.on("message", (job: PageJob) => void verifyPage(job, send, crew).then(send));
