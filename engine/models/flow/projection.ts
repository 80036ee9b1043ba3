// A step of the projection method (Guermond, Minev and Shen 2006), as a change to the velocity that has been extrapolated.
import { Pace, stampOf, type Node, type Variable } from "../../field/graph/node.ts";
import { showNumber } from "../../field/show.ts";
import { combine } from "../../linalg/vectors.ts";
import { describeMoment, SolveError } from "../../simulation/failures.ts";
import { fromNormalParts, onFaces, type OnFaces } from "./fits.ts";
import type { Flow } from "./flow.ts";
import { overwrite } from "./overwrite.ts";
import { rangeOfNode } from "./sizes.ts";
import { stabilityOf } from "./stability.ts";
import { StaggeredOperators } from "./staggered/operators.ts";
import type { Carrier } from "./staggered/transport.ts";

export const projectionForms = ["rotational", "incremental", "non-incremental"] as const;
/** Whether the first stage uses the last pressure, and whether the pressure then gains −ν∇·u as well as the potential. */
export type ProjectionForm = (typeof projectionForms)[number];

/** `step` is the whole of it. Its stages are open so that several flows can share one's matrices. */
export class Projection {
  readonly operators: StaggeredOperators;
  /** What `measure` found, as a vector of the lattice. */
  readonly gain: Float64Array;
  /** The part of the matrix that is not viscous. */
  readonly inertia: OnFaces<Node>;
  /** What the last projection adds to a pressure. */
  readonly pressureChange: Node;
  readonly #flow: Flow;
  readonly #form: ProjectionForm;
  readonly #carrier: Carrier;
  /** Vectors of the lattice. */
  readonly #velocity: Float64Array;
  readonly #solution: Float64Array;
  /** The latest of those, back on the faces. */
  readonly #change: OnFaces<Variable>;
  readonly #flows: OnFaces<Node>;
  /** All that a control volume gains but by transport, less the change in its momentum. */
  readonly #push: OnFaces<Node>;
  readonly #viscosity: OnFaces<Node>;
  readonly #cellViscosity: Node;
  readonly #walls: Node[];
  readonly #cells: Node[];
  readonly #outletPush: Node;
  readonly #newPressure: Node;
  readonly #leastViscosity: Variable;
  readonly #project: () => void;
  #loaded = -1;

