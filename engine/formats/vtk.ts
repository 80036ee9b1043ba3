// VTK's XML formats, which ParaView and VisIt open.
import type { Geometry, Lists } from "../mesh/geometry.ts";
import { pointCloud } from "../mesh/point-cloud.ts";
import { interleave, withDimension } from "../mesh/points.ts";
import { atFaces } from "../mesh/queries.ts";
import { type NamedValues, paddedComponents } from "./named-values.ts";

/** VTK's number for a kind of cell, by its dimension and its number of vertices. Any other is a polygon. */
const CELL_TYPES: readonly Record<number, number | undefined>[] = [
  { 1: 1 },
  { 2: 3 },
  { 3: 5, 4: 9 },
  { 4: 10, 5: 14, 6: 13, 8: 12 },
];
const POLYGON = 7;

/** Text for an attribute. The few characters that XML can't hold at all are replaced. */
function escaped(text: string): string {
  return text
    .replace(/(?![\t\n\r])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, "\uFFFD")
    .replace(/[&<>"'\t\n\r]/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

/** An array's bytes after their count, in base 64. */
function encoded(array: ArrayBufferView): string {
  const bytes = new Uint8Array(8 + array.byteLength);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(array.byteLength), true);
  bytes.set(new Uint8Array(array.buffer, array.byteOffset, array.byteLength), 8);
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += 6144)
    pieces.push(btoa(String.fromCharCode(...bytes.subarray(at, at + 6144))));
  return pieces.join("");
}

function dataArray(name: string, array: Float64Array | Int32Array | Uint8Array, attributes = ""): string {
  const type = array.constructor.name.replace("Array", "").replace("Uint", "UInt");
  return `<DataArray type="${type}" Name="${escaped(name)}"${attributes} format="binary">${encoded(array)}</DataArray>`;
}

function fieldArray(field: NamedValues): string {
  const zeros = new Float64Array(field.components[0].length);
  const components = paddedComponents(field).map((values) => values ?? zeros);
  return dataArray(
    field.name,
    interleave(components),
    components.length > 1 ? ` NumberOfComponents="${components.length}"` : "",
  );
}

function file(type: string, body: readonly string[]): string {
  const header = `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">`;
  return ['<?xml version="1.0" encoding="UTF-8"?>', header, `<${type}>`, ...body, `</${type}>`, "</VTKFile>\n"].join(
    "\n",
  );
}

function unstructuredGrid(
  points: Float64Array,
  { starts, items }: Lists,
  cellDimension: number,
  data: string[],
  time: number,
): string {
  const types = new Uint8Array(starts.length - 1).map(
    (_, cell) => CELL_TYPES[cellDimension][starts[cell + 1] - starts[cell]] ?? POLYGON,
  );
  return file("UnstructuredGrid", [
    `<FieldData>${dataArray("TimeValue", Float64Array.of(time), ' NumberOfTuples="1"')}</FieldData>`,
    `<Piece NumberOfPoints="${points.length / 3}" NumberOfCells="${types.length}">`,
    `<Points>${dataArray("Points", points, ' NumberOfComponents="3"')}</Points>`,
    "<Cells>",
    dataArray("connectivity", items),
    dataArray("offsets", starts.subarray(1)),
    dataArray("types", types),
    "</Cells>",
    ...data,
    "</Piece>",
  ]);
}

/** A .vtu file of a mesh, with fields in its cells. */
export function writeVtu(geometry: Geometry, fields: readonly NamedValues[] = [], time = 0): string {
  const { vertices, cellVertices } = geometry.shape();
  const data = ["<CellData>", ...fields.map(fieldArray), "</CellData>"];
  return unstructuredGrid(
    withDimension(vertices, geometry.dimension, 3),
    cellVertices,
    geometry.cellDimension,
    data,
    time,
  );
}

/** A .vtu file of the centres of a mesh's faces, with fields there. The inner faces come first. */
export function writeFaceVtu(geometry: Geometry, fields: readonly NamedValues[], time = 0): string {
  const { dimension } = geometry;
  const centres = interleave(
    Array.from({ length: dimension }, (_, axis) => atFaces(geometry, (faces) => faces.centre(axis))),
  );
  const dots = pointCloud(centres, dimension).shape().cellVertices;
  const data = ["<PointData>", ...fields.map(fieldArray), "</PointData>"];
  return unstructuredGrid(withDimension(centres, dimension, 3), dots, 0, data, time);
}

/** One file of a series. Its path is from the folder of the .pvd file. */
export interface Frame {
  readonly time: number;
  readonly path: string;
}

/** A .pvd file, which lists the files of a series with their times. */
export function writePvd(frames: readonly Frame[]): string {
  return file(
    "Collection",
    frames.map(({ time, path }) => `<DataSet timestep="${time}" part="0" file="${escaped(path)}"/>`),
  );
}
