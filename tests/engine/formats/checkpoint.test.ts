import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import * as f from "../../../engine/index.ts";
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

// These files stand for those that users have stored. They are never written again: a new format adds its own.
test.each(["grid", "triangles"])("a file of format 1 on %s opens and goes on", async (name) => {
  const checkpoint = await f.readCheckpoint(readFileSync(new URL(`checkpoints/1-${name}.checkpoint`, import.meta.url)));
  const c = f.prognosticScalarField("c");
  const law = f.equation(c, f.ddt(c), f.source(multiply(f.parameter("rate", 1), x)));
  const simulation = checkpoint.resume(
    f.pdeSystem({ mesh: checkpoint.mesh, equations: [law], dt: 0.5, timeScheme: "bdf2" }),
  );
  expect([checkpoint.time, checkpoint.data, checkpoint.mesh.boundaryNames.length]).toEqual([1, ["kept", 2], 4]);
  // c = 3xt on the unit square.
  expect(simulation.advance({ until: 2 }).integral(c)).toBeCloseTo(3, 12);
});
