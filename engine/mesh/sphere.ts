import type { Mesh } from "./mesh.ts";
import { rawMesh } from "./raw.ts";
import { checkCellCount } from "./structured.ts";

const golden = (1 + Math.sqrt(5)) / 2;

/** An icosahedron's twelve corners: the cyclic shifts of (0, ±1, ±golden). */
const corners = [-1, 1].flatMap((a) =>
  [-golden, golden].flatMap((b) => [
    [0, a, b],
    [a, b, 0],
    [b, 0, a],
  ]),
);

/** Its faces are the triples of neighbours, each in the order that is anticlockwise from outside. */
function icosahedronFaces(): number[][] {
  const near = (i: number, j: number): boolean =>
    corners[i].reduce((sum, part, axis) => sum + part * corners[j][axis], 0) > 1;
  const outward = ([a, b, c]: number[][]): boolean =>
    a.reduce((sum, part, i) => sum + part * (b[(i + 1) % 3] * c[(i + 2) % 3] - b[(i + 2) % 3] * c[(i + 1) % 3]), 0) > 0;
  const all = [...corners.keys()];
  return all
    .flatMap((i) => all.flatMap((j) => all.map((k) => [i, j, k])))
    .filter(([i, j, k]) => i < j && i < k && j !== k && near(i, j) && near(j, k) && near(k, i))
    .filter((face) => outward(face.map((corner) => corners[corner])));
}

/** The surface of a sphere about the origin, in 20 n² triangles: an icosahedron with each edge cut into n. */
export function sphereMesh(radius: number, divisions: number): Mesh {
  checkCellCount(20 * divisions ** 2);
  const vertices: number[][] = [];
  const numbers = new Map<string, number>();
  const cells = icosahedronFaces().flatMap((face) => {
    const vertex = (i: number, j: number): number => {
      const shares = [divisions - i - j, i, j];
      const key = face
        .flatMap((corner, k) => (shares[k] > 0 ? [`${corner}:${shares[k]}`] : []))
        .sort()
        .join();
      if (!numbers.has(key)) {
        const flat = [0, 1, 2].map((axis) =>
          face.reduce((sum, corner, k) => sum + shares[k] * corners[corner][axis], 0),
        );
        const length = Math.sqrt(flat.reduce((sum, part) => sum + part * part, 0));
        numbers.set(key, vertices.push(flat.map((part) => (radius * part) / length)) - 1);
      }
      return numbers.get(key) as number;
    };
    const triangles: number[][] = [];
    for (let i = 0; i < divisions; i++) {
      for (let j = 0; i + j < divisions; j++) {
        triangles.push([vertex(i, j), vertex(i + 1, j), vertex(i, j + 1)]);
        if (i + j + 1 < divisions) triangles.push([vertex(i + 1, j), vertex(i + 1, j + 1), vertex(i, j + 1)]);
      }
    }
    return triangles;
  });
  return rawMesh({ vertices, cells });
}
