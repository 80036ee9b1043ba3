// Momentum carried and diffused between the control volumes round the nodes. Each is half of one cell and half of the next.
import type { Arena, Column } from "../../../kernels/arena.ts";
import { kernels } from "../../../kernels/load.ts";
import { expand } from "../../../mesh/geometry.ts";
import type { OnFaces } from "../fits.ts";
import type { FlowScheme } from "../momentum.ts";
import type { Lattice } from "./lattice.ts";

/** The numbers of engine/kernels/assembly/staggered.ts. */
const schemeCodes: Record<FlowScheme, number> = { central: 0, upwind: 1, quick: 2, tvd: 3, "van-leer": 3 };
const [GIVEN, SLIPS, OPEN] = [0, 1, 2];

/** A velocity as what carries: the volume flows through the inner faces, on the lattice, and those out through the boundary. */
export interface Carrier {
  readonly inner: Float64Array;
  readonly boundary: Float64Array;
}

/** The halves of boundary faces that bound one component's control volumes sideways. */
interface Sides {
  /** A node, a face and its kind, for each. */
  readonly entries: Int32Array;
  /** Area over distance, and the same times a viscosity that varies. Zero unless the velocity is given. */
  readonly reach: Float64Array;
  readonly conductances: Float64Array;
  readonly walls: Float64Array;
}

/** What `Transport.add` includes. */
export interface TransportOptions {
  /** Without one, nothing is carried. */
  readonly carrier?: Carrier;
  readonly scheme?: FlowScheme;
  readonly viscous: boolean;
  /** For each component, its given values on the boundary faces. Without them they are zero. */
  readonly walls?: readonly Column[];
}

/**
 * The operator −∇·(v u) + ∇·(ν∇u), integrated over each node's control volume. The carrier v and the carried u may differ. With
 * the central scheme it is linear in each, and conserves energy on any grading (Verstappen and Veldman 2003).
 */
export class Transport {
  /** For each axis, a vector of the conductances between each node and the one before it, over `viscosity`. */
  links: readonly Float64Array[];
  viscosity = 0;
  readonly #lattice: Lattice;
  readonly #arena: Arena;
  readonly #reach: readonly Float64Array[];
  readonly #sides: readonly Sides[];
  /** For each boundary face, its own node and the one across its cell. */
  readonly #ends: Int32Array;
  readonly #flux: Float64Array;
  readonly #still: Carrier;
  #varying: { links: Float64Array[]; nodes: Float64Array } | undefined;

