// One iteration of SIMPLE (Patankar and Spalding 1972), with the consistent weights of SIMPLEC (Van Doormaal and Raithby 1984).
import { Pace, type Node, type Variable } from "../../field/graph/node.ts";
import { isNothing } from "../../field/vectors.ts";
import { LinearSolver } from "../../linalg/linear-solver.ts";
import { collocated, reachOf, type Collocated } from "./collocated.ts";
import { fromNormalParts, onFaces, type OnFaces } from "./fits.ts";
import type { Flow } from "./flow.ts";
import { overwrite } from "./overwrite.ts";
import { rootMeanSquare } from "./sizes.ts";

/** How far a momentum solve brings its residual down. The next iteration changes the equation anyway. */
const ROUGH = 0.1;
/**
 * SIMPLEC is right for smooth errors in pressure, but corrects rough ones by only 1 − relaxation of their size. This share of a
 * Jacobi sweep on the unrelaxed pressure equation sees to those, as the rotational term does in a projection.
 */
const SMOOTHING = 0.5;

export class Simple {
  readonly #flow: Flow;
  readonly #equations: Collocated;
  readonly #solver: LinearSolver;
  readonly #matrix: readonly Node[];
  readonly #relaxation: Variable;
  readonly #correction: Variable;
  /** What each face's velocity is to have beyond its cells'. */
  readonly #excess: OnFaces<Variable>;
  readonly #nextExcess: OnFaces<Node>;
  readonly #residuals: Variable[];
  /** In a steady solve: the length of each cell's step in pseudo-time, now and as the pressure's matrix has it. */
  readonly lag: Node;
  readonly weights: Variable;
  /** The same length for the fields that drive the flow. Whoever sweeps those sets it. */
  readonly delay: Variable;
  readonly #pressure: { weigh?: () => void; project: () => void };
  readonly #updates: [Variable, Node][];
  readonly #predicted: OnFaces<Node>;

