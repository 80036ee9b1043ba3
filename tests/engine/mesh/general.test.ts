import { describe, expect, test } from "vitest";
import { generalGeometry } from "../../../engine/mesh/general.ts";
import { crossedTriangleMesh, skewedMesh } from "../../../engine/mesh/patterns.ts";
import { rawMesh } from "../../../engine/mesh/raw.ts";
import { structuredMesh } from "../../../engine/mesh/structured.ts";
import { tablesOf } from "../../../engine/mesh/tables.ts";
import { areaOf, centres, counts, expectClose, expectSound, faces, named, sum, volumes } from "./inspect.ts";

const rows = (text) => text.split(";").map((row) => row.trim().split(" ").map(Number));
const raw = (vertices, cells, options = {}) => rawMesh({ vertices: rows(vertices), cells: rows(cells), ...options });
const CUBE = "0 0 0; 1 0 0; 1 1 0; 0 1 0; 0 0 1; 1 0 1; 1 1 1; 0 1 1";

test("M18: crossed triangles come right, top, left, bottom", () => {
  const box = crossedTriangleMesh({ nx: 1, ny: 1 });
  expectClose(
    [...centres(box, 0), ...centres(box, 1)],
    [5, 3, 1, 3, 3, 5, 3, 1].map((sixths) => sixths / 6),
  );
  expectClose(volumes(box), [0.25, 0.25, 0.25, 0.25]);
  expect(counts(box).faces).toBe(8);
  const mesh = crossedTriangleMesh({ nx: 3, ny: 2, width: 3 });
  expect(counts(mesh)).toMatchObject({ cells: 24, faces: 41, vertices: 18 });
  expect(areaOf(mesh, "north-border")).toBe(3);
  expectSound(mesh);
});

test("M19: a skewed grid keeps its outline, and follows its seed", () => {
  const grid = { nx: 4, ny: 4, dx: 1, dy: 1 };
  const mesh = skewedMesh(grid, 0.2, 1);
  expect(sum(volumes(mesh))).toBeCloseTo(16, 12);
  expect(named(mesh, "north-border")).toHaveLength(4);
  const plain = structuredMesh(grid).geometry.shape().vertices;
  const moves = mesh.geometry.shape().vertices.map((value, k) => value - plain[k]);
  expect([Math.min(...moves), Math.max(...moves)].map((move) => Math.ceil(10 * Math.abs(move)))).toEqual([2, 2]);
  expect(volumes(skewedMesh(grid, 0.2, 1))).toEqual(volumes(mesh));
  expect(volumes(skewedMesh(grid, 0.2, 2))).not.toEqual(volumes(mesh));
  expect([mesh, skewedMesh(grid, 0)].map(({ geometry }) => geometry.rectilinear)).toEqual([false, true]);
  expectSound(mesh);
  expectSound(skewedMesh({ nx: 3, ny: 4, nz: 3, periodic: ["y"] }, 0.05));
  expect(() => skewedMesh(grid, 0.5)).toThrow("under half");
});

test.each([
  { dx: [1, 2, 3], geometry: "spherical" },
  { dx: [1, 2], dy: [3, 1, 2], geometry: "cylindrical", periodic: ["y"] },
  { dx: [1, 2], dy: [3], dz: [1, 2, 4], periodic: ["x", "y", "z"], origin: [1e3, 0, -5] },
  { dx: [2], periodic: ["x"] },
])("the tables of the grid %o give its geometry again", (options) => {
  const grid = structuredMesh(options);
  const mesh = { geometry: generalGeometry(tablesOf(grid.geometry)) };
  const described = (of) => {
    const columns = [0, 1, 2]
      .slice(0, grid.dimension)
      .flatMap((axis) => ["centre", "normal", "delta"].map((name) => faces(of, name, axis)));
    return faces(of, "area")
      .map((area, face) =>
        [area, ...columns.map((column) => column[face])].map((value) => Math.round(value * 1e8) + 0).join(),
      )
      .sort();
  };
  expectClose(volumes(mesh), volumes(grid));
  expect(described(mesh)).toEqual(described(grid));
  expect(mesh.geometry.rectilinear).toBe(true);
});

