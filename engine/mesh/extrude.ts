import { EngineError } from "../kernels/errors.ts";
import { DerivedMesh } from "./derived.ts";
import { generalGeometry } from "./general.ts";
import type { Geometry, Lists } from "./geometry.ts";
import { borderNames } from "./grid.ts";
import { eachList, listCount, ListsBuilder } from "./lists.ts";
import { type Mesh, showName } from "./mesh.ts";
import { withDimension } from "./points.ts";
import { checkCellCount, type Widths } from "./structured.ts";
import { tablesOf } from "./tables.ts";

/** A function of position, taken at many points at once. They come with `dimension` coordinates for each in turn. */
export type PointFunction = (points: Float64Array, dimension: number) => Float64Array;

/** How a mesh is drawn out into one more dimension. */
export interface ExtrusionOptions {
  /** One, unless `thickness` lists more. */
  readonly layers?: number;
  /** Of every layer, or of each in turn, along the new axis. One unit by default. */
  readonly thickness?: Widths;
  /** In place of a thickness: gives each layer's far vertices from its near ones. */
  readonly map?: PointFunction;
  /** The names of the boundaries where the first layer begins and the last one ends. */
  readonly caps?: readonly string[];
}

function extrude(
  base: Geometry,
  layers: number,
  caps: readonly string[],
  { thickness = 1, map }: ExtrusionOptions,
): Geometry {
  const tables = tablesOf(base);
  const dimension = base.cellDimension + 1;
  if (dimension > 3) throw new EngineError("A mesh of solid cells can't be extruded.");
  if (base.coordinates !== "cartesian") throw new EngineError(`A ${base.coordinates} mesh can't be extruded.`);
  const taken = caps.find((name) => tables.faceSets.has(name));
  if (taken) throw new EngineError(`The mesh has a boundary ${showName(taken)} already. Give other names as :caps.`);
  checkCellCount(base.cells.count * layers);

  let level = withDimension(tables.vertices, base.dimension, dimension);
  const count = level.length / dimension;
  const vertices = new Float64Array(level.length * (layers + 1));
  vertices.set(level);
  for (let layer = 0; layer < layers; layer++) {
    const step = typeof thickness === "number" ? thickness : thickness[layer];
    level =
      map?.(level, dimension) ?? level.map((value, k) => (k % dimension === dimension - 1 ? value + step : value));
    vertices.set(level, (layer + 1) * count * dimension);
  }

  /** The faces or cells that these sweep out, layer by layer. */
  const swept = (lists: Lists): Lists => {
    const builder = new ListsBuilder();
    const corners = new Int32Array(8);
    for (let layer = 0; layer < layers; layer++) {
      for (const list of eachList(lists)) {
        const size = list.length;
        if (size > 4)
          throw new EngineError(`Only triangles and quadrilaterals can be extruded, not a cell of ${size} sides.`);
        for (let k = 0; k < size; k++) {
          corners[k] = layer * count + list[k];
          corners[size === 2 ? 3 - k : size + k] = corners[k] + count;
        }
        builder.add(corners, 2 * size);
      }
    }
    return builder.finish();
  };
  const faceSets = new Map([...tables.faceSets].map(([name, faces]) => [name, swept(faces)]));
  const { starts, items } = tables.cells;
  faceSets.set(caps[0], tables.cells).set(caps[1], { starts, items: items.map((vertex) => layers * count + vertex) });
  const stack = (cells: Int32Array): Int32Array =>
    new Int32Array(cells.length * layers).map(
      (_, k) => cells[k % cells.length] + Math.floor(k / cells.length) * listCount(tables.cells),
    );
  return generalGeometry({
    dimension,
    cellDimension: dimension,
    coordinates: "cartesian",
    vertices,
    cells: swept(tables.cells),
    faceSets,
    regions: new Map([...tables.regions].map(([name, cells]) => [name, stack(cells)])),
    seams: { near: swept(tables.seams.near), far: swept(tables.seams.far) },
  });
}

/** A line drawn out into a plane mesh, or a plane mesh or surface into a solid. Cells are numbered layer by layer. */
export function extrudeMesh(mesh: Mesh, options: ExtrusionOptions = {}): Mesh {
  const { thickness, map } = options;
  const listed = typeof thickness === "object" ? thickness.length : undefined;
  const dimension = Math.min(mesh.dimension + 1, 3);
  const { layers = listed ?? 1, caps = borderNames[dimension - 1] } = options;
  if (!(Number.isInteger(layers) && layers >= 1)) throw new EngineError(`A mesh can't have ${layers} layers.`);
  if (layers !== (listed ?? layers))
    throw new EngineError(`:thickness lists ${listed} layers, but :layers is ${layers}.`);
  if (map && thickness !== undefined) throw new EngineError("Give :thickness or :map, not both.");
  if (caps.length !== 2 || caps[0] === caps[1]) throw new EngineError(":caps must be two different names.");
  const names = DerivedMesh.namesOf(mesh);
  return DerivedMesh.from(mesh, `extruded in ${layers} ${layers === 1 ? "layer" : "layers"}`, {
    dimension,
    boundaryNames: names && [...names, ...caps],
    build: () => extrude(mesh.geometry, layers, caps, options),
  });
}
