import { EngineError } from "../../kernels/errors.ts";
import { solids } from "../../mesh/cell-shapes.ts";
import type { Geometry } from "../../mesh/geometry.ts";
import { eachList, indicesWhere, invertLists, listAt, listsOf } from "../../mesh/lists.ts";
import { pointAt, withDimension } from "../../mesh/points.ts";
import { tablesOf } from "../../mesh/tables.ts";
import { type NamedValues, paddedComponents } from "../named-values.ts";
import { firstOrderType } from "./element-types.ts";

/** A cell's vertices in Gmsh's order, which differs from VTK's only for a prism. */
export function gmshOrder(dimension: number, corners: Int32Array): number[] {
  return dimension === 3 && corners.length === 6 ? solids[6].mirror.map((k) => corners[k]) : Array.from(corners);
}

/** The format has no escapes, and Gmsh keeps 127 bytes. */
function quoted(name: string): string {
  const letters = Array.from(
    name
      .replaceAll('"', "'")
      .replace(/\p{Cc}/gu, " ")
      .slice(0, 127),
  );
  while (new TextEncoder().encode(letters.join("")).length > 127) letters.pop();
  return `"${letters.join("")}"`;
}

function section(name: string, header: readonly (string | number)[], rows: readonly string[]): string {
  return `$${name}\n${[...header, ...rows].join("\n")}\n$End${name}\n`;
}

function elementData(field: NamedValues, count: number, time: number): string {
  const components = paddedComponents(field);
  if (![1, 3, 9].includes(components.length)) {
    const parts = field.components.map((values, k): NamedValues => ({
      name: `${field.name} ${k}`,
      rank: 0,
      components: [values],
    }));
    return parts.map((part) => elementData(part, count, time)).join("");
  }
  const rows = Array.from(
    { length: count },
    (_, cell) => `${cell + 1} ${components.map((values) => values?.[cell] ?? 0).join(" ")}`,
  );
  return section("ElementData", [1, quoted(field.name), 1, time, 3, 0, components.length, count], rows);
}

/**
 * A mesh as text in Gmsh's format 2.2. Alone, it is written with all its regions and named faces. With fields it is one element
 * for each cell and no others, since readers expect a value for every element.
 */
export function writeGmsh(geometry: Geometry, fields: readonly NamedValues[] = [], time = 0): string {
  const { dimension, cellDimension, vertices, cells, faceSets, regions } = tablesOf(geometry);
  const names: string[] = [];
  const elements: string[] = [];
  const add = (own: number, corners: Int32Array, group: number): void => {
    const type = firstOrderType(own, corners.length);
    if (!type) throw new EngineError(`Gmsh has no cell of ${corners.length} sides. Write this mesh as VTK.`);
    const nodes = gmshOrder(own, corners).map((vertex) => vertex + 1);
    elements.push(`${elements.length + 1} ${type} 2 ${group} ${group || regions.size + 1} ${nodes.join(" ")}`);
  };
  for (const name of regions.keys()) names.push(`${cellDimension} ${names.length + 1} ${quoted(name)}`);
  const memberships = invertLists(listsOf(regions.values()), geometry.cells.count);
  for (let cell = 0; cell < geometry.cells.count; cell++) {
    const groups = Array.from(listAt(memberships, cell), (region) => region + 1);
    for (const group of fields.length > 0 || groups.length === 0 ? [groups[0] ?? 0] : groups)
      add(cellDimension, listAt(cells, cell), group);
  }
  for (const [name, faces] of fields.length > 0 ? [] : faceSets) {
    names.push(`${cellDimension - 1} ${names.length + 1} ${quoted(name)}`);
    for (const face of eachList(faces)) add(cellDimension - 1, face, names.length);
  }
  const points = withDimension(vertices, dimension, 3);
  const nodes = Array.from(
    indicesWhere(points.length / 3),
    (vertex) => `${vertex + 1} ${pointAt(points, 3, vertex).join(" ")}`,
  );
  return [
    section("MeshFormat", ["2.2 0 8"], []),
    names.length > 0 ? section("PhysicalNames", [names.length], names) : "",
    section("Nodes", [nodes.length], nodes),
    section("Elements", [elements.length], elements),
    ...fields.map((field) => elementData(field, geometry.cells.count, time)),
  ].join("");
}
