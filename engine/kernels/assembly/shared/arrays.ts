// Arrays in an arena, by address and index.

export function real(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

export function setReal(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

export function addReal(array: usize, index: i32, value: f64): void {
  const address = array + ((<usize>index) << 3);
  store<f64>(address, load<f64>(address) + value);
}

export function int(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** Adds one to an entry, and gives what it was. */
export function bump(array: usize, index: i32): i32 {
  const value = int(array, index);
  setInt(array, index, value + 1);
  return value;
}

/** The address of a real entry. */
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** On shared memory, `memory.fill` and JavaScript's own fill go several times slower than this. */
export function fill(array: usize, value: f64, length: i32): void {
  const pair = f64x2.splat(value);
  for (let i: usize = 0, end = at(0, length & ~1); i < end; i += 16) v128.store(array + i, pair);
  if (length & 1) setReal(array, length - 1, value);
}

/** result = factor·a. */
export function scaled(result: usize, factor: f64, a: usize, length: i32): void {
  const scale = f64x2.splat(factor);
  for (let i: usize = 0, end = at(0, length & ~1); i < end; i += 16) v128.store(result + i, f64x2.mul(scale, v128.load(a + i)));
  if (length & 1) setReal(result, length - 1, factor * real(a, length - 1));
}

/** The products of the pairs at two addresses. */
export function product(a: usize, b: usize): v128 {
  return f64x2.mul(v128.load(a), v128.load(b));
}
