/** A kind of solid cell, with its vertices in VTK's order. */
export interface Solid {
  readonly name: string;
  /** Each face's vertices, anticlockwise as seen from outside. The first face is the base. */
  readonly faces: readonly (readonly number[])[];
  /** The order of vertices that turns it into its mirror image. */
  readonly mirror: readonly number[];
}

function solid(name: string, faces: string, mirror: string): Solid {
  const digits = (word: string): number[] => Array.from(word, Number);
  return { name, faces: faces.split(" ").map(digits), mirror: digits(mirror) };
}

/** The solids, by their number of vertices. */
export const solids: Readonly<Record<number, Solid>> = {
  4: solid("tetrahedron", "021 013 123 032", "0213"),
  5: solid("pyramid", "0321 014 124 234 304", "03214"),
  6: solid("prism", "012 354 0341 1452 2530", "021354"),
  8: solid("hexahedron", "0321 4567 0154 1265 2376 3047", "03214765"),
};

const ends = [[0], [1]];
const edges: number[][][] = [];

/** The faces of a cell with that many vertices, as places in its list of vertices. */
export function facesOfCell(cellDimension: number, size: number): readonly (readonly number[])[] {
  if (cellDimension === 3) return solids[size].faces;
  if (cellDimension === 1) return ends;
  return (edges[size] ??= Array.from({ length: size }, (_, k) => [k, (k + 1) % size]));
}
