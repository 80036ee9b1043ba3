// A thread that takes its share of large solves.
import { workerData } from "node:worker_threads";
import { helpWith } from "../../engine/kernels/help.ts";
import type { HelperKit } from "../../engine/kernels/threads.ts";

helpWith(workerData as HelperKit);
