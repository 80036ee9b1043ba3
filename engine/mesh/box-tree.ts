import { indicesWhere } from "./lists.ts";

const LEAF = 8;

/** Finds boxes, or points, near a point: a tree that halves them along their widest axis at each level. */
export class BoxTree {
  readonly #dimension: number;
  readonly #lows: Float64Array;
  readonly #highs: Float64Array;
  readonly #order: Int32Array;
  /** The bounds of each node, whose children are nodes 2n and 2n + 1. */
  readonly #nodeLows: Float64Array;
  readonly #nodeHighs: Float64Array;

  /** The boxes' corners, with `dimension` coordinates for each in turn. For points, give one array. */
  constructor(dimension: number, lows: Float64Array, highs: Float64Array = lows) {
    this.#dimension = dimension;
    this.#lows = lows;
    this.#highs = highs;
    this.#order = indicesWhere(lows.length / dimension);
    const nodes = 4 * Math.ceil(this.#order.length / LEAF) + 2;
    this.#nodeLows = new Float64Array(nodes * dimension).fill(Infinity);
    this.#nodeHighs = new Float64Array(nodes * dimension).fill(-Infinity);
    this.#build(1, 0, this.#order.length);
  }

  /** The nearest box, the first of any that tie, or −1 if there are none. */
  nearest(point: readonly number[]): number {
    let [best, least] = [-1, Infinity];
    this.#search(point, 1, 0, this.#order.length, Infinity, (item, square) => {
      if (square < least || item < best) [best, least] = [item, square];
      return least;
    });
    return best;
  }

  /** Calls `visit` for each box that holds the point. */
  eachHolding(point: readonly number[], visit: (item: number) => void): void {
    this.#search(point, 1, 0, this.#order.length, 0, (item) => (visit(item), 0));
  }

  /** Visits the boxes within a squared distance, nearer half first. `visit` gives the new limit, and so does the search. */
  #search(
    point: readonly number[],
    node: number,
    from: number,
    end: number,
    limit: number,
    visit: (item: number, square: number) => number,
  ): number {
    if (end - from <= LEAF) {
      for (let k = from; k < end; k++) {
        const square = this.#squaredGap(point, this.#lows, this.#highs, this.#order[k]);
        if (square <= limit) limit = visit(this.#order[k], square);
      }
      return limit;
    }
    const middle = (from + end) >> 1;
    const left = this.#squaredGap(point, this.#nodeLows, this.#nodeHighs, 2 * node);
    const right = this.#squaredGap(point, this.#nodeLows, this.#nodeHighs, 2 * node + 1);
    if (right < left && right <= limit) limit = this.#search(point, 2 * node + 1, middle, end, limit, visit);
    if (left <= limit) limit = this.#search(point, 2 * node, from, middle, limit, visit);
    if (right >= left && right <= limit) limit = this.#search(point, 2 * node + 1, middle, end, limit, visit);
    return limit;
  }

  #squaredGap(point: readonly number[], lows: Float64Array, highs: Float64Array, index: number): number {
    let square = 0;
    for (let axis = 0, k = index * this.#dimension; axis < this.#dimension; axis++, k++) {
      const gap = point[axis] < lows[k] ? lows[k] - point[axis] : point[axis] <= highs[k] ? 0 : point[axis] - highs[k];
      square += gap * gap;
    }
    return square;
  }

  #build(node: number, from: number, end: number): void {
    const [dimension, order, lows, highs] = [this.#dimension, this.#order, this.#lows, this.#highs];
    let [widest, width] = [0, -1];
    for (let axis = 0; axis < dimension; axis++) {
      let [low, high, lastLow] = [Infinity, -Infinity, -Infinity];
      for (let k = from; k < end; k++) {
        const at = order[k] * dimension + axis;
        if (lows[at] < low) low = lows[at];
        if (lows[at] > lastLow) lastLow = lows[at];
        if (highs[at] > high) high = highs[at];
      }
      this.#nodeLows[node * dimension + axis] = low;
      this.#nodeHighs[node * dimension + axis] = high;
      if (lastLow - low > width) [widest, width] = [axis, lastLow - low];
    }
    if (end - from <= LEAF) return;
    const middle = (from + end) >> 1;
    this.#select(from, end - 1, middle, widest);
    this.#build(2 * node, from, middle);
    this.#build(2 * node + 1, middle, end);
  }

  /** Puts the box that belongs at `wanted` there, with lower ones before it and higher ones after (Hoare 1961). */
  #select(first: number, last: number, wanted: number, axis: number): void {
    const [dimension, order, lows] = [this.#dimension, this.#order, this.#lows];
    while (first < last) {
      const pivot = lows[order[wanted] * dimension + axis];
      let [up, down] = [first, last];
      while (up <= down) {
        while (lows[order[up] * dimension + axis] < pivot) up++;
        while (lows[order[down] * dimension + axis] > pivot) down--;
        if (up > down) break;
        const item = order[up];
        order[up++] = order[down];
        order[down--] = item;
      }
      if (down < wanted) first = up;
      if (wanted < up) last = down;
    }
  }
}
