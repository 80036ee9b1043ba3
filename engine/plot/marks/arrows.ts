import type { ExpressionLike } from "../../field/expression.ts";
import { expand } from "../../mesh/geometry.ts";
import { arrowhead, segment } from "../drawing.ts";
import { omissionOf, type MarkData, type MarkType } from "../mark.ts";
import { rasterise, viewportOver } from "../raster.ts";
import { extent, showNumber } from "../scale.ts";
import { piecesOf, type Sheet } from "../sheet.ts";
import { Layer, type Subject } from "../subject.ts";

/** A vector at a point. */
interface Sample {
  readonly point: readonly number[];
  readonly vector: readonly number[];
}

export interface Arrows extends MarkData {
  readonly kind: "arrows";
  readonly label: string;
  readonly samples: readonly Sample[];
  /** The length of the longest arrow, in the mesh's units. */
  readonly reach: number;
  readonly log: boolean;
}

export interface ArrowOptions {
  readonly label?: string;
  /** About how many arrows to draw at most. */
  readonly count?: number;
  /** A factor on their lengths. At 1 the longest just reaches the next. */
  readonly scale?: number;
  /** Whether length goes by the logarithm of the size, over three decades. */
  readonly log?: boolean;
}

/** A vector as arrows, in a plane or in space. */
export function arrows(expression: ExpressionLike, options: ArrowOptions = {}): Layer {
  const { count = 400, scale = 1, log = false } = options;
  return new Layer("arrows", (subject) => {
    const sheet = subject.sheet("Arrows");
    const components = subject.vector(expression, "Arrows").map((values) => subject.shown(expression, values));
    const { samples, spacing } =
      components.length === 2 ? inPlane(sheet, components, count) : inSpace(subject, sheet, components, count);
    const label = options.label ?? subject.labelOf(expression);
    const lost = components[0].filter((_, cell) => !components.every((values) => Number.isFinite(values[cell])));
    const omission = omissionOf(label, lost.length, false);
    const finite = samples.filter(({ vector }) => vector.every(Number.isFinite));
    return { kind: "arrows", label, samples: finite, reach: 0.92 * spacing * scale, log, omission };
  });
}

/** At the cells' centres if they are few enough, else on a square lattice. */
function inPlane(sheet: Sheet, components: Float64Array[], count: number) {
  const pieces = sheet.kind === "grid" ? (sheet.lines[0].length - 1) * (sheet.lines[1].length - 1) : sheet.cells.length;
  const viewport = viewportOver(sheet, Math.min(count, pieces));
  const { x, y, width, height } = viewport;
  const [dx, dy] = [(x[1] - x[0]) / width, (y[1] - y[0]) / height];
  const spacing = Math.min(dx, dy);
  if (pieces <= count) {
    const { centres, cells } = piecesOf(sheet);
    return { spacing, samples: Array.from(cells, (cell, i) => sampleOf(centres, i, components, cell)) };
  }
  const [us, vs] = components.map((values) => rasterise(sheet, values, viewport, true));
  const samples = Array.from(us, (u, i) => ({
    point: [x[0] + ((i % width) + 0.5) * dx, y[1] - (Math.floor(i / width) + 0.5) * dy],
    vector: [u, vs[i]],
  }));
  return { spacing, samples };
}

/** At the cell nearest to the middle of each box of a lattice. */
function inSpace({ geometry: { cells } }: Subject, { bounds }: Sheet, components: Float64Array[], count: number) {
  const centres = bounds.map((_, axis) => expand(cells.centre(axis), cells.count));
  const spacing = Math.max(...bounds.map(([low, high]) => high - low)) / Math.round(Math.cbrt(count));
  const nearest = new Map<number, { cell: number; distance: number }>();
  for (let cell = 0; cell < cells.count; cell++) {
    let [box, distance] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const position = (centres[axis][cell] - bounds[axis][0]) / spacing;
      box = box * 1024 + Math.floor(position);
      distance += ((position % 1) - 0.5) ** 2;
    }
    if (distance < (nearest.get(box)?.distance ?? Infinity) - 1e-9) nearest.set(box, { cell, distance });
  }
  return { spacing, samples: [...nearest.values()].map(({ cell }) => sampleOf(centres, cell, components, cell)) };
}

function sampleOf(centres: Float64Array[], index: number, components: Float64Array[], cell: number): Sample {
  return { point: centres.map((along) => along[index]), vector: components.map((values) => values[cell]) };
}

function longest({ samples }: Arrows): number {
  return extent([samples.map(({ vector }) => Math.hypot(...vector))])?.[1] ?? 0;
}

export const arrowsType: MarkType<Arrows> = {
  spatial: true,
  draw(mark, { x, y, project }, pen) {
    const most = longest(mark);
    const toPixels = ([a, b, c]: number[]): number[] => {
      const [across, up] = project ? project(a, b, c) : [a, b];
      return [x.place(across), y.place(up)];
    };
    const strokes = mark.samples.map(({ point, vector }) => {
      const size = Math.hypot(...vector);
      const length = mark.reach * (mark.log ? Math.max(0, 1 + Math.log10(size / most) / 3) : size / most);
      const end = (side: number): number[] => toPixels(point.map((p, i) => p + (side * length * vector[i]) / size));
      const [[x0, y0], [x1, y1]] = [end(-0.5), end(0.5)];
      const pixels = Math.hypot(x1 - x0, y1 - y0);
      return pixels > 0.5
        ? segment(x0, y0, x1, y1) + arrowhead(x1, y1, x1 - x0, y1 - y0, Math.min(5, pixels / 2.5))
        : "";
    });
    return [{ kind: "path", d: strokes.join(""), stroke: pen.overlay ?? "series-0", width: 1.1 }];
  },
  describe: (mark) => `arrows of ${mark.label}, the longest for ${showNumber(longest(mark))}`,
  table: ({ samples, label }, axes) => [
    ...axes.map((name, axis) => ({ name, values: samples.map(({ point }) => point[axis]) })),
    ...axes.map((name, axis) => ({ name: `${label} ${name}`, values: samples.map(({ vector }) => vector[axis]) })),
  ],
};
