/**
 * Computes a value for `root` from those of its children, and so on down, once for each distinct item. It keeps its own
 * stack, since a sum built term by term can be thousands deep. `known` holds the results, and may carry them between calls.
 */
export function foldUp<T extends object, R>(
  root: T,
  childrenOf: (item: T) => readonly T[],
  compute: (item: T, children: R[]) => R,
  known: Pick<WeakMap<T, R>, "get" | "has" | "set"> = new Map<T, R>(),
): R {
  const pending = [root];
  while (pending.length > 0) {
    const item = pending[pending.length - 1];
    if (known.has(item)) {
      pending.pop();
      continue;
    }
    const children = childrenOf(item);
    const before = pending.length;
    for (let i = children.length - 1; i >= 0; i--) if (!known.has(children[i])) pending.push(children[i]);
    if (pending.length > before) continue;
    const results = children.map((child) => known.get(child) as R);
    known.set(item, compute(item, results));
  }
  return known.get(root) as R;
}

/** The roots and all that lies under them, each once, children first and left to right. */
export function descendants<T extends object>(roots: readonly T[], childrenOf: (item: T) => readonly T[]): T[] {
  const seen = new Map<T, boolean>();
  for (const root of roots) foldUp(root, childrenOf, () => true, seen);
  return [...seen.keys()];
}

/** What a map holds for a key, made and stored first if it holds nothing. */
export function remember<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = make()));
  return value;
}

/** A function that calls `make` the first time only. */
export function once<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}
