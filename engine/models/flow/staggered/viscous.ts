// The implicit part of a step: (inertia − ∇·ν∇) x = b on the nodes whose velocity is not given.
import { remember } from "../../../field/walk.ts";
import type { Arena } from "../../../kernels/arena.ts";
import { kernels } from "../../../kernels/load.ts";
import { LinearSolver } from "../../../linalg/linear-solver.ts";
import { fill, multiply } from "../../../linalg/vectors.ts";
import { SolveError } from "../../../simulation/failures.ts";
import type { Lattice } from "./lattice.ts";
import type { Transport } from "./transport.ts";

/** x is the small change from a guess of second order, so an error of this share of it is far below the step's own. */
const TOLERANCE = 1e-5;
/** With more iterations than this to do, multigrid is quicker. */
const MOST_ITERATIONS = 200;

/** The weights of Chebyshev's iteration after the first, where Jacobi's would gain a factor of `radius` each time. */
function chebyshevWeights(radius: number): number[] | undefined {
  const weights: number[] = [];
  // The error falls as 1/Tₖ(1/radius).
  for (let [before, gain] = [1, 1 / radius]; gain * TOLERANCE < 1;) {
    if (weights.length === MOST_ITERATIONS) return undefined;
    [before, gain] = [gain, (2 * gain) / radius - before];
    weights.push((2 * before) / (radius * gain));
  }
  return weights;
}

type Solve = (b: Float64Array, x: Float64Array) => void;
/** One step of that iteration, on the arrays at these addresses. */
type Relax = (older: number, latest: number, b: number, weight: number) => void;

/** Solves it by Chebyshev's iteration, which keeps every symmetry of the flow, or by multigrid where viscosity far outweighs inertia. */
export class ViscousSolver {
  readonly #lattice: Lattice;
  readonly #transport: Transport;
  readonly #matrices: Arena;
  readonly #inverse: Float64Array;
  readonly #spare: Float64Array;
  /** For each component, the one link along each axis, or NaN if there are several. It is found when first needed. */
  readonly #evenLinks = new Map<number, readonly number[]>();
  #solves: Solve[] = [];

  constructor(lattice: Lattice, transport: Transport, arena: Arena) {
    [this.#lattice, this.#transport, this.#matrices] = [lattice, transport, arena.child()];
    [this.#inverse, this.#spare] = [lattice.vector(), arena.f64(lattice.size)];
  }

  /** Takes each node's volume times its rate, which is zero where the velocity is given, and the transport's present viscosity. */
  load(inertia: Float64Array): void {
    const { axes, strides, size, first, count } = this.#lattice;
    const { links, viscosity } = this.#transport;
    const inverse = this.#inverse.fill(0);
    this.#transport.addWallConductances(inverse);
    this.#matrices.release();
    this.#solves = axes.map((axis) => {
      let radius = 0;
      for (let node = axis * size + first, end = node + count; node < end; node++) {
        let linked = 0;
        for (let along = 0; along < links.length; along++)
          linked += viscosity * (links[along][node] + links[along][node + strides[along]]);
        inverse[node] = inertia[node] > 0 ? 1 / (inertia[node] + linked + inverse[node]) : 0;
        radius = Math.max(radius, linked * inverse[node]);
      }
      const weights = chebyshevWeights(radius);
      if (!weights) return this.#multigrid(axis);
      const relax = this.#relaxer(axis);
      return (b, x) => this.#iterate(axis, weights, relax, b, x);
    });
  }

  /** For two different vectors of the lattice. The ghosts of x are filled. */
  solve(b: Float64Array, x: Float64Array): void {
    const lattice = this.#lattice;
    this.#solves.forEach((solve, axis) => solve(lattice.component(b, axis), lattice.component(x, axis)));
  }