  /** The boundary faces are marked where their velocity is given, and where they are open. */
  constructor(lattice: Lattice, arena: Arena, given: Float64Array, open: Float64Array) {
    [this.#lattice, this.#arena] = [lattice, arena];
    this.links = this.#reach = this.#innerReach();
    const kinds = given.map((isGiven, face) => (isGiven ? GIVEN : open[face] ? OPEN : SLIPS));
    this.#sides = lattice.axes.map((axis) => this.#sidesOf(axis, kinds));
    const { axis, node } = lattice.faces[1];
    const ends = Array.from(lattice.geometry.boundary.owner, (cell, face) => {
      const box = lattice.boxes[cell];
      const across = lattice.faces[1].signed[face] < 0 ? lattice.next(box, axis[face]) : box;
      return [node[face], across].map((end) => axis[face] * lattice.size + end);
    });
    this.#ends = arena.i32From(ends.flat());
    this.#flux = arena.f64(lattice.size);
    this.#still = this.carrier();
  }

  /** Whether the viscosity is in the links, as it differs from face to face. */
  get varies(): boolean {
    return this.links !== this.#reach;
  }

  /** A new carrier, at rest. */
  carrier(): Carrier {
    return { inner: this.#lattice.vector(), boundary: this.#arena.f64(this.#lattice.geometry.boundary.count) };
  }

  /** Takes one viscosity for all faces, or one for each. */
  setViscosity(viscosity: number | OnFaces<Float64Array>): void {
    const lattice = this.#lattice;
    for (const { entries, reach, conductances } of this.#sides)
      reach.forEach(
        (size, i) => (conductances[i] = typeof viscosity === "number" ? size : size * viscosity[1][entries[3 * i + 1]]),
      );
    if (typeof viscosity === "number") return void ([this.links, this.viscosity] = [this.#reach, viscosity]);
    const { links, nodes } = (this.#varying ??= {
      links: this.#reach.map(() => lattice.vector()),
      nodes: lattice.vector(),
    });
    lattice.spreadScalar(nodes, viscosity);
    // A link lies midway between two faces across its own axis, of which one may be missing.
    links.forEach((vector, along) => {
      const faces = lattice.component(nodes, along);
      for (const axis of lattice.axes) {
        const [reach, result] = [lattice.component(this.#reach[along], axis), lattice.component(vector, axis)];
        for (let node = lattice.strides[axis]; node < lattice.size; node++) {
          const [a, b] = [faces[node], faces[node - lattice.strides[axis]]];
          result[node] = reach[node] * (a && b ? (a + b) / 2 : a + b);
        }
      }
      lattice.wrap(vector);
    });
    [this.links, this.viscosity] = [links, 1];
  }

  /** Adds to `gain` what the vector `u`, whose ghosts must be filled, gains per unit time. */
  add(
    gain: Float64Array,
    u: Float64Array,
    { carrier = this.#still, scheme = "central", viscous, walls }: TransportOptions,
  ): void {
    const { staggeredFlux, staggeredGain, staggeredWalls, staggeredEnds } = kernels();
    const lattice = this.#lattice;
    const { strides, count } = lattice;
    const [flux, code, viscosity] = [lattice.address(this.#flux, 0), schemeCodes[scheme], viscous ? this.viscosity : 0];
    const outflows = carrier.boundary.byteOffset;
    for (const axis of lattice.axes) {
      for (const along of lattice.axes) {
        const [flows, links] = [lattice.address(carrier.inner, along), lattice.address(this.links[along], axis)];
        const reach = count + Math.max(2, strides[along]);
        staggeredFlux(
          flux,
          lattice.address(u, axis),
          flows,
          links,
          viscosity,
          strides[along],
          strides[axis],
          code,
          reach,
        );
        staggeredGain(lattice.address(gain, axis), flux, strides[along], count);
      }
      const sides = this.#sides[axis];
      const wall = walls?.[axis] ?? 0;
      for (let i = 0; i < sides.walls.length; i++)
        sides.walls[i] = typeof wall === "number" ? wall : wall[sides.entries[3 * i + 1]];
      const [entries, values, conductances] = [sides.entries, sides.walls, sides.conductances].map(
        (array) => array.byteOffset,
      );
      staggeredWalls(
        gain.byteOffset,
        u.byteOffset,
        entries,
        outflows,
        values,
        conductances,
        viscosity,
        sides.walls.length,
      );
    }
    staggeredEnds(gain.byteOffset, u.byteOffset, this.#ends.byteOffset, outflows, code, carrier.boundary.length);
  }

  /** Adds to a vector each node's conductance to the walls beside it. */
  addWallConductances(vector: Float64Array): void {
    for (const { entries, conductances } of this.#sides)
      conductances.forEach((conductance, i) => (vector[entries[3 * i]] += this.viscosity * conductance));
  }

  #innerReach(): Float64Array[] {
    const lattice = this.#lattice;
    const { cells, inner, boundary } = lattice.geometry;
    const { size, axes, boxes } = lattice;
    const reach = axes.map(() => lattice.vector());
    const [areas, distances] = [expand(inner.area(), inner.count), expand(inner.distance(), inner.count)];
    const { axis: across, node } = lattice.faces[0];
    for (const axis of axes) {
      for (let face = 0; face < inner.count; face++) {
        if (across[face] === axis) continue;
        reach[across[face]][axis * size + node[face]] += (0.5 * areas[face]) / distances[face];
        reach[across[face]][axis * size + lattice.next(node[face], axis)] += (0.5 * areas[face]) / distances[face];
      }
    }
    // Along its own axis a link crosses one cell, whose width is its volume over its face's area.
    const [volumes, sections] = [expand(cells.volume(), cells.count), lattice.vector()];
    lattice.spreadScalar(sections, [areas, expand(boundary.area(), boundary.count)]);
    for (const axis of axes) {
      for (let cell = 0; cell < cells.count; cell++) {
        const area = sections[axis * size + boxes[cell]];
        reach[axis][axis * size + lattice.next(boxes[cell], axis)] = (area * area) / volumes[cell];
      }
    }
    this.#arena.free(sections);
    for (const vector of reach) lattice.wrap(vector);
    return reach;
  }

  #sidesOf(axis: number, kinds: Float64Array): Sides {
    const [lattice, arena] = [this.#lattice, this.#arena];
    const { boundary } = lattice.geometry;
    const [areas, distances] = [expand(boundary.area(), boundary.count), expand(boundary.distance(), boundary.count)];
    const [entries, reach]: number[][] = [[], []];
    boundary.owner.forEach((cell, face) => {
      if (lattice.faces[1].axis[face] === axis) return;
      for (const node of [lattice.boxes[cell], lattice.next(lattice.boxes[cell], axis)]) {
        entries.push(axis * lattice.size + node, face, kinds[face]);
        reach.push(kinds[face] === GIVEN ? (0.5 * areas[face]) / distances[face] : 0);
      }
    });
    const [conductances, walls] = [arena.f64(reach.length), arena.f64(reach.length)];
    return { entries: arena.i32From(entries), reach: Float64Array.from(reach), conductances, walls };
  }
}
