import { instantiate } from "./instance.ts";
import type { HelperKit } from "./threads.ts";

/** Makes this thread a helper of the one that gave the kit. It never returns. */
export function helpWith({ module, memory }: HelperKit): void {
  instantiate(module, memory).helpForever();
}
