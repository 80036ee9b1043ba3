// A worker that takes its share of large solves.
import { helpWith } from "../../../engine/kernels/help.ts";
import type { HelperKit } from "../../../engine/kernels/threads.ts";

addEventListener("message", ({ data }: MessageEvent<HelperKit>) => helpWith(data));
