// Node ends the whole process when its heap is full, so a workbook is stopped a little before that.
import { getHeapStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const mebibyte = 2 ** 20;

/** The heap's own figure includes room for young objects, which is most of a small limit. */
function heapLimit(): number {
  const options = `${process.env.NODE_OPTIONS} ${process.execArgv.join(" ")}`;
  const stated = [...options.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1);
  return stated ? Number(stated[1]) * mebibyte : getHeapStatistics().heap_size_limit;
}

const limit = heapLimit();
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
