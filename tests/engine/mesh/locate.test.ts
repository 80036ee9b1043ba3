import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { gmshMesh } from "../../../engine/formats/gmsh/read.ts";
import { cutOut } from "../../../engine/mesh/cut-out.ts";
import { eachList } from "../../../engine/mesh/lists.ts";
import { locate, nearestCell } from "../../../engine/mesh/locate.ts";
import { crossedTriangleMesh, skewedMesh } from "../../../engine/mesh/patterns.ts";
import { distanceBetween, pointAt } from "../../../engine/mesh/points.ts";
import { centresOf, meshBounds } from "../../../engine/mesh/queries.ts";
import { rawMesh } from "../../../engine/mesh/raw.ts";
import { structuredMesh } from "../../../engine/mesh/structured.ts";
import { circleOutline } from "../../../engine/mesh/triangulate/outline.ts";
import { triangleMesh } from "../../../engine/mesh/triangulate/triangle-mesh.ts";
import { random } from "../linalg/systems.ts";
import { where } from "./inspect.ts";

const sample = (name) => gmshMesh(readFileSync(new URL(`../formats/gmsh-files/${name}.msh`, import.meta.url)), name);
const meshes = {
  "a graded grid": structuredMesh({ dx: [1, 5, 0.1, 2], dy: [3, 0.2, 1], dz: [1, 4], origin: [-3, 2, 0] }),
  "a cut line": cutOut(
    structuredMesh({ nx: 20 }),
    "gap",
    where((x) => x > 0.4 && x < 0.6),
  ),
  "crossed triangles": crossedTriangleMesh({ nx: 7, ny: 5, height: 1e-3 }),
  "a skewed grid": skewedMesh({ nx: 9, ny: 9 }, 0.03),
  "mixed solids": sample("hex-prism-pyramid"),
  "a surface": sample("dome-surface"),
};

test.each(Object.keys(meshes))("in %s, points are found in their cells", (name) => {
  const { geometry } = meshes[name];
  const { dimension, cells } = geometry;
  const { vertices, cellVertices } = geometry.shape();
  const centres = Array.from({ length: cells.count }, (_, cell) =>
    pointAt(centresOf(cells, dimension), dimension, cell),
  );
  [...eachList(cellVertices)].forEach((corners, cell) => {
    for (const corner of corners) {
      const vertex = pointAt(vertices, dimension, corner);
      expect(
        locate(
          geometry,
          vertex.map((value, axis) => 0.98 * value + 0.02 * centres[cell][axis]),
        ),
      ).toBe(cell);
      expect(locate(geometry, vertex)).toBeGreaterThanOrEqual(0);
    }
  });
  const { low, high } = meshBounds(geometry);
  expect(
    locate(
      geometry,
      high.map((end, axis) => 1.1 * end - 0.1 * low[axis]),
    ),
  ).toBe(-1);
  const next = random(1);
  for (let trial = 0; trial < 200; trial++) {
    const point = low.map((end, axis) => end + (1.4 * next() - 0.2) * (high[axis] - end));
    const distances = centres.map((centre) => distanceBetween(centre, point));
    expect(nearestCell(geometry, point)).toBe(distances.indexOf(Math.min(...distances)));
  }
});

test("M48: the nearest cell is FiPy's, also from outside", () => {
  const { geometry } = structuredMesh({ nx: 3, ny: 2, dx: 1, dy: 1 });
  expect([nearestCell(geometry, [1.2, 1.7]), nearestCell(geometry, [9, -4])]).toEqual([4, 2]);
});

test("a point on a face goes to the later cell, and one in a gap to none", () => {
  expect(locate(structuredMesh({ nx: 10 }).geometry, [0.3])).toBe(3);
  expect([0.3, 0.401].map((x) => locate(meshes["a cut line"].geometry, [x]))).toEqual([6, -1]);
  const ell = rawMesh({
    vertices: [
      [0, 0],
      [2, 0],
      [2, 1],
      [1, 1],
      [1, 2],
      [0, 2],
    ],
    cells: [[0, 1, 2, 3, 4, 5]],
  });
  expect([locate(ell.geometry, [1.9, 0.9]), locate(ell.geometry, [1.3, 1.3])]).toEqual([0, -1]);
});

test("a point on the true curve of a boundary or a surface is inside", () => {
  const [disc, dome] = [triangleMesh(circleOutline([0, 0], 1), { size: 0.15 }).geometry, meshes["a surface"].geometry];
  for (let angle = 0; angle < 3.1; angle += 0.07) {
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    expect([locate(disc, [x, y]), locate(dome, [x, 0.6 * y, 0.8 * y])]).not.toContain(-1);
    expect([locate(disc, [1.03 * x, 1.03 * y]), locate(dome, [0.7 * x, 0, 0.7 * y])]).toEqual([-1, -1]);
  }
});

test("a point must have the mesh's dimension", () => {
  expect(() => locate(meshes["a skewed grid"].geometry, [0.5])).toThrow(
    "A point in a 2D mesh needs 2 finite numbers, not [0.5]",
  );
  expect(() => nearestCell(meshes["a cut line"].geometry, [NaN])).toThrow("finite");
});
