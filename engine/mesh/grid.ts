// A grid's geometry is a product of one factor for each axis, so it is computed when asked for and never stored.
import type { Column } from "../kernels/arena.ts";
import type { CoordinateSystem, FaceGroup, Faces, Geometry, InnerFaces } from "./geometry.ts";
import { boxCells, boxColumn, boxSize, rowStarts, type Box } from "./grid-boxes.ts";
import { gridShape } from "./grid-shape.ts";

/** One axis of a grid. */
export interface GridAxis {
  readonly count: number;
  readonly start: number;
  readonly length: number;
  /** One width for all cells, or one for each. */
  readonly widths: number | readonly number[];
  readonly periodic: boolean;
}

/** The names of each axis's two ends, low side first. */
export const borderNames: readonly (readonly [string, string])[] = [
  ["west-border", "east-border"],
  ["south-border", "north-border"],
  ["front-border", "back-border"],
];

/** An axis's measures, by the index of a cell along it. */
interface Ruler {
  readonly lines: Float64Array;
  width(i: number): number;
  centre(i: number): number;
  /** The cell's factor in a volume. */
  measure(i: number): number;
  /** The factor in the area of a face at line i. */
  section(i: number): number;
}

function ruler({ count, start, length, widths }: GridAxis, coordinates: CoordinateSystem): Ruler {
  const lines = new Float64Array(count + 1).fill(start);
  for (let i = 1; i <= count; i++) {
    lines[i] = typeof widths === "number" ? start + (length * i) / count : lines[i - 1] + widths[i - 1];
  }
  const width = (i: number): number => (typeof widths === "number" ? widths : widths[i]);
  const centre = (i: number): number =>
    typeof widths === "number" ? start + (length * (i + 0.5)) / count : lines[i] + widths[i] / 2;
  const base = { lines, width, centre };
  if (coordinates === "cartesian") return { ...base, measure: width, section: () => 1 };
  if (coordinates === "cylindrical") {
    return { ...base, measure: (i) => 2 * Math.PI * centre(i) * width(i), section: (i) => 2 * Math.PI * lines[i] };
  }
  // Δ(r³)/3, in a form that does not cancel in a thin shell.
  const shell = (i: number): number => width(i) * (centre(i) * centre(i) + (width(i) * width(i)) / 12);
  return { ...base, measure: (i) => 4 * Math.PI * shell(i), section: (i) => 4 * Math.PI * lines[i] * lines[i] };
}

/** The faces on one side of a box of cells. */
interface Sheet extends Box {
  readonly axis: number;
  readonly side: -1 | 1;
}

function sheetFaces(
  sheets: readonly Sheet[],
  rulers: readonly Ruler[],
  reach: (sheet: Sheet, i: number) => number,
): Omit<Faces, "owner"> {
  const line = (sheet: Sheet, i: number): number => (sheet.side > 0 ? i + 1 : i);
  const along = (value: (sheet: Sheet, i: number) => number): Column =>
    boxColumn(sheets, (sheet, axis, i) => (axis === sheet.axis ? value(sheet, i) : 1));
  return {
    count: sheets.reduce((sum, sheet) => sum + boxSize(sheet), 0),
    area: () =>
      boxColumn(sheets, (sheet, axis, i) =>
        axis === sheet.axis ? rulers[axis].section(line(sheet, i)) : rulers[axis].measure(i),
      ),
    centre: (wanted) =>
      boxColumn(sheets, (sheet, axis, i) => {
        if (axis !== wanted) return 1;
        return axis === sheet.axis ? rulers[axis].lines[line(sheet, i)] : rulers[axis].centre(i);
      }),
    normal: (wanted) => along((sheet) => (sheet.axis === wanted ? sheet.side : 0)),
    delta: (wanted) => along((sheet, i) => (sheet.axis === wanted ? sheet.side * reach(sheet, i) : 0)),
    distance: () => along(reach),
  };
}

/** The geometry of a whole box of cells. */
export function gridGeometry(axes: readonly GridAxis[], coordinates: CoordinateSystem): Geometry {
  const rulers = axes.map((axis, index) => ruler(axis, index === 0 ? coordinates : "cartesian"));
  const counts = axes.map((axis) => axis.count);
  const whole: Box = { from: counts.map(() => 0), to: counts };
  const sheet = (axis: number, side: -1 | 1, from: number, to: number): Sheet => ({
    axis,
    side,
    from: whole.from.with(axis, from),
    to: whole.to.with(axis, to),
  });
  const highEnd = (axis: number): Sheet => sheet(axis, 1, counts[axis] - 1, counts[axis]);

  const innerSheets = [
    ...counts.map((count, axis) => sheet(axis, 1, 0, count - 1)),
    ...axes.flatMap(({ periodic }, axis) => (periodic ? [highEnd(axis)] : [])),
  ];
  const half = ({ axis }: Sheet, i: number): number => rulers[axis].width(i % counts[axis]) / 2;
  const across = (sheet: Sheet, i: number): number => half(sheet, i) + half(sheet, i + 1);
  const beyond = innerSheets.map(({ axis, from, to }) => {
    const first = (from[axis] + 1) % counts[axis];
    return sheet(axis, 1, first, first + to[axis] - from[axis]);
  });
  let [owner, neighbour]: (Int32Array | undefined)[] = [];
  const inner: InnerFaces = {
    ...sheetFaces(innerSheets, rulers, across),
    get owner() {
      return (owner ??= boxCells(innerSheets, counts));
    },
    get neighbour() {
      return (neighbour ??= boxCells(beyond, counts));
    },
    runs: () =>
      innerSheets.flatMap((near, k) => {
        const far = rowStarts(beyond[k], counts);
        return rowStarts(near, counts).flatMap((start, row) => [near.to[0] - near.from[0], start, far[row]]);
      }),
    weight: () =>
      boxColumn(innerSheets, (sheet, axis, i) => (axis === sheet.axis ? half(sheet, i) / across(sheet, i) : 1)),
  };

  const borders = axes.flatMap(({ periodic }, axis) => (periodic ? [] : [sheet(axis, -1, 0, 1), highEnd(axis)]));
  const faceGroups = new Map<string, FaceGroup>();
  let first = 0;
  for (const border of borders) {
    const boundary = Int32Array.from({ length: boxSize(border) }, () => first++);
    faceGroups.set(borderNames[border.axis][border.side > 0 ? 1 : 0], { boundary, inner: new Int32Array(0) });
  }

  const grid = { counts, periodic: axes.map((axis) => axis.periodic), lines: rulers.map(({ lines }) => lines) };
  return {
    dimension: axes.length,
    cellDimension: axes.length,
    coordinates,
    rectilinear: true,
    grid,
    cells: {
      count: boxSize(whole),
      volume: () => boxColumn([whole], (_, axis, i) => rulers[axis].measure(i)),
      centre: (wanted) => boxColumn([whole], (_, axis, i) => (axis === wanted ? rulers[axis].centre(i) : 1)),
    },
    inner,
    boundary: { ...sheetFaces(borders, rulers, half), owner: boxCells(borders, counts) },
    faceGroups,
    regions: new Map(),
    shape: () => gridShape(grid.lines, [...innerSheets, ...borders]),
  };
}
