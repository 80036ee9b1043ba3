// How much memory there is. Node ends the whole process when its heap is full, so a workbook is stopped a little before that.
import { existsSync, readFileSync } from "node:fs";
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const mebibyte = 2 ** 20;

function statedHeapLimit(): number | undefined {
  const options = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const stated = [...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1);
  return stated && Number(stated[1]) * mebibyte;
}

// The heap's own figure includes room for young objects, which is most of a small limit.
const limit = statedHeapLimit() ?? getHeapStatistics().heap_size_limit;
const used = (): number => getHeapStatistics().used_heap_size / limit;

function collectGarbage(): void {
  setFlagsFromString("--expose-gc");
  (runInNewContext("gc") as () => void)();
}

/** Why a workbook must stop, if its values are about to fill the heap. */
export function memoryShortage(): string | undefined {
  if (used() < 0.75) return undefined;
  collectGarbage();
  if (used() < 0.65) return undefined;
  return (
    `The workbook's values have nearly filled the ${Math.round(limit / mebibyte)} MiB of memory that Node allows. ` +
    "Keep fewer of them, or raise that with NODE_OPTIONS=--max-old-space-size=MIB."
  );
}

/** Whether `ulimit -v` or `ulimit -d` is in force, as it often is on a cluster. Only Linux tells. */
export function isAddressSpaceCapped(): boolean {
  const limits = "/proc/self/limits";
  return existsSync(limits) && /^Max (?:address space|data size) +\d/m.test(readFileSync(limits, "latin1"));
}

/** Whether one block could exhaust the memory at a stroke: the user, the shell or a container has set a cap, or the machine is small. */
export function isMemoryCapped(): boolean {
  const container = process.constrainedMemory() || Infinity;
  return statedHeapLimit() !== undefined || Math.min(2 * limit, container) < 4000 * mebibyte || isAddressSpaceCapped();
}

/** What to do when the memory has run out. */
export function memoryAdvice(): string {
  const cap = isAddressSpaceCapped()
    ? "ulimit's cap"
    : `the cap, which is ${Math.round(limit / mebibyte)} MiB for Node's heap`;
  return `Use a smaller mesh, file or vector, or raise ${cap}.`;
}
