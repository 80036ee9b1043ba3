// A flow's discrete equations with velocity and pressure both in cells, on any mesh. Neither depends on how it is iterated.
import { Pace, type Node, type Variable } from "../../field/graph/node.ts";
import type { Profile, Reader } from "../../field/reader.ts";
import { innerSlope, onFaces, overFaces, type OnFaces } from "./fits.ts";
import type { Flow } from "./flow.ts";

/** The residuals, and the upwind coefficients from which SIMPLE makes its matrix. */
export interface Collocated {
  /** For each component and cell: left side less right side, integrated over the cell. */
  readonly momentum: readonly Node[];
  /** The rise in pressure across each face, less what the force bears. */
  readonly rises: OnFaces<Node>;
  /** The cells' velocity at each face, along its normal. */
  readonly interpolated: OnFaces<Node>;
  /** The residual of the equation for what the face's own velocity has beyond that. It is an acceleration. */
  readonly faces: OnFaces<Node>;
  /** In cells: the rate at which neighbours and walls renew the velocity. `refresh` brings it up to date. */
  readonly renewal: Variable;
  /** The neighbour's coefficient in the owner's row, and the reverse, negated. */
  readonly links: readonly [Node, Node];
  readonly drag: Node;
  refresh(this: void): void;
}

/**
 * ∇p − F in cells, and what each face has of it beyond the mean of its cells. The two are taken as one quantity on the faces, so
 * that a fluid whose weight its pressure bears feels nothing. The sum over faces is Gauss's, and conserves momentum.
 */
function pressureTerms(flow: Flow, reader: Reader): { rises: OnFaces<Node>; inCells: Node[]; beyond: OnFaces<Node> } {
  const { space, open } = flow;
  const { graph } = space;
  const pressureRise = flow.pressureRise(reader);
  const rises = onFaces((site, k) =>
    graph.subtract(pressureRise[k], graph.dot(flow.force(site, reader), space.delta(site))),
  );
  const fitted = innerSlope(space, rises[0], { mask: open, rise: rises[1] });
  const along = (vector: readonly Node[], site: "inner" | "boundary", way: readonly Node[]): Node =>
    graph.dot(
      vector.map((part) => space.interpolate(part, site)),
      way,
    );
  const fromOwner = graph.add(graph.multiply(space.weight(), rises[0]), along(fitted, "inner", space.skew()));
  const toWall = graph.select(open, rises[1], along(fitted, "boundary", space.delta("boundary")));
  const inCells = space.axes.map((axis) => {
    const [inner, boundary] = onFaces((site) => graph.multiply(space.area(site), space.normal(site)[axis]));
    const total = graph.sum(
      graph.multiply(inner, fromOwner),
      graph.multiply(inner, graph.subtract(rises[0], fromOwner)),
      graph.multiply(boundary, toWall),
    );
    return graph.divide(total, space.volume());
  });
  const beyond = onFaces((site, k) =>
    graph.divide(graph.subtract(rises[k], along(inCells, site, space.delta(site))), space.distance(site)),
  );
  return { rises, inCells, beyond };
}

/** The equations of the step in hand, or of the steady state. */
export function collocated(flow: Flow, mode: "step" | "steady"): Collocated {
  const { space, statement, equation, open } = flow;
  const { graph, arena, geometry } = space;
  const discretisation = flow.workspace.discretisation(mode);
  const { reader } = discretisation;
  const { rises, inCells, beyond } = pressureTerms(flow, reader);
  const [inner, boundary] = onFaces((site) => discretisation.fluxes(statement, site));
  const cells = flow.cells();
  const changeOf = (at: (level: number) => Node): Node | number => (mode === "step" ? flow.rateOfChange(at) : 0);

  // A ring that moves outwards is stretched, which a flat sheet is not.
  const radius = geometry.coordinates === "cylindrical" ? space.centre("cell", 0) : undefined;
  const hoop = radius ? graph.divide(flow.cellViscosity(reader), graph.multiply(radius, radius)) : 0;
  const momentum = cells.map((cell, axis) => {
    const local = graph.add(
      inCells[axis],
      changeOf((level) => flow.cells(level)[axis]),
      axis === 0 ? graph.multiply(hoop, cell) : 0,
    );
    return graph.add(graph.multiply(space.volume(), local), graph.outflow(inner[axis], boundary[axis]));
  });

  const viscosity = flow.viscosity(reader);
  const conductances = onFaces((site, k) =>
    graph.multiply(viscosity[k], graph.divide(space.area(site), space.distance(site))),
  );
  const flows = onFaces((site, k) =>
    equation.scheme ? graph.multiply(space.area(site), flow.faces()[k]) : graph.constant(0),
  );
  const entering = (outward: Node): Node => graph.apply("max", 0, graph.negate(outward));
  const links = [
    graph.add(conductances[0], entering(flows[0])),
    graph.add(conductances[0], graph.apply("max", 0, flows[0])),
  ] as const;
  const fromWalls = graph.add(graph.select(open, 0, conductances[1]), entering(flows[1]));
  const drag = flow.drag();
  const renewing = graph.add(graph.divide(graph.sum(...links, fromWalls), space.volume()), hoop);
  const renewal = graph.variable("cell", Pace.eachSweep, arena.f64(geometry.cells.count));

  // Rhie and Chow (1983), as an equation of its own, so that neither relaxation nor the step's length enters a steady answer.
  const interpolatedAt = (level: number): OnFaces<Node> => {
    const from = [reader, reader.old(), reader.old().old()][level].centred();
    const profiles = from.profiles(equation.field) as readonly Profile[];
    return onFaces((site) =>
      graph.dot(
        profiles.map((profile) => from.onFaces(profile, site)),
        space.normal(site),
      ),
    );
  };
  const faces = onFaces((site, k) => {
    const excess = (level: number): Node => graph.subtract(flow.faces(level)[k], interpolatedAt(level)[k]);
    const residual = graph.add(
      changeOf(excess),
      graph.multiply(space.interpolate(graph.add(renewal, drag), site), excess(0)),
      beyond[k],
    );
    return site === "inner" ? residual : graph.select(open, residual, 0);
  });
  const refresh = (): void => {
    space.evaluator.write(renewing, renewal.column as Float64Array);
    graph.touch(renewal);
  };
  return { momentum, rises, interpolated: interpolatedAt(0), faces, renewal, links, drag, refresh };
}

/** In cells: the sum of area over distance, which is the diagonal of the Laplacian. */
export function reachOf({ space }: Flow): Node {
  return overFaces(
    space,
    onFaces((site) => space.graph.divide(space.area(site), space.distance(site))),
  );
}
