import { Pace, type Node, type Variable } from "../../field/graph/node.ts";
import { euclideanNorm } from "../../field/reduce.ts";
import type { Space } from "../../field/space.ts";
import { once } from "../../field/walk.ts";
import { expand } from "../../mesh/geometry.ts";
import { basinsOf, type Basin } from "./basins.ts";
import { onFaces, overFaces, type OnFaces } from "./fits.ts";
import { overwrite } from "./overwrite.ts";
import { MatrixPoisson, transformSolver, type PoissonSolve } from "./poisson.ts";
import { meanProduct } from "./sizes.ts";

/** What an iterative solver may leave of a cell's net flow, as a share of all that passes through it. */
const LEFT_OVER = 1e-12;

/** Takes the divergence out of velocities on faces, by subtracting the gradient of a potential. It works on any mesh. */
export class Projector {
  readonly basins: readonly Basin[];
  /** The net flow out of each cell before the last projection, and the potential that removed it. */
  readonly imbalance: Variable;
  readonly potential: Variable;
  readonly #space: Space;
  readonly #open: Node;
  readonly #plain: () => PoissonSolve;
  /** Each cell's volume over the mean of them all. */
  readonly #shares: () => Node;
  readonly #weighted: () => MatrixPoisson;

  /** Velocities through the boundary stay as they are, except where it is `open`. The potential is zero there. */
  constructor(space: Space, open: Node) {
    const { graph, arena, evaluator, geometry } = space;
    [this.#space, this.#open] = [space, open];
    const mask = evaluator.copy(open, "boundary");
    this.basins = basinsOf(geometry, mask);
    [this.imbalance, this.potential] = [0, 1].map(() =>
      graph.variable("cell", Pace.eachSweep, arena.f64(geometry.cells.count)),
    );
    this.#shares = once(() => {
      const volumes = expand(geometry.cells.volume(), geometry.cells.count);
      const mean = volumes.reduce((a, b) => a + b) / volumes.length;
      return graph.variable("cell", Pace.never, arena.f64From(volumes.map((volume) => volume / mean)));
    });
    this.#weighted = once(() => new MatrixPoisson(space, arena, this.basins));
    this.#plain = once(
      () => transformSolver(space, mask) ?? this.#loaded(new MatrixPoisson(space, arena, this.basins), [1, 1]),
    );
  }

  /** The potential's slope along each face's normal. */
  slope(): OnFaces<Node> {
    const { graph } = this.#space;
    const q = this.potential;
    const rises = [
      graph.subtract(graph.gather("neighbour", q), graph.gather("owner", q)),
      graph.select(this.#open, graph.negate(graph.gather("boundary", q)), 0),
    ];
    return onFaces((site, k) => graph.divide(rises[k], this.#space.distance(site)));
  }

  /** A function that finds the potential whose slope has the divergence of these velocities. */
  finder(velocities: OnFaces<Node>): () => void {
    return this.#finder(velocities, this.#plain);
  }

  /** A function that projects these velocities in place. */
  projection(velocities: OnFaces<Variable>): () => void {
    return this.#projection(velocities, this.slope(), this.#plain);
  }

  /** The same, where each face gives way by its weight. Call `weigh` first, and whenever the weights have changed. */
  weightedProjection(
    velocities: OnFaces<Variable>,
    weights: OnFaces<Node>,
  ): { weigh: () => void; project: () => void } {
    const slope = this.slope();
    const changes = onFaces((_, k) => this.#space.graph.multiply(weights[k], slope[k]));
    return {
      weigh: () => void this.#loaded(this.#weighted(), weights),
      project: this.#projection(velocities, changes, () => this.#weighted().solve),
    };
  }

  #loaded(matrix: MatrixPoisson, weights: OnFaces<Node | number>): PoissonSolve {
    const space = this.#space;
    const { graph, evaluator } = space;
    matrix.load(
      onFaces((site, k) => {
        const conductance = graph.multiply(weights[k], graph.divide(space.area(site), space.distance(site)));
        return evaluator.copy(site === "inner" ? conductance : graph.select(this.#open, conductance, 0), site);
      }),
    );
    return matrix.solve;
  }

  #finder(velocities: OnFaces<Node>, solver: () => PoissonSolve): () => void {
    const space = this.#space;
    const { graph, evaluator } = space;
    const flows = onFaces((site, k) => graph.multiply(space.area(site), velocities[k]));
    const outflow = graph.outflow(...flows);
    const traffic = overFaces(
      space,
      onFaces((_, k) => graph.apply("abs", flows[k])),
    );
    const [b, x] = [this.imbalance, this.potential].map(({ column }) => column as Float64Array);
    const level = graph.variable(undefined, Pace.eachSweep, 0);
    const negated = graph.subtract(level, this.potential);
    const isOneBasin = this.basins[0]?.cells.length === x.length;
    const tolerance = (): number =>
      Math.min(1e-4, (LEFT_OVER * evaluator.borrow(traffic, "cell", euclideanNorm)) / euclideanNorm(b) || 1);
    return () => {
      evaluator.write(outflow, b);
      solver()(b, x, tolerance);
      if (isOneBasin) graph.touch(level, meanProduct(space, this.potential, this.#shares()));
      else for (const basin of this.basins) basin.centre(x);
      graph.touch(this.imbalance);
      overwrite(space, this.potential, negated);
    };
  }

  #projection(velocities: OnFaces<Variable>, changes: OnFaces<Node>, solver: () => PoissonSolve): () => void {
    const find = this.#finder(velocities, solver);
    const projected = onFaces((_, k) => this.#space.graph.subtract(velocities[k], changes[k]));
    return () => {
      find();
      velocities.forEach((variable, k) => overwrite(this.#space, variable, projected[k]));
    };
  }
}
