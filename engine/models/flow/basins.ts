// The parts of a mesh that have no outlet. What comes into one must leave it, and nothing fixes its pressure's level.
import { showNumber } from "../../field/show.ts";
import { EngineError } from "../../kernels/errors.ts";
import { expand, type Geometry } from "../../mesh/geometry.ts";

/** Velocities read at the faces' centres miss an exact balance by the square of the cell size. This share is put down to that. */
const SLACK = 0.02;

/** Each cell's lowest-numbered companion, among all that it is joined to through faces. */
function rootsOf({ cells, inner, grid }: Geometry): Int32Array {
  const roots = new Int32Array(cells.count);
  if (grid) return roots;
  roots.forEach((_, cell) => (roots[cell] = cell));
  const find = (cell: number): number => {
    while (roots[cell] !== cell) cell = roots[cell] = roots[roots[cell]];
    return cell;
  };
  inner.owner.forEach((owner, face) => {
    const [a, b] = [find(owner), find(inner.neighbour[face])];
    roots[Math.max(a, b)] = Math.min(a, b);
  });
  roots.forEach((parent, cell) => (roots[cell] = roots[parent]));
  return roots;
}

/** A connected part of a mesh with no open face. */
export class Basin {
  readonly cells: Int32Array;
  readonly #faces: Int32Array;
  readonly #areas: Float64Array;
  readonly #volumes: Float64Array;

  constructor(cells: readonly number[], faces: readonly number[], areas: Float64Array, volumes: Float64Array) {
    [this.cells, this.#faces] = [Int32Array.from(cells), Int32Array.from(faces)];
    [this.#areas, this.#volumes] = [areas, volumes];
  }

  /**
   * Scales the velocities out through its boundary so that as much leaves as enters, and gives the share by which they were
   * out. A speed below `noise` is round-off, as that across a wall which moves along itself.
   */
  balance(outward: Float64Array, noise: number): number {
    let [entering, leaving, area] = [0, 0, 0];
    for (const face of this.#faces) {
      const flow = outward[face] * this.#areas[face];
      if (flow > 0) leaving += flow;
      else entering -= flow;
      area += this.#areas[face];
    }
    const [excess, most] = [leaving - entering, Math.max(entering, leaving)];
    if (excess === 0) return 0;
    const real = Math.abs(excess) > noise * area;
    if (real && Math.abs(excess) > SLACK * most) {
      throw new EngineError(
        `${excess < 0 ? "The inflow has nowhere to go" : "The outflow has nowhere to come from"}: ${showNumber(entering)} enters ` +
          `and ${showNumber(leaving)} leaves through boundaries whose velocity is given, and the fluid is incompressible.\n` +
          "Make a boundary an (outlet), balance the inlets, or let a moving wall move only along itself.",
      );
    }
    for (const face of this.#faces) outward[face] -= (Math.abs(outward[face]) * excess) / (entering + leaving);
    return real ? Math.abs(excess) / most : 0;
  }

  /** Shifts cell values so that their mean is zero. */
  centre(values: Float64Array): void {
    const [cells, volumes] = [this.cells, this.#volumes];
    let [total, volume] = [0, 0];
    for (let i = 0; i < cells.length; i++) {
      total += values[cells[i]] * volumes[cells[i]];
      volume += volumes[cells[i]];
    }
    const mean = total / volume;
    for (let i = 0; i < cells.length; i++) values[cells[i]] -= mean;
  }
}

/** The basins of a mesh whose boundary faces are `open` where that is not zero. */
export function basinsOf(geometry: Geometry, open: Float64Array): Basin[] {
  const { cells, boundary } = geometry;
  const roots = rootsOf(geometry);
  const parts = new Map<number, { cells: number[]; faces: number[] }>();
  roots.forEach((root, cell) => {
    if (root === cell) parts.set(root, { cells: [], faces: [] });
    parts.get(root)?.cells.push(cell);
  });
  boundary.owner.forEach((cell, face) => {
    if (open[face]) parts.delete(roots[cell]);
    parts.get(roots[cell])?.faces.push(face);
  });
  const [areas, volumes] = [expand(boundary.area(), boundary.count), expand(cells.volume(), cells.count)];
  return [...parts.values()].map((part) => new Basin(part.cells, part.faces, areas, volumes));
}
