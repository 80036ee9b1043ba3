import { EngineError } from "../kernels/errors.ts";

/** A scalar, a vector of scalars, a vector of such vectors (its rows), and so on. */
export type Tensor<T> = T | readonly Tensor<T>[];

export function isVector<T>(tensor: Tensor<T>): tensor is readonly Tensor<T>[] {
  return Array.isArray(tensor);
}

export function rankOf<T>(tensor: Tensor<T>): number {
  return isVector(tensor) ? 1 + rankOf(tensor[0]) : 0;
}

/** The scalars, row by row. */
export function flatten<T>(tensor: Tensor<T>): T[] {
  return isVector(tensor) ? tensor.flatMap((element) => flatten(element)) : [tensor];
}

export function mapTensor<T, R>(tensor: Tensor<T>, change: (scalar: T) => Tensor<R>): Tensor<R> {
  return isVector(tensor) ? tensor.map((element) => mapTensor(element, change)) : change(tensor);
}

/** Such as "a scalar", "a vector of 3" or "a 2×2 tensor". */
export function describeShape<T>(tensor: Tensor<T>): string {
  const lengths: number[] = [];
  for (let level = tensor; isVector(level); level = level[0]) lengths.push(level.length);
  if (lengths.length === 0) return "a scalar";
  return lengths.length === 1 ? `a vector of ${lengths[0]}` : `a ${lengths.join("×")} tensor`;
}

/** Combines tensors element by element. A scalar goes with every element. */
export function broadcast<T, R>(tensors: readonly Tensor<T>[], combine: (scalars: T[]) => R): Tensor<R> {
  const first = tensors.find((tensor) => isVector(tensor));
  if (!first) return combine(tensors as T[]);
  const other = tensors.find((tensor) => isVector(tensor) && tensor.length !== first.length);
  if (other)
    throw new EngineError(`Can't combine ${describeShape(first)} with ${describeShape(other)}: their lengths differ.`);
  return first.map((_, i) =>
    broadcast(
      tensors.map((tensor) => (isVector(tensor) ? tensor[i] : tensor)),
      combine,
    ),
  );
}

/** The scalar that `tensor` must be. `what` names it in the error, as the start of a sentence. */
export function asScalar<T>(tensor: Tensor<T>, what: string): T {
  if (isVector(tensor)) throw new EngineError(`${what} must be a scalar, not ${describeShape(tensor)}.`);
  return tensor;
}

/** The vector of `length` scalars that `tensor` must be. */
export function asVector<T>(tensor: Tensor<T>, length: number, what: string): readonly T[] {
  if (!isVector(tensor) || tensor.length !== length || tensor.some((element) => isVector(element))) {
    throw new EngineError(`${what} must be a vector of ${length}, not ${describeShape(tensor)}.`);
  }
  return tensor as readonly T[];
}
