import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { gmshMesh } from "../../../engine/formats/gmsh/read.ts";
import { EngineError } from "../../../engine/kernels/errors.ts";
import { extrudeMesh } from "../../../engine/mesh/extrude.ts";
import { eachList } from "../../../engine/mesh/lists.ts";
import { markSides } from "../../../engine/mesh/naming.ts";
import { random } from "../linalg/systems.ts";
import { areaOf, counts, expectClose, expectSound, faces, named, pointwise, sum, volumes } from "../mesh/inspect.ts";
import { gmsh, hasGmsh, sampleFile } from "./tools.ts";

/** Computed from each sample with meshio and NumPy. The samples were made by Gmsh 4.8.4 from the scripts beside them. */
const expected = JSON.parse(sampleFile("expected.json"));
const read = (contents) => gmshMesh(Buffer.from(contents), "part.msh");
const mapValues = (entries, change) =>
  Object.fromEntries(Array.from(entries, ([key, value]) => [key, change(value, key)]));

function expectSame(mesh, wanted) {
  const { geometry } = mesh;
  const size = (value) => expect.closeTo(value, 9.7 - Math.log10(value));
  const shapes =
    geometry.cellDimension === 2
      ? { 3: "triangle", 4: "quadrilateral" }
      : { 4: "tetrahedron", 5: "pyramid", 6: "prism", 8: "hexahedron" };
  const cellTypes = Map.groupBy(eachList(geometry.shape().cellVertices), (cell) => shapes[cell.length]);
  const volume = volumes(mesh);
  expect({
    ...counts(mesh),
    dimensions: [geometry.cellDimension, geometry.dimension],
    cellTypes: mapValues(cellTypes, (cells) => cells.length),
    totals: [sum(volume), sum(faces(mesh, "area").slice(geometry.inner.count))],
    regions: mapValues(geometry.regions, (cells) => [cells.length, sum(Array.from(cells, (cell) => volume[cell]))]),
    boundaries: mapValues(geometry.faceGroups, (group, name) => [
      named(mesh, name).length,
      group.inner.length,
      areaOf(mesh, name),
    ]),
  }).toEqual({
    cells: wanted.cells,
    faces: wanted.faces,
    inner: wanted.faces - wanted.exteriorFaces,
    vertices: wanted.vertices,
    dimensions: [wanted.cellDimension, wanted.spaceDimension],
    cellTypes: wanted.cellTypes,
    totals: [size(wanted.totalVolume), size(wanted.exteriorArea)],
    regions: mapValues(Object.entries(wanted.regions), (region) => [region.cells, size(region.volume)]),
    boundaries: mapValues(Object.entries(wanted.boundaries), (group) => [
      group.faces,
      group.interiorFaces,
      size(group.area),
    ]),
  });
}

test.each(Object.keys(expected))("M25, M27, M28: %s has the cells, faces and groups that meshio finds", (name) => {
  const mesh = read(sampleFile(name));
  expectSame(mesh, expected[name]);
  if (mesh.dimension === mesh.geometry.cellDimension) expectSound(mesh);
});

test("M24: a surface can be extruded into a shell", () => {
  const dome = read(sampleFile("dome-surface.msh"));
  const shell = extrudeMesh(dome, { map: pointwise((...point) => point.map((value) => 1.1 * value)) });
  // Each cell is a tetrahedron on the origin, less the same one 1.1 times smaller. FiPy's 0.677263 is 0.04% out, because
  // it takes the mean of a trapezium's corners for its centroid.
  const { vertices, cellVertices } = dome.geometry.shape();
  const exact = Array.from(eachList(cellVertices), (corners) => {
    const [a, b, c] = Array.from(corners, (vertex) => vertices.subarray(3 * vertex, 3 * vertex + 3));
    const triple = sum(
      [0, 1, 2].map((k) => a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3])),
    );
    return ((1.1 ** 3 - 1) * Math.abs(triple)) / 6;
  });
  expect([shell.cellCount, sum(exact)]).toEqual([248, expect.closeTo(0.676963, 6)]);
  expectClose(volumes(shell), exact, 14);
  expect(dome.summary()).toBe("#<mesh 248 cells on a surface, 2×2×1, boundaries :rim>");
});

