import { generalGeometry } from "./general.ts";
import type { Geometry } from "./geometry.ts";
import { Mesh } from "./mesh.ts";
import { short } from "./points.ts";
import { meshBounds } from "./queries.ts";
import type { Tables } from "./tables.ts";
import { withSides } from "./naming.ts";

/** A mesh whose tables came from outside. It is built at once, so that a fault in them is reported where they were given. */
export class GeneralMesh extends Mesh {
  override readonly hasLengthUnit: boolean;
  readonly #built: Geometry;

  /** With `sides`, boundary faces that have no name are named after the side of the mesh that they lie on. */
  constructor(tables: Tables, { hasLengthUnit = false, sides = false } = {}) {
    super();
    const geometry = generalGeometry(tables);
    this.#built = sides ? withSides(geometry) : geometry;
    this.hasLengthUnit = hasLengthUnit;
  }

  describe(): string {
    const { cells, dimension, cellDimension, coordinates } = this.#built;
    const { low, high } = meshBounds(this.#built);
    return [
      `${cells.count} ${cells.count === 1 ? "cell" : "cells"}${dimension > cellDimension ? " on a surface" : ""}`,
      high.map((end, axis) => short(end - low[axis])).join("×") + (this.hasLengthUnit ? " m" : ""),
      ...(coordinates === "cartesian" ? [] : [coordinates]),
    ].join(", ");
  }

  protected build(): Geometry {
    return this.#built;
  }
}
