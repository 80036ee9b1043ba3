// The figures are FiPy's, in this engine's order of faces, and for whole rings and shells where FiPy's are per radian.
import { expect, test } from "vitest";
import { eachList, listAt } from "../../../engine/mesh/lists.ts";
import { cellFaces, faceCells, meshBounds } from "../../../engine/mesh/queries.ts";
import { structuredMesh } from "../../../engine/mesh/structured.ts";
import { scaleMesh, translateMesh } from "../../../engine/mesh/transform.ts";
import { centres, counts, expectClose, expectSound, faces, gridA, gridB, named, square, volumes } from "./inspect.ts";

const per = (angle, values) => values.map((value) => value / (angle * Math.PI));
/** In 1D, a column in the order of position. */
const leftToRight = (mesh, column) => {
  const [x, values] = [faces(mesh, "centre", 0), faces(mesh, column, 0)];
  return [...x.keys()].sort((a, b) => x[a] - x[b]).map((face) => values[face]);
};

test("M1, M46: a uniform line", () => {
  const line = structuredMesh({ nx: 3, dx: 1 });
  expect([centres(line, 0), leftToRight(line, "centre")]).toEqual([
    [0.5, 1.5, 2.5],
    [0, 1, 2, 3],
  ]);
  expect([volumes(line), faces(line, "area"), leftToRight(line, "normal")]).toEqual([
    [1, 1, 1],
    [1, 1, 1, 1],
    [-1, 1, 1, 1],
  ]);
  expect(centres(structuredMesh({ nx: 2, dx: 0.5, origin: [3] }), 0)).toEqual([3.25, 3.75]);
});

test("M2, M46: a graded line", () => {
  const line = structuredMesh({ dx: [1, 2, 3] });
  expect([centres(line, 0), volumes(line)]).toEqual([
    [0.5, 2, 4.5],
    [1, 2, 3],
  ]);
  expect([leftToRight(line, "distance"), leftToRight(line, "delta")]).toEqual([
    [0.5, 1.5, 2.5, 1.5],
    [-0.5, 1.5, 2.5, 1.5],
  ]);
  expect(() => structuredMesh({ dx: [1, 2, 3], nx: 2 })).toThrow(":dx lists 3 cell widths, but :nx is 2");
});

test("M3: a count outranks a length, which outranks a spacing", () => {
  expect(volumes(structuredMesh({ width: 3, nx: 2 }))).toEqual([1.5, 1.5]);
  expect(volumes(structuredMesh({ width: 15, nx: 6, dx: 1 }))).toEqual(Array(6).fill(2.5));
  expect(volumes(structuredMesh({ width: 7.5, dx: 3 }))).toEqual([3.75, 3.75]);
  expect(volumes(structuredMesh({ width: 9, dx: [1, 2] }))).toEqual([1, 2]);
  expect(structuredMesh({ width: 1, dx: 0.1 }).cellCount).toBe(10);
});

test("M4, M5, M7: uniform grids number x fastest, and their faces axis by axis", () => {
  expect(counts(gridA)).toEqual({ cells: 6, faces: 17, inner: 7, vertices: 12 });
  expect(volumes(gridA)).toEqual(Array(6).fill(1));
  expect([centres(gridA, 0), centres(gridA, 1)]).toEqual([
    [0.25, 0.75, 1.25, 0.25, 0.75, 1.25],
    [1, 1, 1, 3, 3, 3],
  ]);
  expect(faces(gridA, "area")).toEqual([2, 2, 2, 2, 0.5, 0.5, 0.5, 2, 2, 2, 2, ...Array(6).fill(0.5)]);
  expect(counts(gridB)).toMatchObject({ cells: 6, faces: 29, vertices: 24 });
  expect(volumes(gridB)).toEqual(Array(6).fill(4));
  expect([1, 2, 8].map((size) => faces(gridB, "area").filter((area) => area === size).length)).toEqual([12, 9, 8]);
  expect(centres(square, 1)).toEqual([0.5, 0.5, 1.5, 1.5]);
  expect(centres(structuredMesh({ nx: 2, ny: 2, nz: 2, depth: 2 }), 2)).toEqual([
    0.5, 0.5, 0.5, 0.5, 1.5, 1.5, 1.5, 1.5,
  ]);
});

test("M6: graded grids", () => {
  const plane = structuredMesh({ dx: [1, 2], dy: [0.5, 1.5] });
  const solid = structuredMesh({ dx: [1, 2], dy: [1], dz: [0.5, 1.5] });
  expect([centres(plane, 0), centres(plane, 1)]).toEqual([
    [0.5, 2, 0.5, 2],
    [0.25, 0.25, 1.25, 1.25],
  ]);
  for (const mesh of [plane, solid]) {
    expect(volumes(mesh)).toEqual([0.5, 1, 1.5, 3]);
    expectSound(mesh);
  }
});

