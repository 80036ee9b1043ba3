import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { Iteration } from "./krylov.ts";
import type { StencilMatrix } from "./stencil-matrix.ts";

/** A Krylov step costs several times as much, and overtakes a relaxation that leaves more than this share each time. */
const SLOWEST = 0.35;
/** Below this share of its first residual, single precision would soon gain no more. */
const FLOOR = 2e-5;

/** x ← x + M⁻¹·(b − A·x), over and over, by the incomplete factors of a matrix on a grid. */
export class Relaxation {
  readonly #matrix: StencilMatrix;
  readonly #inverse: number;
  /** The addresses that engine/kernels/assembly/stencil-relax.ts works on. */
  readonly #single: number;
  readonly #vectors: readonly number[];
  #loaded = false;

  constructor(arena: Arena, matrix: StencilMatrix, inverse: Float64Array) {
    const [nx, ny, nz = 1] = matrix.counts;
    const { length } = matrix.space;
    const margin = 16 * Math.ceil((nz > 1 ? nx * ny : nx) / 16);
    const vector = (): number => arena.i32(length + 2 * margin).byteOffset + 4 * margin;
    const bands = (): number[] => [vector(), vector(), nz > 1 ? vector() : 0];
    [this.#matrix, this.#inverse] = [matrix, inverse.byteOffset];
    this.#single = arena.i32From([nx, ny, nz, length, vector(), ...bands(), ...bands()]).byteOffset;
    this.#vectors = [vector(), vector(), vector()];
  }

  /** To be called when the matrix's values change. */
  forget(): void {
    this.#loaded = false;
  }

  /** Relaxes for as long as that is the quickest way, which it is for a short step in time. */
  readonly iterate: Iteration = (_system, x, r, progress) => {
    const { relaxLoad, relaxBegin, relaxImprove, relaxRenew, relaxEnd } = kernels();
    const [single, [t, z, total]] = [this.#single, this.#vectors];
    if (!this.#loaded) relaxLoad(this.#matrix.address, this.#inverse, single);
    this.#loaded = true;
    const from = progress.from;
    const first = relaxBegin(single, this.#inverse, r.byteOffset, t, z);
    // The residual after a step is judged by the share that the step before left, which saves the last sweep.
    for (let [size, share] = [first, 1]; ;) {
      relaxImprove(single, t, z, total, +(size === first));
      const left = (Math.min(1, 1.5 * share) * size) / first;
      if (progress.step(left * from) || left < FLOOR) break;
      const next = relaxRenew(single, t, z);
      [share, size] = [next / size, next];
      if (share <= SLOWEST) continue;
      progress.giveUp();
      break;
    }
    relaxEnd(total, x.byteOffset, x.length);
  };
}
