import { EngineError } from "../kernels/errors.ts";
import { facesOfCell } from "./cell-shapes.ts";
import type { Lists } from "./geometry.ts";
import { eachList, listAt, listCount } from "./lists.ts";
import { meanPoint, showPoint } from "./points.ts";
import type { Tables } from "./tables.ts";
import { TupleIndex } from "./tuple-index.ts";

/** A mesh's faces: first those between two cells, then the seams' near sides, the boundary, and the seams' far sides. */
export interface Topology {
  /** How many faces have a neighbour, which includes the seams' near sides. */
  readonly inner: number;
  readonly seams: number;
  readonly boundary: number;
  readonly owner: Int32Array;
  readonly neighbour: Int32Array;
  /** As the owner lists them. */
  readonly faceVertices: Lists;
  /** The face with these vertices, or −1. */
  find(this: void, vertices: ArrayLike<number>): number;
}

/** Faces in the order that the cells first list them. */
interface Found {
  readonly index: TupleIndex;
  readonly owner: Int32Array;
  /** Which of its owner's faces each is. */
  readonly side: Int32Array;
  /** −1 for none. */
  readonly neighbour: Int32Array;
}

function findFaces({ cells, cellDimension, vertices, dimension }: Tables): Found {
  const { starts, items } = cells;
  const count = listCount(cells);
  let [most, width] = [0, cellDimension];
  for (let cell = 0; cell < count; cell++) {
    const sides = facesOfCell(cellDimension, starts[cell + 1] - starts[cell]);
    most += sides.length;
    if (cellDimension === 3 && sides.length > 4) width = 4;
  }
  const index = new TupleIndex(width, most);
  const [owner, side, neighbour] = [new Int32Array(most), new Int32Array(most), new Int32Array(most)];
  const corners = new Int32Array(4);
  for (let cell = 0; cell < count; cell++) {
    const first = starts[cell];
    const sides = facesOfCell(cellDimension, starts[cell + 1] - first);
    for (let s = 0; s < sides.length; s++) {
      const places = sides[s];
      for (let k = 0; k < places.length; k++) corners[k] = items[first + places[k]];
      const known = index.count;
      const face = index.add(corners, places.length);
      if (face === known) {
        owner[face] = cell;
        side[face] = s;
        neighbour[face] = -1;
      } else if (neighbour[face] < 0) {
        neighbour[face] = cell;
      } else {
        const place = showPoint(meanPoint(vertices, dimension, corners.subarray(0, places.length)));
        throw new EngineError(
          `Cells ${owner[face]}, ${neighbour[face]} and ${cell} all share the face at ${place}, but a face can have ` +
            "only two sides. Look for cells that are repeated or overlap, or for a surface that branches.",
        );
      }
    }
  }
  return { index, owner, side, neighbour };
}

/** Finds the faces of cells that are all listed the right way round. */
export function connect(tables: Tables): Topology {
  const { cells, cellDimension, seams } = tables;
  const found = findFaces(tables);
  const { count } = found.index;
  const [near, far] = [seams.near, seams.far].map((sides) =>
    Array.from(eachList(sides), (vertices) => found.index.find(vertices)),
  );
  if ([...near, ...far].some((face) => face < 0 || found.neighbour[face] >= 0)) {
    throw new EngineError("A periodic boundary of the mesh can't be joined to other cells as well.");
  }

  const place = new Int32Array(count).fill(-1);
  let next = 0;
  for (let face = 0; face < count; face++) if (found.neighbour[face] >= 0) place[face] = next++;
  near.forEach((face, seam) => {
    place[face] = next++;
    place[far[seam]] = count - far.length + seam;
    found.neighbour[face] = found.owner[far[seam]];
  });
  const inner = next;
  for (let face = 0; face < count; face++) if (place[face] < 0) place[face] = next++;

  const [owner, neighbour, starts] = [new Int32Array(count), new Int32Array(inner), new Int32Array(count + 1)];
  const placesOf = (face: number): readonly number[] => {
    const cell = found.owner[face];
    return facesOfCell(cellDimension, cells.starts[cell + 1] - cells.starts[cell])[found.side[face]];
  };
  for (let face = 0; face < count; face++) {
    owner[place[face]] = found.owner[face];
    if (place[face] < inner) neighbour[place[face]] = found.neighbour[face];
    starts[place[face] + 1] = placesOf(face).length;
  }
  for (let face = 0; face < count; face++) starts[face + 1] += starts[face];
  const items = new Int32Array(starts[count]);
  for (let face = 0; face < count; face++) {
    const places = placesOf(face);
    const [from, to] = [cells.starts[found.owner[face]], starts[place[face]]];
    for (let k = 0; k < places.length; k++) items[to + k] = cells.items[from + places[k]];
  }
  const find = (vertices: ArrayLike<number>): number => {
    const face = place[found.index.find(vertices)] ?? -1;
    return face < next ? face : inner - (count - face);
  };
  return { inner, seams: near.length, boundary: next - inner, owner, neighbour, faceVertices: { starts, items }, find };
}

/** Such as `Cell 12, at [0.5 0.25],` for the start of a message. */
export function describeCell({ vertices, dimension, cells }: Tables, cell: number): string {
  return `Cell ${cell}, at ${showPoint(meanPoint(vertices, dimension, listAt(cells, cell)))},`;
}
