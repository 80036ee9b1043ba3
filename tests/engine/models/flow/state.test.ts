// A flow's next step depends on its state alone, however that state came to be there.
import { describe, expect, test } from "vitest";
import * as engine from "../../../../engine/index.ts";
import { bytesInUse } from "../../../../engine/kernels/arena.ts";
import { resultsOf, valueOf } from "../../evaluate.ts";
import { fuseAfter } from "../../fusing.ts";
import { where } from "../../mesh/inspect.ts";

const { ddt, div, equation, incompressibleFlow, laplacian, run, setBoundaryConditions, start, wall } = engine;

function heatedCavity(mesh, options = {}) {
  const [u, p] = [engine.prognosticVectorField("u"), engine.prognosticScalarField("p")];
  const T = engine.prognosticScalarField("T", { initialValue: engine.x });
  const momentum = engine.navierStokes(u, p, { viscosity: 0.01, force: [0, T] });
  setBoundaryConditions(momentum, mesh, { "north-border": wall([1, 0]), default: wall() });
  const heat = equation(T, ddt(T), div(T, 1, u, { scheme: "tvd" }), laplacian(T, 0.02));
  setBoundaryConditions(heat, mesh, { "west-border": engine.scalarDirichlet(0), default: engine.scalarFlux(0) });
  const scenario = incompressibleFlow({ mesh, equations: [momentum, heat], ...options });
  return { scenario, bits: (sim) => [sim.time, sim.values(u), sim.values(p), sim.values(T), sim.faceValues(u)] };
}

const grid = engine.structuredMesh({ nx: 11, ny: 10 });
const holed = engine.cutOut(
  grid,
  "post",
  where((x, y) => Math.hypot(x - 0.5, y - 0.5) < 0.15),
);

/** So many other simulations that every earlier one has had to give up its workspace. */
function crowdOut() {
  const idle = engine.pdeSystem({ mesh: grid, equations: [] });
  for (let i = 0; i < 10; i++) start(idle).integral(1);
}

describe.each([
  ["a projection of a given step", grid, { dt: 0.02 }],
  ["a projection that chooses its steps", holed, {}],
  ["SIMPLE", engine.crossedTriangleMesh({ nx: 5, ny: 5 }), {}],
])("%s", (_, mesh, options) => {
  const { scenario, bits } = heatedCavity(mesh, options);
  const unbroken = () => bits(run(scenario, { steps: 40 }));

  test("goes on from a copy, a checkpoint or a lost workspace to the same bits", async () => {
    const sim = run(scenario, { steps: 25 });
    const [copy, resumed] = [
      sim.copy(),
      (await engine.readCheckpoint(await engine.writeCheckpoint(sim))).resume(scenario),
    ];
    crowdOut();
    for (const other of [sim, copy, resumed]) expect(bits(other.advance({ steps: 15 }))).toEqual(unbroken());
  });

  test("is as it was once a step is undone", () => {
    expect(bits(run(scenario, { steps: 41 }).undoStep())).toEqual(unbroken());
  });

  test("takes no more memory as it runs", () => {
    fuseAfter(0);
    const sim = run(scenario, { steps: 150 });
    const before = bytesInUse();
    sim.advance({ steps: 150 });
    expect(bytesInUse()).toBe(before);
  });
});

test("a steady solve that loses its workspace at each pause ends at the same bits", () => {
  const { scenario, bits } = heatedCavity(grid, { method: "simple" });
  const sim = start(scenario);
  for (const _ of sim.settling()) crowdOut();
  expect(bits(sim)).toEqual(bits(run(scenario)));
});

const CAVITY = `(define u (prognostic-vector-field "u")) (define p (prognostic-scalar-field "p"))
  (define (cavity mesh nu) (set-boundary-conditions (navier-stokes u p :viscosity nu) mesh :north-border (wall [1 0]) :default (wall)))`;

test("SIMPLE needs a few hundred iterations at most, on a grid and on triangles", async () => {
  const counts = await valueOf(`${CAVITY}
    (map (lambda (mesh nu)
           (let ((law (cavity mesh nu)))
             (vector-length (residual-history (run (incompressible-flow :mesh mesh :equations [law])) law))))
         (list (structured-mesh :nx 64 :ny 64) (crossed-triangle-mesh :nx 24 :ny 24)) '(0.001 0.01))`);
  expect(Math.max(...(counts as number[]))).toBeLessThan(250);
});

test("a scalar can be stepped alone, in the flow as it stands", async () => {
  const [moved, changed] = await valueOf(`${CAVITY}
    (define mesh (structured-mesh :nx 8 :ny 8))
    (define c (prognostic-scalar-field "c" :initial-value x))
    (define dye (set-boundary-conditions (equation c (ddt c) (div c 1 u)) mesh :default (scalar-flux 0)))
    (define sim (run (incompressible-flow :mesh mesh :equations [(cavity mesh 0.1) dye] :dt 0.05) :steps 5))
    (define before (value sim [c (mag u)]))
    (max (abs (- (value (advance! sim :steps 5 :equations [dye]) [c (mag u)]) before)) :axis 1)`);
  expect([moved > 0.01, changed]).toEqual([true, 0]);
});

test("inlets that balance but for the mesh are scaled, with a note", async () => {
  const results = await resultsOf(`${CAVITY}
    (define mesh (structured-mesh :nx 8 :ny 8))
    (define law (set-boundary-conditions (stokes u p :viscosity 1) mesh
      :west-border (inlet [(* 6 y (- 1 y)) 0]) :east-border (inlet [1 0]) :default (wall)))
    (max (abs (value (start (incompressible-flow :mesh mesh :equations [law])) (divergence u))))`);
  expect(results.at(-1).value).toBeLessThan(1e-12);
  expect(JSON.stringify(results.at(-1).notes)).toContain("out of balance by up to 1%");
});
