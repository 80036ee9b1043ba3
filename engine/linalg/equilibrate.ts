import { kernels } from "../kernels/load.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import type { Scales } from "./storage.ts";
import { powerOfTwo } from "./vectors.ts";

const MOST_ROUNDS = 200;

/**
 * Scales whole equations and unknowns until they weigh about the same (Sinkhorn and Knopp 1967), so that neither pivots nor
 * norms depend on the units that each was written in. A symmetric matrix stays so. `table` is working space for one block.
 */
export function equilibrate(matrix: SparseMatrix, table: Float64Array, { equations, unknowns }: Scales): void {
  const count = matrix.unknowns;
  kernels().sparseBlockSizes(matrix.address, table.byteOffset);
  /** Makes each row, or column, of the scaled table add up to 1. Says whether they nearly did already. */
  const balance = (own: Float64Array, others: Float64Array, ownStride: number, otherStride: number): boolean => {
    let balanced = true;
    for (let i = 0; i < count; i++) {
      let sum = 0;
      for (let j = 0; j < count; j++) sum += table[i * ownStride + j * otherStride] * others[j];
      if (!(sum > 0 && sum < Infinity)) continue;
      if (Math.abs(sum * own[i] - 1) > 0.1) balanced = false;
      own[i] = 1 / sum;
    }
    return balanced;
  };
  equations.fill(1);
  unknowns.fill(1);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    balance(equations, unknowns, 1, count);
    if (balance(unknowns, equations, count, 1)) break;
  }
  const symmetric = kernels().sparseIsSymmetric(matrix.address);
  for (let i = 0; i < count; i++) {
    if (symmetric) equations[i] = unknowns[i] = Math.sqrt(equations[i] * unknowns[i]);
    equations[i] = powerOfTwo(equations[i]);
    unknowns[i] = powerOfTwo(unknowns[i]);
  }
  for (let k = 0; k < table.length; k++) table[k] = equations[k % count] * unknowns[Math.floor(k / count)];
  kernels().sparseScaleBlocks(matrix.address, table.byteOffset);
}
