// Listed values are FiPy's, unless a formula gives them.
import { describe, expect, test } from "vitest";
import {
  conditionOf,
  crossedTriangleMesh,
  cutOut,
  extendFromFront,
  joinMeshes,
  operate,
  signedDistance,
  structuredMesh,
  translateMesh,
  x,
} from "../../../../engine/index.ts";
import { CellQueue } from "../../../../engine/models/level-set/cell-queue.ts";
import { random } from "../../linalg/systems.ts";
import { expectClose, where } from "../../mesh/inspect.ts";
import { grid, inCells, largestError, radius, read } from "./helpers.ts";

const distance = (mesh, values, options?) => read(mesh, (phi) => signedDistance(phi, options), values);
const corner = (count) => Array.from({ length: count }, (_, cell) => (cell === 0 ? -1 : 1));

describe("a signed distance", () => {
  test.each([0.5, 1e-10].flatMap((h) => [1, 2].map((order) => [h, order])))(
    "F48: on a line of %d, order %d",
    (h, order) => {
      const found = distance(grid(8, 0, h), [-1, -1, -1, -1, 1, 1, 1, 1], { order });
      expectClose(
        found.map((value) => value / h),
        [-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5],
      );
    },
  );

  test("F49: starts from the nearest crossing on each axis", () => {
    expect(distance(grid(3), [-1, 1, -1])).toEqual([-0.5, 0.5, -0.5]);
    expectClose(distance(grid(2, 3, 1, 2), [-1, 1, 1, 1, -1, 1]), [-0.447214, 0.5, 1, 1.77178, -0.447214, 0.5], 6);
  });

  test("F50: of first order", () => {
    const listed = [-0.353553, 0.5, 1.5, 0.5, 1.207107, 2.045329, 1.5, 2.045329, 2.752436];
    expectClose(distance(grid(3, 3), corner(9), { order: 1 }), listed, 6);
    expectClose(distance(grid(2, 2), corner(4), { order: 1 }), [-0.353553, 0.5, 0.5, 1.207107], 6);
  });

  test("F51: of second order", () => {
    const start = inCells(grid(4, 4), (a, b) => (a < 2 && b < 2 ? -1 : 1));
    const listed = [
      [-1.304738, -0.5, 0.5, 1.49923],
      [-0.5, -0.353553, 0.5, 1.451184],
      [0.5, 0.5, 0.971405, 1.762153],
      [1.49923, 1.451184, 1.762153, 2.337214],
    ];
    expectClose(distance(grid(4, 4), start), listed.flat(), 6);
  });

  test("F52: marched twice", () => {
    const start = inCells(grid(4, 4), (a, b) => (a < 2 && b > 1 ? 1 : -1));
    const listed = [
      [-0.5, -0.585786, -1.085786, -1.851364],
      [0.5, 0.292893, -0.585786, -1.543899],
      [1.304738, 0.5, -0.5, -1.5],
      [1.495479, 0.5, -0.5, -1.5],
    ];
    expectClose(
      read(grid(4, 4), (phi) => signedDistance(signedDistance(phi)), start),
      listed.flat(),
      6,
    );
  });

  const restored = (mesh, options) => {
    const exact = inCells(mesh, (...point) => radius(...point) - 0.25);
    const distorted = inCells(mesh, (...point) => radius(...point) ** 2 - 1 / 16);
    return [distance(mesh, distorted, options), exact];
  };

  test("F53: is restored from a distorted one", () => {
    const errors = [1, 2].map((order) => largestError(...restored(structuredMesh({ nx: 40, ny: 40 }), { order })));
    expectClose(errors, [0.0128, 0.0051], 4);
  });

  const stretched = (count) => {
    const line = (i) => i / count + 0.06 * Math.sin((2 * Math.PI * i) / count);
    return Array.from({ length: count }, (_, i) => line(i + 1) - line(i));
  };
  test.each([
    ["a square", (n) => structuredMesh({ nx: 4 * n, ny: 4 * n })],
    ["a graded square", (n) => structuredMesh({ dx: stretched(4 * n), dy: stretched(3 * n) })],
    ["a cube", (n) => structuredMesh({ nx: n, ny: n, nz: n })],
  ])("converges at its order in %s, away from the centre", (_, meshOf) => {
    const orderOf = (options) => {
      const [coarse, fine] = [20, 60].map((n) => {
        const [found, exact] = restored(meshOf(n), options);
        return largestError(found, exact, (cell) => exact[cell] > -0.1);
      });
      return Math.log(coarse / fine) / Math.log(3);
    };
    expect(orderOf({ order: 1 })).toBeGreaterThan(0.8);
    expect(orderOf({ order: 2, smooth: true })).toBeGreaterThan(1.7);
  });

  test("keeps the symmetries of its start", () => {
    const mesh = structuredMesh({ nx: 21, ny: 21 });
    const [found] = restored(mesh, {});
    const at = (i, j) => found[i + 21 * j];
    for (const mirror of [(i, j) => at(j, i), (i, j) => at(20 - i, j)]) {
      expectClose(
        found,
        found.map((_, cell) => mirror(cell % 21, Math.floor(cell / 21))),
      );
    }
  });

  test("takes cells that are zero for the front", () => {
    expectClose(distance(grid(5), [-7, -1, 0, 3, 4]), [-2, -1, 0, 1, 2]);
    expectClose(distance(grid(5), [0, 0, 0, 3, 4]), [0, 0, 0, 1, 2]);
    expectClose(distance(grid(3), [-1e-300, 1e-300, 1]), [-0.5, 0.5, 1.5]);
  });

  test("wraps round a periodic axis", () => {
    const ring = structuredMesh({ nx: 6, ny: 1, dx: 1, periodic: ["x", "y"] });
    expectClose(distance(ring, corner(6)), [-0.5, 0.5, 1.5, 2.5, 1.5, 0.5]);
  });

  test("goes round a wall", () => {
    const mesh = cutOut(
      structuredMesh({ nx: 200, ny: 200 }),
      "wall",
      where((a, b) => Math.abs(a - 0.5) < 0.01 && b < 0.6),
    );
    const found = distance(
      mesh,
      inCells(mesh, (a, b) => Math.hypot(a - 0.2, b - 0.2) - 0.1),
      { smooth: true },
    );
    const exact = inCells(mesh, (a, b) => 0.4941 - 0.1 + 0.02 + Math.hypot(a - 0.51, b - 0.6));
    const behind = inCells(mesh, (a, b) => a > 0.5 && b < 0.6);
    expect(largestError(found, exact, (cell) => behind[cell])).toBeLessThan(0.015);
  });

  test("F48: says why there is none", () => {
    expect(() => distance(grid(3), [1, 2, 3])).toThrow("finds no front, because the function is positive in every");
    const apart = joinMeshes(grid(2), translateMesh(grid(2), [5]));
    expect(() => distance(apart, corner(4))).toThrow("no front in the part of the mesh at [5.5]");
    expect(() => distance(crossedTriangleMesh({ nx: 1, ny: 1 }), corner(4))).toThrow("needs a mesh of boxes");
    const undefinedLeft = operate("log", operate("subtract", x, 1));
    expect(() => conditionOf(signedDistance(undefinedLeft))(grid(3).geometry, "cell")).toThrow(
      "NaN in the cell at [0.5]",
    );
  });
});

