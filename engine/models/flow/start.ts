// Giving the faces their velocities, at the start and when the velocity is set by hand. Only its part with no divergence is kept.
import type { Expression } from "../../field/expression.ts";
import type { Node } from "../../field/graph/node.ts";
import { initialReader } from "../../field/read-on.ts";
import type { Reader } from "../../field/reader.ts";
import { isVector } from "../../field/tensor.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Instance } from "../../simulation/instance.ts";
import type { Workspace } from "../../simulation/workspace.ts";
import { fromNormalParts, onFaces, type OnFaces } from "./fits.ts";
import { Flow, momentumOf } from "./flow.ts";
import { overwrite } from "./overwrite.ts";

/** A vector's part along each face's normal. A scalar stands for every component. */
function normalParts(reader: Reader, vector: Expression): OnFaces<Node> {
  const { graph, space } = reader;
  return onFaces((site) => {
    const value = reader.read(vector, site);
    const parts = space.axes.map((axis) => (isVector(value) ? value[axis] : value) as Node);
    return graph.dot(parts, space.normal(site));
  });
}

/** Sets the faces, imposes the boundary and projects. The cells are moved by as much as the faces are. */
function adopt(flow: Flow, given: OnFaces<Float64Array>): void {
  const { space, workspace, equation } = flow;
  const { graph } = space;
  // A formula may have no value on the boundary, as 1/r has none on an axis.
  const finite = given.map((values) => values.map((value) => (Number.isFinite(value) ? value : 0)));
  workspace.store.set(equation.faces, finite);
  flow.impose();
  flow.projector.projection(flow.faces())();
  const moved = onFaces((site, k) =>
    graph.subtract(
      flow.faces()[k],
      graph.computed(finite[k], site, [], (_, result) => result.set(finite[k])),
    ),
  );
  fromNormalParts(space, moved).forEach((change, axis) =>
    overwrite(space, flow.cells()[axis], graph.add(flow.cells()[axis], change)),
  );
}

/** Starts the faces from the velocity's initial value. */
export function beginFaces(instance: Instance, workspace: Workspace): void {
  const { space, store } = workspace;
  const { field, faces } = momentumOf(instance);
  const count = store.variables(field).length;
  if (count !== space.axes.length)
    throw new EngineError(
      `On this mesh the velocity "${field.form.name}" must have ${space.axes.length} components, but it has ${count}.`,
    );
  const parts = normalParts(initialReader(space, store.nodes.parameter), field.form.initial);
  const given = onFaces((site, k) => space.evaluator.copy(parts[k], site));
  store.set(faces, given);
  adopt(Flow.of(instance, workspace), given);
}

/** Reads a new velocity on the faces, and gives the work of adopting it once the cells have it. */
export function followVelocity(flow: Flow, value: Expression, where: Expression): () => void {
  const { space, workspace } = flow;
  const { graph, evaluator } = space;
  const parts = normalParts(workspace.reader, value);
  const inside = graph.select(workspace.reader.scalar(where, "cell", "The condition"), 1, 0);
  const given = onFaces((site, k) => {
    const [old, share] = [flow.faces()[k], space.interpolate(inside, site)];
    return evaluator.copy(
      graph.select(share, graph.add(old, graph.multiply(share, graph.subtract(parts[k], old))), old),
      site,
    );
  });
  return () => adopt(flow, given);
}
