import { expand, type Lists, type Shape } from "./geometry.ts";
import { boxCells, boxColumn, boxSize, type Box } from "./grid-boxes.ts";

/** The corners of a point, segment, rectangle or block spanned by these steps in vertex number, in VTK's order. */
function corners(steps: readonly number[]): number[] {
  const [a, b, c] = steps;
  return [0, a, a + b, b, c, a + c, a + b + c, b + c].slice(0, 1 << steps.length);
}

/** For each box, one list of vertices for each of its cells: the cell's lowest vertex plus the box's offsets. */
function vertexLists(boxes: readonly Box[], offsets: readonly number[][], vertexCounts: readonly number[]): Lists {
  const size = offsets[0].length;
  const count = boxes.reduce((sum, box) => sum + boxSize(box), 0);
  const items = new Int32Array(count * size);
  let next = 0;
  boxes.forEach((box, index) => {
    for (const lowest of boxCells([box], vertexCounts))
      for (const offset of offsets[index]) items[next++] = lowest + offset;
  });
  return { starts: Int32Array.from({ length: count + 1 }, (_, i) => i * size), items };
}

/** The vertices of a grid, x fastest, with those of its cells and of the given sheets of faces. */
export function gridShape(
  lines: readonly Float64Array[],
  sheets: readonly (Box & { axis: number; side: number })[],
): Shape {
  const counts = lines.map((line) => line.length);
  const strides = [1, counts[0], counts[0] * counts[1]].slice(0, lines.length);
  const all: Box = { from: counts.map(() => 0), to: counts };
  const vertices = new Float64Array(boxSize(all) * lines.length);
  lines.forEach((line, wanted) => {
    const column = boxColumn([all], (_, axis, i) => (axis === wanted ? line[i] : 1));
    expand(column, boxSize(all)).forEach((value, vertex) => (vertices[vertex * lines.length + wanted] = value));
  });
  const faceOffsets = sheets.map(({ axis, side }) =>
    corners(strides.toSpliced(axis, 1)).map((offset) => offset + (side > 0 ? strides[axis] : 0)),
  );
  return {
    vertices,
    cellVertices: vertexLists([{ from: all.from, to: counts.map((count) => count - 1) }], [corners(strides)], counts),
    faceVertices: vertexLists(sheets, faceOffsets, counts),
  };
}
