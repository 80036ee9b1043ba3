import { describe, expect, test } from "vitest";
import { cutOut } from "../../../engine/mesh/cut-out.ts";
import { DerivedMesh } from "../../../engine/mesh/derived.ts";
import { extrudeMesh } from "../../../engine/mesh/extrude.ts";
import { joinMeshes } from "../../../engine/mesh/join.ts";
import { markBoundary, markFaces, markRegion, markSides } from "../../../engine/mesh/naming.ts";
import { crossedTriangleMesh } from "../../../engine/mesh/patterns.ts";
import { makePeriodic } from "../../../engine/mesh/periodic.ts";
import { structuredMesh } from "../../../engine/mesh/structured.ts";
import { scaleMesh, translateMesh } from "../../../engine/mesh/transform.ts";
import {
  areaOf,
  centres,
  counts,
  expectClose,
  expectSound,
  faces,
  gridB,
  named,
  pointwise,
  square,
  sum,
  volumes,
  where,
} from "./inspect.ts";

const box = crossedTriangleMesh({ nx: 1, ny: 1 });
const unit = structuredMesh({ nx: 1 });

describe("translating and scaling", () => {
  test("M33 to M35: move a grid's centres", () => {
    const moved = translateMesh(square, [5, 10]);
    expect([centres(moved, 0), centres(moved, 1)]).toEqual([
      [5.5, 6.5, 5.5, 6.5],
      [10.5, 10.5, 11.5, 11.5],
    ]);
    expect([centres(translateMesh(unit, [-1]), 0), centres(scaleMesh(unit, 1 / 2), 0)]).toEqual([[-0.5], [0.25]]);
    expect([centres(scaleMesh(square, 3), 0), volumes(scaleMesh(square, 3))]).toEqual([
      [1.5, 4.5, 1.5, 4.5],
      [9, 9, 9, 9],
    ]);
    expect(centres(scaleMesh(square, [3, 2]), 1)).toEqual([1, 1, 3, 3]);
    expect(scaleMesh(moved, 2).geometry.grid.counts).toEqual([2, 2]);
  });

  test("keep any mesh sound, with its names, also in a mirror", () => {
    for (const mesh of [crossedTriangleMesh({ nx: 2, ny: 3, periodic: ["y"] }), gridB, extrudeMesh(box)]) {
      const factors = [-2, 3, 0.5].slice(0, mesh.dimension);
      const changed = translateMesh(scaleMesh(mesh, factors), factors);
      expectClose(
        centres(changed, 0),
        centres(mesh, 0).map((x) => -2 * x - 2),
      );
      expect(faces(changed, "centre", 0)[named(changed, "west-border")[0]]).toBe(-2);
      expect(counts(changed)).toEqual(counts(mesh));
      expectSound(changed);
    }
  });

  test("M35: refuse a vector of the wrong length, and a factor of zero", () => {
    expect(() => scaleMesh(square, [1, 2, 3])).toThrow("A 2D mesh is scaled by 2 finite numbers, not [1 2 3]");
    expect(() => translateMesh(square, [1])).toThrow("moved by 2");
    expect(() => scaleMesh(square, 0)).toThrow("no volume");
  });
});

describe("joining", () => {
  const beside = (shift) => joinMeshes(square, translateMesh(square, shift));

  test("M36: fuses faces that coincide, which lose their names", () => {
    const pair = beside([2, 0]);
    expect(centres(pair, 0)).toEqual([0.5, 1.5, 0.5, 1.5, 2.5, 3.5, 2.5, 3.5]);
    expect(counts(pair)).toEqual({ cells: 8, faces: 22, inner: 10, vertices: 15 });
    expect(pair.boundaryNames.map((name) => areaOf(pair, name))).toEqual([2, 2, 4, 4]);
    expect([counts(beside([2.004, 0])).inner, counts(beside([2.006, 0])).inner]).toEqual([10, 8]);
    expectSound(pair);
  });

  test("M37: needs no contact, but refuses an overlap", () => {
    for (const shift of [
      [3, 0],
      [2, 2],
    ])
      expect(counts(beside(shift))).toMatchObject({ cells: 8, faces: 24, inner: 8 });
    expect(() => beside([1, 0]).geometry).toThrow("The meshes overlap at [1.5 0.5]");
    expect(() => joinMeshes(scaleMesh(square, 0.01), square).geometry).toThrow("overlap");
  });

  test("M38: takes meshes of different kinds", () => {
    const boxes = (options) => joinMeshes(square, crossedTriangleMesh({ ...options, dx: 1, origin: [2, 0] }));
    expect(counts(boxes({ nx: 2, ny: 1, dy: 1 }))).toMatchObject({ cells: 12, faces: 26, inner: 14 });
    expect(counts(boxes({ nx: 2, ny: 1, dy: 2 }))).toMatchObject({ faces: 27, inner: 13 });
  });

  test("M39: works in 1D and 3D, but not between them", () => {
    const line = joinMeshes(structuredMesh({ nx: 2, dx: 1 }), structuredMesh({ nx: 2, dx: 0.5, origin: [2] }));
    expect([centres(line, 0), counts(line).inner]).toEqual([[0.5, 1.5, 2.25, 2.75], 3]);
    const cube = structuredMesh({ nx: 1, ny: 1, nz: 1, origin: [2, 0, 0] });
    const solid = joinMeshes(structuredMesh({ dx: [1, 1], dy: [1, 1], dz: [1, 1] }), cube);
    expect(counts(solid)).toMatchObject({ cells: 9, faces: 41, inner: 13 });
    expect(() => joinMeshes(line, solid)).toThrow("A 1D mesh can't be joined to a 3D one");
  });

  test("keeps regions and periodic axes", () => {
    const strip = markRegion(
      structuredMesh({ nx: 3, ny: 1, periodic: ["x"] }),
      "left",
      where((x) => x < 0.3),
    );
    const both = joinMeshes(strip, translateMesh(strip, [0, 1]));
    expect([[...both.geometry.regions.get("left")], counts(both).inner]).toEqual([[0, 3], 9]);
    expectSound(both);
  });
});

