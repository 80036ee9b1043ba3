import { describe, expect, test } from "vitest";
import * as fb from "../../../../engine/index.ts";
import { bytesInUse } from "../../../../engine/kernels/arena.ts";
import { Trail } from "../../../../engine/models/paths/trail.ts";

const { operate, x, y, t } = fb;
const times = (...factors) => factors.reduce((a, b) => operate("multiply", a, b));
const minus = (a, b) => operate("subtract", a, b);
const between = (low, along, high) => operate("and", operate("less", low, along), operate("less", along, high));
const inDisc = (cx, cy, radius) => operate("less", fb.mag([minus(x, cx), minus(y, cy)]), radius);
const square = (n: number) => fb.structuredMesh({ nx: n, ny: n });
const timesOf = (plan) => plan.paths.map(({ time }) => time);
const worst = (found, exact) => Math.max(...found.map((time, i) => Math.abs(time / exact[i] - 1)));

/** How far from its goal a vehicle ends that knows only the headings, in the true current. */
function miss({ fixes, goal }, current, speed = (_x, _y) => 1) {
  let [px, py] = fixes[0].point;
  for (let k = 1; k < fixes.length; k++) {
    const [a, b] = [fixes[k - 1], fixes[k]];
    const dt = (b.time - a.time) / 10;
    for (let i = 0.5; i < 10; i++) {
      const heading = a.heading + ((b.heading - a.heading) * i) / 10;
      const velocity = (qx, qy) =>
        current(qx, qy, a.time + i * dt).map(
          (part, axis) => part + speed(qx, qy) * (axis ? Math.sin : Math.cos)(heading),
        );
      const first = velocity(px, py);
      const second = velocity(px + (dt / 2) * first[0], py + (dt / 2) * first[1]);
      [px, py] = [px + dt * second[0], py + dt * second[1]];
    }
  }
  return Math.hypot(px - goal[0], py - goal[1]);
}

/** The first root of |d − Ut| = t. */
const inStream = (U: number, [a, b]: number[]) =>
  (a * U - Math.sqrt(a * a * U * U - (U * U - 1) * (a * a + b * b))) / (U * U - 1);
const still = () => [0, 0];
const turntable = {
  mesh: (n) => fb.structuredMesh({ nx: n, ny: n, width: 3, height: 3, origin: [-1.5, -1.5] }),
  from: [0.5, 0],
  to: [
    [-0.5, 0.5],
    [0, -0.8],
    [-0.8, 0],
  ],
  sizes: [24, 48],
};
const cases = {
  "still water": {
    mesh: square,
    formula: 0,
    current: still,
    from: [0.2, 0.1],
    to: [
      [0.8, 0.9],
      [0.9, 0.34],
      [0.23, 0.14],
    ],
    exact: [1, 0.74, 0.05],
    sizes: [20, 40],
  },
  "a slow stream": {
    mesh: square,
    formula: [0.6, 0],
    current: () => [0.6, 0],
    from: [0.5, 0.2],
    to: [
      [0.7, 0.8],
      [0.2, 0.6],
    ],
    exact: [inStream(0.6, [0.2, 0.6]), inStream(0.6, [-0.3, 0.4])],
    sizes: [20, 40],
  },
  "a stream faster than the vehicle": {
    mesh: square,
    formula: [2, 0],
    current: () => [2, 0],
    from: [0.1, 0.4],
    to: [
      [0.9, 0.7],
      [0.85, 0.3],
    ],
    exact: [inStream(2, [0.8, 0.3]), inStream(2, [0.75, -0.1])],
    sizes: [24, 48],
  },
  "solid-body rotation": {
    ...turntable,
    formula: [operate("negate", y), x],
    current: (px, py) => [-py, px],
    exact: [0.84243, 1.28769, 1.11463],
  },
  "rotation at a changing rate": {
    ...turntable,
    formula: times(operate("add", 1, operate("sin", times(Math.PI, t))), [operate("negate", y), x]),
    current: (px, py, time) => [-py, px].map((part) => part * (1 + Math.sin(Math.PI * time))),
    exact: [0.68897, 1.29166, 0.94221],
  },
  "a jet": {
    mesh: (n) => fb.structuredMesh({ nx: 2 * n, ny: n, width: 2.4, height: 1.2, origin: [-0.4, -0.4] }),
    formula: [times(2, between(0.2, y, 0.4)), 0],
    current: (_, py) => [py > 0.2 && py < 0.4 ? 2 : 0, 0],
    from: [0, 0],
    to: [
      [0.3, 0],
      [1.5, 0],
      [0.4, 0.6],
      [1, 0.6],
    ],
    exact: [0.3, 0.87712, 0.6, 0.73457],
    sizes: [30, 60],
  },
};

