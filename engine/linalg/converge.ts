import { kernels } from "../kernels/load.ts";
import type { Iteration, System } from "./krylov.ts";
import type { Progress } from "./progress.ts";
import type { SolveReport } from "./types.ts";
import { dot, weightedNorm } from "./vectors.ts";

/** A system with its right-hand side `b`, scaled to a weighted norm `start` near 1, and room for `x` and its residual `r`. */
export interface Task extends System {
  readonly unknowns: number;
  readonly b: Float64Array;
  readonly x: Float64Array;
  readonly r: Float64Array;
  readonly start: number;
  /** The residual, over the first, that counts as solved. */
  readonly tolerance: number;
  /** The residual to aim for, which is less where the tolerance could hide an error. */
  readonly aim: number;
  /** r = b − A·x. */
  updateResidual(): void;
}

/** The weighted residual that rounding alone can leave, over the solution's norm. */
const ROUND_OFF = 32 * Number.EPSILON;
const MOST_ROUNDS = 20;

/** Whether some equation's residual is small only beside another equation's terms. */
function hidesAnEquation({ unknowns, b, x, r, weights, tolerance }: Task): boolean {
  const squares = (vector: Float64Array, scale: number, equation: number): number =>
    kernels().vectorStridedSquares(vector.byteOffset, scale, equation, unknowns, vector.length);
  const share = Math.max(100 * tolerance, ROUND_OFF);
  for (let equation = 0; unknowns > 1 && equation < unknowns; equation++) {
    const terms = squares(b, weights.byteOffset, equation) + squares(x, 0, equation);
    if (squares(r, weights.byteOffset, equation) > share * share * terms) return true;
  }
  return false;
}

/**
 * Runs a method from zero, and judges it by the true residual, not by the one that the method keeps up. Where the two have
 * drifted apart it goes round again, for as long as that helps.
 */
export function converge(
  task: Task,
  iterate: Iteration,
  progress: Progress,
): Pick<SolveReport, "outcome" | "residual"> {
  const { b, x, r, start, weights } = task;
  x.fill(0);
  r.set(b);
  let goal = task.aim * start;
  let extraRounds = 0;
  for (let round = 1, before = start; ; round++) {
    progress.aim(before, goal);
    iterate(task, x, r, progress);
    task.updateResidual();
    const norm = weightedNorm(r, weights);
    const residual = norm / start;
    if (!Number.isFinite(norm)) return { outcome: "not-finite", residual };
    const last = progress.spent || round === MOST_ROUNDS || norm > 0.5 * before;
    let solved = residual <= (last ? task.tolerance : task.aim);
    if (!solved) {
      const floor = ROUND_OFF * Math.sqrt(dot(x, x));
      // With a solution this large, the right-hand side itself is lost in the round-off.
      if (floor > 2 * start && norm <= floor) return { outcome: "singular", residual };
      solved = norm <= floor;
    }
    if (solved && (last || extraRounds++ === 2 || !hidesAnEquation(task))) return { outcome: "converged", residual };
    if (last) return { outcome: "not-converged", residual };
    goal = solved ? 1e-6 * norm : Math.min(goal, 0.1 * norm);
    before = norm;
  }
}