  /** The link that joins all of a component's free nodes along each axis, if there is just one. The other nodes hold zero. */
  #findEvenLinks(axis: number): number[] {
    const lattice = this.#lattice;
    const { first, count, strides } = lattice;
    const free = this.#spare;
    free.set(lattice.component(this.#inverse, axis));
    lattice.wrap(free);
    return this.#transport.links.map((vector, along) => {
      const [links, stride] = [lattice.component(vector, axis), strides[along]];
      let one: number | undefined;
      for (let node = first; node < first + count + stride; node++)
        if (free[node] > 0 && free[node - stride] > 0 && links[node] !== (one ??= links[node])) return NaN;
      return one ?? 0;
    });
  }

  #relaxer(axis: number): Relax {
    const lattice = this.#lattice;
    const { links, viscosity, varies } = this.#transport;
    const { staggeredRelax, staggeredRelaxEven } = kernels();
    const [{ count }, [, y, z = 0]] = [lattice, lattice.strides];
    const inverse = lattice.address(this.#inverse, axis);
    const found = varies ? [NaN] : remember(this.#evenLinks, axis, () => this.#findEvenLinks(axis));
    const even = found.some(Number.isNaN) ? undefined : found;
    const [p, q, r = 0] = even?.map((link) => viscosity * link) ?? links.map((each) => lattice.address(each, axis));
    return even
      ? (older, latest, b, weight) => staggeredRelaxEven(older, latest, b, inverse, p, q, r, y, z, weight, count)
      : (older, latest, b, weight) =>
          staggeredRelax(older, latest, b, inverse, p, q, r, y, z, viscosity, weight, count);
  }

  #iterate(axis: number, weights: readonly number[], relax: Relax, b: Float64Array, x: Float64Array): void {
    const lattice = this.#lattice;
    let [latest, older] = weights.length % 2 === 0 ? [x, this.#spare] : [this.#spare, x];
    multiply(latest, lattice.component(this.#inverse, axis), b);
    fill(older, 0);
    for (const weight of weights) {
      lattice.wrap(latest);
      relax(lattice.address(older, 0), lattice.address(latest, 0), lattice.address(b, 0), weight);
      [latest, older] = [older, latest];
    }
    lattice.wrap(x);
  }

  #multigrid(axis: number): Solve {
    const [lattice, arena] = [this.#lattice, this.#matrices];
    const inverse = lattice.component(this.#inverse, axis);
    const nodes = lattice.faces.flatMap(({ node, axis: across }) =>
      Array.from(node).filter((own, face) => across[face] === axis && inverse[own] > 0),
    );
    const rows = new Map(nodes.map((node, row) => [node, row]));
    const [owner, neighbour, links]: number[][] = [[], [], []];
    for (const along of lattice.axes) {
      const conductances = lattice.component(this.#transport.links[along], axis);
      nodes.forEach((node, row) => {
        const next = lattice.next(node, along);
        if (!rows.has(next) || conductances[next] === 0) return;
        owner.push(row);
        neighbour.push(rows.get(next) ?? 0);
        links.push(-this.#transport.viscosity * conductances[next]);
      });
    }
    const connectivity = { cells: nodes.length, owner: arena.i32From(owner), neighbour: arena.i32From(neighbour) };
    const solver = new LinearSolver(arena, connectivity, 1, { tolerance: TOLERANCE / 100 });
    const [upper, given, found] = [arena.f64From(links), arena.f64(nodes.length), arena.f64(nodes.length)];
    solver.setMatrix([[{ diagonal: arena.f64From(nodes.map((node) => 1 / inverse[node])), upper, lower: upper }]]);
    return (b, x) => {
      nodes.forEach((node, row) => (given[row] = b[node]));
      const { outcome } = solver.solve(given, found);
      if (outcome === "not-finite") found.fill(NaN);
      else if (outcome !== "converged")
        throw new SolveError("The flow's viscous step did not converge. Use a shorter :dt.");
      x.fill(0);
      nodes.forEach((node, row) => (x[node] = found[row]));
      lattice.wrap(x);
    };
  }
}
