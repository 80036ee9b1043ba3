import { withArena } from "../kernels/arena.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Geometry } from "../mesh/geometry.ts";
import type { Condition } from "../mesh/naming.ts";
import { toExpression, type Expression, type ExpressionLike, type Field } from "./expression.ts";
import type { Node, Site } from "./graph/node.ts";
import { Reader, type Model } from "./reader.ts";
import { Space } from "./space.ts";
import { asScalar, asVector, isVector } from "./tensor.ts";
import { remember } from "./walk.ts";

/** The cell values that an expression gives a field, one node for each component. `size` is their number, if it is settled. */
export function fieldComponents(reader: Reader, field: Field, expression: Expression, size?: number): readonly Node[] {
  const value = reader.read(expression, "cell");
  const what = `The value of "${field.form.name}"`;
  if (field.form.rank === 0) return [asScalar(value, what)];
  const length = size ?? field.form.components ?? (isVector(value) ? value.length : reader.space.axes.length);
  return isVector(value) ? asVector(value, length, what) : Array.from({ length }, () => value);
}

/** Reads expressions before anything has run: time is 0, a field has its initial value, and a wall has its cell's. */
export function initialReader(
  space: Space,
  parameter: Model["parameter"] = ({ form }) => space.graph.constant(form.value),
): Reader {
  const { graph } = space;
  const initial = new Map<Field, readonly Node[]>();
  const cells = (field: Field): readonly Node[] =>
    remember(initial, field, () => fieldComponents(reader, field, field.form.initial));
  const reader: Reader = new Reader(space, {
    cells,
    parameter,
    time: () => graph.constant(0),
    stepCount: () => graph.constant(0),
    timeStep() {
      throw new EngineError("There is no time step before a simulation has started.");
    },
    wall: (_, field, component) => graph.gather("boundary", cells(field)[component]),
    spans: () => undefined,
  });
  return reader;
}

/** A scalar expression's values at the cells or faces of a mesh, outside any simulation. */
export function readOn(geometry: Geometry, expression: ExpressionLike, site: Site): Float64Array {
  return withArena((arena) => {
    const space = new Space(geometry, arena);
    return space.evaluator.copy(initialReader(space).scalar(toExpression(expression), site, "This expression"), site);
  });
}

/** An expression as a condition by which parts of a mesh are cut out or named. */
export function conditionOf(expression: ExpressionLike): Condition {
  return (geometry, place) => readOn(geometry, expression, place);
}