test("M8 to M10: cylindrical grids", () => {
  const cylinder = (options) => structuredMesh({ ...options, geometry: "cylindrical" });
  expectClose(per(2, leftToRight(cylinder({ nx: 3, dx: 1 }), "area")), [0, 1, 2, 3]);
  expectClose(per(2, volumes(cylinder({ nx: 3, dx: 1 }))), [0.5, 1.5, 2.5]);
  expectClose(per(2, volumes(cylinder({ dx: [1, 2, 3] }))), [0.5, 4, 13.5]);
  expectClose(per(2, volumes(cylinder({ nx: 3, ny: 2, dx: 0.5, dy: 2 }))), [0.25, 0.75, 1.25, 0.25, 0.75, 1.25]);
  expectClose(per(2, volumes(cylinder({ dx: [1, 2], dy: [0.5, 1.5] }))), [0.25, 2, 0.75, 6]);
  for (const tube of [cylinder({ dx: [1, 2], origin: [1] }), translateMesh(cylinder({ dx: [1, 2] }), [1])]) {
    expect(centres(tube, 0)).toEqual([1.5, 3]);
    expectClose(per(2, [...leftToRight(tube, "area"), ...volumes(tube)]), [1, 2, 4, 1.5, 6]);
  }
  expectClose(per(2, volumes(scaleMesh(cylinder({ dx: [1, 2] }), 2))), [2, 16]);
  expect(() => translateMesh(cylinder({ nx: 2 }), [-1])).toThrow("x is the radius");
});

test("M11, M12: spherical grids have the exact volumes of shells", () => {
  const sphere = (options) => structuredMesh({ ...options, geometry: "spherical" });
  expectClose(per(4, leftToRight(sphere({ nx: 3, dx: 1 }), "area")), [0, 1, 4, 9]);
  expectClose(per(4, volumes(sphere({ nx: 3, dx: 1 }))), [1 / 3, 7 / 3, 19 / 3]);
  expectClose(per(4, volumes(sphere({ dx: [1, 2, 3] }))), [1 / 3, 26 / 3, 63]);
  expectClose(per(4, volumes(sphere({ dx: [1, 2], origin: [1] }))), [7 / 3, 56 / 3]);
});

test("M14, M17: a periodic axis joins its ends, even if it is one cell thick", () => {
  const pairs = (mesh) => Array.from(eachList(faceCells(mesh.geometry)), (cells) => cells.join("-"));
  const ring = structuredMesh({ dx: [1, 2, 3], periodic: ["x"] });
  expect([pairs(ring), faces(ring, "distance")]).toEqual([
    ["0-1", "1-2", "2-0"],
    [1.5, 2.5, 2],
  ]);
  expect(centres(translateMesh(structuredMesh({ nx: 2, dx: 1, periodic: ["x"] }), [-1]), 0)).toEqual([-0.5, 0.5]);
  const slab = structuredMesh({ nx: 2, ny: 2, nz: 1, dx: 1, dy: 0.5, dz: 2, periodic: ["x", "y", "z"] });
  expect(faces(slab, "distance")).toEqual([1, 1, 0.5, 0.5, 1, 1, 0.5, 0.5, 2, 2, 2, 2]);
  expect(pairs(slab).slice(-4)).toEqual(["0-0", "1-1", "2-2", "3-3"]);
  expect([slab.boundaryNames, slab.geometry.boundary.count]).toEqual([[], 0]);
});

test("M40, M41: each border is the faces at an extreme coordinate", () => {
  const side = (mesh, name, axis) => named(mesh, `${name}-border`).map((face) => faces(mesh, "centre", axis)[face]);
  expect([side(gridA, "west", 0), side(gridA, "east", 0)]).toEqual([
    [0, 0],
    [1.5, 1.5],
  ]);
  expect([side(gridB, "south", 1), side(gridB, "north", 1)]).toEqual([
    [0, 0, 0],
    [4, 4, 4],
  ]);
  expect([side(gridB, "front", 2), side(gridB, "back", 2)]).toEqual([Array(6).fill(0), Array(6).fill(4)]);
  expect(gridA.boundaryNames).toEqual(["west-border", "east-border", "south-border", "north-border"]);
});

test("M42, M45, M47: connectivity and extent", () => {
  const { geometry } = gridA;
  expect(Array.from(eachList(faceCells(geometry)), (cells) => cells.join("-")).slice(0, 8)).toEqual(
    "0-1 1-2 3-4 4-5 0-3 1-4 2-5 0".split(" "),
  );
  expect([...listAt(cellFaces(geometry), 0)]).toEqual([0, 4, 7, 11]);
  expect([...listAt(geometry.shape().faceVertices, 7)]).toEqual([0, 4]);
  expect([meshBounds(geometry), geometry.grid.counts]).toEqual([{ low: [0, 0], high: [1.5, 4] }, [3, 2]]);
});
