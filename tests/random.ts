/** Random choices that are the same in every run. */
export function seeded(seed: number) {
  let state = seed;
  /** From 0 up to 1, by the minimal standard generator (Park and Miller 1988). */
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const below = (count: number) => Math.floor(next() * count);
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  /** A text with a few stretches cut out, or replaced by one of some pieces. */
  function damage(text: string, pieces: readonly string[]) {
    for (let edits = 1 + below(4); edits > 0; edits--) {
      const at = below(text.length + 1);
      text = text.slice(0, at) + (next() < 0.7 ? pick(pieces) : "") + text.slice(at + pick([0, 0, 1, 3, 10]));
    }
    return text;
  }
  return { next, below, pick, damage };
}
