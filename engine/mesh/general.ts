import { EngineError } from "../kernels/errors.ts";
import type { FaceGroup, Faces, Geometry, Lists } from "./geometry.ts";
import { distinct, eachList, indicesWhere, listCount, placesIn, renumberLists } from "./lists.ts";
import { measureFlats, type Measures, measureSolids, orient } from "./measure.ts";
import { boundsOf, selectPoints, short, withDimension } from "./points.ts";
import { measureSpans } from "./spans.ts";
import type { Tables } from "./tables.ts";
import { connect, describeCell, type Topology } from "./topology.ts";

/** A cell this thin beside its width is flat, but for round-off. */
const FLAT = 1e-13;

/** The same mesh without the vertices that no cell has, and with its own copy of the cells. */
export function withoutLooseVertices(tables: Tables): Tables {
  const { dimension, vertices, cells, seams } = tables;
  const used = new Uint8Array(vertices.length / dimension);
  for (let k = 0; k < cells.items.length; k++) used[cells.items[k]] = 1;
  const kept = indicesWhere(used.length, (vertex) => used[vertex]);
  const numbers = placesIn(kept, used.length);
  const renumber = (lists: Lists): Lists => renumberLists(lists, numbers);
  return {
    ...tables,
    vertices: selectPoints(vertices, dimension, kept),
    cells: renumber(cells),
    faceSets: new Map([...tables.faceSets].map(([name, faces]) => [name, renumber(faces)])),
    seams: { near: renumber(seams.near), far: renumber(seams.far) },
  };
}

function checkTables(tables: Tables): void {
  const { dimension, cellDimension, coordinates, vertices, cells } = tables;
  const { starts, items } = cells;
  if (items.length === 0) throw new EngineError("The mesh has no cells.");
  const lastHolder = new Int32Array(vertices.length / dimension).fill(-1);
  for (let cell = 0; cell + 1 < starts.length; cell++) {
    for (let k = starts[cell]; k < starts[cell + 1]; k++) {
      if (lastHolder[items[k]] === cell) {
        throw new EngineError(`${describeCell(tables, cell)} has the same vertex twice. List each corner once.`);
      }
      lastHolder[items[k]] = cell;
    }
  }
  if (!vertices.every(Number.isFinite)) throw new EngineError("A vertex of the mesh is not at a finite position.");
  if (coordinates === "cartesian") return;
  if (dimension > cellDimension || dimension > (coordinates === "cylindrical" ? 2 : 1)) {
    throw new EngineError(`A ${dimension}D mesh can't be ${coordinates}.`);
  }
  const { low, high } = boundsOf(vertices, dimension);
  if (low[0] < -1e-9 * high[0]) {
    throw new EngineError(`In a ${coordinates} mesh x is the radius, so it can't reach ${short(low[0])}.`);
  }
}

function volumesOf(tables: Tables, points: Float64Array, { vector }: Measures): Float64Array {
  const { starts, items } = tables.cells;
  const volumes = new Float64Array(starts.length - 1);
  for (let cell = 0; cell < volumes.length; cell++) {
    const [x, y, z] = [vector[3 * cell], vector[3 * cell + 1], vector[3 * cell + 2]];
    volumes[cell] = tables.cellDimension === 2 ? Math.sqrt(x * x + y * y + z * z) : x;
    let width = 0;
    for (let k = starts[cell] + 1, first = 3 * items[starts[cell]]; k < starts[cell + 1]; k++) {
      for (let axis = 0; axis < 3; axis++)
        width = Math.max(width, Math.abs(points[3 * items[k] + axis] - points[first + axis]));
    }
    let least = FLAT;
    for (let axis = 0; axis < tables.cellDimension; axis++) least *= width;
    if (volumes[cell] > least) continue;
    const problem = volumes[cell] < -least ? "is turned inside out" : "has zero volume";
    throw new EngineError(`${describeCell(tables, cell)} ${problem}. Check its vertices and their order.`);
  }
  return volumes;
}

