/** A field as it is written to a file, with one array for each component. A tensor's go row by row. */
export interface NamedValues {
  readonly name: string;
  /** 0 for a scalar, 1 for a vector and 2 for a square tensor. */
  readonly rank: 0 | 1 | 2;
  readonly components: readonly Float64Array[];
}

/** A small vector's or tensor's components as in three dimensions, with nothing where one is zero. */
export function paddedComponents({ rank, components }: NamedValues): readonly (Float64Array | undefined)[] {
  const size = rank === 2 ? Math.sqrt(components.length) : components.length;
  if (rank === 0 || size >= 3) return components;
  return Array.from({ length: rank === 1 ? 3 : 9 }, (_, k) =>
    k % 3 < size ? components[Math.floor(k / 3) * size + (k % 3)] : undefined,
  );
}
