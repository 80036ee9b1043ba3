import { describe, expect, test } from "vitest";
import { affine, box, error, field, product, random, shuffled, simplices, solve, transport } from "./systems.ts";

const ones = (mesh) => new Float64Array(mesh.cells).fill(1);

/** Solves for a known field with no method given, and gives the report with each unknown's error. */
function recover(mesh, blocks, sizes = blocks.map(() => 1)) {
  const x = field(mesh, blocks.length).map((value, i) => value * sizes[Math.floor(i / mesh.cells)]);
  const report = solve(mesh, blocks, product(mesh, blocks, x));
  expect(report.outcome).toBe("converged");
  const part = (vector, k) => vector.subarray(k * mesh.cells, (k + 1) * mesh.cells);
  return { ...report, error: Math.max(...blocks.map((_, k) => error(part(report.x, k), part(x, k)))) };
}

describe("multigrid's iteration count stays about level", () => {
  const count = (mesh, coefficients) => {
    const report = solve(mesh, [[transport(mesh, coefficients)]], ones(mesh), { preconditioner: "multigrid" });
    expect(report.outcome).toBe("converged");
    return report.iterations;
  };
  const islands = (p) => (Math.sin(23 * p[0]) * Math.sin(17 * p[1]) > 0.3 ? 1e8 : 1);

  test.each([
    ["squares", [64, 255, 1024], (n) => box([n, n]), {}, 11],
    ["cubes", [16, 61], (n) => box([n, n, n]), {}, 11],
    ["squares with no hint", [64, 300], (n) => box([n, n], { hint: false }), {}, 12],
    ["triangles", [64, 300], (n) => simplices([n, n]), {}, 23],
    ["tetrahedra", [16, 44], (n) => simplices([n, n, n]), {}, 19],
    ["anisotropy of 1000", [64, 300], (n) => box([n, n]), { k: (_, axis) => (axis ? 1e3 : 1) }, 14],
    ["jumps of 1e8", [64, 300], (n) => box([n, n]), { k: islands }, 30],
    ["a swirling flow", [64, 256], (n) => box([n, n]), { velocity: (p) => [50 * p[1] - 25, 25 - 50 * p[0]] }, 28],
  ])("on %s", (_, sizes, make, coefficients, most) => {
    for (const size of sizes) expect(count(make(size), coefficients)).toBeLessThanOrEqual(most);
  });
});

describe("with no method given", () => {
  test("the cheapest method that suits is chosen", () => {
    const choice = (mesh, block) => recover(mesh, [[block ?? transport(mesh, { mass: 1 })]]);
    expect(choice(box([5000]))).toMatchObject({ method: "direct" });
    expect(choice(box([8, 8]))).toMatchObject({ method: "direct" });
    const square = box([50, 50]);
    const k = ([x]) => 1 + x;
    expect(choice(square)).toMatchObject({ preconditioner: "transforms" });
    expect(choice(square, transport(square, { k, mass: 1 }))).toMatchObject({ method: "cg", preconditioner: "ilu" });
    expect(choice(square, transport(square, { k }))).toMatchObject({ method: "cg", preconditioner: "multigrid" });
    const diagonal = choice(box([50, 50]), { diagonal: field(box([50, 50])).map((v) => v - 1), upper: 0, lower: 0 });
    expect(diagonal).toMatchObject({ preconditioner: "jacobi", iterations: 1 });
    expect(diagonal.error).toBeLessThan(1e-14);
  });

  test("an implicit upwind step takes a few sweeps", () => {
    const mesh = box([200, 100]);
    const report = recover(mesh, [[transport(mesh, { mass: 1, k: () => 0.3, velocity: () => [2.5, 1] })]]);
    expect(report.iterations * (report.method === "bicgstab" ? 2 : 1)).toBeLessThanOrEqual(8);
    expect(report.error).toBeLessThan(1e-7);
  });

  test.each([
    ["a strong layer on a wall", (p) => (p[0] < 0.37 ? 1e8 : 1)],
    ["a weak layer between strong ones", (p) => (Math.abs(p[1] - 0.5) < 0.11 ? 1e-8 : 1)],
    ["a strong island and a strong wall", (p) => (p[0] < 0.1 || Math.hypot(p[0] - 0.6, p[1] - 0.5) < 0.2 ? 1e8 : 1)],
    ["a different value in every cell", (p) => 10 ** (4 + 4 * Math.sin(1e5 * p[0] * p[1]))],
  ])("the solution is right everywhere across %s", (_, k) => {
    for (const mesh of [box([90, 90]), simplices([90, 90])]) {
      for (const mass of [0, 1]) expect(recover(mesh, [[transport(mesh, { k, mass })]]).error).toBeLessThan(2e-6);
    }
  });

  test("indefinite and convective matrices are solved", () => {
    const mesh = box([60, 60]);
    expect(recover(mesh, [[affine(transport(mesh), 1, () => -0.3)]]).error).toBeLessThan(1e-6);
    expect(recover(mesh, [[affine(transport(mesh, { sealed: true }), 1, () => -3.9)]]).error).toBeLessThan(1e-6);
    expect(recover(mesh, [[transport(mesh, { central: true, velocity: () => [200, 70] })]]).error).toBeLessThan(1e-6);
    expect(recover(mesh, [[transport(mesh, { k: () => 1e-12, velocity: () => [-1, 2] })]]).error).toBeLessThan(1e-6);
  });

  describe.each([
    ["a line", box([400])],
    ["a grid", box([48, 48])],
    ["triangles", simplices([40, 40])],
  ])("coupled equations on %s", (_, mesh) => {
    const [walled, sealed] = [transport(mesh), transport(mesh, { sealed: true })];
    const identity = (factor) => affine(walled, 0, () => factor);
    const next = random(3);
    const cahnHilliard = (dt) => [
      [identity(1 / dt), sealed],
      [affine(sealed, -1, () => 0.2 - 0.5 * next()), identity(1)],
    ];
    const systems = {
      "Cahn–Hilliard": cahnHilliard(0.5),
      "Cahn–Hilliard at a long step": cahnHilliard(50),
      "a beam": [
        [affine(walled, 0.01, () => 0.1), affine(walled, -1)],
        [walled, affine(walled, 0.01, () => 0.1)],
      ],
      "a biharmonic with no diagonal": [
        [identity(0), affine(walled, 1, () => 0.01)],
        [affine(walled, 1, () => 0.01), identity(-1)],
      ],
      "two that never meet": [
        [affine(walled, 1, () => 5), identity(0)],
        [identity(0), affine(walled, 1, () => 0.01)],
      ],
      "three in a ring": [
        [identity(1), sealed, identity(0)],
        [identity(0), identity(1), affine(sealed, 0.1)],
        [affine(sealed, 1, () => 0.1), identity(0), identity(2)],
      ],
    };

    test.each(Object.keys(systems))("%s, in any units", (name) => {
      expect(recover(mesh, systems[name]).error).toBeLessThan(3e-6);
      const [rows, sizes] = [
        [1e12, 1e-9, 1],
        [1e3, 1e-11, 1e6],
      ];
      const scaled = systems[name].map((row, e) => row.map((block, u) => affine(block, rows[e] / sizes[u])));
      expect(recover(mesh, scaled, sizes).error).toBeLessThan(3e-6);
    });
  });
});

