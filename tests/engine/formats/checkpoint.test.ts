import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import * as f from "../../../engine/index.ts";
import { seeded } from "../../random.ts";
import { add, families, multiply, power, subtract } from "../equation/manufactured.ts";

const { x, y } = f;

/** Every call makes new fields, as a later process would. */
function model(mesh, options = {}) {
  const heat = f.prognosticScalarField("heat", { initialValue: multiply(x, y) });
  const wind = f.prognosticVectorField("wind", { initialValue: [y, 0] });
  const bend = f.prognosticScalarField("bend", { initialValue: power(x, 3) });
  const k = f.parameter("k", 0.1);
  const noise = f.gaussianNoise(0, 0.01, { seed: 3, eachStep: options.stepTolerance === undefined });
  const equations = [
    f.equation(
      heat,
      f.ddt(heat),
      f.div(heat, 1, wind, { scheme: "tvd" }),
      f.laplacian(heat, add(k, power(heat, 2))),
      f.source(noise),
    ),
    f.equation(
      wind,
      f.ddt(wind),
      f.laplacian(wind, k, { implicit: 0.5 }),
      f.source([heat, subtract(f.t, f.old(heat))]),
    ),
    f.equation(bend, f.ddt(bend), f.laplacian(f.laplacian(bend, 1), -0.01)),
  ].map((law) => f.setBoundaryConditions(law, mesh, { default: f.scalarFlux(0) }));
  return { heat, wind, bend, k, scenario: f.pdeSystem({ mesh, equations, dt: 0.01, ...options }) };
}

const reread = async (simulation, data) => f.readCheckpoint(await f.writeCheckpoint(simulation, data));

describe.each(["graded", "triangles"])("on %s cells", (name) => {
  test.each([{}, { timeScheme: "bdf2", sweeps: 2 }, { timeScheme: "bdf2", stepTolerance: 1e-3 }])(
    "a resumed run gives the same bits as an unbroken one, with %j",
    async (options) => {
      const mesh = families[name](18);
      const [first, second] = [model(mesh, options), model(mesh, options)];
      const unbroken = f.run(first.scenario, { steps: 2 }).setValue(first.k, 0.3).advance({ steps: 3 });
      const resumed = (await reread(unbroken)).resume(second.scenario);
      expect(resumed.takeNotes()).toEqual(['"k" is 0.3 as in the checkpoint, not 0.1.']);
      for (const simulation of [unbroken, resumed]) simulation.advance({ steps: 4 });
      expect(resumed.time).toBe(unbroken.time);
      for (const key of ["heat", "wind", "bend"])
        expect(resumed.values(second[key])).toEqual(unbroken.values(first[key]));
    },
  );

  test("the mesh comes back with its names, and serves to resume on", async () => {
    const mesh = families[name](6);
    const checkpoint = await reread(f.start(model(mesh).scenario));
    expect(checkpoint.mesh.boundaryNames).toEqual(mesh.boundaryNames);
    expect(checkpoint.mesh.geometry.cells.volume()).toEqual(mesh.geometry.cells.volume());
    expect(checkpoint.resume(model(checkpoint.mesh).scenario).advance().steps).toBe(1);
  });
});

test("U28: xy on 10×10 comes back with its name, mesh, old value and the plain values beside it", async () => {
  const phi = f.prognosticScalarField("phi", { initialValue: multiply(x, y) });
  const mesh = f.structuredMesh({ nx: 10, ny: 10, dx: 1, dy: 1 });
  const simulation = f.start(f.pdeSystem({ mesh, equations: [], fields: [phi] }));
  simulation.setValue(phi, 1).beginStep(1).setValue(phi, multiply(x, y));
  const checkpoint = await reread(simulation, [0.1, "f64", [true]]);
  const reader = f.start(f.pdeSystem({ mesh: checkpoint.mesh, equations: [] }));
  expect(reader.integral([checkpoint.field("phi"), checkpoint.field("phi", { old: true })])).toEqual([2500, 100]);
  expect(checkpoint.data).toEqual([0.1, "f64", [true]]);
  expect(() => checkpoint.field("psi")).toThrow('no field "psi"');
});

