import type { Column } from "../../kernels/arena.ts";
import type { Operator } from "../../kernels/operators.ts";

/** The kinds of place on a mesh that hold values. */
export type Site = "cell" | "inner" | "boundary";
export type FaceSite = Exclude<Site, "cell">;

/** Which cell a face looks at: the two sides of an inner face, or the one cell of a boundary face. */
export type Side = "owner" | "neighbour" | "boundary";

/** How often a variable changes. A part of a formula that changes less often than the whole is stored. */
export const Pace = { never: 0, seldom: 1, eachStep: 2, eachSweep: 3, eachIteration: 4 } as const;

interface Common {
  readonly id: number;
  /** Where it has values. Without a site it is one number that holds everywhere. */
  readonly site: Site | undefined;
  readonly args: readonly Node[];
  /** The variables on which it depends, in order of id. */
  readonly variables: readonly Variable[];
  readonly pace: number;
}

/** A value that is set from outside. Whoever changes `column` calls `Graph.touch`. */
export interface Variable extends Common {
  readonly kind: "variable";
  column: Column;
  stamp: number;
}

/** Fills `result` from the values of a node's operands. A uniform result has length 1. */
export type Computation = (operands: Column[], result: Float64Array) => void;

/** What sets one kind of node apart from the rest. */
export type Detail =
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "operator"; readonly operator: Operator }
  /** A cell value, seen from a face. */
  | { readonly kind: "gather"; readonly side: Side }
  /** In each cell, the total of what its faces give: inner faces to their owner, to their neighbour, and boundary faces. */
  | { readonly kind: "sum" }
  /** Its operand, as a coefficient. Only Newton's method differentiates a lagged one, and nothing a frozen one. */
  | { readonly kind: "lagged" | "frozen" }
  /** Any other function of its operands. It counts as frozen. */
  | { readonly kind: "computed"; readonly compute: Computation }
  /** Point by point, the value of `unknown` at which the first operand vanishes. The others are its slope and a scale. */
  | { readonly kind: "root"; readonly unknown: Variable; readonly failure: string };

/** One scalar formula on one mesh. */
export type Node = Variable | (Common & Detail);

/** Where a node is needed, a number will do. */
export type Operand = Node | number;

export function isZero(node: Node): boolean {
  return node.kind === "constant" && node.value === 0;
}

export function dependsOn(node: Node, variables: readonly Variable[]): boolean {
  return node.variables.some((variable) => variables.includes(variable));
}

/** A number that changes whenever the node's value may have. */
export function stampOf(node: Node): number {
  let stamp = 0;
  for (const variable of node.variables) if (variable.stamp > stamp) stamp = variable.stamp;
  return stamp;
}
