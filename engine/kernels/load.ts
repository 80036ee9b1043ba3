import { binary, type Kernels } from "./binary.generated.ts";
import { instantiate } from "./instance.ts";
import { unspell } from "./spelling.ts";

/** The kernels and the memory that they work in. */
export interface Machine {
  readonly kernels: Kernels;
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
}

/** Shared memory, because views of it stay valid when it grows. Phones refuse to reserve 4 GiB, so ask for less in turn. */
function reserveMemory(): WebAssembly.Memory {
  for (let maximum = 65536; ; maximum /= 2) {
    try {
      return new WebAssembly.Memory({ initial: 16, maximum, shared: true });
    } catch (error) {
      if (maximum <= 1024) throw error;
    }
  }
}

function load(): Machine {
  const memory = reserveMemory();
  const module = new WebAssembly.Module(unspell(binary));
  return { kernels: instantiate(module, memory), memory, module };
}

let loaded: Machine | undefined;

/** This thread's one instance of the kernels, compiled when first needed. */
export function machine(): Machine {
  return (loaded ??= load());
}

/** The hot loops. An array is passed as its `byteOffset`, and must come from an `Arena`. */
export function kernels(): Kernels {
  return machine().kernels;
}
