// Listed values are FiPy's, unless a formula gives them.
import { describe, expect, test } from "vitest";
import { initialReader } from "../../../../engine/field/read-on.ts";
import { Space } from "../../../../engine/field/space.ts";
import {
  cellData,
  crossedTriangleMesh,
  ddt,
  equation,
  frontAdvection,
  frontArea,
  frontConcentration,
  frontCoverage,
  frontTransport,
  pdeSystem,
  positiveSide,
  run,
  source,
  start,
  structuredMesh,
} from "../../../../engine/index.ts";
import { withArena } from "../../../../engine/kernels/arena.ts";
import { levelProfile, projectedArea } from "../../../../engine/models/level-set/front.ts";
import { sharesTowardsFront } from "../../../../engine/models/level-set/surfactant.ts";
import { expectClose, sum } from "../../mesh/inspect.ts";
import { field, grid, inCells, radius, read } from "./helpers.ts";

const LINE = [grid(4), [-1.5, -0.5, 0.5, 1.5]];
const DIAGONAL = [grid(2, 2, 0.5), [-0.5, 0.5, 0.5, 1.5]];
const SPOT = [grid(3, 3), [1.5, 0.5, 1.5, 0.5, -0.5, 0.5, 1.5, 0.5, 1.5]];
const ball = (mesh, size = 0.25) => inCells(mesh, (...point) => radius(...point) - size);

describe("a front's area", () => {
  const areas = (mesh, phi) => read(mesh, frontArea, phi);

  test("F55, F56: lies in the positive cells beside it", () => {
    expectClose(areas(...LINE), [0, 0, 1, 0]);
    expectClose(areas(...DIAGONAL), [0, Math.SQRT2 / 4, Math.SQRT2 / 4, 0]);
    expectClose(areas(...SPOT), [0, 1, 0, 1, 0, 1, 0, 1, 0]);
    expectClose(areas(grid(3), [-1, 0, 1]), [0, 1, 0]);
  });

  test("F56: adds up to a circle's or a sphere's", () => {
    const total = (mesh, phi = ball(mesh)) => sum(areas(mesh, phi));
    expect(total(structuredMesh({ nx: 20, ny: 20 }))).toBeCloseTo(1.5798469, 7);
    expect(total(crossedTriangleMesh({ nx: 60, ny: 60 })) / (Math.PI / 2)).toBeCloseTo(1, 2);
    expect(total(structuredMesh({ nx: 50, ny: 50, nz: 50 })) / (Math.PI / 4)).toBeCloseTo(1, 1.7);
    const section = structuredMesh({ nx: 100, ny: 100, geometry: "cylindrical" });
    const sphere = inCells(section, (r, z) => Math.hypot(r, z - 0.5) - 0.25);
    expect(total(section, sphere) / (Math.PI / 4)).toBeCloseTo(1, 1.7);
  });
});

test("F57: a coverage is stored per unit volume, and read back per unit area", () => {
  const both = ([mesh, phi]) => [
    ...read(mesh, (level) => frontConcentration(1, level), phi),
    ...read(mesh, (level) => frontCoverage(frontConcentration(1, level), level), phi),
  ];
  expectClose(both(LINE), [0, 0, 1, 0, 0, 0, 1, 0]);
  expectClose(both(DIAGONAL), [0, Math.SQRT2, Math.SQRT2, 0, 0, 1, 1, 0]);
});

test("F58: a negative cell passes its load on in shares that follow the normal", () => {
  // FiPy states each share as a velocity of share × V/A through the face.
  const shares = (mesh, values) =>
    withArena((arena) => {
      const space = new Space(mesh.geometry, arena);
      const areas = projectedArea(space, levelProfile(initialReader(space), field(cellData(values))));
      const front = { phi: Float64Array.from(values), areas: space.evaluator.copy(areas, "inner") };
      return values.flatMap((value, from) =>
        (value < 0 ? sharesTowardsFront(mesh.geometry, front, from) : []).map(
          ({ cell, share }) => `${from}>${cell} ${share}`,
        ),
      );
    });
  expect(shares(grid(3, 1), [-0.5, 0.5, 1.5])).toEqual(["0>1 1"]);
  expect(shares(grid(3, 1, 0.5, 0.25), [-0.5, 0.5, 1.5])).toEqual(["0>1 1"]);
  expect(shares(grid(2, 2), [-1.5, -0.5, -0.5, 0.5])).toEqual(["0>1 0.5", "0>2 0.5", "1>3 1", "2>3 1"]);
  expect(shares(...SPOT)).toEqual(["4>3 0.25", "4>5 0.25", "4>1 0.25", "4>7 0.25"]);
});

