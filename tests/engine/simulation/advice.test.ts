import { expect, test } from "vitest";
import { unsolved } from "../../../engine/simulation/failures.ts";

const report = { outcome: "not-converged", method: "gmres", preconditioner: "ilu", iterations: 9, residual: 0.5 };

test("a solve that fails speaks of :solver only if one was given", () => {
  const advice = (solverGiven: boolean) => unsolved({ label: '"c"', solverGiven }, report, "in step 1").message;
  expect(advice(true)).toContain("leave out :solver");
  expect(advice(false)).not.toContain(":solver");
  expect(advice(false)).toContain("shorter steps");
});
