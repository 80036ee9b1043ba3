import type { Iteration } from "./krylov.ts";
import { weightedNorm } from "./vectors.ts";

/** x ← x + M⁻¹·(b − A·x), over and over. It holds the residual in a form of its own, whose size `begin` and `renew` give. */
export interface Relaxation {
  begin(residual: Float64Array): number;
  improve(x: Float64Array): void;
  renew(): number;
}

/** A Krylov step costs over twice as much, and overtakes a relaxation that leaves more than this share each time. */
const SLOWEST = 0.35;

/** Relaxes for as long as that is the quickest way, which it is for a short step in time. */
export function relaxing(relaxation: Relaxation): Iteration {
  return ({ weights }, x, r, progress) => {
    let size = relaxation.begin(r);
    const unit = weightedNorm(r, weights) / size;
    // The residual after a step is judged by the share that the step before left, which saves the last sweep.
    for (let share = 1; ;) {
      relaxation.improve(x);
      if (progress.step(Math.min(1, 1.5 * share) * unit * size)) return;
      const next = relaxation.renew();
      [share, size] = [next / size, next];
      if (!(share <= SLOWEST)) return progress.giveUp();
    }
  };
}
