// Points are kept in one flat array, with `dimension` coordinates for each in turn.

/** The box that holds a set of points. */
export interface Bounds {
  readonly low: readonly number[];
  readonly high: readonly number[];
}

export function boundsOf(points: Float64Array, dimension: number): Bounds {
  const low = Array<number>(dimension).fill(Infinity);
  const high = Array<number>(dimension).fill(-Infinity);
  for (let axis = 0; axis < dimension; axis++) {
    for (let k = axis; k < points.length; k += dimension) {
      if (points[k] < low[axis]) low[axis] = points[k];
      if (points[k] > high[axis]) high[axis] = points[k];
    }
  }
  return { low, high };
}

/** The same points with coordinates dropped from the end, or zeros added. It may be the same array. */
export function withDimension(points: Float64Array, from: number, to: number): Float64Array {
  if (from === to) return points;
  const count = points.length / from;
  const result = new Float64Array(count * to);
  for (let axis = 0; axis < Math.min(from, to); axis++) {
    for (let point = 0; point < count; point++) result[point * to + axis] = points[point * from + axis];
  }
  return result;
}

/** Points from one array for each coordinate. */
export function interleave(columns: readonly Float64Array[]): Float64Array {
  const points = new Float64Array(columns.length * columns[0].length);
  columns.forEach((column, axis) => {
    for (let point = 0; point < column.length; point++) points[point * columns.length + axis] = column[point];
  });
  return points;
}

export function selectPoints(points: Float64Array, dimension: number, indices: Int32Array): Float64Array {
  const chosen = new Float64Array(indices.length * dimension);
  for (let k = 0; k < indices.length; k++) {
    for (let axis = 0; axis < dimension; axis++) chosen[k * dimension + axis] = points[indices[k] * dimension + axis];
  }
  return chosen;
}

export function pointAt(points: Float64Array, dimension: number, index: number): number[] {
  return Array.from(points.subarray(index * dimension, (index + 1) * dimension));
}

export function meanPoint(points: Float64Array, dimension: number, indices: ArrayLike<number>): number[] {
  const mean = Array<number>(dimension).fill(0);
  for (let k = 0; k < indices.length; k++) {
    for (let axis = 0; axis < dimension; axis++) mean[axis] += points[indices[k] * dimension + axis] / indices.length;
  }
  return mean;
}

export function distanceBetween(a: readonly number[], b: readonly number[]): number {
  return Math.sqrt(a.reduce((sum, value, axis) => sum + (value - b[axis]) * (value - b[axis]), 0));
}

/** A length or coordinate to six digits, for a summary or a message. */
export function short(value: number): number {
  return Number(value.toPrecision(6));
}

/** Such as `[0.25 0.5]`. */
export function showPoint(point: readonly number[]): string {
  return `[${point.map(short).join(" ")}]`;
}
