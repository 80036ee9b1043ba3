import { EngineError } from "../kernels/errors.ts";
import { counted } from "../lisp/errors.ts";
import type { CoordinateSystem, Geometry } from "./geometry.ts";
import { borderNames, gridGeometry, type GridAxis } from "./grid.ts";
import { Mesh } from "./mesh.ts";
import { short } from "./points.ts";

/** Cell widths along an axis: one for all, or one for each cell. */
export type Widths = number | readonly number[];

/** Along each axis a count outranks a length, which outranks a single width. A list of widths outranks them all. */
export interface StructuredMeshOptions {
  readonly nx?: number;
  readonly ny?: number;
  readonly nz?: number;
  readonly width?: number;
  readonly height?: number;
  readonly depth?: number;
  readonly dx?: Widths;
  readonly dy?: Widths;
  readonly dz?: Widths;
  /** The lower corner. */
  readonly origin?: readonly number[];
  readonly periodic?: readonly ("x" | "y" | "z")[];
  readonly geometry?: CoordinateSystem;
  /** Whether the lengths are metres. */
  readonly hasLengthUnit?: boolean;
  /** Hears of a length or a width that another outranked. */
  readonly note?: (text: string) => void;
}

/** More cells than this could not hold one equation in the 4 GiB that WebAssembly addresses. */
export const MOST_CELLS = 50_000_000;

/** The same for a mesh that stores its geometry, which takes some hundreds of bytes for each cell. */
export const MOST_GENERAL_CELLS = 10_000_000;

/** Refuses a mesh that is too large, before any of it is made. */
export function checkCellCount(count: number, most: number = MOST_GENERAL_CELLS): void {
  if (count > most) throw new EngineError(`The mesh would have ${count} cells, and the limit is ${most}. Use fewer.`);
}

/** Lengths whose cubes, and the squares of those, are still numbers. */
const SIZES = { least: 1e-50, most: 1e50 };

const axisKeys = [
  { name: "x", count: "nx", length: "width", widths: "dx" },
  { name: "y", count: "ny", length: "height", widths: "dy" },
  { name: "z", count: "nz", length: "depth", widths: "dz" },
] as const;

function requirePositive(value: number, key: string): void {
  if (!(value > 0 && value < Infinity)) throw new EngineError(`:${key} must be a positive number, not ${value}.`);
}

function resolveAxis(options: StructuredMeshOptions, axis: number): GridAxis {
  const keys = axisKeys[axis];
  const { [keys.count]: given, [keys.length]: length, [keys.widths]: widths } = options;
  const placement = { start: options.origin?.[axis] ?? 0, periodic: options.periodic?.includes(keys.name) ?? false };
  if (given !== undefined && !(Number.isInteger(given) && given >= 1)) {
    throw new EngineError(`:${keys.count} must be a whole number of cells, 1 or more, not ${given}.`);
  }
  if (length !== undefined) requirePositive(length, keys.length);
  if (typeof widths === "object") {
    if (widths.length === 0) throw new EngineError(`:${keys.widths} lists no cell widths.`);
    for (const width of widths) requirePositive(width, keys.widths);
    if (given !== undefined && given !== widths.length) {
      throw new EngineError(`:${keys.widths} lists ${widths.length} cell widths, but :${keys.count} is ${given}.`);
    }
    return { ...placement, count: widths.length, length: widths.reduce((a, b) => a + b), widths: [...widths] };
  }
  if (widths !== undefined) requirePositive(widths, keys.widths);
  if (given !== undefined) {
    if (length === undefined && widths !== undefined)
      return { ...placement, count: given, length: given * widths, widths };
    return { ...placement, count: given, length: length ?? 1, widths: (length ?? 1) / given };
  }
  if (widths === undefined) {
    throw new EngineError(`The mesh has no cells along ${keys.name}. Give :${keys.count} or :${keys.widths}.`);
  }
  // The allowance keeps 1 / 0.1 from rounding down to 9.
  const count = Math.max(1, Math.floor(((length ?? 1) / widths) * (1 + 1e-12)));
  return { ...placement, count, length: length ?? 1, widths: (length ?? 1) / count };
}

function noteOverruled(options: StructuredMeshOptions, axes: readonly GridAxis[]): void {
  axes.forEach((axis, index) => {
    const keys = axisKeys[index];
    for (const part of ["length", "widths"] as const) {
      const [given, used] = [options[keys[part]], axis[part]];
      if (typeof given === "number" && typeof used === "number" && Math.abs(used - given) > 1e-9 * given)
        options.note?.(
          `:${keys[part]} is ${short(used)}, and not ${short(given)}, to fit the other sizes along ${keys.name}.`,
        );
    }
  });
}

