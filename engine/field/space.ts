import type { Arena, Column } from "../kernels/arena.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Geometry } from "../mesh/geometry.ts";
import { Evaluator } from "./graph/evaluator.ts";
import { Graph } from "./graph/graph.ts";
import { Pace, type FaceSite, type Node, type Site, type Variable } from "./graph/node.ts";
import { remember } from "./walk.ts";

/** A mesh as formulas see it: its geometry as nodes of a graph, and the evaluator of that graph. */
export class Space {
  readonly geometry: Geometry;
  readonly arena: Arena;
  readonly graph: Graph = new Graph();
  readonly evaluator: Evaluator;
  /** 0, 1, … for each coordinate. */
  readonly axes: readonly number[];
  /** A vector that is always zero. A formula's slope by it tells how the formula would change with a gradient. */
  readonly trialGradient: readonly Variable[];
  readonly #columns = new Map<string, Node>();

  constructor(geometry: Geometry, arena: Arena) {
    this.geometry = geometry;
    this.arena = arena;
    this.evaluator = new Evaluator(this.graph, geometry, arena);
    this.axes = Array.from({ length: geometry.dimension }, (_, axis) => axis);
    this.trialGradient = this.axes.map(() => this.graph.variable(undefined, Pace.never, 0));
  }

  volume(): Node {
    return this.#column("volume", "cell", () => this.geometry.cells.volume());
  }

  centre(site: Site, axis: number): Node {
    if (axis >= this.axes.length) {
      throw new EngineError(`A ${this.axes.length}D mesh has no coordinate ${"xyz"[axis]}.`);
    }
    const places = site === "cell" ? this.geometry.cells : this.geometry[site];
    return this.#column(`centre ${axis}`, site, () => places.centre(axis));
  }

  /** The normal of a surface in space, or nothing on any other mesh. */
  surfaceNormal(): Node[] | undefined {
    const { cells } = this.geometry;
    return (
      cells.normal && this.axes.map((axis) => this.#column(`normal ${axis}`, "cell", () => cells.normal?.(axis) ?? 0))
    );
  }

  area(site: FaceSite): Node {
    return this.#column("area", site, () => this.geometry[site].area());
  }

  normal(site: FaceSite): Node[] {
    return this.axes.map((axis) => this.#column(`normal ${axis}`, site, () => this.geometry[site].normal(axis)));
  }

  /** Along the normal, from the owner's centre to the neighbour's or to the wall. */
  distance(site: FaceSite): Node {
    return this.#column("distance", site, () => this.geometry[site].distance());
  }

  /** The rest of the way between those two points: the part that lies in the face. */
  offset(site: FaceSite): Node[] {
    const { graph } = this;
    return this.axes.map((axis) => {
      if (this.geometry.rectilinear) return graph.constant(0);
      const delta = this.#column(`delta ${axis}`, site, () => this.geometry[site].delta(axis));
      return graph.subtract(delta, graph.multiply(this.distance(site), this.normal(site)[axis]));
    });
  }

  /** The whole way between them. */
  delta(site: FaceSite): Node[] {
    const offset = this.offset(site);
    return this.normal(site).map((n, axis) =>
      this.graph.add(this.graph.multiply(this.distance(site), n), offset[axis]),
    );
  }

  /** The neighbour's share in a linear interpolation to an inner face. */
  weight(): Node {
    return this.#column("weight", "inner", () => this.geometry.inner.weight());
  }

  /** From where the line between two centres crosses their face, to the face's centre. */
  skew(): Node[] {
    const { graph } = this;
    return this.axes.map((axis) => {
      if (this.geometry.rectilinear) return graph.constant(0);
      const toFace = graph.subtract(this.centre("inner", axis), graph.gather("owner", this.centre("cell", axis)));
      return graph.subtract(toFace, graph.multiply(this.weight(), this.delta("inner")[axis]));
    });
  }

  /** A cell value at faces: the distance-weighted mean of the two cells, or a boundary face's one cell. */
  interpolate(cell: Node, site: FaceSite): Node {
    const { graph } = this;
    if (site === "boundary") return graph.gather("boundary", cell);
    const owner = graph.gather("owner", cell);
    if (!cell.site) return cell;
    return graph.add(owner, graph.multiply(this.weight(), graph.subtract(graph.gather("neighbour", cell), owner)));
  }

  /** 1 at the listed places of a site and 0 at the rest. The same `name` must always go with the same places. */
  mask(name: string | object, site: Site, places: ArrayLike<number>): Node {
    if (places.length === 0) return this.graph.constant(0);
    if (places.length === this.evaluator.count(site)) return this.graph.constant(1);
    return this.graph.computed(name, site, [], (_, result) => {
      for (let i = 0; i < places.length; i++) result[places[i]] = 1;
    });
  }

  /** Such as `[0.25 0.5]`: the centre of a cell or face, for a message. */
  describePlace(site: Site, index: number): string {
    const point = this.axes.map((axis) =>
      this.evaluator.borrow(this.centre(site, axis), site, (values) => values[index]),
    );
    return `[${point.map((value) => Number(value.toPrecision(4))).join(" ")}]`;
  }

  #column(name: string, site: Site, read: () => Column): Node {
    return remember(this.#columns, `${name} ${site}`, () => {
      const column = read();
      if (typeof column === "number") return this.graph.constant(column);
      return this.graph.variable(site, Pace.never, this.arena.f64From(column));
    });
  }
}
