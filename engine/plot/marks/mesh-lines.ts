import type { Geometry } from "../../mesh/geometry.ts";
import { coverageOf } from "../coverage.ts";
import { onPaper, segment, seriesInk, type Graphic } from "../drawing.ts";
import type { Frame, MarkData, MarkType, Pen } from "../mark.ts";
import { boundarySheet, type PolygonSheet, type Sheet } from "../sheet.ts";
import { Layer } from "../subject.ts";
import { shade } from "./colour-map.ts";

/** A named boundary: pairs of vertices in a plane, or the sheet's own polygons in space. */
interface Boundary {
  readonly name: string;
  readonly ends?: Float64Array;
  readonly polygons?: Int32Array;
}

export interface MeshLines extends MarkData {
  readonly kind: "mesh-lines";
  readonly sheet: Sheet;
  readonly cellCount: number;
  readonly boundaries: readonly Boundary[];
}

/** The edges of the cells, and if asked each named boundary in a colour of its own. */
export function meshLines({ boundaries = false }: { boundaries?: boolean } = {}): Layer {
  return new Layer("mesh-lines", (subject) => {
    const { geometry } = subject;
    const whole = subject.axes.length === geometry.dimension;
    const named = boundaries && whole && geometry.cellDimension === geometry.dimension;
    const { sheet, list } =
      geometry.dimension === 1
        ? strip(geometry)
        : named && geometry.dimension === 3 && !geometry.grid?.periodic.includes(true)
          ? { sheet: boundarySheet(geometry), list: groupsOf(geometry).map(([name, polygons]) => ({ name, polygons })) }
          : { sheet: subject.sheet("Mesh lines"), list: named && geometry.dimension === 2 ? edgesOf(geometry) : [] };
    return { kind: "mesh-lines", sheet, cellCount: geometry.cells.count, boundaries: named ? list : [] };
  });
}

function groupsOf({ faceGroups }: Geometry): [string, Int32Array][] {
  return [...faceGroups].flatMap(([name, { boundary }]) => (boundary.length > 0 ? [[name, boundary.slice()]] : []));
}

function edgesOf(geometry: Geometry): Boundary[] {
  const { vertices, faceVertices } = geometry.shape();
  return groupsOf(geometry).map(([name, faces]) => {
    const ends = new Float64Array(4 * faces.length).map((_, k) => {
      const corner = faceVertices.starts[geometry.inner.count + faces[k >> 2]] + ((k >> 1) & 1);
      return vertices[2 * faceVertices.items[corner] + (k & 1)];
    });
    return { name, ends };
  });
}

/** A mesh in 1D, given some height so that its cells can be seen. */
function strip(geometry: Geometry): { sheet: Sheet; list: Boundary[] } {
  const { vertices, faceVertices } = geometry.shape();
  const xs = vertices.toSorted();
  const span = [xs[0], xs[xs.length - 1]] as const;
  const top = (span[1] - span[0]) / 12;
  const lines = [xs, Float64Array.of(0, top)] as const;
  const list = groupsOf(geometry).map(([name, faces]) => {
    const at = (face: number): number => vertices[faceVertices.items[faceVertices.starts[geometry.inner.count + face]]];
    return { name, ends: Float64Array.from([...faces].flatMap((face) => [at(face), 0, at(face), top])) };
  });
  return { sheet: { kind: "grid", bounds: [span, [0, top]], lines, first: 0, strides: [1, 0] }, list };
}

/** Past this many polygons, their edges are drawn as pixels, which keeps a page small. */
const mostOutlines = 2500;

function outlines(sheet: Sheet, { x, y, box }: Frame): string {
  if (sheet.kind === "grid") {
    const [[left, right], [bottom, top]] = [sheet.bounds[0].map(x.place), sheet.bounds[1].map(y.place)];
    const columns = Array.from(sheet.lines[0], (at) => Math.round(x.place(at) * 2) / 2);
    const rows = Array.from(sheet.lines[1], (at) => Math.round(y.place(at) * 2) / 2);
    const inside = (pixels: number[], from: number, size: number): number[] =>
      [...new Set(pixels)].filter((pixel) => pixel >= from - 1 && pixel <= from + size + 1);
    return [
      ...inside(columns, box.left, box.width).map((column) => segment(column, bottom, column, top)),
      ...inside(rows, box.top, box.height).map((row) => segment(left, row, right, row)),
    ].join("");
  }
  const { vertices, cells } = sheet;
  const { starts, items } = sheet.corners;
  const edges = new Set<string>();
  for (let p = 0; p < cells.length; p++)
    for (let k = starts[p]; k < starts[p + 1]; k++) {
      const [a, b] = [items[k], items[k + 1 < starts[p + 1] ? k + 1 : starts[p]]].sort((m, n) => m - n);
      const [from, to] = [a, b].map((v) => [x.place(vertices[2 * v]), y.place(vertices[2 * v + 1])]);
      edges.add(segment(from[0], from[1], to[0], to[1]));
    }
  return [...edges].join("");
}

function rgba(colour: string, alpha: number): number[] {
  return [...[1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16)), alpha];
}

/** Edges as the pixels at which the polygon changes, so that in space the hidden ones stay hidden. */
function asPixels(sheet: PolygonSheet, boundaries: readonly Boundary[], { box, viewport }: Frame, pen: Pen): Graphic {
  const { width, height } = viewport;
  const { polygon, light } = coverageOf(sheet, viewport);
  const plain = rgba("#c9d6dc", light && !pen.overlay ? 255 : 0);
  const fills = Array.from(sheet.cells, () => plain);
  boundaries.forEach(({ polygons }, index) => {
    const fill = rgba(onPaper(seriesInk(pen.series + index)), 255).map((channel) => 0.55 * channel + 0.45 * 255);
    polygons?.forEach((p) => (fills[p] = fill));
  });
  const edge = rgba(pen.overlay ?? (light ? "#4a5663" : onPaper("rule")), pen.overlay ? 130 : 255);
  const pixels = new Uint8ClampedArray(4 * polygon.length);
  polygon.forEach(
    (p, i) => p >= 0 && pixels.set(p !== polygon[i + 1] || p !== polygon[i + width] ? edge : fills[p], 4 * i),
  );
  if (light) shade(pixels, polygon, light);
  return { kind: "bitmap", box, width, height, pixels };
}

export const meshLinesType: MarkType<MeshLines> = {
  spatial: true,
  draw({ sheet, boundaries }, frame, pen) {
    const { x, y, project } = frame;
    const cells: Graphic =
      sheet.kind === "polygons" && (project || sheet.cells.length > mostOutlines)
        ? asPixels(sheet, boundaries, frame, pen)
        : {
            kind: "path",
            d: outlines(sheet, frame),
            stroke: pen.overlay ?? "rule",
            width: 0.7,
            opacity: pen.overlay ? 0.6 : 0.9,
          };
    const edges = boundaries.flatMap(({ ends }, index): Graphic[] => {
      if (!ends) return [];
      let d = "";
      for (let k = 0; k < ends.length; k += 4)
        d += segment(x.place(ends[k]), y.place(ends[k + 1]), x.place(ends[k + 2]), y.place(ends[k + 3]));
      return [{ kind: "path", d, stroke: seriesInk(pen.series + index), width: 3.5 }];
    });
    return [cells, ...edges];
  },
  describe: ({ cellCount, boundaries }) =>
    `the edges of ${cellCount} cells${boundaries.map(({ name }, i) => `${i ? "," : ", with the boundaries"} ${name}`).join("")}`,
  table: () => [],
  keys: ({ boundaries }) => boundaries.map(({ name }) => ({ label: name, sample: "line" })),
};
