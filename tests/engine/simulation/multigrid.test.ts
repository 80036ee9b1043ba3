import { expect, test } from "vitest";
import * as f from "../../../engine/index.ts";
import { families } from "../equation/manufactured.ts";

/** Multigrid's report for Poisson's equation, and the value at the centre. */
function poisson(mesh) {
  const phi = f.prognosticScalarField("phi");
  const law = f.equation(phi, f.laplacian(phi, 1), f.source(1));
  f.setBoundaryConditions(law, mesh, { default: f.scalarDirichlet(0) });
  const simulation = f.start(
    f.pdeSystem({ mesh, equations: [law], solver: f.linearSolver({ preconditioner: "multigrid" }) }),
  );
  simulation.sweep(law);
  return { ...simulation.residualHistory[0].lastSolve, centre: simulation.probe(phi, [0.5, 0.5]) };
}

// Cells that are stretched one way here and the other way there cost more with each level of coarsening.
test.each([
  ["uniform", [64, 256, 1024], 1.25],
  ["triangles", [64, 128, 320], 1.25],
  ["graded", [64, 256, 1024], 2],
])("on %s cells, from %j along a side, multigrid's iterations grow by less than %f times", (name, sizes, growth) => {
  const reports = sizes.map((n) => poisson(families[name](n)));
  for (const { preconditioner, iterations, centre } of reports) {
    expect(preconditioner).toBe("multigrid");
    expect(iterations).toBeLessThan(growth * reports[0].iterations);
    // The sum of the Fourier series.
    expect(centre).toBeCloseTo(0.0736713533, 3);
  }
});
