import { EngineError } from "../../kernels/errors.ts";
import { withoutLooseVertices } from "../../mesh/general.ts";
import { GeneralMesh } from "../../mesh/general-mesh.ts";
import type { CoordinateSystem, Lists } from "../../mesh/geometry.ts";
import { distinct, indicesWhere, joinIntegers, listAt, listCount, selectLists } from "../../mesh/lists.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { boundsOf, withDimension } from "../../mesh/points.ts";
import { checkCellCount } from "../../mesh/structured.ts";
import { noSeams, type Tables } from "../../mesh/tables.ts";
import { TupleIndex } from "../../mesh/tuple-index.ts";
import type { Contents, Elements } from "./contents.ts";
import { parse } from "./parse.ts";

/** How a Gmsh file is read. */
export interface GmshOptions {
  readonly geometry?: CoordinateSystem;
  /** Hears what the user should know but is no fault. */
  readonly note?: (text: string) => void;
}

/** The elements of each physical group, by its name, or by its tag if it has none. */
function groupsOf({ members, names }: Elements): Map<string, Int32Array> {
  const groups = new Map<string, Int32Array>();
  for (const [tag, elements] of [...members].sort(([a], [b]) => a - b)) {
    const name = names.get(tag) || String(tag);
    const known = groups.get(name);
    groups.set(name, known ? joinIntegers([known, elements.finish()]) : elements.finish());
  }
  return groups;
}

/** The cells and their regions. A cell that is written once for each of its groups is taken once. */
function cellsOf(elements: Elements): Pick<Tables, "cells" | "regions"> {
  const cells = elements.corners.finish();
  const groups = groupsOf(elements);
  if (elements.members.size < 2) return { cells, regions: groups };
  const index = new TupleIndex(8, listCount(cells));
  const numbers = indicesWhere(listCount(cells)).map((cell) =>
    index.add(listAt(cells, cell), cells.starts[cell + 1] - cells.starts[cell]),
  );
  let next = 0;
  return {
    cells: selectLists(
      cells,
      indicesWhere(numbers.length, (cell) => numbers[cell] === next && ++next),
    ),
    regions: new Map([...groups].map(([name, members]) => [name, distinct(members.map((cell) => numbers[cell]))])),
  };
}

function tablesFrom({ points, elements }: Contents, coordinates: CoordinateSystem): Tables {
  const cellDimension = elements.findLastIndex(({ corners }) => corners.count > 0);
  const advice = "Mesh it in Gmsh with -2 or -3. If it has physical groups, its surfaces or volumes need one too.";
  if (cellDimension < 1) throw new EngineError(`The file has no cells. ${advice}`);
  checkCellCount(elements[cellDimension].corners.count);
  const sides = elements[cellDimension - 1];
  const faces = sides.corners.finish();
  const tables = withoutLooseVertices({
    dimension: 3,
    cellDimension,
    coordinates,
    vertices: Float64Array.from(points),
    ...cellsOf(elements[cellDimension]),
    faceSets: new Map<string, Lists>(
      [...groupsOf(sides)].map(([name, members]) => [name, selectLists(faces, members)]),
    ),
    seams: noSeams,
  });
  const { low, high } = boundsOf(tables.vertices, 3);
  const extents = high.map((end, axis) => end - low[axis]);
  const flat = extents.slice(cellDimension).every((extent) => extent <= 1e-9 * Math.max(...extents));
  if (!flat && cellDimension === 1)
    throw new EngineError(`The file has only lines, and they are not along x. ${advice}`);
  const dimension = flat ? cellDimension : 3;
  return { ...tables, dimension, vertices: withDimension(tables.vertices, 3, dimension) };
}

/**
 * The mesh in a Gmsh file of format 2.2 or 4.1, text or binary. Its cells are the elements of the highest dimension, and its
 * regions and named faces are the physical groups. `name` is what messages call the file.
 */
export function gmshMesh(bytes: Uint8Array, name: string, { geometry = "cartesian", note }: GmshOptions = {}): Mesh {
  const contents = parse(bytes, name);
  if (contents.curved)
    note?.(`${name} has elements of higher order. Only their corners are used, so their sides are straight.`);
  try {
    return new GeneralMesh(tablesFrom(contents, geometry));
  } catch (error) {
    throw error instanceof EngineError ? new EngineError(`${name}: ${error.message}`) : error;
  }
}
