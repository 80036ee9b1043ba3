// A flow in one workspace: what both methods need of its equation, as formulas.
import { patchesOf } from "../../equation/boundaries.ts";
import type { Rates } from "../../equation/term.ts";
import { faceValue } from "../../field/differences.ts";
import { slopeOf } from "../../field/graph/differentiate.ts";
import { Pace, stampOf, type FaceSite, type Node, type Variable } from "../../field/graph/node.ts";
import { mentionsRegion } from "../../field/places.ts";
import type { Reader } from "../../field/reader.ts";
import { showNumber } from "../../field/show.ts";
import type { Space } from "../../field/space.ts";
import { asVector } from "../../field/tensor.ts";
import { isNothing } from "../../field/vectors.ts";
import { remember } from "../../field/walk.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Instance } from "../../simulation/instance.ts";
import type { Workspace } from "../../simulation/workspace.ts";
import type { FlowCondition } from "./conditions.ts";
import { onFaces, overFaces, type OnFaces } from "./fits.ts";
import type { MomentumEquation, MomentumStatement } from "./momentum.ts";
import { Projector } from "./projector.ts";
import { largestOf, rangeOfNode } from "./sizes.ts";

/** The momentum statement of a flow's simulation. */
export function momentumOf({ groups }: Instance): MomentumStatement {
  return groups.flat().find(({ faces }) => faces) as MomentumStatement;
}

const flows = new WeakMap<Workspace, Flow>();

/** Formulas are read through the workspace's reader, unless they are given that of a steady state. */
export class Flow {
  readonly instance: Instance;
  readonly workspace: Workspace;
  readonly space: Space;
  readonly statement: MomentumStatement;
  readonly equation: MomentumEquation;
  /** True on the boundary faces whose velocity is given, and on the outlets. The rest are slip walls. */
  readonly given: Node;
  readonly open: Node;
  readonly projector: Projector;
  readonly rates: Rates;
  readonly #parts = new Map<unknown, unknown>();
  #checked = -1;

  /** The flow of a workspace, which lasts as long as that does. */
  static of(instance: Instance, workspace: Workspace): Flow {
    return remember(flows, workspace, () => new Flow(instance, workspace));
  }

  private constructor(instance: Instance, workspace: Workspace) {
    [this.instance, this.workspace, this.space] = [instance, workspace, workspace.space];
    this.statement = momentumOf(instance);
    this.equation = this.statement.equation;
    const patches = patchesOf(this.space, instance.scenario.mesh, this.statement.given);
    const maskOf = (...roles: string[]): Node =>
      this.space.graph.add(
        ...patches.flatMap(({ condition, mask }) => (roles.includes((condition as FlowCondition).role) ? [mask] : [])),
      );
    [this.given, this.open] = [maskOf("wall", "inlet"), maskOf("outlet")];
    for (const condition of this.statement.given.values()) {
      const [value] = condition.values;
      if (condition.kind === "dirichlet" && !isNothing(value))
        asVector(
          workspace.reader.read(value, "boundary"),
          this.space.axes.length,
          `On this mesh the velocity of ${condition.text}`,
        );
    }
    this.projector = new Projector(this.space, this.open);
    this.rates = workspace.store.rates(instance.scenario.options.timeScheme === "bdf2");
  }

