// Listed values are FiPy's, unless a formula gives them.
import { describe, expect, test } from "vitest";
import {
  crossedTriangleMesh,
  ddt,
  equation,
  extendFromFront,
  frontAdvection,
  operate,
  pdeSystem,
  run,
  scalarDirichlet,
  scalarOutflow,
  setBoundaryConditions,
  structuredMesh,
  t,
  upwindSlope,
  x,
} from "../../../../engine/index.ts";
import { expectClose } from "../../mesh/inspect.ts";
import { field, grid, inCells, largestError, radius, read, times } from "./helpers.ts";

describe.each([1, 2])("u|∇φ| of order %d", (order) => {
  const term = (mesh, phi, speed) => read(mesh, (level, u) => times(u, upwindSlope(level, u, { order })), phi, speed);

  test("T25, T26: looks upwind", () => {
    expectClose([...term(grid(3), [0, 1, 2], 1), ...term(grid(3), [0, 1, 2], -1)], [0, 1, 1, -1, -1, 0]);
    expectClose(term(grid(3), [4, 6, 1], [-1, 2, -3]), [-2, 2 * Math.sqrt(29), -15]);
    expectClose(term(grid(2, 2), [3, 1, 6, 7], [3, -5, -6, -3]), [6, -5 * Math.sqrt(40), -6, 0]);
  });

  test("T26: on a parabola and a cone", () => {
    const parabola = inCells(grid(5), (a) => a * a);
    expectClose(term(grid(5), parabola, 1), order === 1 ? [0, 2, 4, 6, 8] : [0, 3, 5, 7, 8]);
    const mesh = grid(10, 10);
    const within = inCells(mesh, (a, b) => Math.min(a, b) > 2 && Math.max(a, b) < 8);
    const error = largestError(term(mesh, inCells(mesh, Math.hypot), 1), Array(100).fill(1), (cell) => within[cell]);
    expect(error).toBeCloseTo(order === 1 ? 0.1231056 : 0.0201715, 7);
  });

  test("has that order on a graded grid in 3D", () => {
    const [coarse, fine] = [12, 36].map((n) => {
      const dx = Array.from({ length: n }, (_, i) => (0.5 + (i + 0.5) / n) / n);
      const mesh = structuredMesh({ dx, dy: dx, dz: dx });
      const phi = inCells(mesh, (a, b, c) => Math.exp(a + 2 * b - 2 * c));
      const inner = inCells(mesh, (...point) => radius(...point) < 0.25);
      const ratios = term(mesh, phi, 1).map((value, cell) => value / phi[cell]);
      return largestError(ratios, Array(phi.length).fill(3), (cell) => inner[cell]);
    });
    expect(Math.log(coarse / fine) / Math.log(3)).toBeCloseTo(order, 0.5);
  });
});

function moving(mesh, values, speed, options?, more = {}) {
  const phi = field(values);
  const motion = equation(phi, ddt(phi), frontAdvection(phi, speed instanceof Function ? speed(phi) : speed, options));
  return { phi, motion, scenario: (dt) => pdeSystem({ mesh, equations: [motion], dt, ...more }) };
}

/** Where φ first changes sign along the middle row of a square, from the left. */
function leftEdge(values, n) {
  const row = values.slice(n * (n >> 1));
  const i = row.findIndex((value) => value < 0);
  return (i - 0.5 + row[i - 1] / (row[i - 1] - row[i])) / n;
}

describe("a front", () => {
  const n = 51;
  const square = structuredMesh({ nx: n, ny: n });
  const circle = inCells(square, (...point) => radius(...point) - 0.25);

  test.each([1, -1])("moves at a speed of %d", (speed) => {
    const { phi, scenario } = moving(square, circle, speed);
    expect(leftEdge(run(scenario(0.002), { until: 0.1 }).values(phi), n)).toBeCloseTo(0.25 - 0.1 * speed, 3);
  });

  test("follows a speed that changes in time", () => {
    const { phi, scenario } = moving(square, circle, times(20, t));
    expect(leftEdge(run(scenario(0.0002), { until: 0.1 }).values(phi), n)).toBeCloseTo(0.15, 3);
  });

  test("stays a distance under an extended speed", () => {
    const line = structuredMesh({ nx: 200 });
    const speed = (phi) => extendFromFront(x, phi, { from: "both" });
    const { phi, scenario } = moving(line, operate("subtract", x, 0.3), speed);
    const exact = inCells(line, (a) => a - 0.3 * Math.exp(0.5));
    const found = [...run(scenario(0.001), { until: 0.5 }).values(phi)];
    expect(largestError(found, exact, (cell) => cell > 70)).toBeLessThan(2e-4);
  });

  test("is made a distance again without being moved", () => {
    const distorted = inCells(square, (...point) => 9 * (radius(...point) ** 2 - 1 / 16));
    const { phi, scenario } = moving(square, distorted, 1, { reinitialiseEvery: 5 });
    const found = [...run(scenario(0.002), { until: 0.1 }).values(phi)];
    const exact = circle.map((value) => value - 0.1);
    expect(largestError(found, exact, (cell) => exact[cell] > -0.2)).toBeLessThan(0.1 / n);
  });

  test("may vanish while it is being reinitialised", () => {
    const { phi, scenario } = moving(square, circle, -1, { reinitialiseEvery: 3 });
    // At the tip of the cone the scheme is of first order.
    expect(Math.abs(Math.min(...run(scenario(0.005), { until: 0.3 }).values(phi)) - 0.05)).toBeLessThan(1.5 / n);
  });

  test("can enter through a wall with a given value", () => {
    const { phi, motion, scenario } = moving(grid(4), x, 1);
    setBoundaryConditions(motion, grid(4), { "west-border": scalarDirichlet(times(-1, t)), default: scalarOutflow() });
    expectClose([...run(scenario(0.25), { until: 2 }).values(phi)], [-1.5, -0.5, 0.5, 1.5]);
  });

  test("is written on the left of its equation", () => {
    expect(moving(square, circle, 1).motion.summary()).toBe('#<equation for "phi": ddt + front-advection = 0>');
  });

  test("refuses what it would get wrong", () => {
    expect(() => run(moving(grid(4), x, 4).scenario(0.5), { steps: 1 })).toThrow("by 2 cells in one step");
    expect(() => run(moving(grid(4), x, 1).scenario(0.5))).toThrow("Give run :steps or :until");
    expect(() => run(moving(grid(4), x, [1]).scenario(0.5), { steps: 1 })).toThrow("must be a scalar");
    const triangles = crossedTriangleMesh({ nx: 2, ny: 2 });
    expect(() => run(moving(triangles, x, 1).scenario(0.01), { steps: 1 })).toThrow("needs a mesh of boxes");
    const twoLevel = moving(grid(4), x, 1, { reinitialiseEvery: 2 }, { timeScheme: "bdf2" });
    expect(() => run(twoLevel.scenario(0.1), { steps: 1 })).toThrow(":time-scheme :euler");
  });
});