test("a file without groups can be given sides, and one of higher order gets a note", () => {
  const mesh = read(sampleFile("no-groups-41.msh"));
  expect([mesh.boundaryNames.length, markSides(mesh).boundaryNames.length > 0]).toEqual([0, true]);
  const notes = [];
  gmshMesh(sampleFile("second-order.msh"), "part.msh", { note: (text) => notes.push(text) });
  expect(notes).toEqual([expect.stringContaining("Only their corners are used")]);
});

describe.each(["names-22.msh", "names-41.msh"])("%s reads the same", (name) => {
  const text = sampleFile(name).toString();
  test.each(
    Object.entries({
      "with a byte-order mark": `\uFEFF${text}`,
      "as UTF-16": Buffer.from(`\uFEFF${text}`, "utf16le"),
      "as Windows-1252": Buffer.from(text, "latin1"),
      "with old Mac line ends": text.replaceAll("\n", "\r"),
      "with no last line end": text.trimEnd(),
      "with blank lines and indents": text.replaceAll("\n", " \n\n\t"),
      "with exponents": text.replace(/ (0\.\d+)/g, (_, value) => ` ${Number(value).toExponential().toUpperCase()}`),
      "with other sections": `$Comments\n$Nodes, $EndCommentsX\n$EndComments\n${text}$NodeData\n1\n"a"\n$EndNodeData\nby hand\n`,
    }),
  )("%s", (_, contents) => expectSame(read(contents), expected[name]));
});

const file22 = (nodes, elements) =>
  `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n${nodes.length}\n${nodes.join("\n")}\n$EndNodes\n` +
  `$Elements\n${elements.length}\n${elements.join("\n")}\n$EndElements\n`;
const NODES = ["1 0 0 5", "2 1 0 5", "3 1 1 5", "4000000000 0 1 5"];

test("a cell that format 2.2 repeats for each of its groups is one cell in them all", () => {
  const mesh = read(file22(NODES, ["1 2 2 7 1 1 2 3", "2 2 2 8 1 1 2 3", "3 2 2 8 1 1 3 4000000000"]));
  expect([mesh.dimension, mapValues(mesh.geometry.regions, (cells) => [...cells])]).toEqual([2, { 7: [0], 8: [0, 1] }]);
});

test("a big-endian file with four-byte sizes and no entities is read", () => {
  const ints = (...values) => Buffer.from(Int32Array.from(values).buffer).swap32();
  const reals = (...values) => Buffer.from(Float64Array.from(values).buffer).swap64();
  const parts = ["$MeshFormat\n4.1 1 4\n", ints(1), "\n$EndMeshFormat\n$Nodes\n", ints(1, 2, 1, 2, 1, 1, 0, 2, 1, 2)];
  parts.push(
    reals(1, 0, 0, 3.5, 0, 0),
    "\n$EndNodes\n$Elements\n",
    ints(1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2),
    "\n$EndElements\n",
  );
  expect(volumes(read(Buffer.concat(parts.map((part) => Buffer.from(part)))))).toEqual([2.5]);
});

describe.skipIf(!hasGmsh)("what Gmsh writes with other options reads the same", () => {
  const formats = ["-format msh22", "-format msh22 -bin", "-format msh41", "-format msh41 -bin"];
  const options = ["-part 3 -part_ghosts", "-save_parametric"];

  test.each(formats.flatMap((format) => options.map((option) => `${format} ${option}`)))("%s", (flags) => {
    for (const name of ["plate", "tets"]) {
      const script = sampleFile(`geo/${name}.geo`);
      const plain = read(gmsh("part.geo", script, "-3"));
      const mesh = read(gmsh("part.geo", script, `-3 ${flags}`));
      const sizes = (of) => mapValues(of.geometry.faceGroups, (_, group) => named(of, group).length);
      expect([counts(mesh), sizes(mesh)]).toEqual([counts(plain), sizes(plain)]);
    }
  });

  test.each([2, 3, 4, 5].flatMap((order) => [0, 1].map((incomplete) => [order, incomplete])))(
    "order %d, incomplete %d",
    (order, incomplete) => {
      const script = `${sampleFile("geo/hex-prism-pyramid.geo").toString()}\nMesh.SecondOrderIncomplete = ${incomplete};\n`;
      expect(sum(volumes(read(gmsh("part.geo", script, `-3 -order ${order} -format msh41 -bin`))))).toBeCloseTo(2, 10);
    },
  );

  test("but one partition of several is refused", () => {
    const part = gmsh("part.geo", sampleFile("geo/plate.geo"), "-2 -part 3 -part_split -part_ghosts", "out_2.msh");
    expect(() => read(part)).toThrow("only one of a mesh's 3 partitions");
  });
});

