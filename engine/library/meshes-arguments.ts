import type { ExpressionLike } from "../field/expression.ts";
import { conditionOf, readOn } from "../field/read-on.ts";
import type { Mesh } from "../mesh/mesh.ts";
import type { Condition } from "../mesh/naming.ts";
import { pointCloud } from "../mesh/point-cloud.ts";
import { Simulation } from "../simulation/simulation.ts";
import { optional, required } from "./entry.ts";
import { meshType } from "./model-arguments.ts";
import * as types from "./types.ts";

export const mesh = required(meshType, "The mesh.");

/** A point or a vector. In 1D a bare number serves. */
export const point: types.Type<number[]> = {
  name: "a vector of coordinates, such as [0.5 0.25]",
  convert: (value) => types.vectorOf(types.number).convert(typeof value === "number" ? [value] : value),
};

export const geometry = optional(
  types.choice("cartesian", "cylindrical", "spherical"),
  "With `:cylindrical` or `:spherical`, x is the radius and y the axis. Areas and volumes are those of the whole ring or shell.",
);

export const condition: types.Type<Condition> = {
  name: "a condition, such as (< x 0.5)",
  convert(value) {
    const expression = types.expression.convert(value);
    return expression === undefined ? undefined : conditionOf(expression);
  },
};

/** An expression of position, at points that belong to no mesh. */
export function readAt(expression: ExpressionLike, points: Float64Array, dimension: number): Float64Array {
  return readOn(pointCloud(points, dimension), expression, "cell");
}

export function meshOf(subject: Simulation | Mesh): Mesh {
  return subject instanceof Simulation ? subject.mesh : subject;
}
