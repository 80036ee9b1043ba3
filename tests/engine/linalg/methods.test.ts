import { describe, expect, test } from "vitest";
import { bytesInUse, withArena } from "../../../engine/kernels/arena.ts";
import { LinearSolver } from "../../../engine/linalg/linear-solver.ts";
import { affine, box, error, field, inArena, product, random, shuffled, solve, transport } from "./systems.ts";

const preconditioners = ["none", "jacobi", "ilu", "multigrid"];
const choices = [
  {},
  { method: "direct" },
  ...["cg", "bicgstab", "gmres"].flatMap((method) =>
    preconditioners.map((preconditioner) => ({ method, preconditioner })),
  ),
];

describe("∇²φ = −1 on a unit square of 20×20 cells", () => {
  const mesh = box([20, 20]);
  const run = (options) => solve(mesh, [[transport(mesh)]], new Float64Array(400).fill(1 / 400), options);

  test.each(choices)("has FiPy's maximum by %o", (options) => {
    const report = run({ ...options, tolerance: 1e-10 });
    expect(report).toMatchObject({ outcome: "converged", ...options });
    expect(report.residual).toBeLessThan(1e-10);
    expect(Math.max(...report.x)).toBeCloseTo(0.0735267092, 10);
  });

  test("takes about as many plain iterations as SciPy's 39 and 28, and fewer with incomplete LU", () => {
    const count = (method, preconditioner) => run({ method, preconditioner, tolerance: 1e-10 }).iterations;
    expect(Math.abs(count("cg", "none") - 39)).toBeLessThanOrEqual(3);
    expect(Math.abs(count("bicgstab", "jacobi") - 28)).toBeLessThanOrEqual(4);
    expect(count("bicgstab", "ilu")).toBeLessThan(18);
  });

  test("stops sooner at a looser tolerance, and a solve's own tolerance comes first", () => {
    const options = { method: "cg", preconditioner: "jacobi", tolerance: 1e-3 };
    const loose = run(options);
    expect(loose.residual).toBeLessThan(1e-3);
    expect(loose.residual).toBeGreaterThan(1e-5);
    const tight = solve(mesh, [[transport(mesh)]], field(mesh), options, { tolerance: 1e-12 });
    expect(tight.residual).toBeLessThan(1e-12);
  });

  test.each(["cg", "bicgstab", "gmres"])("is reported unconverged after 3 iterations of %s", (method) => {
    const report = run({ method, preconditioner: "jacobi", maxIterations: 3 });
    expect(report).toMatchObject({ outcome: "not-converged", method, iterations: 3 });
    expect(report.residual).toBeGreaterThan(0.1);
  });

  test.each(choices)("accepts the round-off floor when asked for less, by %o", (options) => {
    expect(run({ ...options, tolerance: 1e-20 }).outcome).toBe("converged");
  });
});

/** Any connections, with repeats and cells that face themselves, and dominant rows. */
function randomSystem(seed, cells, unknowns) {
  const next = random(seed);
  const ends = () => Int32Array.from({ length: 2 * cells }, () => Math.floor(next() * cells));
  const mesh = { cells, owner: ends(), neighbour: ends() };
  const values = (length) => Float64Array.from({ length }, () => 2 * next() - 1);
  const table = (make) => Array.from({ length: unknowns }, (_, index) => make(index));
  const blocks = table((e) =>
    table((u) => ({
      diagonal: values(cells).map((value) => value + (u === e ? 8 * unknowns : 0)),
      upper: values(2 * cells),
      lower: values(2 * cells),
    })),
  );
  return { mesh, blocks, x: values(cells * unknowns) };
}

test.each(choices)("random systems of any size are solved by %o", (options) => {
  for (const cells of [1, 2, 7, 150, 501]) {
    for (const unknowns of [1, 2, 3]) {
      const { mesh, blocks, x } = randomSystem(cells + unknowns, cells, unknowns);
      const report = solve(mesh, blocks, product(mesh, blocks, x), options);
      expect(report.outcome).toBe("converged");
      expect(error(report.x, x)).toBeLessThan(1e-6);
    }
  }
});

test.each([[[37, 23]], [[4, 101]], [[3, 150]], [[9, 7, 11]], [[17, 1, 33]], [[1, 31, 15]], [[21, 19, 2]], [[700]]])(
  "a grid of %j gives the same answer with its hint, without it, and periodic",
  (counts) => {
    for (const layout of [{}, { hint: false }, { periodic: true }]) {
      const mesh = box(counts, layout);
      const blocks = [[transport(mesh, { mass: 0.01, k: (p) => 1 + p[0], velocity: () => [0.5, -0.2, 0.1] })]];
      const x = field(mesh);
      for (const preconditioner of [undefined, "jacobi", "ilu", "multigrid"]) {
        expect(
          error(solve(mesh, blocks, product(mesh, blocks, x), { preconditioner, tolerance: 1e-11 }).x, x),
        ).toBeLessThan(1e-8);
      }
    }
  },
);