  constructor(flow: Flow, form: ProjectionForm) {
    [this.#flow, this.#form] = [flow, form];
    const { space, projector, pressure } = flow;
    const { graph, arena, geometry } = space;
    const { volumes, lattice, transport } = (this.operators = new StaggeredOperators(space, flow.given, flow.open));
    [this.#velocity, this.gain, this.#solution] = [lattice.vector(), lattice.vector(), lattice.vector()];
    this.#carrier = transport.carrier();
    this.#change = onFaces((site) => graph.variable(site, Pace.eachSweep, arena.f64(geometry[site].count)));
    const [faces, rises] = [flow.faces(), flow.pressureRise()];
    const slopes = onFaces((site, k) => graph.divide(rises[k], space.distance(site)));
    const { newer } = flow.rates;
    this.#push = onFaces((site, k) => {
      const force = graph.dot(flow.force(site), space.normal(site));
      const net = graph.subtract(
        force,
        graph.add(
          form === "non-incremental" ? 0 : slopes[k],
          flow.rateOfChange((level) => flow.faces(level)[k]),
        ),
      );
      return site === "inner"
        ? graph.multiply(volumes[k], net)
        : graph.select(flow.open, graph.multiply(volumes[k], net), 0);
    });
    this.#flows = onFaces((site, k) => graph.multiply(space.area(site), faces[k]));
    this.inertia = onFaces((site, k) =>
      graph.multiply(volumes[k], graph.add(newer, space.interpolate(flow.drag(), site))),
    );
    [this.#viscosity, this.#cellViscosity] = [flow.viscosity(), flow.cellViscosity()];
    this.#walls = flow.walls().map((wall) => graph.select(flow.given, wall, 0));
    this.#cells = fromNormalParts(space, faces);
    this.#project = projector.projection(faces);

    const outletPressure = graph.add(rises[1], graph.gather("boundary", pressure));
    const outletChange = graph.divide(outletPressure, graph.multiply(newer, space.distance("boundary")));
    this.#outletPush = graph.subtract(faces[1], graph.select(flow.open, outletChange, 0));
    this.#leastViscosity = graph.variable(undefined, Pace.seldom, 0);
    const rotation = graph.multiply(graph.divide(this.#leastViscosity, space.volume()), projector.imbalance);
    const increment = graph.subtract(graph.multiply(newer, projector.potential), form === "rotational" ? rotation : 0);
    this.pressureChange = increment;
    this.#newPressure = form === "non-incremental" ? increment : graph.add(pressure, increment);
  }

  /** Solves the step in hand. With `afresh`, the pressure is not that of the step before, and is found first. */
  step(afresh: boolean): void {
    const passes = this.passes();
    this.load();
    this.carry();
    if (afresh) this.findPressure();
    for (const share of passes) {
      this.measure();
      this.relax(this.#flow.faces(), share);
    }
    this.finish();
  }

  /** Makes the present velocity the one that carries. */
  carry(): void {
    if (this.#flow.equation.scheme) this.operators.carry(this.#carrier, this.#flows);
  }

  /** Moves velocities by a share of the change that would use `gain` up. */
  relax(faces: OnFaces<Variable>, share: number): void {
    const { lattice, viscous } = this.operators;
    viscous.solve(this.gain, this.#solution);
    for (const k of [0, 1] as const) {
      const [values, change] = [faces[k].column as Float64Array, this.#change[k].column as Float64Array];
      lattice.collect(this.#solution, k, change);
      combine(values, 1, values, share, change);
      this.#flow.space.graph.touch(faces[k]);
    }
  }

  /** Projects the velocity, and renews the pressure and the cells. */
  finish(): void {
    const flow = this.#flow;
    const { space } = flow;
    if (this.#form === "non-incremental") overwrite(space, flow.faces()[1], this.#outletPush);
    this.#project();
    overwrite(space, flow.pressure, this.#newPressure);
    flow.cells().forEach((cell, axis) => overwrite(space, cell, this.#cells[axis]));
  }

  /** How much of its change each pass keeps. It is an error if the step is too long for any to be stable. */
  passes(): readonly number[] {
    const flow = this.#flow;
    const { scheme } = flow.equation;
    const stability = flow.part(stabilityOf);
    const passes = scheme ? stability.passes(scheme === "central", this.#cellViscosity) : [1];
    if (passes) return passes;
    const { clock } = flow.instance.state;
    throw new SolveError(
      `The step is too large to be stable ${describeMoment(clock, false)}: at :dt ${showNumber(clock.dt)} the flow's Courant number ` +
        `is ${showNumber(Number((stability.rate * clock.dt).toPrecision(3)))}.\n` +
        `Take :dt ${showNumber(Number((0.6 / stability.rate).toPrecision(1)))} or less, leave :dt out, or use :method :simple.`,
    );
  }

  /** Readies the viscous solver for the step in hand. */
  load(): void {
    const stamp = Math.max(...this.inertia.map(stampOf), ...this.#viscosity.map(stampOf));
    if (stamp === this.#loaded) return;
    const { space } = this.#flow;
    this.operators.load(this.inertia, this.#viscosity);
    space.graph.touch(this.#leastViscosity, Math.min(...this.#viscosity.map((node) => rangeOfNode(space, node)[0])));
    this.#loaded = stamp;
  }

  /** Finds what each control volume gains at the present velocity, beyond the change in its momentum. */
  measure(): void {
    const flow = this.#flow;
    const { scheme } = flow.equation;
    this.operators.spread(this.#velocity, flow.faces());
    this.operators.spread(this.gain, this.#push);
    const walls = this.#walls.map((wall) => flow.space.evaluator.column(wall));
    this.operators.transport.add(this.gain, this.#velocity, {
      carrier: scheme && this.#carrier,
      scheme,
      viscous: true,
      walls,
    });
  }

  /** Gives the pressure the value at which the acceleration has no divergence. A layered fluid then stays at rest. */
  findPressure(): void {
    if (this.#form === "non-incremental") return;
    const flow = this.#flow;
    const { space, projector, pressure } = flow;
    const { graph } = space;
    const { lattice, volumes } = this.operators;
    // The velocity is still that of the step's start, so the force and the walls must be too.
    const { store } = flow.workspace;
    const { clock } = store.state;
    store.setClock({ ...clock, times: [clock.times[1], clock.times[1], clock.times[2]] });
    this.measure();
    store.setClock(clock);
    const accelerations = onFaces((site, k) => {
      lattice.collect(this.gain, k, this.#change[k].column as Float64Array);
      graph.touch(this.#change[k]);
      const own = flow.rateOfChange((level) => flow.faces(level)[k]);
      const free = graph.divide(this.#change[k], volumes[k]);
      return graph.add(own, site === "inner" ? free : graph.select(flow.open, free, 0));
    });
    projector.finder(accelerations)();
    overwrite(space, pressure, graph.add(pressure, projector.potential));
  }
}
