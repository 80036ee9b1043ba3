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

/** A cell or a named face. A `group` of 0 is none. */
interface Element {
  readonly type: number;
  readonly group: number;
  readonly nodes: string;
}

/** The nodes and elements in format 2.2. `spare` is an entity for elements that are in no group. */
function version2(points: readonly string[], elements: readonly Element[], spare: number): string[] {
  const rows = elements.map(({ type, group, nodes }, k) => `${k + 1} ${type} 2 ${group} ${group || spare} ${nodes}`);
  const nodes = points.map((point, k) => `${k + 1} ${point}`);
  return [section("Nodes", [nodes.length], nodes), section("Elements", [rows.length], rows)];
}

/** The same in format 4.1, for cells alone: an entity for each group, and a block for each run of like cells. */
function version4(points: readonly string[], elements: readonly Element[], spare: number, dimension: number): string[] {
  const tags = [...new Set(elements.map(({ group }) => group || spare))];
  const entities = tags.map((tag) => `${tag} 0 0 0 0 0 0 ${spare > 1 ? `1 ${tag}` : 0} 0`);
  const starts = indicesWhere(
    elements.length,
    (k) => k === 0 || elements[k].type !== elements[k - 1].type || elements[k].group !== elements[k - 1].group,
  );
  const rows = Array.from(starts).flatMap((start, block) => {
    const run = elements.slice(start, starts.at(block + 1));
    const header = `${dimension} ${run[0].group || spare} ${run[0].type} ${run.length}`;
    return [header].concat(run.map(({ nodes }, k) => `${start + k + 1} ${nodes}`));
  });
  const count = points.length;
  return [
    section("Entities", [[0, 0, 0, 0].with(dimension, tags.length).join(" ")], entities),
    section(
      "Nodes",
      [`1 ${count} 1 ${count}`, `${dimension} ${tags[0]} 0 ${count}`],
      points.map((_, k) => `${k + 1}`).concat(points),
    ),
    section("Elements", [`${starts.length} ${elements.length} 1 ${elements.length}`], rows),
  ];
}

/**
 * A mesh as text in Gmsh's format 2.2. Alone, it is written with all its regions and named faces. With fields it is one element
 * for each cell and no others, since readers expect a value for every element; and if its cells are of mixed shapes the format
 * is 4.1, since meshio can't read their values from 2.2.
 */
export function writeGmsh(geometry: Geometry, fields: readonly NamedValues[] = [], time = 0): string {
  const { dimension, cellDimension, vertices, cells, faceSets, regions } = tablesOf(geometry);
  const names: string[] = [];
  const elements: Element[] = [];
  const add = (own: number, corners: Int32Array, group: number): void => {
    const type = firstOrderType(own, corners.length);
    if (!type) throw new EngineError(`Gmsh has no cell of ${corners.length} sides. Write this mesh as VTK.`);
    const nodes = gmshOrder(own, corners).map((vertex) => vertex + 1);
    elements.push({ type, group, nodes: nodes.join(" ") });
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
  const padded = withDimension(vertices, dimension, 3);
  const points = Array.from({ length: padded.length / 3 }, (_, vertex) => pointAt(padded, 3, vertex).join(" "));
  const mixed = fields.length > 0 && elements.some(({ type }) => type !== elements[0].type);
  return [
    section("MeshFormat", [mixed ? "4.1 0 8" : "2.2 0 8"], []),
    names.length > 0 ? section("PhysicalNames", [names.length], names) : "",
    ...(mixed ? version4 : version2)(points, elements, regions.size + 1, cellDimension),
    ...fields.map((field) => elementData(field, geometry.cells.count, time)),
  ].join("");
}
