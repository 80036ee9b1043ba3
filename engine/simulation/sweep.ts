// One solve of one system: measure its residual, solve for the correction, and apply it.
import { euclideanNorm } from "../field/reduce.ts";
import { EngineError } from "../kernels/errors.ts";
import { largest } from "../linalg/vectors.ts";
import { describeMoment, notFinite, unsolved } from "./failures.ts";
import type { Instance } from "./instance.ts";
import type { System, SystemPlan } from "./system.ts";
import type { Workspace } from "./workspace.ts";

/** A system, and how far each of its solves goes. */
export interface SweepPlan extends SystemPlan {
  readonly relaxation: number;
}

export interface SweepOptions {
  /** Whether the residuals, one for each row, are too small to be worth a solve. */
  readonly satisfied?: (residuals: readonly number[], system: System) => boolean;
  /** Whether to halve the correction until the residual falls. */
  readonly cautious?: boolean;
  /** How much of the correction to apply. All of it unless given. */
  readonly share?: number;
}

export interface SweepResult {
  /** The norm of the whole residual, before the solve. */
  readonly residual: number;
  readonly solved: boolean;
  readonly label: string;
}

/** Whether a row's residual is no more than the rounding in its terms. */
export function isRounding(system: System, row: number, residual: number): boolean {
  return residual <= 2 * Number.EPSILON * system.scale(row);
}

/** The system of a plan, ready to be measured. */
export function prepare(workspace: Workspace, plan: SweepPlan): System {
  const system = workspace.system(plan);
  system.relax(plan.relaxation);
  workspace.enforceHolds(system.discretisation, plan.statements);
  return system;
}

/** Applies as much of the correction as lowers the residual, each row being measured against the size of its terms. */
function backtrack(system: System, before: readonly number[]): void {
  const scales = before.map((residual, row) => Math.max(system.scale(row), residual) || Infinity);
  const merit = (residuals: readonly number[]): number =>
    euclideanNorm(Float64Array.from(residuals, (residual, row) => residual / scales[row]));
  const start = system.rows.map(({ unknown }) => (unknown.column as Float64Array).slice());
  for (let share = 1; ; share /= 2) {
    system.correct(share);
    let after = Infinity;
    try {
      after = merit(system.measure());
    } catch (error) {
      // A try that leaves a wall condition with no solution has gone too far.
      if (!(error instanceof EngineError)) throw error;
    }
    if (after < merit(before) || after < 8 * Number.EPSILON || share < 1e-9) return;
    system.rows.forEach(({ unknown }, row) => (unknown.column as Float64Array).set(start[row]));
  }
}

/** A diffusivity that changes with the solution costs a pass over the mesh to look at, so that is done once in so many steps. */
const SIGN_INTERVAL = 16;

/** Refuses a diffusivity of the wrong sign, or notes one that may be. */
export function checkSigns({ state, notes }: Instance, { discretisation }: System, { statements }: SweepPlan): void {
  // In a coupled system it is the whole matrix of diffusivities that counts.
  if (statements.length > 1) return;
  const fault = discretisation.signFault(statements[0], state.clock.steps % SIGN_INTERVAL <= 1);
  if (fault?.isCertain) throw new EngineError(fault.text);
  if (fault) notes.add(fault.text);
}

/** Solves one system once, at the latest values. */
export function sweep(
  instance: Instance,
  plan: SweepPlan,
  { satisfied, cautious, share = 1 }: SweepOptions = {},
): SweepResult {
  return instance.use((workspace) => {
    const system = prepare(workspace, plan);
    const { label } = system;
    const moment = (): string => describeMoment(instance.state.clock, plan.mode !== "step");
    const residuals = system.measure();
    checkSigns(instance, system, plan);
    const residual = euclideanNorm(Float64Array.from(residuals));
    if (!Number.isFinite(residual)) throw notFinite(system, moment());
    const history = instance.recordResidual(label, residual);
    if (residual === 0 || satisfied?.(residuals, system)) return { residual, solved: false, label };

    const report = (history.lastSolve = system.solve());
    if (report.note) instance.notes.add(report.note);
    if (report.outcome !== "converged") throw unsolved(system, report, moment());
    if (cautious && !system.linear) backtrack(system, residuals);
    else system.correct(share);
    if (!(largest(system.correction) < 1e290)) throw notFinite(system, moment());
    return { residual, solved: true, label };
  });
}
