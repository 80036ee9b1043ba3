/** Cells in order of a key that may change while they wait: a binary heap that knows where each cell is. */
export class CellQueue {
  size = 0;
  readonly #cells: Int32Array;
  readonly #keys: Float64Array;
  /** One more than each cell's place in the heap, or 0. */
  readonly #places: Int32Array;

  constructor(cellCount: number) {
    this.#cells = new Int32Array(cellCount);
    this.#keys = new Float64Array(cellCount);
    this.#places = new Int32Array(cellCount);
  }

  /** The least key, if any cell is waiting. */
  get least(): number {
    return this.#keys[0];
  }

  has(cell: number): boolean {
    return this.#places[cell] > 0;
  }

  /** Adds a cell, or changes its key. */
  set(cell: number, key: number): void {
    const keys = this.#keys;
    let place = this.#places[cell] - 1;
    if (place < 0) place = this.size++;
    else if (key > keys[place]) return this.#sink(place, cell, key);
    for (let parent = (place - 1) >> 1; place > 0 && keys[parent] > key; parent = (place - 1) >> 1) {
      this.#put(place, this.#cells[parent], keys[parent]);
      place = parent;
    }
    this.#put(place, cell, key);
  }

  /** Takes out the cell with the least key. */
  take(): number {
    const first = this.#cells[0];
    if (--this.size > 0) this.#sink(0, this.#cells[this.size], this.#keys[this.size]);
    this.#places[first] = 0;
    return first;
  }

  #sink(from: number, cell: number, key: number): void {
    const keys = this.#keys;
    let place = from;
    for (let child = 2 * place + 1; child < this.size; child = 2 * place + 1) {
      if (child + 1 < this.size && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= key) break;
      this.#put(place, this.#cells[child], keys[child]);
      place = child;
    }
    this.#put(place, cell, key);
  }

  #put(place: number, cell: number, key: number): void {
    this.#cells[place] = cell;
    this.#keys[place] = key;
    this.#places[cell] = place + 1;
  }
}