describe("a faulty file is refused", () => {
  const triangle = file22(NODES, ["1 2 0 1 2 3"]);
  test.each([
    ["", "part.msh, line 1: this is not a Gmsh mesh, which begins with $MeshFormat. The file is empty."],
    [gzipSync(triangle), "It is compressed"],
    ["version https://git-lfs.github.com/spec/v1\n", "It is a Git LFS pointer"],
    [Buffer.alloc(100), "part.msh is not text"],
    ['(0 "Fluent mesh")', "this is not a Gmsh mesh"],
    ["$NOD\n1\n", "format 1 can't be read"],
    [triangle.replace("2.2", "4"), "format 4 can't be read. Save it from Gmsh with -format msh41"],
    [triangle.replace("$Nodes\n4", "$Nodes\n1000000000"), "line 5, in $Nodes: it claims 1000000000 nodes"],
    [triangle.replace("$Nodes\n4", "$Nodes\n3"), 'expected $EndNodes, but found "4000000000". A count is wrong'],
    [triangle.replace("2 1 0 5", "2 1,5 0 5"), 'line 7, in $Nodes: expected a number, but found "1,5"'],
    [triangle.replace("2 1 0 5", "1 1 0 5"), "two nodes numbered 1"],
    [file22(NODES, ["1 2 0 1 2 9"]), "element 1 has node 9, which the file does not define"],
    [file22(NODES, ["1 34 0 1 2 3"]), "element type 34"],
    [file22(NODES, ["1 1 0 1 3"]), "only lines"],
    [file22(NODES, []), "part.msh: The file has no cells"],
    [file22(NODES.with(2, "3 2 0 5"), ["1 2 0 1 2 3"]), "part.msh: Cell 0, at [1 0], has zero volume"],
  ])("case %#", (contents, message) => expect(() => read(contents)).toThrow(message));

  const plates = ["22-ascii", "22-binary", "41-ascii", "41-binary"].map((kind) => sampleFile(`plate-${kind}.msh`));

  test("before anything is made, if its binary header claims a billion nodes", () => {
    const bytes = Buffer.from(plates[3]);
    bytes.writeBigUInt64LE(1_000_000_000n, bytes.indexOf("$Nodes\n") + 15);
    expect(() => read(bytes)).toThrow("in $Nodes: it claims 1000000000 nodes, but only");
  });

  test("wherever it is cut short", () => {
    for (const bytes of plates) {
      for (let end = bytes.length - 2; end > 0; end -= 97)
        expect(() => read(bytes.subarray(0, end))).toThrow(EngineError);
    }
  });

  test("or else read, whichever of its bytes are changed", () => {
    const next = random(8);
    const outcomes = Array.from({ length: 800 }, (_, trial) => {
      const bytes = Buffer.from(plates[trial % 4]);
      bytes[Math.floor(next() ** 3 * bytes.length)] = trial % 8 < 4 ? 256 * next() : 48 + 10 * next();
      try {
        return volumes(read(bytes)).every((volume) => volume > 0 && volume < Infinity) ? "read" : "unsound";
      } catch (error) {
        return error instanceof EngineError ? "refused" : error.stack;
      }
    });
    expect(new Set(outcomes)).toEqual(new Set(["read", "refused"]));
  });
});