describe("extruding", () => {
  test("M23: numbers cells layer by layer", () => {
    const cubes = extrudeMesh(square, { layers: 2 });
    expectClose(volumes(cubes), Array(8).fill(1));
    expect([counts(cubes).faces, cubes.geometry.rectilinear]).toEqual([36, true]);
    const prisms = extrudeMesh(box, { layers: 2 });
    expectClose(
      [...volumes(prisms), ...centres(prisms, 2)],
      [...Array(8).fill(0.25), ...Array(4).fill(0.5), ...Array(4).fill(1.5)],
    );
    expect(counts(prisms).faces).toBe(28);
    expectSound(prisms);
  });

  test("M24: follows any map, once for each layer", () => {
    const leaning = extrudeMesh(box, { layers: 2, map: pointwise((x, y, z) => [x + 0.5, y, z + 2]) });
    expectClose(volumes(leaning), Array(8).fill(0.5));
    expectClose(
      [0, 1, 2].map((axis) => centres(leaning, axis)[0]),
      [13 / 12, 0.5, 1],
    );
    expectSound(leaning);
    expect(() => extrudeMesh(box, { map: (points) => points }).geometry).toThrow("zero volume");
  });

  test("carries names and periodic axes along", () => {
    const base = markRegion(
      structuredMesh({ nx: 2, ny: 2, periodic: ["x"] }),
      "low",
      where((_, y) => y < 0.5),
    );
    const solid = extrudeMesh(base, { thickness: [1, 3], caps: ["floor", "roof"] });
    expect(solid.boundaryNames).toEqual(["south-border", "north-border", "floor", "roof"]);
    expectClose(
      solid.boundaryNames.map((name) => areaOf(solid, name)),
      [4, 4, 1, 1],
    );
    expect([...solid.geometry.regions.get("low")]).toEqual([0, 1, 4, 5]);
    expectSound(solid);
    expect(areaOf(extrudeMesh(structuredMesh({ nx: 3 }), { layers: 2 }), "west-border")).toBe(2);
  });

  test("refuses what has no meaning", () => {
    expect(() => extrudeMesh(gridB).geometry).toThrow("solid cells");
    expect(() => extrudeMesh(square, { layers: 3, thickness: [1, 2] })).toThrow("lists 2 layers");
    expect(() => extrudeMesh(square, { caps: ["west-border", "top"] }).geometry).toThrow("already");
    expect(() => extrudeMesh(square, { layers: 1e9 }).geometry).toThrow("the limit is");
  });
});

