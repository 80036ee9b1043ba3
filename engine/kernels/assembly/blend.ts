import { at } from "./shared/arrays";

function scaledAt(factor: f64, address: usize): v128 {
  return f64x2.mul(f64x2.splat(factor), v128.load(address));
}

/** result += αa + βb + γc + δd, in one pass. It may write one entry past an odd length. */
export function vectorAddFour(result: usize, alpha: f64, a: usize, beta: f64, b: usize, gamma: f64, c: usize, delta: f64, d: usize, length: i32): void {
  for (let i: usize = 0, end = at(0, length); i < end; i += 16) {
    const sum = f64x2.add(f64x2.add(scaledAt(alpha, a + i), scaledAt(beta, b + i)), f64x2.add(scaledAt(gamma, c + i), scaledAt(delta, d + i)));
    v128.store(result + i, f64x2.add(v128.load(result + i), sum));
  }
}
