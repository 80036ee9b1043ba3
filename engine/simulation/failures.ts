// What to tell a user when a solve goes wrong.
import type { Site } from "../field/graph/node.ts";
import { largestSize } from "../field/reduce.ts";
import { showNumber } from "../field/show.ts";
import { EngineError } from "../kernels/errors.ts";
import type { SolveReport } from "../linalg/types.ts";
import { counted } from "../lisp/errors.ts";
import { describeMethod } from "./solver.ts";
import type { Clock } from "./state.ts";
import type { System } from "./system.ts";

/** A failure that a shorter step or another way of iterating might avoid. */
export class SolveError extends EngineError {
  override readonly name: string = "SolveError";
}

/** Such as `in step 3 (t = 0.06)`. */
export function describeMoment({ steps, times }: Clock, steady: boolean): string {
  return steady ? "on the way to its steady state" : `in step ${steps} (t = ${showNumber(times[0])})`;
}

/** Such as `The equation for "dye"`. */
export function describeSystem(label: string): string {
  return `The ${label.includes(", ") ? "coupled system" : "equation"} for "${label.replaceAll(", ", '", "')}"`;
}

export const stabilityAdvice =
  "Use a shorter :dt, make explicit terms implicit, or put a stiff source in the matrix with :linearise #t or implicit-source.";

/** Names the first term, or failing that the boundary conditions, that gives a value which is not finite. */
function findCulprit({ rows, discretisation, space }: System): string | undefined {
  const sites: Site[] = ["cell", "inner", "boundary"];
  for (const site of sites) {
    for (const { statement, component } of rows) {
      const suspects = statement.terms.map((term) => ({
        text: term.text,
        node: discretisation.contribution(statement, term, site)[component],
      }));
      if (site === "boundary")
        suspects.push({ text: "The flux", node: discretisation.fluxes(statement, site)[component] });
      for (const { text, node } of suspects) {
        const values = space.evaluator.copy(node, site);
        const bad = values.findIndex((value) => !Number.isFinite(value));
        if (bad < 0) continue;
        const place = `${{ cell: "in the cell", inner: "on the face", boundary: "on the boundary" }[site]} at ${space.describePlace(site, bad)}`;
        return `${text} is ${Number.isNaN(values[bad]) ? "NaN" : "infinite"} ${place}.${site === "boundary" ? " Check the condition there." : ""}`;
      }
    }
  }
  return undefined;
}

/** The error for a residual, matrix or result that is not finite. */
export function notFinite(system: System, moment: string): SolveError {
  const size = Math.max(...system.rows.map(({ unknown }) => largestSize(unknown.column as Float64Array)));
  const opening = `${describeSystem(system.label)} gave a value that is not finite ${moment}.`;
  if (!(size < 1e30))
    return new SolveError(
      `${opening} The solution has grown without bound, so it is probably unstable.\n${stabilityAdvice}`,
    );
  const culprit = findCulprit(system) ?? "A derivative in its matrix is not finite.";
  return new SolveError(
    `${opening} ${culprit}\nLook for a division by zero, an overflow, or a root or logarithm of a negative number. ` +
      "If a field has overshot, use a shorter :dt; a steady problem may have no solution.",
  );
}

/** The error for a linear solve that did not converge. */
export function unsolved(system: System, report: SolveReport, moment: string): SolveError {
  if (report.outcome === "not-finite") return notFinite(system, moment);
  const subject = describeSystem(system.label);
  if (report.outcome === "singular") {
    return new SolveError(
      `${subject} has a singular matrix ${moment}: it does not determine the field in every cell.\n` +
        "Check that a term acts on the field itself, that no coefficient is zero, and that some boundary fixes its value.",
    );
  }
  return new SolveError(
    `${subject} did not converge ${moment}: after ${counted(report.iterations, "iteration")} of ${describeMethod(report)}, ` +
      `the residual was ${showNumber(report.residual)} of its starting size.\n` +
      (system.solverGiven
        ? "Raise :max-iterations, loosen :tolerance, or leave out :solver so that one is chosen from the matrix."
        : "Take shorter steps, or if it has convection, use an upwind or limited :scheme."),
  );
}
