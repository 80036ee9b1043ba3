/**
 * A long sequence that can be gone through backwards in bounded memory. It keeps evenly spaced items, and makes those between
 * them again, in a trail of their own. With room for c of n items that takes about log n / log c times that room, and as many passes.
 */
export class Trail<T> {
  readonly #room: number;
  readonly #next: (item: T) => T;
  #kept: T[] = [];
  #stride = 1;
  #count = 0;
  /** The items between two kept ones, while it is going back through them. */
  #stretch: Trail<T> | undefined;

  /** `next` must give the same successor every time. */
  constructor(room: number, next: (item: T) => T) {
    [this.#room, this.#next] = [Math.max(4, room), next];
  }

  /** How many items it holds at present. */
  get held(): number {
    return this.#kept.length + (this.#stretch?.held ?? 0);
  }

  add(item: T): void {
    if (this.#count++ % this.#stride !== 0) return;
    if (this.#kept.push(item) <= this.#room) return;
    this.#kept = this.#kept.filter((_, i) => i % 2 === 0);
    this.#stride *= 2;
  }

  /** Every item, the last first. That uses the trail up. */
  *backwards(): Generator<T> {
    for (let item; (item = this.#kept.pop()) !== undefined;) {
      const length = Math.min(this.#stride, this.#count - this.#kept.length * this.#stride);
      if (length === 1) {
        yield item;
        continue;
      }
      const stretch = (this.#stretch = new Trail(this.#room, this.#next));
      stretch.add(item);
      for (let i = 1; i < length; i++) stretch.add((item = this.#next(item)));
      yield* stretch.backwards();
    }
  }
}
