import type { Kernels } from "./binary.generated.ts";

/** So many fused loops are kept compiled. One that has been dropped is compiled again when it is next run. */
const MOST_LOOPS = 512;

/** One thread's instance of the kernels. */
export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): Kernels {
  const loops = new Map<number, WebAssembly.ExportValue>();
  /** Makes a fused loop the one that the kernels call. Its bytes lie in the memory, where any thread can find them. */
  const install = (id: number, address: number, length: number): number => {
    if (!loops.has(id)) {
      if (loops.size === MOST_LOOPS) loops.clear();
      const loop = new WebAssembly.Module(new Uint8Array(memory.buffer, address >>> 0, length).slice());
      loops.set(id, new WebAssembly.Instance(loop, { env: { memory, calculate: exports.calculate } }).exports.run);
    }
    table.set(slot, loops.get(id));
    return slot;
  };
  const { exports } = new WebAssembly.Instance(module, { env: { memory }, pointwise: { install } });
  const table = exports.table as WebAssembly.Table;
  const slot = table.grow(1);
  return exports as unknown as Kernels;
}
