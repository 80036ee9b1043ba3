import type { Lists } from "./geometry.ts";

export function listCount({ starts }: Lists): number {
  return starts.length - 1;
}

export function listAt({ starts, items }: Lists, index: number): Int32Array {
  return items.subarray(starts[index], starts[index + 1]);
}

/** Whole numbers, for when their count is not known beforehand. */
export class IntegerBuffer {
  length = 0;
  #values = new Int32Array(16);

  push(value: number): void {
    if (this.length === this.#values.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.length++] = value;
  }

  finish(): Int32Array {
    return this.#values.slice(0, this.length);
  }
}

/** Makes `Lists` one list at a time. */
export class ListsBuilder {
  readonly #ends = new IntegerBuffer();
  readonly #items = new IntegerBuffer();

  constructor() {
    this.#ends.push(0);
  }

  get count(): number {
    return this.#ends.length - 1;
  }

  /** Adds a list of the first `length` items. */
  add(items: ArrayLike<number>, length: number = items.length): void {
    for (let k = 0; k < length; k++) this.#items.push(items[k]);
    this.#ends.push(this.#items.length);
  }

  finish(): Lists {
    return { starts: this.#ends.finish(), items: this.#items.finish() };
  }
}

export function listsOf(lists: Iterable<ArrayLike<number>>): Lists {
  const builder = new ListsBuilder();
  for (const list of lists) builder.add(list);
  return builder.finish();
}

export function* eachList(lists: Lists): Generator<Int32Array> {
  for (let index = 0; index < listCount(lists); index++) yield listAt(lists, index);
}

/** The lists with these indices, in that order. */
export function selectLists({ starts, items }: Lists, indices: Int32Array): Lists {
  const ends = new Int32Array(indices.length + 1);
  for (let k = 0; k < indices.length; k++) ends[k + 1] = ends[k] + starts[indices[k] + 1] - starts[indices[k]];
  const chosen = new Int32Array(ends[indices.length]);
  for (let k = 0; k < indices.length; k++) {
    for (let to = ends[k], from = starts[indices[k]]; to < ends[k + 1];) chosen[to++] = items[from++];
  }
  return { starts: ends, items: chosen };
}

export function joinIntegers(parts: readonly Int32Array[]): Int32Array {
  const whole = new Int32Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

export function joinLists(first: Lists, second: Lists): Lists {
  return {
    starts: joinIntegers([first.starts, second.starts.subarray(1).map((end) => end + first.items.length)]),
    items: joinIntegers([first.items, second.items]),
  };
}

/** The same lists with each item replaced by its entry in a table. */
export function renumberLists({ starts, items }: Lists, numbers: Int32Array): Lists {
  const renumbered = new Int32Array(items.length);
  for (let k = 0; k < items.length; k++) renumbered[k] = numbers[items[k]];
  return { starts, items: renumbered };
}

/** For each of `count` items, the lists that hold it. */
export function invertLists({ starts, items }: Lists, count: number): Lists {
  const ends = new Int32Array(count + 2);
  for (let k = 0; k < items.length; k++) ends[items[k] + 2]++;
  for (let item = 0; item < count; item++) ends[item + 2] += ends[item + 1];
  const holders = new Int32Array(items.length);
  for (let list = 0; list + 1 < starts.length; list++) {
    for (let k = starts[list]; k < starts[list + 1]; k++) holders[ends[items[k] + 1]++] = list;
  }
  return { starts: ends.subarray(0, count + 1), items: holders };
}

/** The indices below `count` that pass a test. */
export function indicesWhere(count: number, test: (index: number) => unknown = () => true): Int32Array {
  const indices = new IntegerBuffer();
  for (let index = 0; index < count; index++) if (test(index)) indices.push(index);
  return indices.finish();
}

/** For each index below `count`, its place in a selection, or −1. */
export function placesIn(selection: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  for (let place = 0; place < selection.length; place++) places[selection[place]] = place;
  return places;
}

/** In order, and each once. */
export function distinct(values: Int32Array): Int32Array {
  return values.toSorted().filter((value, k, sorted) => k === 0 || value !== sorted[k - 1]);
}
