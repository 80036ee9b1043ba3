import type { Node } from "../../../field/graph/node.ts";
import type { Space } from "../../../field/space.ts";
import { EngineError } from "../../../kernels/errors.ts";
import { faceSites, onFaces, type OnFaces } from "../fits.ts";
import { boxesOf } from "./boxes.ts";
import { Lattice } from "./lattice.ts";
import { Transport, type Carrier } from "./transport.ts";
import { ViscousSolver } from "./viscous.ts";

/**
 * The staggered grid's operators, for any velocities that are held as parts along the faces' normals. They know nothing of a
 * simulation's state, so one set serves any number of fields. A `Projector` completes them.
 */
export class StaggeredOperators {
  readonly lattice: Lattice;
  readonly transport: Transport;
  readonly viscous: ViscousSolver;
  /** The control volume of each face whose velocity is not given, and zero for the rest. It weighs an inner product. */
  readonly volumes: OnFaces<Node>;
  readonly #space: Space;
  /** Room for one value on each face. */
  readonly #buffers: OnFaces<Float64Array>;
  readonly #inertia: Float64Array;

  /** The masks mark the boundary faces whose velocity is given, and those that are open. */
  constructor(space: Space, given: Node, open: Node) {
    const { geometry, arena, graph, evaluator } = (this.#space = space);
    const boxes = boxesOf(geometry);
    if (!boxes) throw new EngineError("A staggered grid needs a Cartesian mesh of boxes.");
    this.lattice = new Lattice(geometry, boxes, arena);
    this.transport = new Transport(
      this.lattice,
      arena,
      evaluator.copy(given, "boundary"),
      evaluator.copy(open, "boundary"),
    );
    this.viscous = new ViscousSolver(this.lattice, this.transport, arena);
    this.volumes = onFaces((site) =>
      graph.multiply(space.area(site), space.distance(site), site === "inner" ? 1 : open),
    );
    this.#buffers = onFaces((site) => arena.f64(geometry[site].count));
    this.#inertia = this.lattice.vector();
  }

  /** Puts formulas for the parts along the normals into a vector of the lattice. */
  spread(vector: Float64Array, parts: OnFaces<Node>): void {
    for (const kind of [0, 1] as const) this.lattice.spread(vector, kind, this.#values(parts[kind], kind));
    this.lattice.wrap(vector);
  }

  /** Makes a carrier of volume flows through the faces. */
  carry(carrier: Carrier, flows: OnFaces<Node>): void {
    this.lattice.spread(carrier.inner, 0, this.#values(flows[0], 0));
    this.lattice.wrap(carrier.inner);
    this.#space.evaluator.write(flows[1], carrier.boundary);
  }

  /** Readies the viscous solver. `inertia` is `volumes` times the rate by which the step weighs its new velocity. */
  load(inertia: OnFaces<Node>, viscosity: OnFaces<Node>): void {
    const { evaluator } = this.#space;
    const uniform = viscosity[0] === viscosity[1] ? evaluator.column(viscosity[0]) : undefined;
    this.transport.setViscosity(
      typeof uniform === "number" ? uniform : onFaces((_, kind) => evaluator.copy(viscosity[kind], faceSites[kind])),
    );
    this.lattice.spreadScalar(
      this.#inertia,
      onFaces((_, kind) => this.#values(inertia[kind], kind)),
    );
    this.viscous.load(this.#inertia);
  }

  #values(node: Node, kind: 0 | 1): Float64Array {
    if (node.kind === "variable" && node.site) return node.column as Float64Array;
    this.#space.evaluator.write(node, this.#buffers[kind]);
    return this.#buffers[kind];
  }
}
