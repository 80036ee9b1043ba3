import { expect, test } from "vitest";
import * as f from "../../../engine/index.ts";
import { bytesInUse } from "../../../engine/kernels/arena.ts";
import { fuseAfter } from "../fusing.ts";

function heat(n) {
  const mesh = f.structuredMesh({ nx: n, ny: n });
  const phi = f.prognosticScalarField("phi", { initialValue: f.x });
  const law = f.equation(phi, f.ddt(phi), f.laplacian(phi, 1));
  f.setBoundaryConditions(law, mesh, { default: f.scalarDirichlet(0) });
  return { phi, scenario: f.pdeSystem({ mesh, equations: [law], dt: 0.01, timeScheme: "bdf2" }) };
}

test("a definition allocates nothing the size of its mesh", () => {
  const before = process.memoryUsage().arrayBuffers + bytesInUse();
  expect(heat(5000).scenario.summary()).toContain("25000000 cells");
  expect(process.memoryUsage().arrayBuffers + bytesInUse() - before).toBeLessThan(2 ** 20);
});

test("10,000 small runs hold no more of the kernels' memory than 100", () => {
  const { scenario } = heat(2);
  const after = (runs) => {
    for (let i = 0; i < runs; i++) f.run(scenario, { steps: 1 });
    return bytesInUse();
  };
  expect(after(100)).toBe(after(10_000));
});

test("steps allocate nothing that lasts, and nor do readings in the long run", () => {
  fuseAfter(0);
  const { phi, scenario } = heat(30);
  const simulation = f.run(scenario, { steps: 3 });
  const before = bytesInUse();
  expect((simulation.advance({ steps: 200 }), bytesInUse())).toBe(before);
  for (let i = 0; i < 20_000; i++) simulation.integral(f.operate("add", phi, i));
  expect(bytesInUse() - before).toBeLessThan(32 * 2 ** 20);
});

test("a simulation that was put aside for many others goes on to the same bits", () => {
  const { phi, scenario } = heat(30);
  const aside = f.run(scenario, { steps: 3 });
  for (let i = 0; i < 20; i++) f.run(scenario, { steps: 1 });
  expect(aside.advance({ steps: 3 }).values(phi)).toEqual(f.run(scenario, { steps: 6 }).values(phi));
});
