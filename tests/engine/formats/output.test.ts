import { beforeAll, describe, expect, test } from "vitest";
import { gmshMesh } from "../../../engine/formats/gmsh/read.ts";
import { writeGmsh } from "../../../engine/formats/gmsh/write.ts";
import { writeFaceVtu, writePvd, writeVtu } from "../../../engine/formats/vtk.ts";
import { markRegion } from "../../../engine/mesh/naming.ts";
import { rawMesh } from "../../../engine/mesh/raw.ts";
import { structuredMesh } from "../../../engine/mesh/structured.ts";
import { centres, counts, expectClose, faces, named, square, volumes, where } from "../mesh/inspect.ts";
import { gmsh, hasGmsh, hasMeshio, meshio, sampleFile } from "./tools.ts";

const sample = (name) => gmshMesh(sampleFile(`${name}.msh`), name);
const field = (name, rank, ...components) => ({
  name,
  rank,
  components: components.map((values) => Float64Array.from(values)),
});
const meshes = {
  line: structuredMesh({ dx: [1, 2, 3] }),
  square,
  mixed: markRegion(
    sample("mixed-tri-quad"),
    "overlapping",
    where((x) => x < 1.5),
  ),
  names: sample("names-41"),
  solids: sample("hex-prism-pyramid"),
  dome: sample("dome-surface"),
};
const pentagon = rawMesh({
  vertices: [
    [0, 0],
    [2, 0],
    [2, 1],
    [1, 2],
    [0, 1],
  ],
  cells: [[0, 1, 2, 3, 4]],
});

test.each(Object.keys(meshes))("the %s mesh comes back from a Gmsh file with its names", (name) => {
  const mesh = meshes[name];
  const text = writeGmsh(mesh.geometry);
  const groups = (of) => [
    [...of.geometry.faceGroups.keys()].map((group) => [group, named(of, group).length]),
    of.geometry.regions,
  ];
  const again = gmshMesh(Buffer.from(text), name);
  expectClose(volumes(again), volumes(mesh), 14);
  expect([counts(again), groups(again)]).toEqual([counts(mesh), groups(mesh)]);
});

test.skipIf(!hasGmsh)("Gmsh reads back what is written for it", () => {
  for (const mesh of [meshes.solids, meshes.square]) {
    for (const fields of [[], [field("volume", 0, volumes(mesh))]]) {
      const converted = gmsh("part.msh", writeGmsh(mesh.geometry, fields), "-save -save_all -format msh41");
      expect(counts(gmshMesh(converted, "converted"))).toEqual(counts(mesh));
    }
  }
});

test("Gmsh's format has no pentagon", () => {
  expect(() => writeGmsh(pentagon.geometry)).toThrow("no cell of 5 sides");
});

test("a series lists its files by time, with their names as text", () => {
  const text = writePvd([
    { time: 0, path: "a_0.vtu" },
    { time: 0.25, path: '"<b>&.vtu' },
  ]);
  expect(text.match(/<DataSet .*/g)).toEqual([
    '<DataSet timestep="0" part="0" file="a_0.vtu"/>',
    '<DataSet timestep="0.25" part="0" file="&#34;&#60;b&#62;&#38;.vtu"/>',
  ]);
});

describe.skipIf(!hasMeshio)("meshio reads back", () => {
  const awkward = 'T <°C> & "x"\u0001';
  const [a, b] = [
    [1 / 3, -2e-300, 3e300, 4],
    [5, 6, 7, 8],
  ];
  const fields = [
    field(awkward, 0, a),
    field("vector", 1, a, b),
    field("tensor", 2, a, b, b, a),
    field("many", 1, a, b, a, b),
  ];
  let found;

  beforeAll(() => {
    const files = {
      "fields.vtu": writeVtu(square.geometry, fields, 2.5),
      "fields.msh": writeGmsh(square.geometry, fields, 2.5),
      "faces.vtu": writeFaceVtu(square.geometry, [field("x", 0, faces(square, "centre", 0))]),
      "pentagon.vtu": writeVtu(pentagon.geometry),
    };
    for (const [name, mesh] of Object.entries(meshes)) {
      files[`${name}.vtu`] = writeVtu(mesh.geometry, [field("x", 0, centres(mesh, 0))]);
      files[`${name}.msh`] = writeGmsh(mesh.geometry, [field("x", 0, centres(mesh, 0))]);
    }
    found = meshio(files);
  });

  test.each([
    ["fields.vtu", 'T <°C> & "x"\uFFFD'],
    ["fields.msh", "T <°C> & 'x' "],
  ])("scalars, and vectors and tensors padded to 3D, from %s", (file, name) => {
    const { points, cells, cellData } = found[file];
    expect([points.length, cells.map(([type]) => type)]).toEqual([9, Array(4).fill("quad")]);
    expect(cellData[name]).toEqual(a);
    expect(cellData.vector).toEqual(a.map((value, k) => [value, b[k], 0]));
    expect(cellData.tensor).toEqual(a.map((value, k) => [value, b[k], 0, b[k], value, 0, 0, 0, 0]));
    expect(cellData.many?.map((row) => row[3]) ?? cellData["many 3"]).toEqual(b);
  });

  test.each(Object.keys(meshes))("each cell of the %s mesh with its own value, the same from both formats", (name) => {
    const { points, cells, cellData } = found[`${name}.vtu`];
    expect(cellData.x).toEqual(centres(meshes[name], 0));
    cells.forEach(([, corners], cell) => {
      const xs = corners.map((vertex) => points[vertex][0]);
      expect(Math.min(...xs) < cellData.x[cell] && cellData.x[cell] < Math.max(...xs)).toBe(true);
    });
    expect(found[`${name}.msh`]).toMatchObject({ points, cells, cellData });
  });

  test("solids the right way out", () => {
    const { points, cells } = found["solids.vtu"];
    for (const [type, corners] of cells) {
      const [origin, ...ends] = (["tetra", "wedge"].includes(type) ? [0, 1, 2, 3] : [0, 1, 3, 4]).map(
        (k) => points[corners[k]],
      );
      const [u, v, w] = ends.map((end) => end.map((value, axis) => value - origin[axis]));
      expect(
        [0, 1, 2].reduce(
          (sum, k) => sum + w[k] * (u[(k + 1) % 3] * v[(k + 2) % 3] - u[(k + 2) % 3] * v[(k + 1) % 3]),
          0,
        ),
      ).toBeGreaterThan(0);
    }
  });

  test("polygons, the time, and values at the centres of faces", () => {
    expect(found["pentagon.vtu"].cells).toEqual([[expect.stringContaining("polygon"), [0, 1, 2, 3, 4]]]);
    expect(found["fields.vtu"].fieldData.TimeValue).toEqual([2.5]);
    const { points, pointData } = found["faces.vtu"];
    expect([points.length, pointData.x]).toEqual([12, points.map(([x]) => x)]);
  });
});
