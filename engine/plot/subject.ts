import { toExpression, type ExpressionLike } from "../field/expression.ts";
import { unitOf } from "../field/measure.ts";
import type { Unit } from "../field/units/unit.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Geometry } from "../mesh/geometry.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { labelOf, shownIn } from "./labels.ts";
import type { Mark } from "./marks/index.ts";
import { wholeSheet, type Sheet } from "./sheet.ts";
import { axesOf, sliceSheet, type Slice } from "./slice.ts";

/** Where the reader has dragged pins, by their names. */
export type PinPlaces = ReadonlyMap<string, readonly [number, number]>;

/** What a panel is a picture of: a simulation, a bare mesh, or nothing but the numbers in its layers. */
export class Subject {
  readonly pins: PinPlaces;
  readonly #simulation?: Simulation;
  readonly #mesh?: Mesh;
  readonly #slice?: Slice;
  readonly #units = new Map<string, Unit>();

  constructor({
    simulation,
    mesh,
    slice,
    pins,
  }: {
    simulation?: Simulation;
    mesh?: Mesh;
    slice?: Slice;
    pins?: PinPlaces;
  }) {
    this.pins = pins ?? new Map();
    this.#simulation = simulation;
    this.#mesh = simulation?.mesh ?? mesh;
    this.#slice = slice;
  }

  get simulation(): Simulation {
    if (this.#simulation) return this.#simulation;
    throw new EngineError("An expression has values only in a simulation. Give the simulation first: (plot sim …).");
  }

  get geometry(): Geometry {
    return (this.#mesh ?? this.simulation.mesh).geometry;
  }

  /** The mesh's axes that the picture shows. */
  get axes(): number[] {
    return this.#slice ? axesOf(this.#slice) : [0, 1, 2].slice(0, this.geometry.dimension);
  }

  get axisNames(): string[] {
    return this.axes.map((axis) => this.lengthName((this.geometry.coordinates === "cartesian" ? "xyz" : "rz")[axis]));
  }

  /** The name of a length, with its unit if the mesh has one. */
  lengthName(name: string): string {
    return this.#mesh?.hasLengthUnit ? `${name} (m)` : name;
  }

  /** The part of the mesh that shows. `what` names the layer that needs it. */
  sheet(what: string): Sheet {
    if (this.#slice) return sliceSheet(this.geometry, this.#slice);
    if (this.geometry.cellDimension > 1) return wholeSheet(this.geometry);
    throw new EngineError(`${what} cannot be drawn on a mesh in 1D. Plot a curve instead.`);
  }

  /** The same, for a layer that can lie only in a plane. */
  flatSheet(what: string): Sheet {
    if (this.axes.length < 3) return this.sheet(what);
    throw new EngineError(`${what} can be drawn only in a plane. Cut the mesh, as in :slice [:z 0.5].`);
  }

  /** The unit in which an expression is drawn. Things of one kind share an axis, so they take the first one's unit. */
  unitOf(expression: ExpressionLike): Unit | undefined {
    const own = unitOf(expression);
    if (!own) return undefined;
    const kind = JSON.stringify([own.dimension, own.offset === 0]);
    if (!this.#units.has(kind)) this.#units.set(kind, own);
    return this.#units.get(kind);
  }

  /** An expression's name, with that unit. */
  labelOf(expression: ExpressionLike): string {
    return labelOf(expression, this.unitOf(expression));
  }

  /** Values of an expression, from SI units to that one. */
  shown(expression: ExpressionLike, values: Float64Array): Float64Array {
    const unit = this.unitOf(expression);
    return unit ? values.map((value) => shownIn(unit, value)) : values;
  }

  /** A scalar's value in each cell, as it is drawn. */
  scalar(expression: ExpressionLike, what: string): Float64Array {
    const values = this.simulation.values(toExpression(expression));
    if (values instanceof Float64Array) return this.shown(expression, values);
    throw new EngineError(
      `${what} needs a scalar, and ${labelOf(expression)} is not one. Take its mag or a component.`,
    );
  }

  /** A vector's components along the picture's axes, in each cell, in SI units. */
  vector(expression: ExpressionLike, what: string): Float64Array[] {
    const values = this.simulation.values(toExpression(expression));
    const { dimension } = this.geometry;
    if (Array.isArray(values) && values.length === dimension && values[0] instanceof Float64Array)
      return this.axes.map((axis) => values[axis] as Float64Array);
    throw new EngineError(`${what} need a vector of ${dimension} components, and ${labelOf(expression)} is not one.`);
  }
}

/** A recipe for one mark or a few, which is followed anew for each frame of a running simulation. */
export class Layer {
  readonly typeName = "cfd/plot.Layer";
  readonly name: string;
  readonly mark: (subject: Subject) => Mark | Mark[];

  constructor(name: string, mark: (subject: Subject) => Mark | Mark[]) {
    this.name = name;
    this.mark = mark;
  }

  summary(): string {
    return `#<layer ${this.name}>`;
  }
}