  constructor(flow: Flow, mode: "step" | "steady") {
    const { space, projector } = (this.#flow = flow);
    const { graph, arena, geometry, evaluator } = space;
    const equations = (this.#equations = collocated(flow, mode));
    const { renewal, drag, links, interpolated } = equations;
    const [faces, cells] = [flow.faces(), flow.cells()];
    const variable = (site: "cell" | "inner" | "boundary"): Variable =>
      graph.variable(site, Pace.eachSweep, arena.f64(evaluator.count(site)));
    this.#relaxation = graph.variable(undefined, Pace.seldom, 1);
    this.delay = variable("cell");
    // A force that answers the flow an iteration late overshoots, unless the velocity is held back by as much.
    const held = graph.add(graph.multiply(0.5, flow.layering(), this.delay), flow.turning());
    const relaxing = graph.multiply(renewal, graph.subtract(graph.divide(1, this.#relaxation), 1));
    const inertia = graph.add(
      mode === "step" ? graph.add(flow.rates.newer, this.#relaxation) : graph.add(relaxing, held),
      drag,
    );
    const diagonal = graph.add(renewal, inertia);
    this.#matrix = [graph.multiply(diagonal, space.volume()), ...links.map((link) => graph.negate(link))];
    const connectivity = {
      cells: geometry.cells.count,
      owner: evaluator.indices("owner"),
      neighbour: evaluator.indices("neighbour"),
      grid: geometry.grid?.counts,
    };
    this.#solver = new LinearSolver(arena, connectivity, 1, { tolerance: ROUGH });
    this.#residuals = cells.map(() => variable("cell"));
    this.#correction = variable("cell");
    this.#excess = onFaces(variable);
    this.#nextExcess = onFaces((site, k) =>
      graph.subtract(
        graph.subtract(faces[k], interpolated[k]),
        graph.divide(equations.faces[k], space.interpolate(diagonal, site)),
      ),
    );
    this.#predicted = onFaces((site, k) => {
      const predicted = graph.add(interpolated[k], this.#excess[k]);
      return site === "inner" ? predicted : graph.select(flow.open, predicted, faces[k]);
    });

    // Within a step each cell has the same inertia, so the pressure's matrix is the plain Laplacian and never changes.
    const plain = mode === "step" && !drag.site;
    this.lag = graph.divide(1, inertia);
    this.weights = graph.variable("cell", Pace.seldom, arena.f64(geometry.cells.count));
    const weights = onFaces((site) => (plain ? graph.constant(1) : space.interpolate(this.weights, site)));
    this.#pressure = plain ? { project: projector.projection(faces) } : projector.weightedProjection(faces, weights);
    const slope = projector.slope();
    const changes = fromNormalParts(
      space,
      onFaces((_, k) => graph.multiply(weights[k], slope[k])),
    );
    const smoothing = graph.multiply(SMOOTHING, graph.divide(renewal, reachOf(flow)), projector.imbalance);
    this.#updates = [
      ...cells.map((cell, axis): [Variable, Node] => [cell, graph.subtract(cell, changes[axis])]),
      [this.#correction, graph.subtract(graph.multiply(plain ? inertia : 1, projector.potential), smoothing)],
    ];
  }

  /** The root mean square of the acceleration that the equations leave unexplained. `improve` then works from it. */
  measure(): number {
    const { space } = this.#flow;
    const { graph } = space;
    const equations = this.#equations;
    equations.refresh();
    equations.momentum.forEach((residual, axis) => overwrite(space, this.#residuals[axis], residual));
    const inCells = rootMeanSquare(
      space,
      this.#residuals.map((residual) => graph.divide(residual, space.volume())),
    );
    const onInner = rootMeanSquare(space, [equations.faces[0]]);
    return Math.sqrt(inCells * inCells + onInner * onInner);
  }

  /** Gives the pressure all of the force that it can bear, so that a fluid at rest is not stirred on the way to its answer. */
  bear(): void {
    const { space, projector, pressure, open } = this.#flow;
    const { graph } = space;
    if (isNothing(this.#flow.equation.force)) return;
    const [inner, boundary] = onFaces((site, k) => graph.divide(this.#equations.rises[k], space.distance(site)));
    projector.finder([inner, graph.select(open, boundary, 0)])();
    overwrite(space, pressure, graph.subtract(pressure, projector.potential));
  }

  /** Makes the momentum's matrix from the velocities of the last `measure`. Within a step, `relaxation` is an added inertia. */
  linearise(relaxation: number): void {
    const { graph, evaluator } = this.#flow.space;
    graph.touch(this.#relaxation, relaxation);
    const [diagonal, upper, lower] = this.#matrix.map((node) => evaluator.column(node));
    this.#solver.setMatrix([[{ diagonal, upper, lower }]]);
  }

  /** Makes the pressure's matrix from these lags, or from the present ones. */
  weigh(lags?: Float64Array): void {
    if (!this.#pressure.weigh) return;
    const { space } = this.#flow;
    if (lags) (this.weights.column as Float64Array).set(lags);
    overwrite(space, this.weights, lags ? this.weights : this.lag);
    this.#pressure.weigh();
  }

  /** Solves for momentum, gives the faces their velocities, and corrects both and the pressure. Says whether all was finite. */
  improve(): boolean {
    const flow = this.#flow;
    const { space } = flow;
    const { graph } = space;
    this.#excess.forEach((excess, k) => overwrite(space, excess, this.#nextExcess[k]));
    for (const [axis, cell] of flow.cells().entries()) {
      const { outcome } = this.#solver.solve(
        this.#residuals[axis].column as Float64Array,
        this.#correction.column as Float64Array,
      );
      if (outcome === "singular" || outcome === "not-finite") return false;
      graph.touch(this.#correction);
      overwrite(space, cell, graph.subtract(cell, this.#correction));
    }
    flow.faces().forEach((face, k) => overwrite(space, face, this.#predicted[k]));
    this.#pressure.project();
    for (const [variable, value] of this.#updates) overwrite(space, variable, value);
    for (const basin of flow.projector.basins) basin.centre(this.#correction.column as Float64Array);
    overwrite(space, flow.pressure, graph.add(flow.pressure, this.#correction));
    return true;
  }
}