test("a coefficient may be one number for all cells or faces", () => {
  for (const mesh of [box([30, 20]), box([30, 20], { hint: false })]) {
    const blocks = [[{ diagonal: 5, upper: -1, lower: -1.25 }]];
    expect(error(solve(mesh, blocks, product(mesh, blocks, field(mesh))).x, field(mesh))).toBeLessThan(1e-7);
  }
});

test("conjugate gradients gives way to BiCGStab on a non-symmetric matrix, and says so", () => {
  const mesh = box([30, 20]);
  const options = { method: "cg", preconditioner: "jacobi" };
  const report = solve(mesh, [[transport(mesh, { velocity: () => [1, 0] })]], field(mesh), options);
  expect(report).toMatchObject({ outcome: "converged", method: "bicgstab", note: expect.stringContaining("BiCGStab") });
  expect(solve(mesh, [[transport(mesh, { velocity: () => [0, 0] })]], field(mesh), options).note).toBeUndefined();
});

test.each(choices)("the scale and sign of a system do not matter to %o", (options) => {
  const mesh = box([24, 24]);
  const x = field(mesh);
  const block = transport(mesh);
  const b = product(mesh, [[block]], x);
  for (const [matrixScale, sourceScale] of [
    [1e-30, 1e30],
    [-1e30, 1e-30],
    [-1, 1e-300],
    [1, 1e300],
  ]) {
    const report = solve(
      mesh,
      [[affine(block, matrixScale)]],
      b.map((value) => value * sourceScale),
      options,
    );
    expect(report.outcome).toBe("converged");
    expect(
      error(
        report.x.map((value) => (value / sourceScale) * matrixScale),
        x,
      ),
    ).toBeLessThan(1e-6);
  }
  expect(solve(mesh, [[block]], new Float64Array(576), options)).toMatchObject({
    outcome: "converged",
    iterations: 0,
    x: new Float64Array(576),
  });
});

test.each(choices)("an operator is the true system for %o", (options) => {
  for (const [mesh, unknowns] of [
    [box([25, 21]), 1],
    [shuffled(box([25, 21])), 2],
  ]) {
    const table = (own) => {
      const cross = affine(own, 0, () => 0.3);
      return unknowns === 1
        ? [[own]]
        : [
            [own, affine(cross, 1e-6)],
            [affine(cross, -1e9), affine(own, 1e3)],
          ];
    };
    const truth = table(transport(mesh, { mass: 0.2, velocity: () => [0.8, 0.4], central: true }));
    const operator = (vector, result) => result.set(product(mesh, truth, vector));
    const x = field(mesh, unknowns).map((value, i) => (i < mesh.cells ? value : 1e6 * value));
    const report = solve(mesh, table(transport(mesh, { mass: 0.2 })), product(mesh, truth, x), options, { operator });
    expect(report.outcome).toBe("converged");
    expect(error(report.x, x)).toBeLessThan(1e-6);
  }
});

test.each(choices)("earlier solves leave no trace, in bits or in memory, with %o", (options) => {
  for (const mesh of [box([31, 19]), shuffled(box([31, 19]))]) {
    const wanted = [[transport(mesh)]];
    const others = [
      [[transport(mesh, { velocity: () => [3, 1], k: (p) => (p[0] < 0.4 ? 1e6 : 1) })]],
      [[affine(transport(mesh), NaN)]],
      [[affine(transport(mesh), 1e200, () => -4e200)]],
    ];
    const fresh = solve(mesh, wanted, field(mesh), options).x;
    withArena((arena) => {
      const solver = new LinearSolver(arena, mesh, 1, options);
      const [b, x] = [arena.f64From(field(mesh)), arena.f64(mesh.cells)];
      const round = () => {
        for (const blocks of [...others, wanted]) {
          withArena((passing) => solver.setMatrix(inArena(passing, blocks)));
          solver.solve(b, x, { operator: (_, result) => result.fill(NaN) });
          solver.solve(b, x);
        }
        return bytesInUse();
      };
      expect(round()).toBe(round());
      expect(x.slice()).toEqual(fresh);
      expect(b.slice()).toEqual(field(mesh));
    });
  }
});
