/** Numbers sets of up to `width` vertices in the order that they are first seen, whatever order each is listed in. */
export class TupleIndex {
  count = 0;
  readonly #width: number;
  readonly #keys: Int32Array;
  /** A hash table with open addressing. Each slot holds a set's number plus one. */
  readonly #slots: Int32Array;

  /** `most` is the most sets that will be added. */
  constructor(width: number, most: number) {
    this.#width = width;
    this.#keys = new Int32Array((most + 1) * width);
    this.#slots = new Int32Array(1 << (32 - Math.clz32(most + (most >> 2) + 1)));
  }

  /** The number of the set of the first `size` vertices, which is `count` if it is new. */
  add(vertices: ArrayLike<number>, size: number): number {
    const slot = this.#slotOf(vertices, size);
    return (this.#slots[slot] ||= ++this.count) - 1;
  }

  /** The number of a set, or −1. */
  find(vertices: ArrayLike<number>): number {
    return vertices.length > this.#width ? -1 : this.#slots[this.#slotOf(vertices, vertices.length)] - 1;
  }

  /** Sorts the set into the first free key, and finds its slot or the empty one where it belongs. */
  #slotOf(vertices: ArrayLike<number>, size: number): number {
    const keys = this.#keys;
    const slots = this.#slots;
    const width = this.#width;
    const own = this.count * width;
    let hash = 0;
    for (let k = 0; k < size; k++) {
      const vertex = vertices[k];
      let place = own + k;
      for (; place > own && keys[place - 1] > vertex; place--) keys[place] = keys[place - 1];
      keys[place] = vertex;
      const mixed = Math.imul(vertex + 1, 0x9e3779b1);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
    }
    for (let k = size; k < width; k++) keys[own + k] = -1;
    for (let slot = hash ^ (hash >>> 16); ; slot++) {
      slot &= slots.length - 1;
      if (slots[slot] === 0) return slot;
      const other = (slots[slot] - 1) * width;
      let k = 0;
      while (k < width && keys[other + k] === keys[own + k]) k++;
      if (k === width) return slot;
    }
  }
}