test("F59: the positive side has the faces that touch no negative cell", () => {
  const phi = field([-1, 1, 1]);
  const sim = start(pdeSystem({ mesh: grid(3, 1), equations: [], fields: [phi] }));
  // FiPy's order of these faces: south, north, then those across x.
  const found = sim.faceValues(positiveSide(phi));
  expect([4, 5, 6, 7, 8, 9, 2, 0, 1, 3].map((face) => found[face])).toEqual([0, 1, 1, 0, 1, 1, 0, 0, 1, 1]);
});

function riding(mesh, level, speed, coverage = 1, terms = (_phi) => []) {
  const phi = field(level);
  const c = field(frontConcentration(coverage, phi), "c");
  const equations = [
    equation(phi, ddt(phi), frontAdvection(phi, speed)),
    equation(c, ddt(c), frontTransport(c, phi), ...terms(phi)),
  ];
  return { phi, c, equations, scenario: (dt) => pdeSystem({ mesh, equations, dt }) };
}

describe("a surfactant", () => {
  /** The root-mean-square relative error in the coverage of a ball that goes from one radius to another, by area. */
  function coverageError(n, dimension, from, to) {
    const mesh = structuredMesh({ nx: n, ny: n, nz: dimension === 3 ? n : undefined });
    const pattern = inCells(mesh, (...point) => 2 + (point[0] - 0.5) / radius(...point));
    const { phi, c, scenario } = riding(mesh, ball(mesh, from), Math.sign(to - from), cellData(pattern));
    const sim = start(scenario(0.2 / n));
    const total = sim.integral(c);
    sim.advance({ until: Math.abs(to - from) });
    const [areas, coverage] = [frontArea(phi), frontCoverage(c, phi)].map((part) => [...sim.values(part)]);
    expect(sum(areas.map((area, cell) => area * coverage[cell])) / total).toBeCloseTo(1, 12);
    const errors = coverage.map((value, cell) => value / (pattern[cell] * (from / to) ** (dimension - 1)) - 1);
    return Math.sqrt(sum(errors.map((error, cell) => areas[cell] * error * error)) / sum(areas));
  }

  test.each([
    [2, 0.25, 0.4, 50],
    [2, 0.4, 0.25, 50],
    [3, 0.25, 0.4, 24],
    [3, 0.4, 0.25, 24],
  ])("in %dD, from a radius of %d to %d, all stays on the front and converges to the exact coverage", (...given) => {
    const [dimension, from, to, n] = given;
    const [coarse, fine] = [n, 2 * n].map((count) => coverageError(count, dimension, from, to));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(0.8);
  });

  test("is conserved while two fronts merge and meet the walls", () => {
    const mesh = structuredMesh({ nx: 40, ny: 40 });
    const pair = inCells(mesh, (a, b) => Math.min(Math.hypot(a - 0.3, b - 0.4), Math.hypot(a - 0.7, b - 0.6)) - 0.1);
    const { c, scenario } = riding(mesh, pair, 1);
    const sim = run(scenario(0.005), { until: 0.3 });
    expect(sim.integral(c) / start(scenario(1)).integral(c)).toBeCloseTo(1, 12);
    expect(Math.min(...sim.values(c))).toBeGreaterThan(-1e-10);
  });

  test("follows a front that jumps many cells, either way", () => {
    const { phi, c, equations, scenario } = riding(
      grid(9),
      inCells(grid(9), (a) => a - 1),
      0,
      3,
    );
    const sim = start(scenario(1));
    for (const place of [8, 2]) {
      sim.beginStep().setValue(
        phi,
        inCells(grid(9), (a) => a - place),
      );
      sim.sweep(equations[1]);
      expectClose([...sim.values(c)], Array(9).fill(0).with(place, 3));
    }
  });

  test("gains what adsorbs", () => {
    const line = structuredMesh({ nx: 20 });
    const adsorbing = (phi) => [source(frontConcentration(4, phi))];
    const { phi, c, scenario } = riding(
      line,
      inCells(line, (a) => a - 0.2),
      1,
      1,
      adsorbing,
    );
    expect(Math.max(...run(scenario(0.01), { until: 0.5 }).values(frontCoverage(c, phi)))).toBeCloseTo(3, 10);
  });

  test("needs a plain time derivative", () => {
    const [phi, c] = [field([-1, 1]), field(0, "c")];
    const equations = [equation(c, ddt(c, 2), frontTransport(c, phi))];
    expect(() => run(pdeSystem({ mesh: grid(2), equations, dt: 1 }), { steps: 1 })).toThrow("beside a plain (ddt c)");
  });
});
