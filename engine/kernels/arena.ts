import { EngineError } from "./errors.ts";
import { machine } from "./load.ts";

/** One number for each item of a set (cells, faces), or one number that holds for them all. */
export type Column = number | Float64Array;

interface Block {
  start: number;
  size: number;
}

const PAGE = 65536;
/** A cache line. */
const ALIGNMENT = 64;
/** Lets a SIMD loop run three entries past an array's end without leaving its block. */
const SLACK = 24;

/** Free blocks in address order, none touching another or `top`. */
const gaps: Block[] = [];
/** Where the used part of the memory ends. */
let top = 0;
/** Memory from here on was never handed out, so it is still zero and costs nothing until it is written. */
let untouched = 0;
let inUse = 0;

function extend(size: number): number {
  const { memory, kernels } = machine();
  top ||= Math.ceil(kernels.heapBase() / ALIGNMENT) * ALIGNMENT;
  const missing = top + size - memory.buffer.byteLength;
  if (missing > 0) {
    try {
      memory.grow(Math.ceil(missing / PAGE));
    } catch {
      const megabytes = Math.ceil((inUse + size) / 2 ** 20);
      throw new EngineError(`Out of memory: this needs more than ${megabytes} MB. Use a mesh with fewer cells.`);
    }
  }
  top += size;
  return top - size;
}

function allocate(size: number): number {
  const index = gaps.findIndex((gap) => gap.size >= size);
  let start: number;
  if (index < 0) {
    start = extend(size);
  } else {
    const gap = gaps[index];
    start = gap.start;
    gap.start += size;
    gap.size -= size;
    if (gap.size === 0) gaps.splice(index, 1);
  }
  if (start < untouched) machine().kernels.vectorFill(start, 0, Math.min(size, untouched - start) / 8);
  untouched = Math.max(untouched, start + size);
  inUse += size;
  return start;
}

function deallocate(start: number, size: number): void {
  inUse -= size;
  let index = gaps.findIndex((gap) => gap.start > start);
  if (index < 0) index = gaps.length;
  const block = { start, size };
  if (gaps[index]?.start === start + size) block.size += gaps.splice(index, 1)[0].size;
  const before = gaps[index - 1] as Block | undefined;
  if (before && before.start + before.size === start) {
    block.start = before.start;
    block.size += before.size;
    gaps.splice(--index, 1);
  }
  if (block.start + block.size === top) top = block.start;
  else gaps.splice(index, 0, block);
}

/** The bytes that all arenas of this thread hold now. */
export function bytesInUse(): number {
  return inUse;
}

/** Owns zeroed arrays in the kernels' memory. The garbage collector can't see them: `release` gives them back. */
export class Arena {
  readonly #sizes = new Map<number, number>();
  readonly #children = new Set<Arena>();

  f64(length: number): Float64Array {
    const start = this.#take(8 * length);
    return new Float64Array(machine().memory.buffer, start, length);
  }

  i32(length: number): Int32Array {
    const start = this.#take(4 * length);
    return new Int32Array(machine().memory.buffer, start, length);
  }

  f64From(values: ArrayLike<number>): Float64Array {
    const array = this.f64(values.length);
    array.set(values);
    return array;
  }

  i32From(values: ArrayLike<number>): Int32Array {
    const array = this.i32(values.length);
    array.set(values);
    return array;
  }

  /** An arena that can be released and used again by itself, and is released with this one. */
  child(): Arena {
    const child = new Arena();
    this.#children.add(child);
    return child;
  }

  /** The bytes held by this arena and its children. */
  get bytes(): number {
    let total = 0;
    for (const size of this.#sizes.values()) total += size;
    for (const child of this.#children) total += child.bytes;
    return total;
  }

  /** Gives back one of this arena's arrays. */
  free(array: ArrayBufferView): void {
    const size = this.#sizes.get(array.byteOffset);
    if (size === undefined) throw new Error("The array is not this arena's.");
    this.#sizes.delete(array.byteOffset);
    deallocate(array.byteOffset, size);
  }

  /** Gives back every array, after which none may be used. The arena itself can be. */
  release(): void {
    for (const child of this.#children) child.release();
    for (const [start, size] of this.#sizes) deallocate(start, size);
    this.#sizes.clear();
  }

  #take(bytes: number): number {
    const size = Math.ceil((bytes + SLACK) / ALIGNMENT) * ALIGNMENT;
    const start = allocate(size);
    this.#sizes.set(start, size);
    return start;
  }
}

/** Runs `work` with an arena that is released afterwards. */
export function withArena<T>(work: (arena: Arena) => T): T {
  const arena = new Arena();
  try {
    return work(arena);
  } finally {
    arena.release();
  }
}
