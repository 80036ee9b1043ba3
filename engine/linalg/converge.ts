import { kernels } from "../kernels/load.ts";
import type { Iteration, System } from "./krylov.ts";
import type { Progress } from "./progress.ts";
import type { SolveReport } from "./types.ts";
import { copy, dot, fill, weightedNorm } from "./vectors.ts";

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

/** Where an equation's residual is small only beside another equation's terms, the residual that its own terms call for. */
function goalOfHiddenEquation({ unknowns, b, x, r, weights, tolerance }: Task): number | undefined {
  const squares = (vector: Float64Array, scale: number, equation: number): number =>
    kernels().vectorStridedSquares(vector.byteOffset, scale, equation, unknowns, vector.length);
  let goal: number | undefined;
  for (let equation = 0; unknowns > 1 && equation < unknowns; equation++) {
    const terms = Math.sqrt(squares(b, weights.byteOffset, equation) + squares(x, 0, equation));
    if (Math.sqrt(squares(r, weights.byteOffset, equation)) <= Math.max(10 * tolerance, ROUND_OFF) * terms) continue;
    goal = Math.min(goal ?? Infinity, Math.max(0.01 * tolerance * terms, 1e-60));
  }
  return goal;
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
  fill(x, 0);
  copy(r, b);
  let goal = task.aim * start;
  let unhidden = false;
  for (let round = 1, before = start; ; round++) {
    progress.aim(before, goal);
    iterate(task, x, r, progress);
    task.updateResidual();
    const norm = weightedNorm(r, weights);
    const residual = norm / start;
    if (!Number.isFinite(norm)) return { outcome: "not-finite", residual };
    const last = progress.spent || round >= MOST_ROUNDS || norm > 0.5 * before;
    let solved = residual <= (last ? task.tolerance : task.aim);
    if (!solved) {
      const floor = ROUND_OFF * Math.sqrt(dot(x, x));
      // With a solution this large, the right-hand side itself is lost in the round-off.
      if (floor > 2 * start && norm <= floor) return { outcome: "singular", residual };
      solved = norm <= floor;
    }
    const hidden = solved && (!unhidden || progress.spent) ? goalOfHiddenEquation(task) : undefined;
    if (solved && hidden === undefined) return { outcome: "converged", residual };
    if (solved ? progress.spent : last) return { outcome: "not-converged", residual };
    unhidden ||= solved;
    goal = hidden ?? Math.min(goal, 0.1 * norm);
    before = norm;
  }
}