describe("cutting out", () => {
  test("names the faces that it lays bare, on any mesh", () => {
    const corner = where((x, y) => x < 0.5 && y < 0.5);
    for (const whole of [
      structuredMesh({ nx: 4, ny: 4 }),
      crossedTriangleMesh({ nx: 4, ny: 4 }),
      structuredMesh({ nx: 4, ny: 4, nz: 3 }),
    ]) {
      const step = cutOut(
        markRegion(
          whole,
          "right",
          where((x) => x > 0.75),
        ),
        "block",
        corner,
      );
      expectClose([sum(volumes(step)), areaOf(step, "block"), areaOf(step, "west-border")], [0.75, 1, 0.5]);
      expect(Array.from(step.geometry.regions.get("right"), (cell) => centres(step, 0)[cell] > 0.75)).toEqual(
        Array(whole.cellCount / 4).fill(true),
      );
      expect([step.geometry.rectilinear, step.geometry.grid]).toEqual([whole.geometry.rectilinear, undefined]);
      expectSound(step);
    }
  });

  test.each([0.125, 0.875])("keeps a periodic axis, with an obstacle against its end at %d", (at) => {
    const channel = cutOut(
      structuredMesh({ nx: 4, ny: 3, periodic: ["x"] }),
      "post",
      where((x, y) => x === at && y === 0.5),
    );
    expect(counts(channel)).toMatchObject({ cells: 11, inner: 16 });
    expect(named(channel, "post").map((face) => faces(channel, "centre", 0)[face])).toContain(at < 0.5 ? 1 : 0);
    expectSound(channel);
  });

  test("keeps radial geometry", () => {
    const cup = cutOut(
      structuredMesh({ nx: 4, ny: 2, width: 2, geometry: "cylindrical" }),
      "bore",
      where((r, z) => r < 1 && z > 0.5),
    );
    expectClose([sum(volumes(cup)), areaOf(cup, "bore")], [3.5 * Math.PI, 2 * Math.PI]);
    const shell = cutOut(
      structuredMesh({ nx: 4, width: 2, geometry: "spherical" }),
      "core",
      where((r) => r < 1),
    );
    expectClose([sum(volumes(shell)), areaOf(shell, "core")], [(28 / 3) * Math.PI, 4 * Math.PI]);
    expect(shell.boundaryNames).toEqual(["east-border", "core"]);
  });

  test("adds to a boundary of the same name", () => {
    const once = cutOut(
      structuredMesh({ nx: 8 }),
      "gap",
      where((x) => x < 0.2),
    );
    expect(
      named(
        cutOut(
          once,
          "gap",
          where((x) => x > 0.8),
        ),
        "gap",
      ),
    ).toHaveLength(2);
  });

  test("refuses to cut nothing, or everything", () => {
    expect(
      () =>
        cutOut(
          square,
          "a",
          where(() => false),
        ).geometry,
    ).toThrow("No cell meets the condition for :a");
    expect(
      () =>
        cutOut(
          square,
          "a",
          where(() => true),
        ).geometry,
    ).toThrow("no mesh is left");
    expect(
      () =>
        cutOut(
          square,
          "a",
          where(() => NaN),
        ).geometry,
    ).toThrow("not a number");
  });
});

describe("naming", () => {
  test("marked boundary faces leave the names that they had", () => {
    const mesh = markBoundary(
      square,
      "inlet",
      where((x, y) => x === 0 || (y === 0 && x < 1)),
    );
    expect(mesh.boundaryNames).toEqual(["east-border", "south-border", "north-border", "inlet"]);
    expect([areaOf(mesh, "inlet"), areaOf(mesh, "south-border"), areaOf(square, "south-border")]).toEqual([3, 1, 2]);
    expect(mesh.geometry.grid).toBeDefined();
    expect(markSides(mesh).boundaryNames).toEqual(mesh.boundaryNames);
  });

  test("named inner faces are no boundary", () => {
    const mesh = markFaces(
      square,
      "joint",
      where((x) => x === 1),
    );
    expect([named(mesh, "joint"), mesh.boundaryNames]).toEqual([[0, 1], square.boundaryNames]);
  });

  test("two matching boundaries can be made periodic", () => {
    const mesh = makePeriodic(crossedTriangleMesh({ nx: 3, ny: 2 }), "west-border", "east-border");
    const direct = crossedTriangleMesh({ nx: 3, ny: 2, periodic: ["x"] });
    for (const column of ["delta", "centre"]) expect(faces(mesh, column, 0)).toEqual(faces(direct, column, 0));
    expect(makePeriodic(mesh, "south-border", "north-border").geometry.boundary.count).toBe(0);
    expect(() => makePeriodic(square, "west-border", "north-border").geometry).toThrow("don't match");
    expect(() => makePeriodic(square, "west-border", "east").geometry).toThrow(
      "no boundary :east. It has :west-border",
    );
  });
});

test("neither defining nor printing a derived mesh builds anything", () => {
  const unbuildable = new DerivedMesh({
    dimension: 2,
    hasLengthUnit: false,
    description: "a plate",
    build: () => expect.unreachable(),
  });
  const cut = cutOut(markBoundary(scaleMesh(unbuildable, 2), "inlet", where(Boolean)), "post", where(Boolean));
  expect(extrudeMesh(joinMeshes(cut, unbuildable)).summary()).toBe(
    "#<mesh a plate, scaled by 2, with :inlet, less :post, joined to (a plate), extruded in 1 layer>",
  );
});