describe.each(Object.keys(cases))("in %s", (name) => {
  const { mesh, formula, current, from, to, exact, sizes } = cases[name];
  test("times are within 1% and converge with the mesh, and the headings lead to the goal", () => {
    const [coarse, fine] = sizes.map((n) => fb.optimalPaths(mesh(n), formula, { speed: 1, from, to }));
    expect(worst(timesOf(fine), exact)).toBeLessThan(0.01);
    expect(worst(timesOf(fine), exact)).toBeLessThan(
      0.6 * worst(timesOf(coarse), exact) + (name === "still water" ? 5e-4 : 0),
    );
    const cell = Math.sqrt(mesh(sizes[1]).geometry.cells.volume());
    for (const path of fine.paths) {
      expect(miss(path, current)).toBeLessThan(0.25 * cell);
      expect([path.fixes[0].point, path.fixes.at(-1).point, path.fixes.at(-1).time]).toEqual([
        from,
        path.goal,
        path.time,
      ]);
    }
  });
});

test("the front itself converges at second order or better", () => {
  const error = (n: number) => {
    const { arrivalTime } = fb.optimalPaths(square(n), [0.6, 0], { speed: 1, from: [0.3, 0.2], until: 0.7 });
    const found = fb.start(fb.pdeSystem({ mesh: square(n), equations: [] })).probe(arrivalTime, [0.7, 0.75]) as number;
    return Math.abs(found - inStream(0.6, [0.4, 0.55]));
  };
  expect(Math.log2(error(20) / error(80)) / 2).toBeGreaterThan(1);
  expect(error(80)).toBeLessThan(2e-4);
});

test("a speed that grows with height gives the arc of the hyperbolic plane", () => {
  const mesh = fb.structuredMesh({ nx: 40, ny: 40, width: 2, height: 2, origin: [-1, 0.5] });
  const [path] = fb.optimalPaths(mesh, 0, { speed: y, from: [-0.8, 1], to: [[0.8, 1]] }).paths;
  expect(path.time! / Math.acosh(1 + 1.6 ** 2 / 2)).toBeCloseTo(1, 3);
  expect(miss(path, still, (_, py) => py)).toBeLessThan(0.005);
});

