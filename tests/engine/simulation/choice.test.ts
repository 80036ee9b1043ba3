import { expect, test } from "vitest";
import * as f from "../../../engine/index.ts";

const [held, sealed] = [f.scalarDirichlet(1), f.scalarFlux(0.5)];

/** Two steps by the default solver, and how far they are from those by elimination. */
function compared(mesh, law, dt) {
  const [chosen, direct] = [undefined, f.linearSolver({ method: "direct" })].map((solver) =>
    f.run(f.pdeSystem({ mesh, equations: [law], dt, solver }), { steps: 2 }),
  );
  const exact = direct.values(law.field);
  const miss = Math.max(...chosen.values(law.field).map((value, cell) => Math.abs(value - exact[cell])));
  return { ...chosen.residualHistory[0].lastSolve, miss };
}

/** Long steps of diffusion. */
function solved(grid, conditions, diffusivity = 3) {
  const mesh = f.structuredMesh(grid);
  const phi = f.prognosticScalarField("phi", { initialValue: f.uniformNoise(0, 1, { seed: 1 }) });
  const law = f.equation(phi, f.ddt(phi, 2), f.laplacian(phi, diffusivity));
  return compared(mesh, f.setBoundaryConditions(law, mesh, conditions), 0.01);
}

test.each([
  ["held all round", { nx: 32, ny: 21, width: 3 }, { default: held }],
  ["sealed all round", { nx: 30, ny: 17 }, { default: sealed }],
  ["held on one side", { nx: 20, ny: 24 }, { "north-border": held, default: sealed }],
  ["in three dimensions", { nx: 9, ny: 10, nz: 8, depth: 2 }, { "west-border": sealed, default: held }],
  ["with a diffusivity for each axis", { nx: 24, ny: 24 }, { default: held }, [1, 7]],
])("transforms solve constant diffusion %s at once", (_, grid, conditions, diffusivity) => {
  const { preconditioner, iterations, miss } = solved(grid, conditions, diffusivity);
  expect([preconditioner, iterations]).toEqual(["transforms", 1]);
  expect(miss).toBeLessThan(1e-12);
});

test.each([
  ["a Robin condition", { nx: 24, ny: 24 }, { default: f.scalarRobin(1, 1, 0) }],
  [
    "two axes that are held at one end",
    { nx: 24, ny: 24 },
    { "west-border": held, "south-border": held, default: sealed },
  ],
  [
    "a diffusivity that varies",
    { nx: 24, ny: 24 },
    { default: held },
    f.operate("add", 1, f.operate("less", 0.9, f.y)),
  ],
])("with %s, another method is taken", (_, grid, conditions, diffusivity) => {
  const { preconditioner, miss } = solved(grid, conditions, diffusivity);
  expect(preconditioner).not.toBe("transforms");
  expect(miss).toBeLessThan(1e-6);
});

/** Steps of transport. */
function carried(grid, velocity, dt) {
  const mesh = f.structuredMesh(grid);
  const phi = f.prognosticScalarField("phi", { initialValue: f.uniformNoise(0, 1, { seed: 1 }) });
  const law = f.equation(phi, f.ddt(phi), f.div(phi, 1, velocity), f.laplacian(phi, 0.002));
  return compared(mesh, f.setBoundaryConditions(law, mesh, { default: held }), dt);
}

test.each([
  [{ nx: 61, ny: 33 }, [1, 0.4]],
  [{ nx: 30, ny: 30 }, [-1, -2]],
  [{ nx: 11, ny: 9, nz: 7 }, [1, 0.5, 2]],
])("a short step of transport on %j is solved by relaxation, in a few sweeps", (grid, velocity) => {
  const { method, iterations, miss } = carried(grid, velocity, 0.02);
  expect(method).toBe("relaxation");
  expect(iterations).toBeLessThanOrEqual(8);
  expect(miss).toBeLessThan(1e-7);
});

test("where relaxation is slow, a Krylov method takes over", () => {
  const { method, miss } = carried({ nx: 64, ny: 64 }, [1, -1], 0.06);
  expect(method).toBe("bicgstab");
  expect(miss).toBeLessThan(1e-7);
});
