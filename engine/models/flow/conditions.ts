// What holds on a flow's boundary, for its velocity and its pressure together.
import { BoundaryCondition, scalarDirichlet, scalarNeumann, scalarOutflow } from "../../equation/conditions.ts";
import { perform, toExpression, type Expression, type ExpressionLike, type Field } from "../../field/expression.ts";
import { showExpression } from "../../field/show.ts";
import { isNothing } from "../../field/vectors.ts";
import { EngineError } from "../../kernels/errors.ts";
import { innerSlope } from "./fits.ts";

type Role = "wall" | "slip-wall" | "inlet" | "outlet";

const kinds = { wall: "dirichlet", inlet: "dirichlet", "slip-wall": "neumann", outlet: "outflow" } as const;

/** A wall or an inlet gives the velocity, and an outlet the pressure. `Statement`s hold the plain conditions that follow. */
export class FlowCondition extends BoundaryCondition {
  override readonly isForFlow: boolean = true;
  readonly role: Role;

  constructor(role: Role, value: ExpressionLike) {
    super(kinds[role], [value], scalarOutflow().law);
    this.role = role;
  }

  override get text(): string {
    const [value] = this.values;
    if (isNothing(value) && this.role !== "inlet") return `(${this.role})`;
    return `(${this.role} ${this.role === "outlet" ? ":pressure " : ""}${showExpression(value)})`;
  }

  /** The condition on each component of the velocity. */
  onVelocity(velocity: Field): BoundaryCondition {
    if (this.role === "outlet") return scalarOutflow();
    return this.role === "slip-wall" ? scalarNeumann(mirrored(velocity)) : scalarDirichlet(this.values[0]);
  }

  onPressure(pressure: Field): BoundaryCondition {
    return scalarDirichlet(this.role === "outlet" ? this.values[0] : extrapolated(pressure));
  }
}

/** The slope that takes away a cell's velocity across a wall, and leaves that along it. */
function mirrored(velocity: Field): Expression {
  return perform({
    name: "slip",
    lower({ graph, space, model, outlook }) {
      const normal = space.normal("boundary");
      const beside = model.cells(velocity, outlook.level).map((cell) => graph.gather("boundary", cell));
      const slope = graph.divide(graph.negate(graph.dot(beside, normal)), space.distance("boundary"));
      return normal.map((part) => graph.multiply(slope, part));
    },
  });
}

/** A field on the boundary, carried there along its slope towards the cells further in. */
function extrapolated(field: Field): Expression {
  return perform({
    name: "extrapolated",
    lower({ graph, space, model, outlook }) {
      const [cell] = model.cells(field, outlook.level);
      const rise = graph.subtract(graph.gather("neighbour", cell), graph.gather("owner", cell));
      const slope = innerSlope(space, rise).map((part) => graph.gather("boundary", part));
      return graph.add(graph.gather("boundary", cell), graph.dot(slope, space.delta("boundary")));
    },
  });
}

function requireVector(role: Role, velocity: ExpressionLike): Expression {
  const given = toExpression(velocity);
  if (isNothing(given) || !(given.is("constant") || given.is("parameter"))) return given;
  throw new EngineError(
    `The velocity of (${role} ${showExpression(given)}) must be a vector, such as [${showExpression(given)} 0].`,
  );
}

/** The fluid moves with the wall, which stands still unless it is given a velocity. */
export function wall(velocity: ExpressionLike = 0): FlowCondition {
  return new FlowCondition("wall", requireVector("wall", velocity));
}

/** Nothing passes, and nothing holds the fluid back: a free surface that stays flat, or a plane of symmetry. */
export function slipWall(): FlowCondition {
  return new FlowCondition("slip-wall", 0);
}

/** The fluid comes in, or leaves, at this velocity. */
export function inlet(velocity: ExpressionLike): FlowCondition {
  return new FlowCondition("inlet", requireVector("inlet", velocity));
}

/** The fluid is free to pass. The pressure is given, and the velocity does not change along the normal. */
export function outlet({ pressure = 0 }: { pressure?: ExpressionLike } = {}): FlowCondition {
  return new FlowCondition("outlet", pressure);
}