function checkPlacement(options: StructuredMeshOptions, axes: readonly GridAxis[]): void {
  const { origin, periodic = [], geometry = "cartesian" } = options;
  if (origin && (origin.length !== axes.length || !origin.every(Number.isFinite))) {
    throw new EngineError(
      `:origin of a ${axes.length}D mesh needs ${counted(axes.length, "finite number")}, not [${origin.join(" ")}].`,
    );
  }
  for (const name of periodic) {
    if (!axisKeys.slice(0, axes.length).some((keys) => keys.name === name)) {
      throw new EngineError(`A ${axes.length}D mesh has no axis :${name} to be periodic.`);
    }
  }
  if (geometry === "cartesian") return;
  const most = geometry === "cylindrical" ? 2 : 1;
  if (axes.length > most) {
    throw new EngineError(
      `A ${geometry} mesh has ${most === 2 ? "a radius (x) and an axis (y)" : "a radius (x)"} at most.`,
    );
  }
  if (axes[0].start < 0)
    throw new EngineError(`The radius can't start at ${axes[0].start}: :origin must not be negative.`);
  if (axes[0].periodic) throw new EngineError(`The radius of a ${geometry} mesh can't be periodic.`);
}

/** Refuses cells that a 64-bit float cannot measure, or cannot tell from their neighbours. */
function checkCellSizes(axes: readonly GridAxis[]): void {
  axes.forEach(({ start, length, widths }, axis) => {
    const least = typeof widths === "number" ? widths : widths.reduce((a, b) => Math.min(a, b));
    const reach = Math.abs(start) + length;
    const cell = `A cell that is ${short(least)} wide along ${axisKeys[axis].name}`;
    if (least < SIZES.least || reach > SIZES.most)
      throw new EngineError(`${cell} has a volume that would round to zero or to infinity. Measure it in other units.`);
    if (least < 4 * Number.EPSILON * Math.abs(start))
      throw new EngineError(
        `${cell} has no volume so far from 0, as its faces round to one place. Move the :origin nearer.`,
      );
  });
}

/** A box of cells along one to three axes. */
export class StructuredMesh extends Mesh {
  readonly axes: readonly GridAxis[];
  readonly coordinates: CoordinateSystem;
  override readonly hasLengthUnit: boolean;

  constructor(axes: readonly GridAxis[], coordinates: CoordinateSystem, hasLengthUnit: boolean) {
    super();
    this.axes = axes;
    this.coordinates = coordinates;
    this.hasLengthUnit = hasLengthUnit;
  }

  override get dimension(): number {
    return this.axes.length;
  }

  override get cellCount(): number {
    return this.axes.reduce((product, axis) => product * axis.count, 1);
  }

  override get boundaryNames(): string[] {
    return this.axes.flatMap((axis, index) => (axis.periodic ? [] : borderNames[index]));
  }

  describe(): string {
    const periodic = axisKeys.filter((_, axis) => this.axes[axis]?.periodic).map((keys) => keys.name);
    return [
      `${this.axes.map((axis) => axis.count).join("×")} cells`,
      this.axes.map((axis) => short(axis.length)).join("×") + (this.hasLengthUnit ? " m" : ""),
      ...(this.axes.some((axis) => axis.start !== 0)
        ? [`from [${this.axes.map((axis) => short(axis.start)).join(" ")}]`]
        : []),
      ...(this.axes.some((axis) => typeof axis.widths !== "number") ? ["graded"] : []),
      ...(this.coordinates === "cartesian" ? [] : [this.coordinates]),
      ...(periodic.length > 0 ? [`periodic in ${periodic.join(" and ")}`] : []),
    ].join(", ");
  }

  protected build(): Geometry {
    return gridGeometry(this.axes, this.coordinates);
  }
}

/** A grid in 1D, 2D or 3D, by the axes that the options speak of. Cells are numbered x fastest. */
export function structuredMesh(options: StructuredMeshOptions): StructuredMesh {
  const last = axisKeys.findLastIndex((keys) =>
    [keys.count, keys.length, keys.widths].some((key) => options[key] !== undefined),
  );
  const axes = Array.from({ length: Math.max(1, last + 1) }, (_, axis) => resolveAxis(options, axis));
  checkPlacement(options, axes);
  const mesh = new StructuredMesh(axes, options.geometry ?? "cartesian", options.hasLengthUnit ?? false);
  checkCellCount(mesh.cellCount, MOST_CELLS);
  checkCellSizes(axes);
  noteOverruled(options, axes);
  return mesh;
}