/** Turns plane areas and volumes into those of the rings or shells that they sweep (Pappus). */
function revolve(tables: Tables, sizes: Float64Array, { centre }: Measures, areCells: boolean): void {
  if (tables.coordinates === "cartesian") return;
  const axis = 1e-9 * boundsOf(tables.vertices, tables.dimension).high[0];
  sizes.forEach((size, index) => {
    const radius = areCells || centre[3 * index] > axis ? centre[3 * index] : 0;
    if (tables.coordinates === "cylindrical") sizes[index] *= 2 * Math.PI * radius;
    else sizes[index] *= 4 * Math.PI * (radius * radius + (areCells ? (size * size) / 12 : 0));
  });
}

function groupFaces({ faceSets }: Tables, { find, inner }: Topology): Map<string, FaceGroup> {
  const groups = new Map<string, FaceGroup>();
  for (const [name, lists] of faceSets) {
    const faces = distinct(Int32Array.from(eachList(lists), find)).filter((face) => face >= 0);
    if (faces.length === 0) continue;
    groups.set(name, {
      inner: faces.filter((face) => face < inner),
      boundary: faces.filter((face) => face >= inner).map((face) => face - inner),
    });
  }
  return groups;
}

/** One coordinate of a run of vectors. */
function component(vectors: Float64Array, axis: number, from: number, count: number): Float64Array {
  const column = new Float64Array(count);
  for (let k = 0; k < count; k++) column[k] = vectors[3 * (from + k) + axis];
  return column;
}

/** The geometry of any mesh. Cells keep their numbers, and centres are true centroids. A faulty cell is an error. */
export function generalGeometry(given: Tables): Geometry {
  const tables = withoutLooseVertices(given);
  checkTables(tables);
  const { dimension, cellDimension, coordinates, vertices, cells: cellVertices } = tables;
  const count = listCount(cellVertices);
  const points = withDimension(vertices, dimension, 3);
  if (dimension === cellDimension) orient(points, cellVertices, cellDimension);
  const topology = connect(tables);
  const faceMeasures = measureFlats(points, topology.faceVertices);
  const cellMeasures =
    cellDimension === 3
      ? measureSolids(points, cellVertices, topology, faceMeasures)
      : measureFlats(points, cellVertices);
  const volume = volumesOf(tables, points, cellMeasures);
  const { area, normal, delta, distance, weight, rectilinear } = measureSpans(
    tables,
    topology,
    cellMeasures,
    faceMeasures,
  );
  revolve(tables, volume, cellMeasures, true);
  revolve(tables, area, faceMeasures, false);

  // The closures below outlive this call, so they name only what must be kept.
  const { inner, boundary, owner, neighbour, faceVertices } = topology;
  const [cellCentres, faceCentres] = [cellMeasures.centre, faceMeasures.centre];
  const facing = dimension > cellDimension && cellMeasures.vector.map((value, k) => value / volume[Math.floor(k / 3)]);
  const faces = (from: number, count: number): Faces => ({
    count,
    owner: owner.subarray(from, from + count),
    area: () => area.subarray(from, from + count),
    centre: (axis) => component(faceCentres, axis, from, count),
    normal: (axis) => component(normal, axis, from, count),
    delta: (axis) => component(delta, axis, from, count),
    distance: () => distance.subarray(from, from + count),
  });
  const starts = faceVertices.starts.subarray(0, inner + boundary + 1);
  const shape = {
    vertices,
    cellVertices,
    faceVertices: { starts, items: faceVertices.items.subarray(0, starts.at(-1)) },
  };
  return {
    dimension,
    cellDimension,
    coordinates,
    rectilinear,
    cells: {
      count,
      volume: () => volume,
      centre: (axis) => component(cellCentres, axis, 0, count),
      ...(facing && { normal: (axis: number) => component(facing, axis, 0, count) }),
    },
    inner: { ...faces(0, inner), neighbour, weight: () => weight },
    boundary: faces(inner, boundary),
    faceGroups: groupFaces(tables, topology),
    regions: tables.regions,
    shape: () => shape,
  };
}