describe.each([[{}], [{ method: "direct" }], [{ method: "cg", preconditioner: "jacobi" }]])("with %o", (options) => {
  const meshes = [box([50]), box([40, 40]), shuffled(box([40, 40]))];

  test("a floating solution is reported as singular, even where the sources balance", () => {
    for (const mesh of meshes) {
      const sealed = transport(mesh, { sealed: true, k: (p) => 1 + p[0] });
      const convected = transport(mesh, { sealed: true, velocity: () => [1, 0] });
      const columnsBalance = { ...convected, upper: convected.lower, lower: convected.upper };
      for (const block of [sealed, convected, columnsBalance]) {
        expect(solve(mesh, [[block]], ones(mesh), options).outcome).toBe("singular");
        expect(solve(mesh, [[block]], product(mesh, [[block]], field(mesh)), options).outcome).toBe("singular");
      }
      const coupled = [
        [sealed, affine(sealed, 0, () => 1)],
        [affine(sealed, 2), affine(sealed, 1, () => 1)],
      ];
      expect(solve(mesh, coupled, product(mesh, coupled, field(mesh, 2)), options).outcome).toBe("singular");
    }
  });

  test("one pinned cell holds a connected mesh, but not a part that is cut off", () => {
    for (const mesh of meshes) {
      const pinned = (k) => [[affine(transport(mesh, { sealed: true, k }), 1, (cell) => +(cell === 0))]];
      const whole = pinned(() => 1);
      expect(error(solve(mesh, whole, product(mesh, whole, field(mesh)), options).x, field(mesh))).toBeLessThan(1e-5);
      const cut = pinned((p) => (Math.abs(p[0] - 0.5) < 0.02 ? 0 : 1));
      cut[0][0].diagonal = cut[0][0].diagonal.map((value) => value || 1);
      expect(solve(mesh, cut, ones(mesh), options).outcome).toBe("singular");
    }
  });

  test("an empty row is singular, and NaN or infinity is not finite", () => {
    for (const mesh of meshes) {
      const diagonal = ones(mesh).with(7, 0);
      expect(solve(mesh, [[{ diagonal, upper: 0, lower: 0 }]], ones(mesh), options).outcome).toBe("singular");
      for (const bad of [NaN, Infinity]) {
        const block = transport(mesh);
        expect(solve(mesh, [[block]], ones(mesh).with(3, bad), options).outcome).toBe("not-finite");
        block.upper[5] = bad;
        expect(solve(mesh, [[block]], ones(mesh), options).outcome).toBe("not-finite");
      }
    }
  });
});

test("a matrix with an eigenvalue of zero is reported as singular", () => {
  for (const counts of [[30], [30, 30]]) {
    const mesh = box(counts);
    const eigenvalue = counts.length * 4 * Math.sin(Math.PI / 60) ** 2;
    expect(solve(mesh, [[affine(transport(mesh), 1, () => -eigenvalue)]], ones(mesh)).outcome).toBe("singular");
  }
});
