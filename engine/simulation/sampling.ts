// Reading a simulation at points.
import { fieldsIn, perform, type Expression } from "../field/expression.ts";
import { valueAt } from "../field/graph/evaluator.ts";
import type { Node } from "../field/graph/node.ts";
import {
  extrapolateOutside,
  interpolate,
  outsideError,
  type Interpolation,
  type Samples,
} from "../field/interpolate.ts";
import { unitOf } from "../field/measure.ts";
import { mapTensor, type Tensor } from "../field/tensor.ts";
import { once } from "../field/walk.ts";
import type { Column } from "../kernels/arena.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Geometry } from "../mesh/geometry.ts";
import type { Workspace } from "./workspace.ts";

/** An expression's present values, for each of its scalars. They hold until the simulation changes. */
export function samplesOf(
  { reader, space }: Pick<Workspace, "reader" | "space">,
  expression: Expression,
): Tensor<Samples> {
  const { evaluator } = space;
  const jumps = space.geometry.rectilinear && fieldsIn([expression]).some((field) => reader.model.spans(reader, field));
  const angle = expression.is("field") && expression.form.angle;
  return mapTensor(reader.profiles(expression), (profile) => ({
    cells: evaluator.column(profile.cell),
    walls: once(() => evaluator.column(profile.wall())),
    gradient: once(() => profile.gradient().map((part) => evaluator.column(part))),
    jumps,
    angle,
  }));
}

/** A scalar's value at a point, which must be one that the method reaches. */
export function sampleAt(
  geometry: Geometry,
  samples: Samples,
  point: readonly number[],
  method: Interpolation,
): number {
  const value = interpolate(geometry, samples, point, method);
  if (value === undefined) throw outsideError(geometry, point);
  return value;
}

/** A function of position that keeps an expression's present values, to be read on any mesh of the same dimension. */
export function snapshotOf(workspace: Workspace, expression: Expression, method: Interpolation): Expression {
  const { geometry } = workspace.space;
  const keep = (column: Column): Column => (typeof column === "number" ? column : column.slice());
  const kept = mapTensor(samplesOf(workspace, expression), (live): Samples => {
    const [walls, gradient] = [keep(live.walls()), live.gradient().map(keep)];
    return { ...live, cells: keep(live.cells), walls: () => walls, gradient: () => gradient };
  });
  return perform({
    name: "transfer",
    measure: { unit: unitOf(expression) },
    detail: `from ${geometry.cells.count} cells`,
    variesWith: "position",
    lower({ graph, space }, _, site) {
      if (space.axes.length !== geometry.dimension) {
        throw new EngineError(
          `Values from a ${geometry.dimension}D mesh can't be read on a ${space.axes.length}D one.`,
        );
      }
      const coordinates = space.axes.map((axis) => space.centre(site, axis));
      return mapTensor(kept, (samples): Node =>
        graph.computed(samples, site, coordinates, (columns, result) => {
          for (let i = 0; i < result.length; i++) {
            const point = columns.map((column) => valueAt(column, i));
            result[i] = interpolate(geometry, samples, point, method) ?? extrapolateOutside(geometry, samples, point);
          }
        }),
      );
    },
  });
}