describe("raw tables", () => {
  test("M20: may mix shapes, by vertices or by faces", () => {
    const vertices = "0 0; 2 0; 2 1; 0 1; 3 0.5";
    const byFaces = raw(vertices, "0 2 1 3; 1 4 5", { faces: rows("0 1; 2 1; 2 3; 0 3; 1 4; 2 4") });
    for (const mesh of [raw(vertices, "0 1 2 3; 1 2 4"), byFaces]) {
      expectClose([...volumes(mesh), ...centres(mesh, 0), ...centres(mesh, 1)], [2, 0.5, 1, 7 / 3, 0.5, 0.5]);
      expect(counts(mesh)).toMatchObject({ faces: 6, inner: 1 });
      expect(mesh.boundaryNames).toEqual(["west-border", "south-border", "north-border"]);
      expectSound(mesh);
    }
  });

  test("M21: in 1D and 3D", () => {
    expect(volumes(raw("0; 1; 3", "0 1; 2 1"))).toEqual([1, 2]);
    const tetrahedron = raw("0 0 0; 1 0 0; 0 1 0; 0 0 1", "0 1 2 3");
    expectClose(
      [...volumes(tetrahedron), ...[0, 1, 2].flatMap((axis) => centres(tetrahedron, axis))],
      [1 / 6, 0.25, 0.25, 0.25],
    );
    expectClose(
      faces(tetrahedron, "area").sort((a, b) => a - b),
      [0.5, 0.5, 0.5, Math.sqrt(3) / 2],
    );
  });

  test.each([
    ["pyramid", "0 1 2 3 4", "3 2 1 0 4", "0 1 4; 1 2 4; 0 1 2 3; 2 3 4; 4 3 0", 1 / 3, 0.25],
    ["prism", "0 1 3 4 5 7", "4 5 7 0 1 3", "0 1 5 4; 0 1 3; 4 5 7; 1 3 7 5; 0 4 7 3", 1 / 2, 0.5],
    [
      "hexahedron",
      "0 1 2 3 4 5 6 7",
      "1 0 3 2 5 4 7 6",
      "0 1 5 4; 0 1 2 3; 4 5 6 7; 1 2 6 5; 2 3 7 6; 0 3 7 4",
      1,
      0.5,
    ],
  ])("a %s may be listed either way round, or by its faces", (_, cell, mirrored, sides, volume, height) => {
    const byFaces = raw(CUBE, [...rows(sides).keys()].join(" "), { faces: rows(sides) });
    for (const mesh of [raw(CUBE, cell), raw(CUBE, mirrored), byFaces]) {
      expectClose([...volumes(mesh), ...centres(mesh, 2)], [volume, height]);
      expectSound(mesh);
    }
  });

  test("M22: a centre is the true centroid", () => {
    const quadrilateral = raw("0 0; 4 0; 1 1; 0 1", "0 1 2 3");
    expectClose(
      [...volumes(quadrilateral), ...centres(quadrilateral, 0), ...centres(quadrilateral, 1)],
      [2.5, 1.4, 0.4],
    );
    const ell = raw("0 0; 2 0; 2 1; 1 1; 1 2; 0 2", "0 1 2 3 4 5");
    expectClose([...volumes(ell), ...centres(ell, 0)], [3, 5 / 6]);
  });

  test("a cone's volume and area come from its section", () => {
    const cone = raw("0 0; 3 0; 0 4", "0 1 2", { geometry: "cylindrical" });
    expectClose(
      [...volumes(cone), sum(faces(cone, "area")), areaOf(cone, "west-border")],
      [12 * Math.PI, 24 * Math.PI, 0],
    );
  });

  test("across a fold in a surface, distance is measured along it", () => {
    const roof = raw("0 0 0; 0 1 0; -3 0 -4; -3 1 -4; 6 0 -8; 6 1 -8", "0 1 3 2; 0 1 5 4", { surface: true });
    expectClose(volumes(roof), [5, 10]);
    expectClose([faces(roof, "distance")[0], roof.geometry.inner.weight()[0]], [7.5, 1 / 3]);
    expectClose(
      [0, 1, 2].map((axis) => faces(roof, "delta", axis)[0]),
      [7.5, 0, 0],
    );
    expectClose(
      [0, 1, 2].map((axis) => faces(roof, "normal", axis)[named(roof, "east-border")[0]]),
      [0.6, 0, -0.8],
    );
    expectClose([...roof.geometry.cells.normal(2)].map(Math.abs), [0.6, 0.6]);
  });

  test("names go to faces and cells", () => {
    const options = {
      boundaries: new Map([
        ["inlet", [[3, 0]]],
        ["joint", [[0, 2]]],
      ]),
      regions: new Map([["top", [1]]]),
    };
    const mesh = raw("0 0; 1 0; 1 1; 0 1", "0 1 2; 0 2 3", options);
    expect(mesh.boundaryNames).toEqual(["inlet", "east-border", "south-border", "north-border"]);
    expect([named(mesh, "joint"), [...mesh.geometry.regions.get("top")]]).toEqual([[0], [1]]);
  });

  test.each([
    ["0 0; 1 0; 2 0", "0 1 2", {}, "Cell 0, at [1 0], has zero volume"],
    ["0 0; 1 0; 0 1; 1 1", "0 1 2 3", {}, "Cell 0, at [0.5 0.5], has zero volume"],
    ["0 0 0; 1 0 0; 0 1 0; 1 1 0", "0 1 2 3", {}, "has zero volume"],
    ["0 0; 3 0; 0 3; 0.6 0.6", "0 1 2; 1 3 2", {}, "is inverted: it folds over cell 0"],
    ["0; 2; 1", "0 1; 1 2", {}, "is inverted"],
    ["0 0; 1 0; 0 1", "0 1 2; 2 1 0", {}, "is inverted"],
    ["0 0; 4 0; 0.2 0.2; 0 4", "0 1 2 3", {}, "too concave"],
    ["0 0; 1 0; 1 0; 0 1", "0 1 2 3", {}, "has a face of no size at [1 0]"],
    [
      "0 0 0; 1 0 0; 0 1 0; 0 -1 0; 0 0 1",
      "0 1 2; 0 1 3; 0 1 4",
      {},
      "Cells 0, 1 and 2 all share the face at [0.5 0 0]",
    ],
    ["0 0; 1 0; 0 1", "0 1 2 1", {}, "the same vertex twice"],
    ["0 0; 1 0; 0 1", "0 1 3", {}, "Cell 0 lists vertex 3, but the numbers go from 0 to 2"],
    ["0 0; 1 0; 0", "0 1 2", {}, "Vertex 2 has 1 coordinate"],
    ["0 0; 1 0; 0 NaN", "0 1 2", {}, "not at a finite position"],
    [CUBE, "0 1 2 3 4 5 6", {}, "The 7 vertices of cell 0 don't make"],
    ["0 0; 1 0; 0 1", "0 1", { faces: rows("0 1; 1 2") }, "The 2 faces of cell 0 don't make a polygon"],
    ["-1 0; 1 0; 0 1", "0 1 2", { geometry: "cylindrical" }, "x is the radius"],
    ["0 0; 1 0; 1 1; 0 1", "0 1 2 3", { boundaries: new Map([["inlet", [[0, 2]]]]) }, ":inlet lists"],
  ])("%s with cells %s is refused", (vertices, cells, options, message) => {
    expect(() => raw(vertices, cells, options)).toThrow(message);
  });
});
