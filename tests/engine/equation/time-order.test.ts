import { describe, expect, test } from "vitest";
import * as f from "../../../engine/index.ts";
import { add, cos, exp, families, multiply, rms, sin, subtract } from "./manufactured.ts";

const { x, y, t } = f;

// It is linear in space, which the discretisation reproduces on every mesh, so all the error is that of the steps.
const [a, b] = [sin(multiply(3, t)), cos(multiply(2, t))];
const solution = add(2, multiply(a, x), multiply(b, y));
const density = exp(multiply(0.5, t));
const load = add(f.derivative(multiply(density, solution), t), multiply(0.3, a), multiply(0.2, b), solution);

function errorOf(mesh, { implicit, timeScheme, stepTolerance }, dt) {
  const phi = f.prognosticScalarField("phi", { initialValue: solution });
  const law = f.equation(
    phi,
    f.ddt(phi, density),
    f.div(phi, 1, [0.3, 0.2], { scheme: "central", implicit }),
    f.laplacian(phi, 0.05, { implicit }),
    f.implicitSource(phi, -1, { implicit }),
    f.source(load, { implicit }),
  );
  f.setBoundaryConditions(law, mesh, {
    default: f.scalarDirichlet(solution),
    "east-border": f.scalarNeumann(a),
    "north-border": f.scalarFlux(subtract(multiply(0.05, b), multiply(0.2, solution))),
  });
  const simulation = f.run(f.pdeSystem({ mesh, equations: [law], dt, timeScheme, stepTolerance }), { until: 1 });
  return rms(simulation, subtract(phi, solution));
}

describe.each(["uniform", "graded", "triangles"])("on %s cells", (name) => {
  const mesh = families[name](5);
  test.each([
    ["backward Euler", 1, {}],
    ["forward Euler", 1, { implicit: 0 }],
    ["Crank–Nicolson", 2, { implicit: 0.5 }],
    ["BDF2", 2, { timeScheme: "bdf2" }],
  ])("%s is of order %d", (_, order, options) => {
    const measured = Math.log2(errorOf(mesh, options, 1 / 100) / errorOf(mesh, options, 1 / 200));
    expect(Math.abs(measured - order)).toBeLessThan(0.1);
  });
});

test("BDF2 keeps its order when the last step is cut short", () => {
  const [coarse, fine] = [1 / 50.3, 1 / 100.6].map((dt) => errorOf(families.uniform(4), { timeScheme: "bdf2" }, dt));
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.85);
});

test.each([
  ["euler", 1 / 2],
  ["bdf2", 2 / 3],
])("under error control the error of %s goes as the tolerance to the power %f", (timeScheme, exponent) => {
  const [loose, tight] = [1e-4, 1e-6].map((stepTolerance) =>
    errorOf(families.uniform(4), { timeScheme, stepTolerance }, 0.3),
  );
  expect(Math.abs(Math.log10(loose / tight) / 2 - exponent)).toBeLessThan(0.1);
});
