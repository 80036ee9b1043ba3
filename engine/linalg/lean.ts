// A solver for a step of diffusion on a mesh with skewed faces. Its time goes in reading the matrices, so it reads them in single
// precision, and `converge` corrects each result by its true residual.
import type { Arena } from "../kernels/arena.ts";
import { kernels } from "../kernels/load.ts";
import type { Iteration } from "./krylov.ts";
import type { SparseMatrix } from "./sparse-matrix.ts";
import { fill, largest, powerOfTwo } from "./vectors.ts";
import type { WideMatrix } from "./wide.ts";

/** The norm that a residual is given, far above what the kernels drop. */
const MAGNIFIED = 2 ** 30;
/** Below this share of the solution, a residual is mostly rounding. */
const FLOOR = 3e-7;
/** A level with no more cells than this is only smoothed. */
const COARSEST = 300;

/** A vector in single precision, seen as half as many doubles. */
type Single = Float64Array;

const singles = (arena: Arena, length: number): Single => arena.f64(2 * Math.ceil(length / 4));

/** A vector that a sweep can improve. It has room after it for a copy, which is all that one thread sees of another's part. */
const sweepable = (arena: Arena, cells: number): Single =>
  singles(arena, 2 * cells + 8).subarray(0, 2 * Math.ceil(cells / 4));

/** A multigrid cycle that smooths on its way up, by Gauss–Seidel. */
function cycleOf(arena: Arena, matrix: SparseMatrix, coarsens: boolean): (b: Single, x: Single) => void {
  const { singleSlice, singleLoad, singleRestrict, singleProlong, singleSweep, singleCopy } = kernels();
  const { address, cells } = matrix;
  const slices = Math.ceil(cells / 4);
  const [starts, shares] = [slices + 1, cells].map((length) => singles(arena, length).byteOffset);
  const entries = singles(arena, 8 * singleSlice(address, starts)).byteOffset;
  const coarsening = coarsens && cells > COARSEST ? matrix.coarsen(arena) : undefined;
  const [coarse, group] = [coarsening?.matrix, coarsening?.group.byteOffset ?? 0];
  singleLoad(address, starts, entries, 16 * slices, coarse?.address ?? 0, group, shares);
  const below = coarse && cycleOf(arena, coarse, true);
  const [left, correction] = [singles, sweepable].map((make) => make(arena, coarse?.cells ?? 0));
  return (b, x) => {
    if (below) {
      fill(left, 0);
      singleRestrict(group, shares, cells, b.byteOffset, left.byteOffset);
      below(left, correction);
      singleProlong(group, cells, correction.byteOffset, x.byteOffset);
    } else fill(x, 0);
    for (const step of [1, -1, 1]) {
      singleCopy(x.byteOffset + x.byteLength, x.byteOffset, x.length);
      singleSweep(starts, entries, cells, b.byteOffset, x.byteOffset, step);
    }
  };
}

/**
 * Orthomin (Vinsome 1976) for a wide matrix whose near part is dominant, and is worth multigrid if it `coarsens`. The eigenvalues
 * are nearly real, so it is enough to make each direction's image orthogonal to the last.
 */
export function leanIteration(arena: Arena, { near, outer, inner, between }: WideMatrix, coarsens: boolean): Iteration {
  const { singleLoadWide, singleProduct, singleUpdate, singleBegin, singleEnd } = kernels();
  const { address, cells } = near;
  const cycle = cycleOf(arena, near, coarsens);
  const [singleOuter, singleInner] = [0, 1].map(() => singles(arena, 4 * near.pattern.entries).byteOffset);
  singleLoadWide(address, outer.byteOffset, inner.byteOffset, powerOfTwo(largest(inner)), singleOuter, singleInner);
  const vector = (): Single => singles(arena, cells);
  const [change, left] = [vector(), vector()];
  const steps = [0, 1].map(() => ({ direction: sweepable(arena, cells), image: vector(), square: 0 }));
  const update = (result: Single, factor: number, a: Single, against = result): number =>
    singleUpdate(result.byteOffset, factor, a.byteOffset, against.byteOffset, cells);
  const dot = (a: Single, b: Single): number => update(a, 0, b, b);

  return (_system, x, r, progress) => {
    const scale = MAGNIFIED / progress.from;
    singleBegin(address, scale, r.byteOffset, left.byteOffset);
    fill(change, 0);
    for (let count = 0; ; count++) {
      const [step, older] = [steps[count % 2], steps[1 - (count % 2)]];
      const { direction, image } = step;
      cycle(left, direction);
      singleProduct(address, singleOuter, singleInner, between.byteOffset, direction.byteOffset, image.byteOffset);
      if (count > 0) {
        const share = -dot(image, older.image) / older.square;
        update(direction, share, older.direction);
        update(image, share, older.image);
      }
      step.square = dot(image, image);
      const length = dot(image, left) / step.square;
      if (!Number.isFinite(length)) break;
      const [size, norm] = [update(change, length, direction), update(left, -length, image)].map(Math.sqrt);
      if (progress.step(norm / scale) || norm < FLOOR * size) break;
    }
    singleEnd(1 / scale, change.byteOffset, x.byteOffset, cells);
  };
}