describe("obstacles", () => {
  const wall = operate("and", between(0.46, x, 0.54), operate("less", y, 0.7));
  const trip = { speed: 1, from: [0.2, 0.2], to: [[0.8, 0.2]] };

  test("are rounded by their corners, whether they are given or are holes in the mesh", () => {
    const given = fb.optimalPaths(square(50), 0, { ...trip, obstacles: wall });
    const cut = fb.optimalPaths(fb.cutOut(square(50), "wall", fb.conditionOf(wall)), 0, trip);
    expect(cut.paths).toEqual(given.paths);
    expect(worst(timesOf(given), [2 * Math.hypot(0.26, 0.5) + 0.08])).toBeLessThan(0.005);
    expect(given.path().fixes.filter(({ point: [px, py] }) => px > 0.46 && px < 0.54 && py < 0.7)).toEqual([]);
    expect(miss(given.path(), still)).toBeLessThan(0.005);
  });

  test.each([0.04, 0.2])("of radius %f, right in the way, make two paths tie, and one is taken", (radius) => {
    const exact = (d: number) => Math.sqrt(d * d - radius * radius) + radius * Math.asin(radius / d);
    const [coarse, fine] = [50, 100].map((n) =>
      fb
        .optimalPaths(square(n), 0, {
          speed: 1,
          from: [0.05, 0.5],
          to: [[0.95, 0.5]],
          obstacles: inDisc(0.3, 0.5, radius),
        })
        .path(),
    );
    const [before, after] = [coarse, fine].map(({ time }) => time! / (exact(0.25) + exact(0.65)) - 1);
    // A curved wall is a staircase of cells, which costs an error of first order.
    expect(Math.abs(after)).toBeLessThan(Math.min(0.03, Math.abs(before)));
    expect(miss(fine, still)).toBeLessThan(0.005);
  });

  test("one cell thick let nothing through, though the start lies against them", () => {
    const fence = operate("and", between(0.5, x, 0.525), operate("less", y, 0.8));
    const [path] = fb.optimalPaths(square(40), [0.5, 0], {
      speed: 1,
      from: [0.49, 0.2],
      to: [[0.54, 0.2]],
      obstacles: fence,
    }).paths;
    expect(path.time! / (1.2 / Math.sqrt(0.75))).toBeCloseTo(1, 1);
  });

  test("leave a way along a channel one cell wide, and from a corner", () => {
    const banks = operate("not", between(0.5, y, 0.525));
    const channel = fb.optimalPaths(square(40), [0.5, 0], {
      speed: 1,
      from: [0.1, 0.51],
      to: [[0.9, 0.51]],
      obstacles: banks,
    });
    const corner = fb.optimalPaths(square(40), 0, {
      speed: 1,
      from: [0, 0],
      to: [
        [1, 1],
        [1, 0],
        [0, 0],
      ],
    });
    expect(worst([...timesOf(channel), ...timesOf(corner).slice(0, 2)], [0.8 / 1.5, Math.SQRT2, 1])).toBeLessThan(0.01);
    expect(corner.path(2).time).toBe(0);
  });

  test("that move are waited for", () => {
    const gate = operate("and", between(0.45, x, 0.55), operate("less", t, 1));
    const [path] = fb.optimalPaths(square(40), 0, { ...trip, obstacles: gate }).paths;
    expect(Math.abs(path.time! - 1.35)).toBeLessThan(0.04);
    expect(path.trouble).toBeUndefined();
    expect(miss(path, still)).toBeLessThan(0.05);
  });
});

describe("a goal that can't be reached says why", () => {
  const trouble = (current, to, more = {}) => {
    const plan = fb.optimalPaths(square(30), current, { speed: 1, from: [0.3, 0.5], to: [to, [0.4, 0.5]], ...more });
    expect([plan.path(0).time, plan.path(0).fixes, plan.path(1).time! > 0]).toEqual([undefined, [], true]);
    return plan.path(0).trouble;
  };
  test("upstream, and outside the wedge of a fast stream", () => {
    expect(trouble([2, 0], [0.1, 0.5])).toMatch(/swept|for ever/);
    expect(trouble([2, 0], [0.8, 0.9])).toMatch(/swept|for ever/);
  });
  test("behind a current that is only just too fast, though one just slow enough is crossed", () => {
    const against = (speed) => [times(-speed, between(0.6, x, 0.8)), 0];
    expect(trouble(against(1.02), [0.9, 0.5])).toMatch(/for ever/);
    const [crossed] = timesOf(
      fb.optimalPaths(square(30), against(0.95), { speed: 1, from: [0.3, 0.5], to: [[0.9, 0.5]] }),
    );
    expect(Math.abs(crossed / 4.4 - 1)).toBeLessThan(0.15);
  });
  test("walled off, in an obstacle, outside the mesh, or too late", () => {
    expect(trouble(0, [0.9, 0.5], { obstacles: between(0.6, x, 0.7) })).toMatch(/cut it off/);
    expect(trouble(0, [0.65, 0.5], { obstacles: between(0.6, x, 0.7) })).toMatch(/in an obstacle/);
    expect(trouble(0, [1.5, 0.5])).toMatch(/outside the mesh/);
    expect(trouble(0, [0.9, 0.5], { until: 0.59 })).toMatch(/ended at t = 0.59/);
  });
});