  /** The one thing that `make` makes for this flow. */
  part<T>(make: (flow: Flow) => T): T {
    return remember(this.#parts, make, () => make(this)) as T;
  }

  /** The velocity in cells, at one level in time. */
  cells(level = 0): Variable[] {
    return this.workspace.store.variables(this.equation.field, level);
  }

  /** Its part along each face's normal. */
  faces(level = 0): OnFaces<Variable> {
    return this.workspace.store.variables(this.equation.faces, level) as [Variable, Variable];
  }

  get pressure(): Variable {
    return this.workspace.store.variables(this.equation.pressure)[0];
  }

  /** The time derivative of a quantity that is known at each level. */
  rateOfChange(at: (level: number) => Node): Node {
    const { graph } = this.space;
    const { newer, older } = this.rates;
    const lately = graph.multiply(newer, graph.subtract(at(0), at(1)));
    return older ? graph.subtract(lately, graph.multiply(older, graph.subtract(at(1), at(2)))) : lately;
  }

  /** The velocity on the boundary, as the conditions give it. */
  walls(reader: Reader = this.workspace.reader): Node[] {
    return [reader.profiles(this.equation.field)].flat().map((profile) => (profile as { wall(): Node }).wall());
  }

  /** The rise in pressure across each face. On the boundary it means something only at an outlet. */
  pressureRise(reader: Reader = this.workspace.reader): OnFaces<Node> {
    const { graph } = this.space;
    const outlets = patchesOf(this.space, this.instance.scenario.mesh, this.statement.given).flatMap(
      ({ condition, mask }) =>
        (condition as FlowCondition).role === "outlet"
          ? [graph.select(mask, reader.scalar(condition.values[0], "boundary", "An outlet's pressure"), 0)]
          : [],
    );
    const p = this.pressure;
    return [
      graph.subtract(graph.gather("neighbour", p), graph.gather("owner", p)),
      graph.subtract(graph.add(...outlets), graph.gather("boundary", p)),
    ];
  }

  viscosity(reader: Reader = this.workspace.reader): OnFaces<Node> {
    const { viscosity } = this.equation;
    const atFaces = mentionsRegion(this.space, viscosity) ? faceValue(viscosity, "harmonic") : viscosity;
    return onFaces((site) => reader.scalar(atFaces, site, "The viscosity"));
  }

  /** Its mean over each cell's faces. */
  cellViscosity(reader: Reader = this.workspace.reader): Node {
    const viscosity = this.viscosity(reader);
    if (!viscosity[0].site && viscosity[0] === viscosity[1]) return viscosity[0];
    return this.space.graph.divide(overFaces(this.space, viscosity), overFaces(this.space, [1, 1]));
  }

  /** The force on faces, with ∇uᵀ·∇ν: what a viscosity that varies adds to ∇·(ν∇u). */
  force(site: FaceSite, reader: Reader = this.workspace.reader): Node[] {
    const space = this.space;
    const { graph } = space;
    const [viscosity, inCells] = [this.viscosity(reader), this.cellViscosity(reader)];
    return this.#givenForce(site, reader).map((part, axis) => {
      if (!inCells.site) return part;
      const shear = onFaces((faces) => {
        const gradient = reader.gradient(this.equation.field, faces) as Node[][];
        return graph.multiply(space.area(faces), graph.dot(gradient[axis], space.normal(faces)));
      });
      const whole = graph.outflow(...onFaces((_, k) => graph.multiply(viscosity[k], shear[k])));
      const extra = graph.divide(
        graph.subtract(whole, graph.multiply(inCells, graph.outflow(...shear))),
        space.volume(),
      );
      return graph.add(part, space.interpolate(extra, site));
    });
  }

  /** In cells: by how much each component of the force changes with each of the velocity's. */
  #forceSlopes(): Node[][] {
    const { graph, axes } = this.space;
    const cells = this.cells();
    const reacts = this.#givenForce("inner", this.workspace.reader).some(({ variables }) =>
      cells.some((cell) => variables.includes(cell)),
    );
    const force = reacts ? this.#givenForce("cell", this.workspace.reader) : axes.map(() => graph.constant(0));
    return force.map((part) => cells.map((cell) => slopeOf(graph, part, cell)));
  }

  /** In cells: the rate at which the force holds the fluid back, as a porous solid does. It is taken implicitly. */
  drag(): Node {
    const { graph } = this.space;
    return this.#forceSlopes().reduce(
      (most, row, axis) => graph.apply("max", most, graph.negate(row[axis])),
      graph.constant(0),
    );
  }

  /** In cells: the rate at which the force turns the velocity, as Coriolis's does. */
  turning(): Node {
    const { graph } = this.space;
    const across = this.#forceSlopes().flatMap((row, i) => row.filter((_, j) => j !== i));
    return across.reduce((most, slope) => graph.apply("max", most, graph.apply("abs", slope)), graph.constant(0));
  }

  /** In cells: |∇·F| of a force that follows the fields. For buoyancy it is the square of the frequency at which a parcel bobs. */
  layering(): Node {
    const { space } = this;
    const { graph } = space;
    const pushes = onFaces((site) => this.#givenForce(site, this.workspace.reader));
    if (!pushes[0].some((part) => part.pace >= Pace.eachSweep)) return graph.constant(0);
    const flows = onFaces((site, k) => graph.multiply(space.area(site), graph.dot(pushes[k], space.normal(site))));
    return graph.apply("abs", graph.divide(graph.outflow(...flows), space.volume()));
  }

  /** Gives the boundary faces the velocities of the present time, and checks what the equation was given. */
  impose(): void {
    const { graph, evaluator } = this.space;
    const { walls, imposed, viscosity } = this.part(boundaryFormulas);
    const outward = this.faces()[1];
    const values = outward.column as Float64Array;
    evaluator.write(imposed, values);
    const speed = Math.max(...walls.map((wall) => largestOf(this.space, wall)));
    if (!(speed < Infinity)) this.#refuse("The velocity given on the boundary", walls, "boundary");
    const slack = Math.max(0, ...this.projector.basins.map((basin) => basin.balance(values, 1e-13 * speed)));
    graph.touch(outward);
    if (slack > 1e-9) {
      const share = slack > 1e-3 ? `up to ${Math.ceil(100 * slack)}%` : "under 0.1%";
      this.instance.notes.add(
        `The flows given on the boundary are out of balance by ${share}, and were scaled to balance.`,
      );
    }
    const stamp = Math.max(...viscosity.map(stampOf));
    if (stamp === this.#checked) return;
    for (const node of viscosity) {
      const [low, high] = rangeOfNode(this.space, node);
      if (low < 0 || Number.isNaN(low) || high === Infinity)
        throw new EngineError(
          `The viscosity must be finite and not negative, but it is ${showNumber(low < 0 ? low : high)}.`,
        );
    }
    this.#checked = stamp;
  }

  /** Names the place where the force is not finite, if there is one. */
  checkForce(): void {
    this.#refuse("The force", this.force("inner"), "inner");
  }

  #refuse(what: string, parts: readonly Node[], site: FaceSite): void {
    for (const values of parts.map((part) => this.space.evaluator.copy(part, site))) {
      const bad = values.findIndex((value) => !Number.isFinite(value));
      if (bad < 0) continue;
      const time = showNumber(this.instance.state.clock.times[0]);
      throw new EngineError(`${what} is ${values[bad]} at ${this.space.describePlace(site, bad)}, at t = ${time}.`);
    }
  }

  #givenForce(site: FaceSite | "cell", reader: Reader): readonly Node[] {
    const { graph, axes } = this.space;
    const { force } = this.equation;
    if (isNothing(force)) return axes.map(() => graph.constant(0));
    return asVector(reader.read(force, site), axes.length, "On this mesh the :force");
  }
}

function boundaryFormulas(flow: Flow): { walls: Node[]; imposed: Node; viscosity: OnFaces<Node> } {
  const { space, given, open } = flow;
  const { graph } = space;
  const walls = flow.walls().map((wall) => graph.select(given, wall, 0));
  const imposed = graph.select(open, flow.faces()[1], graph.dot(walls, space.normal("boundary")));
  return { walls, imposed, viscosity: flow.viscosity() };
}