describe("an extension", () => {
  const extended = (mesh, values, phi, options?) =>
    read(mesh, (u, level) => extendFromFront(u, level, options), values, phi);

  test("F54: is fed from the positive cells beside the front", () => {
    const phi = distance(grid(3, 3), corner(9), { order: 1 });
    const found = extended(grid(3, 3), [-1, 0.5, -1, 2, -1, -1, -1, -1, -1], phi, { order: 1 });
    expectClose(found, [1.25, 0.5, 0.5, 2, 1.25, 0.954386, 2, 1.545614, 1.25], 6);
    expectClose(extended(grid(2, 2), [-1, 0.5, 2, -1], corner(4), { order: 1 }), [1.25, 0.5, 2, 1.25]);
  });

  test("or from the negative ones, or from both", () => {
    const from = (side) => extended(grid(4), [9, 1, 5, 9], [-4, -1, 3, 7], { from: side });
    expectClose([...from("negative"), ...from("both")], [1, 1, 1, 1, 2, 2, 2, 2]);
  });

  test.each([2, 3])("converges to the value at the nearest point of a sphere in %dD", (dimension) => {
    const [coarse, fine] = [20, 60].map((n) => {
      const mesh = structuredMesh({ nx: n, ny: n, nz: dimension === 3 ? n : undefined });
      const phi = inCells(mesh, (...point) => radius(...point) - 0.25);
      const exact = inCells(mesh, (...point) => (0.25 * (point[0] - 0.5)) / radius(...point));
      const values = inCells(mesh, (a) => a - 0.5);
      return largestError(
        extended(mesh, values, phi, { from: "both", smooth: true }),
        exact,
        (cell) => phi[cell] > -0.1,
      );
    });
    expect(Math.log(coarse / fine) / Math.log(3)).toBeGreaterThan(0.8);
  });
});

test("a queue gives its cells in the order of their latest keys", () => {
  const [next, queue, keys] = [random(3), new CellQueue(50), new Map()];
  const [taken, wanted] = [[], []];
  for (let turn = 0; turn < 2000; turn++) {
    if (keys.size > 0 && next() < 0.3) {
      const [least, cell] = [queue.least, queue.take()];
      taken.push([least, keys.get(cell)]);
      wanted.push(Array(2).fill(Math.min(...keys.values())));
      keys.delete(cell);
    } else {
      const cell = Math.floor(50 * next());
      queue.set(cell, keys.set(cell, next()).get(cell));
    }
  }
  expect(taken).toEqual(wanted);
});
