import { describe, expect, test } from "vitest";
import { schemeNames } from "../../../engine/equation/schemes.ts";
import * as f from "../../../engine/index.ts";
import { add, cos, exp, families, multiply, negate, outwardNormals, power, sin, subtract } from "./manufactured.ts";

const { x, y } = f;
const [px, py] = [x, y].map((axis) => multiply(Math.PI, axis));
const swirl = [multiply(sin(px), cos(py)), negate(multiply(cos(px), sin(py)))];
const blob = exp(multiply(-30, add(power(subtract(x, 0.4), 2), power(subtract(y, 0.3), 2))));
const block = f.operate("less", f.mag([subtract(x, 0.3), subtract(y, 0.35)]), 0.2);

function started(mesh, initialValue, terms, conditions, options) {
  const phi = f.prognosticScalarField("phi", { initialValue });
  const law = f.setBoundaryConditions(f.equation(phi, ...terms(phi)), mesh, conditions);
  return { phi, law, simulation: f.start(f.pdeSystem({ mesh, equations: [law], ...options })) };
}

const sealed = { default: f.scalarFlux(0) };

describe.each(Object.keys(families))("on %s cells", (name) => {
  const mesh = families[name](16);

  test.each(schemeNames)("a sealed domain keeps its total under the %s scheme", (scheme) => {
    const tensor = [
      [0.02, 0.005],
      [0.005, 0.01],
    ];
    const terms = (phi) => [f.ddt(phi), f.div(phi, 1, [add(0.3, y), x], { scheme }), f.laplacian(phi, tensor)];
    const { phi, simulation } = started(mesh, blob, terms, sealed, { dt: 0.02 });
    const before = simulation.integral(phi);
    expect(simulation.advance({ steps: 10 }).integral(phi) / before).toBeCloseTo(1, 7);
  });

  test.each(["euler", "bdf2"])("%s keeps ρφ, where ρ and the diffusivity depend on φ", (timeScheme) => {
    const terms = (phi) => [f.ddt(phi, add(1, phi)), f.div(phi, 1, swirl), f.laplacian(phi, multiply(0.1, phi))];
    const { phi, simulation } = started(mesh, blob, terms, sealed, { dt: 0.05, timeScheme, sweepTolerance: 1e-10 });
    const content = multiply(add(1, phi), phi);
    const before = simulation.integral(content);
    expect(simulation.advance({ steps: 10 }).integral(content) / before).toBeCloseTo(1, 8);
  });

  test.each([1, 0.5, 0])("with :implicit %d, a step's gain is what the boundaries let in", (implicit) => {
    const terms = (phi) => [f.ddt(phi), f.div(phi, 1, [1, 0.2], { implicit }), f.laplacian(phi, 0.01, { implicit })];
    const conditions = {
      "west-border": f.scalarDirichlet(add(y, f.t)),
      "south-border": f.scalarFlux(add(x, f.t)),
      "east-border": f.scalarOutflow(),
      "north-border": f.scalarRobin(1, 1, 0.3),
    };
    const { phi, law, simulation } = started(mesh, blob, terms, conditions, { dt: 0.002 });
    const before = simulation.advance({ steps: 3 }).integral(phi);
    const gain = (simulation.advance().integral(phi) - before) / 0.002;
    const outflow = Object.keys(outwardNormals).reduce((sum, side) => sum + simulation.boundaryFlux(law, side), 0);
    expect(gain).toBeCloseTo(-outflow, 7);
  });

  describe.each(["upwind", "van-leer", "harmonic", "minmod"])("the %s scheme", (scheme) => {
    test.each([
      [0, 0.003],
      [1, 0.02],
      [1, 0.5],
    ])("makes no new extreme with :implicit %d and :dt %d", (implicit, dt) => {
      const terms = (phi) => [f.ddt(phi), f.div(phi, 1, [1, 0.6], { scheme, implicit })];
      const conditions = {
        default: f.scalarOutflow(),
        "west-border": f.scalarDirichlet(0),
        "south-border": f.scalarDirichlet(0),
      };
      const { phi, simulation } = started(mesh, block, terms, conditions, { dt });
      for (const until of [0.1, 0.5, 1]) {
        const values = simulation.advance({ until }).values(phi);
        expect(Math.min(...values)).toBeGreaterThan(-1e-7);
        expect(Math.max(...values)).toBeLessThan(1 + 1e-7);
      }
    });
  });
});