describe("in a simulation", () => {
  // A uniform force on a periodic sea makes the current [2t 0].
  const sea = fb.structuredMesh({ nx: 32, ny: 16, width: 4, height: 2, periodic: ["x", "y"] });
  const u = fb.prognosticVectorField("u");
  const flow = (dt?: number) =>
    fb.incompressibleFlow({
      mesh: sea,
      equations: [fb.navierStokes(u, fb.prognosticScalarField("p"), { viscosity: 0.1, force: [2, 0] })],
      dt,
    });
  const trip = { speed: 1, from: [0.5, 0.4], to: [[2.5, 1.4]] };

  test.each([0.004, 0.03, undefined])("a copy runs on from its own time, by steps of %s", (dt) => {
    const simulation = fb.run(flow(dt), { until: 0.5 });
    const [path] = fb.optimalPaths(simulation, u, { ...trip, to: [[3.1, 1.2]] }).paths;
    // The water has moved by T + T² = 2 at T = 1, which leaves [0.6 0.8] to sail.
    expect(path.time).toBeCloseTo(1, 2);
    expect(miss(path, (_x, _y, time) => [1 + 2 * time, 0])).toBeLessThan(0.02);
    expect(simulation.time).toBe(0.5);
  });

  test("a frozen one stays as it stands, and may be read on another grid", () => {
    const simulation = fb.run(flow(0.05), { until: 0.25 });
    for (const cells of [undefined, [50, 31]])
      expect(
        worst(timesOf(fb.optimalPaths(simulation, u, { ...trip, frozen: true, cells })), [inStream(0.5, [2, 1])]),
      ).toBeLessThan(1e-3);
  });

  test("little memory gives the same bits, and none is kept afterwards", () => {
    const simulation = fb.run(flow(0.02), { until: 0.5 });
    const plans = [32, 1e-3].map((megabytes) =>
      fb.optimalPaths(simulation, u, { ...trip, to: [[3.1, 1.2]], megabytes }),
    );
    expect(plans[1].paths).toEqual(plans[0].paths);
    const plan = () => fb.optimalPaths(square(20), [y, 0], { speed: 1, from: [0.1, 0.1], to: [[0.9, 0.9]] });
    const bytes = Array.from({ length: 24 }, () => plan() && bytesInUse());
    expect(bytes[23]).toBe(bytes[15]);
  });
});

test("a mesh of triangles serves too", () => {
  const mesh = fb.triangleMesh(fb.circleOutline([0, 0], 1.4), { size: 0.15 });
  const plan = fb.optimalPaths(mesh, [operate("negate", y), x], {
    speed: 1,
    from: turntable.from,
    to: [...turntable.to, [1.3, 1.3]],
  });
  expect(worst(timesOf(plan).slice(0, 3), cases["solid-body rotation"].exact)).toBeLessThan(0.002);
  expect(plan.path(3).trouble).toMatch(/outside the mesh/);
});

test.each([1, 2, 17, 1000, 100_000])("a trail gives %i items backwards, and holds few at once", (count) => {
  let made = 0;
  const trail = new Trail<number>(16, (item) => (made++, item + 1));
  for (let item = 0; item < count; item++) trail.add(item);
  let [expected, most] = [count, 0];
  for (const item of trail.backwards()) {
    if (item === expected - 1) expected--;
    most = Math.max(most, trail.held);
  }
  const levels = Math.max(1, Math.ceil(Math.log(count) / Math.log(8)));
  expect([expected, most <= 16 * levels, made <= count * (levels - 1)]).toEqual([0, true, true]);
});
