import type { Kernels } from "./binary.generated.ts";
import type { HelperKit } from "./threads.ts";

/** Makes this thread a helper of the one that gave the kit. It never returns. */
export function helpWith({ module, memory }: HelperKit): void {
  (new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Kernels).helpForever();
}
