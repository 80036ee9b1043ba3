import { expect, test } from "vitest";
import { eachList } from "../../../engine/mesh/lists.ts";
import { distanceBetween, pointAt } from "../../../engine/mesh/points.ts";
import { circleOutline, polygonOutline } from "../../../engine/mesh/triangulate/outline.ts";
import { triangleMesh } from "../../../engine/mesh/triangulate/triangle-mesh.ts";
import { random } from "../linalg/systems.ts";
import { areaOf, centres, expectClose, expectSound, faces, named, pointwise, sum, volumes } from "./inspect.ts";

const rectangle = (x0, y0, x1, y1, names?) =>
  polygonOutline(
    [
      [x0, y0],
      [x1, y0],
      [x1, y1],
      [x0, y1],
    ],
    names,
  );
const square = rectangle(0, 0, 1, 1);

/** Each triangle's least angle, in degrees. */
function leastAngles({ geometry }) {
  const { vertices, cellVertices } = geometry.shape();
  return Array.from(eachList(cellVertices), (cell) => {
    const corners = Array.from(cell, (vertex) => pointAt(vertices, 2, vertex));
    const [a, b, c] = corners.map((corner, k) => distanceBetween(corner, corners[(k + 1) % 3])).sort((p, q) => p - q);
    return (Math.acos((b * b + c * c - a * a) / (2 * b * c)) * 180) / Math.PI;
  });
}

test("a plate with a hole has its named sides, the size asked for, and good angles", () => {
  const outline = rectangle(0, 0, 2, 1, ["wall", "outlet", "wall", "inlet"]);
  const mesh = triangleMesh(outline, { size: 0.05, holes: [circleOutline([0.6, 0.5], 0.25, "hole")] });
  expect(mesh.boundaryNames).toEqual([...mesh.geometry.faceGroups.keys()]);
  const sides = named(mesh, "hole").length;
  expectClose(
    mesh.boundaryNames.map((name) => areaOf(mesh, name)),
    [4, 1, 1, 0.5 * sides * Math.sin(Math.PI / sides)],
  );
  expect(sum(volumes(mesh))).toBeCloseTo(2 - (sides / 32) * Math.sin((2 * Math.PI) / sides), 10);
  const edges = faces(mesh, "area");
  expect(sum(edges) / edges.length / 0.05).toBeCloseTo(1, 1);
  expect(sum(leastAngles(mesh)) / mesh.cellCount).toBeGreaterThan(48);
  expectSound(mesh);
});

test("edges follow a size that varies", () => {
  const size = (x) => 0.005 + x / 8;
  const mesh = triangleMesh(square, { size: pointwise(size) });
  const x = faces(mesh, "centre", 0);
  const ratios = faces(mesh, "area").map((edge, face) => edge / size(x[face]));
  expect(sum(ratios) / ratios.length).toBeCloseTo(0.97, 1);
  expect([Math.min(...ratios) > 0.4, Math.max(...ratios) < 1.55]).toEqual([true, true]);
});

test("regions are followed by the mesh, and named", () => {
  const regions = new Map([
    ["ring", circleOutline([0, 0], 5, "seam")],
    ["core", rectangle(-2, -2, 2, 2, "edge")],
  ]);
  const mesh = triangleMesh(circleOutline([0, 0], 10), { size: 1, regions });
  const [x, y, area] = [centres(mesh, 0), centres(mesh, 1), volumes(mesh)];
  const ring = [...x.keys()].filter(
    (cell) => Math.hypot(x[cell], y[cell]) <= 5 && Math.max(Math.abs(x[cell]), Math.abs(y[cell])) > 2,
  );
  expect([...mesh.geometry.regions.get("ring")]).toEqual(ring);
  expect(sum(Array.from(mesh.geometry.regions.get("core"), (cell) => area[cell]))).toBeCloseTo(16, 10);
  expect(sum(ring.map((cell) => area[cell]))).toBeCloseTo(62.036, 2);
  expect([mesh.boundaryNames, mesh.geometry.faceGroups.get("seam").inner.length]).toEqual([["wall"], 32]);
});

