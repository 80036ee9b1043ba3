// The solver for a flow's pressure: transforms on a plain grid, factors on a mesh that is small enough, and else multigrid.
import type { Space } from "../../field/space.ts";
import type { Arena } from "../../kernels/arena.ts";
import { Cholesky } from "../../linalg/cholesky.ts";
import { LinearSolver } from "../../linalg/linear-solver.ts";
import { SeparableSolver, type SeparableAxis } from "../../linalg/separable.ts";
import type { Connectivity } from "../../linalg/types.ts";
import { expand, type Geometry } from "../../mesh/geometry.ts";
import { SolveError } from "../../simulation/failures.ts";
import type { Basin } from "./basins.ts";
import type { OnFaces } from "./fits.ts";

/** Solves for x, given b and the share of b that may be left over. The arrays lie in an arena. */
export type PoissonSolve = (b: Float64Array, x: Float64Array, tolerance: () => number) => void;

/** Beyond these many cells, by dimension, the factors take more time and memory than multigrid does. */
const MOST_FACTORED: Readonly<Record<number, number>> = { 2: 250_000, 3: 12_000 };

/** A whole grid's axes, if each of its borders is open all over or not at all. */
function separableAxes({ grid, boundary, coordinates }: Geometry, open: Float64Array): SeparableAxis[] | undefined {
  if (!grid || coordinates !== "cartesian") return undefined;
  let mixed = false;
  const axes = grid.lines.map((lines, axis): SeparableAxis => {
    const normals = expand(boundary.normal(axis), boundary.count);
    const [low, high] = [-1, 1].map((sign) => {
      const states = new Set(open.filter((_, face) => normals[face] === sign));
      mixed ||= states.size > 1;
      return states.has(1);
    });
    const widths = Array.from(lines.subarray(1), (line, i) => line - lines[i]);
    return { widths, periodic: grid.periodic[axis], held: [low, high] };
  });
  return mixed ? undefined : axes;
}

/** The solver for conductances of area over distance, if transforms will do. */
export function transformSolver({ geometry, arena }: Space, open: Float64Array): PoissonSolve | undefined {
  const axes = separableAxes(geometry, open);
  const solver = axes && SeparableSolver.of(arena, axes);
  return solver && ((b, x) => solver.solve(b, x));
}

const unsolved = (): SolveError =>
  new SolveError(
    "The equation for the pressure could not be solved. Look for cells of extreme shape, or a viscosity that is not finite.",
  );

/** Solves Σ conductance·(x − neighbour) = b, for any conductances. Beyond a boundary face x is zero. */
export class MatrixPoisson {
  readonly #geometry: Geometry;
  readonly #basins: readonly Basin[];
  readonly #solver: Cholesky | LinearSolver;
  readonly #diagonal: Float64Array;
  readonly #links: Float64Array;

  constructor({ geometry, evaluator }: Space, arena: Arena, basins: readonly Basin[]) {
    const { cells, inner, dimension, grid } = geometry;
    const [owner, neighbour] = [evaluator.indices("owner"), evaluator.indices("neighbour")];
    const connectivity: Connectivity = { cells: cells.count, owner, neighbour, grid: grid?.counts };
    [this.#geometry, this.#basins] = [geometry, basins];
    this.#solver =
      cells.count <= MOST_FACTORED[dimension]
        ? new Cholesky(arena, connectivity)
        : new LinearSolver(arena, connectivity, 1, {});
    [this.#diagonal, this.#links] = [arena.f64(cells.count), arena.f64(inner.count)];
  }

  load([across, out]: OnFaces<Float64Array>): void {
    const { inner, boundary } = this.#geometry;
    const [diagonal, links, solver] = [this.#diagonal.fill(0), this.#links, this.#solver];
    for (let face = 0; face < inner.count; face++) {
      links[face] = inner.owner[face] === inner.neighbour[face] ? 0 : across[face];
      diagonal[inner.owner[face]] += links[face];
      diagonal[inner.neighbour[face]] += links[face];
    }
    boundary.owner.forEach((cell, face) => (diagonal[cell] += out[face]));
    // A leak from one cell of a basin fixes its level, and since its flows balance, nothing goes that way.
    for (const { cells } of this.#basins) diagonal[cells[0]] = 2 * diagonal[cells[0]] || 1;
    if (solver instanceof Cholesky) {
      if (!solver.factor(diagonal, links)) throw unsolved();
    } else {
      links.forEach((link, face) => (links[face] = -link));
      solver.setMatrix([[{ diagonal, upper: links, lower: links }]]);
    }
  }

  readonly solve: PoissonSolve = (b, x, tolerance) => {
    if (this.#solver instanceof Cholesky) return this.#solver.solve(b, x);
    if (this.#solver.solve(b, x, { tolerance: tolerance() }).outcome !== "converged") throw unsolved();
  };
}
