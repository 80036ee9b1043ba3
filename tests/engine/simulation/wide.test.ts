import { expect, test } from "vitest";
import { readCheckpoint, writeCheckpoint } from "../../../engine/formats/checkpoint.ts";
import * as f from "../../../engine/index.ts";
import { families, multiply, sin } from "../equation/manufactured.ts";

const mesh = families.triangles(40);
const gamma = f.parameter("gamma", 1);
const phi = f.prognosticScalarField("phi", { initialValue: f.uniformNoise(0, 1, { seed: 3 }) });
const largestGap = (a, b) => Math.max(...a.values(phi).map((value, cell) => Math.abs(value - b.values(phi)[cell])));

function warming(diffusivity, wall = 1) {
  const law = f.equation(phi, f.ddt(phi), f.div(phi, 1, [1, 2], { scheme: "quick" }), f.laplacian(phi, diffusivity));
  f.setBoundaryConditions(law, mesh, { "west-border": f.scalarDirichlet(wall), default: f.scalarRobin(1, 2, 0) });
  return f.pdeSystem({ mesh, equations: [law], dt: 0.002 });
}

/** The same diffusivity as one that might change in time, for which the far entries stay formulas and there is no first guess. */
const unsettled = f.operate("max", gamma, f.operate("negate", f.t));

test("far entries that are held as numbers, and first guesses, change no answer, even after a jolt", () => {
  const wall = f.operate("select", f.operate("less", f.t, 0.05), 1, sin(multiply(40, f.y)));
  const [quick, plain] = [gamma, unsettled].map((diffusivity) => f.run(warming(diffusivity, wall), { steps: 30 }));
  expect(largestGap(quick, plain)).toBeLessThan(1e-7);
  for (const simulation of [quick, plain]) simulation.setValue(gamma, 3).advance({ steps: 5 });
  expect(largestGap(quick, plain)).toBeLessThan(1e-7);
});

test("first guesses save most of the iterations of a smooth run", () => {
  const [quick, plain] = [gamma, unsettled].map(
    (diffusivity) => f.run(warming(diffusivity), { steps: 40 }).residualHistory[0].lastSolve.iterations,
  );
  expect(quick).toBeLessThan(plain / 3);
});

test("a run that begins its solves with guesses resumes to the same bits", async () => {
  const scenario = warming(gamma);
  const checkpoint = await readCheckpoint(await writeCheckpoint(f.run(scenario, { steps: 11 })));
  expect(checkpoint.resume(scenario).advance({ steps: 6 }).values(phi)).toEqual(
    f.run(scenario, { steps: 17 }).values(phi),
  );
});