test("sides may be arcs, in either direction, and the mesh may be the section of a solid", () => {
  for (const [corners, arcs] of [
    [
      [
        [0, -1],
        [0, 1],
      ],
      [Math.PI, 0],
    ],
    [
      [
        [0, -1],
        [0, 1],
      ],
      [0, -Math.PI],
    ],
  ]) {
    const ball = triangleMesh(polygonOutline(corners, "wall", arcs), { size: 0.05, geometry: "cylindrical" });
    expect(sum(volumes(ball)) / ((4 / 3) * Math.PI)).toBeCloseTo(1, 2);
  }
});

test("random outlines are filled exactly, at any scale, with no angle under 28° unless a corner is sharp", () => {
  const next = random(4);
  for (let trial = 0; trial < 40; trial++) {
    const [count, scale] = [5 + (trial % 9), 10 ** (12 * next() - 9)];
    const corners = Array.from({ length: count }, (_, k) => {
      const [angle, radius] = [(2 * Math.PI * (k + 0.9 * next())) / count, 0.2 + next()];
      return [scale * (100 + radius * Math.cos(angle)), scale * radius * Math.sin(angle)];
    });
    const outline = polygonOutline(trial % 2 ? corners : corners.toReversed());
    const mesh = triangleMesh(outline, { size: scale * (0.08 + next() ** 3) });
    expect(sum(volumes(mesh)) / Math.abs(outline.area)).toBeCloseTo(1, 9);
    const sharp = corners.some((corner, k) => {
      const [before, after] = [corners.at(k - 1), corners[(k + 1) % count]];
      const [a, b, c] = [
        distanceBetween(before, corner),
        distanceBetween(corner, after),
        distanceBetween(before, after),
      ];
      return a * a + b * b - c * c > a * b;
    });
    expect(Math.min(...leastAngles(mesh))).toBeGreaterThan(sharp ? 2 : 27.99);
  }
});

test("narrow gaps, short sides and cusps are meshed", () => {
  expect(
    Math.min(...leastAngles(triangleMesh(square, { size: 0.3, holes: [rectangle(0.002, 0.4, 0.5, 0.4001)] }))),
  ).toBeGreaterThan(27.99);
  const cusps = polygonOutline(
    [
      [0, 0],
      [1, 0],
      [1, 1],
    ],
    "wall",
    [0, 0, -Math.PI / 2],
  );
  expect(sum(volumes(triangleMesh(cusps, { size: 0.05 })))).toBeCloseTo(1 - Math.PI / 4, 3);
});

test.each([
  [
    "cross or touch near",
    polygonOutline([
      [0, 0],
      [3, 2],
      [3, 0],
      [0, 1],
    ]),
    {},
  ],
  ["cross or touch near", square, { holes: [circleOutline([1, 0.5], 0.23)] }],
  ["cross or touch near", square, { holes: [rectangle(0, 0, 0.5, 0.5)] }],
  ["cross or touch near", square, { holes: [square] }],
  ["lies outside the mesh", square, { holes: [circleOutline([3, 0], 0.2)] }],
  ["or in a hole", square, { holes: [circleOutline([0.5, 0.5], 0.4), circleOutline([0.5, 0.5], 0.2)] }],
  [":size must be positive everywhere, but is", square, { size: pointwise((x) => 0.5 - x) }],
  ["more than 2000000 triangles", square, { size: 1e-5 }],
  ["more than 2000000 triangles", square, { size: pointwise(() => 1e-5) }],
  ["more than 2000000 triangles", square, { size: pointwise(() => 3e-4) }],
])("a mistake is named: %s", (message, outline, options) => {
  expect(() => triangleMesh(outline, { size: 0.1, ...options }).geometry).toThrow(message);
});

test("a faulty outline is refused", () => {
  expect(() =>
    polygonOutline([
      [0, 0],
      [1, 0],
      [2, 0],
    ]),
  ).toThrow("encloses no area");
  expect(() =>
    polygonOutline([
      [0, 0],
      [1, 0],
      [1, 0],
      [0, 1],
    ]),
  ).toThrow("[1 0] twice in a row");
  expect(() => rectangle(0, 0, 1, 1, ["a", "b"])).toThrow("4 sides, but 2 names");
  expect(
    polygonOutline([
      [0, 0],
      [1, 0],
      [0, 1],
      [0, 0],
    ]).sides,
  ).toHaveLength(3);
});