describe("a checkpoint is refused", async () => {
  const mesh = families.uniform(4);
  const bytes = await f.writeCheckpoint(f.start(model(mesh).scenario));

  test("if it is cut short, damaged, of another kind or from a later version", async () => {
    await expect(f.readCheckpoint(bytes.slice(0, -20))).rejects.toThrow("damaged or cut short");
    await expect(f.readCheckpoint(bytes.with(200, bytes[200] ^ 1))).rejects.toThrow("damaged or cut short");
    for (const other of [new Uint8Array(0), Buffer.from("x,y\n1,2\n"), gzipSync("x,y\n1,2\n")])
      await expect(f.readCheckpoint(other, '"a.csv"')).rejects.toThrow('"a.csv" is not a Fluxbook checkpoint');
    const later = gunzipSync(bytes);
    later.write("9", "fluxbook checkpoint ".length);
    await expect(f.readCheckpoint(gzipSync(later))).rejects.toThrow("has format 9");
  });

  test("by a scenario with other cells, even as many, or with a field that it lacks", async () => {
    const checkpoint = await f.readCheckpoint(bytes);
    expect(() => checkpoint.resume(model(families.graded(4)).scenario)).toThrow("does not have the same cells");
    const fields = [f.prognosticScalarField("salt")];
    expect(() => checkpoint.resume(f.pdeSystem({ mesh, equations: [], fields }))).toThrow('a field "salt"');
  });
});

test.each(["graded", "triangles"])(
  "one on %s cells whose description was changed opens or is refused",
  async (name) => {
    const mesh = families[name](3);
    const file = gunzipSync(await f.writeCheckpoint(f.run(model(mesh).scenario, { steps: 2 })));
    const end = file.indexOf("\n", file.indexOf("{"));
    const text = file.toString("latin1", 0, end);
    const places = [...text.matchAll(/-?[\d.]+(?:e-?\d+)?(?=[,\]}])|"\w+"|true|false/g)];
    const random = seeded(7);
    const outcomes = new Set();
    for (let round = 0; round < 300; round++) {
      const { index, 0: word } = random.pick(places);
      const other = random.pick(["1000000000", "-1", "0", "1.5", "null", '"x"', "[]", "{}"]);
      const changed = Buffer.from(text.slice(0, index) + other + text.slice(index + word.length));
      try {
        const checkpoint = await f.readCheckpoint(gzipSync(Buffer.concat([changed, file.subarray(end)])));
        checkpoint.resume(model(mesh).scenario).advance({ steps: 1 });
        outcomes.add("opened");
      } catch (error) {
        outcomes.add(error instanceof f.EngineError ? "refused" : `${word} at ${index} to ${other}: ${String(error)}`);
      }
    }
    expect(outcomes).toEqual(new Set(["opened", "refused"]));
  },
);

test("a flow goes on alike on a mesh that numbers its faces differently", async () => {
  const stirred = (mesh) => {
    const u = f.prognosticVectorField("u", { initialValue: [0, 0] });
    const momentum = f.navierStokes(u, f.prognosticScalarField("p"), { viscosity: 0.01, force: [y, multiply(x, y)] });
    f.setBoundaryConditions(momentum, mesh, { default: f.wall() });
    return {
      u,
      scenario: f.incompressibleFlow({ mesh, equations: [momentum], dt: 0.1, method: "simple", tolerance: 1e-10 }),
    };
  };
  // A named boundary makes a grid a derived mesh, which is stored as tables.
  const grid = f.markBoundary(
    f.structuredMesh({ nx: 5, ny: 4, periodic: ["x"] }),
    "bed",
    f.conditionOf(f.operate("less", y, 0.1)),
  );
  const first = stirred(grid);
  const unbroken = f.run(first.scenario, { steps: 3 });
  const checkpoint = await reread(unbroken);
  const second = stirred(checkpoint.mesh);
  expect(checkpoint.mesh.geometry.inner.owner).not.toEqual(grid.geometry.inner.owner);
  const resumed = checkpoint.resume(second.scenario).advance({ steps: 2 }).values(second.u);
  const expected = unbroken.advance({ steps: 2 }).values(first.u);
  expect(resumed.map((part) => [...part])).toEqual(expected.map((part) => [...part].map((u) => expect.closeTo(u, 7))));
  const walled = stirred(f.structuredMesh({ nx: 5, ny: 4 }));
  expect(() => checkpoint.resume(walled.scenario)).toThrow("other faces between them");
});
