import { toExpression, type Expression, type ExpressionLike } from "../field/expression.ts";
import type { Graph } from "../field/graph/graph.ts";
import type { Node } from "../field/graph/node.ts";
import { showExpression } from "../field/show.ts";
import { isNothing } from "../field/vectors.ts";
import { EngineError } from "../kernels/errors.ts";

export type ConditionKind = "dirichlet" | "neumann" | "outflow" | "flux" | "robin";

/** The state of one component at a wall, for a value that is being tried there. */
export interface WallState {
  readonly graph: Graph;
  readonly value: Node;
  /** Along the outward normal. */
  slope(): Node;
  /** The equation's whole flux into the domain, per unit area. */
  inflow(): Node;
}

/** What must vanish at a wall, given the condition's own values there. */
type Law = (wall: WallState, values: readonly Node[]) => Node;

/** What holds on a boundary. Its values may vary with place and time, and with fields, which mean their values on the wall. */
export class BoundaryCondition {
  readonly typeName = "cfd/fvm.BoundaryCondition";
  readonly kind: ConditionKind;
  readonly values: readonly Expression[];
  readonly law: Law;
  /** Whether it is for a flow's velocity and pressure together. */
  readonly isForFlow: boolean = false;

  constructor(kind: ConditionKind, values: readonly ExpressionLike[], law: Law) {
    this.kind = kind;
    this.values = values.map(toExpression);
    this.law = law;
  }

  /** Whether it says no more than a mirror would: no slope, or no flux. */
  get isSymmetry(): boolean {
    return this.kind !== "dirichlet" && this.kind !== "robin" && this.values.every(isNothing);
  }

  /** As a workbook would write it. */
  get text(): string {
    return `(${[`scalar-${this.kind}`, ...this.values.map(showExpression)].join(" ")})`;
  }

  summary(): string {
    return `#<condition ${this.text}>`;
  }
}

/** φ = value. */
export function scalarDirichlet(value: ExpressionLike): BoundaryCondition {
  return new BoundaryCondition("dirichlet", [value], (wall, [v]) => wall.graph.subtract(wall.value, v));
}

/** ∂φ/∂n = gradient, along the outward normal. */
export function scalarNeumann(gradient: ExpressionLike): BoundaryCondition {
  return new BoundaryCondition("neumann", [gradient], (wall, [g]) => wall.graph.subtract(wall.slope(), g));
}

/** ∂φ/∂n = 0, for an outlet. */
export function scalarOutflow(): BoundaryCondition {
  return new BoundaryCondition("outflow", [], (wall) => wall.slope());
}

/** The whole flux into the domain, per unit area. 0 seals the wall. */
export function scalarFlux(flux: ExpressionLike): BoundaryCondition {
  return new BoundaryCondition("flux", [flux], (wall, [q]) => wall.graph.subtract(wall.inflow(), q));
}

/** aφ + b ∂φ/∂n = g. */
export function scalarRobin(a: ExpressionLike, b: ExpressionLike, g: ExpressionLike): BoundaryCondition {
  if (a === 0 && b === 0) throw new EngineError("A Robin condition with a = 0 and b = 0 says nothing about the field.");
  return new BoundaryCondition("robin", [a, b, g], (wall, values) =>
    wall.graph.subtract(wall.graph.dot(values.slice(0, 2), [wall.value, wall.slope()]), values[2]),
  );
}
