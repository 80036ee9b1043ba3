import { describe, expect, test } from "vitest";
import * as f from "../../../engine/index.ts";
import {
  add,
  cos,
  divide,
  exact,
  families,
  multiply,
  negate,
  orderOf,
  outwardNormals,
  power,
  slopes,
  spread,
  steadyError,
  subtract,
} from "./manufactured.ts";

const { x, y, z } = f;
const along = (vector, normal) => add(...vector.map((part, i) => multiply(part, normal[i])));
const scaled = (factor, vector) => vector.map((part) => multiply(factor, part));
const slope = (normal) => along(slopes(exact), normal);

const gamma = add(1, multiply(x, y));
const tensor = [
  [add(2, x), 0.6],
  [0.6, add(1, y)],
];
const tensorFlux = tensor.map((row) => along(row, slopes(exact)));
const velocity = [add(1, y), add(0.5, multiply(x, x))];
const totalFlux = (diffusivity) =>
  slopes(exact).map((part, i) => subtract(multiply(velocity[i], exact), multiply(diffusivity, part)));

const diffusing = (coefficient, flux) => (phi) => [f.laplacian(phi, coefficient), f.source(negate(spread(flux)))];
const plain = diffusing(gamma, scaled(gamma, slopes(exact)));
const anisotropic = diffusing(tensor, tensorFlux);
const carrying = (scheme, diffusivity) => (phi) => [
  f.div(phi, 1, velocity, { scheme }),
  f.laplacian(phi, diffusivity),
  f.source(spread(totalFlux(diffusivity))),
];

const held = () => ({ default: f.scalarDirichlet(exact) });
const on = (names, condition) => (phi) => ({
  ...held(),
  ...Object.fromEntries(names.map((name) => [name, condition(outwardNormals[name], phi)])),
});
const twoSides = (condition) => on(["east-border", "south-border"], condition);
const outlets = on(["east-border", "north-border"], (n) => f.scalarNeumann(slope(n)));
const sloped = twoSides((n) => f.scalarNeumann(slope(n)));
const laplacianOf = (u) => spread(slopes(u));

const secondOrder = {
  "diffusion that varies in space": [plain, held],
  "diffusion by a tensor": [anisotropic, held],
  "diffusion that depends on the field": [
    (phi) => diffusing(power(phi, 2), scaled(power(exact, 2), slopes(exact)))(phi),
    held,
  ],
  "fourth-order diffusion": [
    (phi) => [f.laplacian(f.laplacian(phi, 1), 1), f.source(negate(laplacianOf(laplacianOf(exact))))],
    () => ({ default: [f.scalarDirichlet(exact), f.scalarDirichlet(laplacianOf(exact))] }),
  ],
  "an implicit source": [(phi) => [...plain(phi), f.implicitSource(phi, -30), f.source(multiply(30, exact))], held],
  "a linearised source": [
    (phi) => [...plain(phi), f.source(subtract(power(exact, 3), power(phi, 3)), { linearise: true })],
    held,
  ],
  "a Neumann condition": [plain, sloped],
  "a flux condition": [plain, twoSides((n) => f.scalarFlux(multiply(gamma, slope(n))))],
  "a flux condition under a tensor": [anisotropic, twoSides((n) => f.scalarFlux(along(tensorFlux, n)))],
  "a Robin condition": [plain, twoSides((n) => f.scalarRobin(2, 3, add(multiply(2, exact), multiply(3, slope(n)))))],
  "a radiating wall": [
    plain,
    twoSides((n, phi) => f.scalarFlux(add(multiply(gamma, slope(n)), subtract(power(exact, 4), power(phi, 4))))),
  ],
  "a Neumann condition with flow through it": [carrying("central", 0.1), sloped],
  "a flux condition with flow through it": [
    carrying("central", 0.1),
    twoSides((n) => f.scalarFlux(negate(along(totalFlux(0.1), n)))),
  ],
};

describe.each(Object.keys(families))("on %s cells", (name) => {
  const order = (terms, conditions, solution) => orderOf(families[name], steadyError(terms, conditions, solution));

  test.each(Object.keys(secondOrder))("%s is of second order", (title) => {
    expect(order(...secondOrder[title])).toBeGreaterThan(1.85);
  });

  test("an outflow condition is of second order", () => {
    const solution = multiply(cos(multiply(Math.PI, x)), add(1, y));
    const flux = slopes(solution).map((part, i) => subtract(multiply(velocity[i], solution), multiply(0.1, part)));
    const terms = (phi) => [
      f.div(phi, 1, velocity, { scheme: "central" }),
      f.laplacian(phi, 0.1),
      f.source(spread(flux)),
    ];
    const conditions = () => ({ default: f.scalarDirichlet(solution), "east-border": f.scalarOutflow() });
    expect(order(terms, conditions, solution)).toBeGreaterThan(1.85);
  });

  // The slope along the wall is extrapolated from the cells' gradients, which on triangles are of first order.
  test("a Neumann condition under a tensor is of second order on quadrilaterals, and converges on triangles", () => {
    expect(order(anisotropic, sloped)).toBeGreaterThan(name === "triangles" ? 0.6 : 1.85);
  });

  test("upwinding is of first order", () => {
    expect(Math.abs(order(carrying("upwind", 1e-5), outlets) - 1)).toBeLessThan(0.15);
  });

  test.each(["central", "exponential", "hybrid", "power-law", "quick"])(
    "the %s scheme is of second order",
    (scheme) => {
      expect(order(carrying(scheme, 0.1), held)).toBeGreaterThan(1.85);
    },
  );

  test.each(["quick", "van-leer", "tvd", "harmonic", "minmod"])(
    "%s keeps near second order without diffusion",
    (scheme) => {
      expect(order(carrying(scheme, 1e-5), outlets)).toBeGreaterThan(1.7);
    },
  );
});

test.each([
  ["cylindrical", 1],
  ["spherical", 2],
])("diffusion is of second order on a %s grid that reaches the axis", (geometry, exponent) => {
  const solution = cos(multiply(2, x));
  const weight = power(x, exponent);
  const load = divide(f.derivative(multiply(weight, f.derivative(solution, x)), x), weight);
  const error = steadyError(
    (phi) => [f.laplacian(phi, 1), f.source(negate(load))],
    () => ({ "east-border": f.scalarDirichlet(solution) }),
    solution,
  );
  const [coarse, fine] = [20, 80].map((nx) => error(f.structuredMesh({ nx, geometry })));
  expect(Math.log(coarse / fine) / Math.log(4)).toBeCloseTo(2, 1);
});

test("convection and diffusion are of second order in 3D", () => {
  const solution = multiply(exact, cos(z));
  const u = [1, 0.5, -0.7];
  const flux = [x, y, z].map((axis, i) =>
    subtract(multiply(u[i], solution), multiply(0.2, f.derivative(solution, axis))),
  );
  const load = add(...[x, y, z].map((axis, i) => f.derivative(flux[i], axis)));
  const error = steadyError(
    (phi) => [f.div(phi, 1, u, { scheme: "central" }), f.laplacian(phi, 0.2), f.source(load)],
    () => ({ default: f.scalarDirichlet(solution) }),
    solution,
  );
  const [coarse, fine] = [10, 30].map((n) => error(f.structuredMesh({ nx: n, ny: n, nz: n })));
  expect(Math.log(coarse / fine) / Math.log(3)).toBeGreaterThan(1.85);
});
