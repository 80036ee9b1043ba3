import { chainRule } from "../calculus.ts";
import { foldUp } from "../walk.ts";
import type { Graph } from "./graph.ts";
import { dependsOn, type Node, type Variable } from "./node.ts";

/** What a derivative is taken along. */
export interface Variation {
  /** The variables that move. */
  readonly variables: readonly Variable[];
  /** Whether lagged coefficients move with them, as in Newton's method. */
  readonly exact: boolean;
  /** The change in a node, where it is known without looking inside. It must answer for each of `variables`. */
  changeOf(node: Node): Node | undefined;
}

/** A function from a formula to its change along the variation. */
export function differentiator(graph: Graph, variation: Variation): (node: Node) => Node {
  const zero = graph.constant(0);
  const known = new Map<Node, Node>();
  const given = (node: Node): Node | undefined => {
    if (!dependsOn(node, variation.variables)) return zero;
    const opaque = node.kind === "frozen" || node.kind === "computed" || node.kind === "root";
    return variation.changeOf(node) ?? (opaque || (node.kind === "lagged" && !variation.exact) ? zero : undefined);
  };
  const combine = (node: Node, changes: Node[]): Node => {
    if (changes.length === 0) return given(node) ?? zero;
    if (node.kind === "operator") return chainRule<Node>(graph, node.operator, node, node.args, changes);
    if (node.kind === "gather") return graph.gather(node.side, changes[0]);
    return node.kind === "sum" ? graph.sum(changes[0], changes[1], changes[2]) : changes[0];
  };
  return (root) => foldUp(root, (node) => (given(node) ? [] : node.args), combine, known);
}

/** The exact derivative of a formula by one variable. */
export function slopeOf(graph: Graph, node: Node, variable: Variable): Node {
  const changeOf = (other: Node): Node | undefined => (other === variable ? graph.constant(1) : undefined);
  return differentiator(graph, { variables: [variable], exact: true, changeOf })(node);
}

/** The formula with every cancellation undone: the size against which its rounding error is measured. */
export function magnitudeOf(graph: Graph, root: Node): Node {
  const passes = (node: Node): boolean =>
    node.kind === "operator"
      ? ["add", "subtract", "multiply", "divide", "negate", "select"].includes(node.operator)
      : ["gather", "sum", "lagged"].includes(node.kind);
  return foldUp<Node, Node>(
    root,
    (node) => (passes(node) ? node.args : []),
    (node, [a, b, c]) => {
      if (!passes(node)) return graph.apply("abs", node);
      if (node.kind === "gather") return graph.gather(node.side, a);
      if (node.kind === "sum") return graph.sum(a, b, c);
      if (node.kind !== "operator" || node.operator === "negate") return a;
      if (node.operator === "select") return graph.select(node.args[0], b, c);
      if (node.operator === "divide") return graph.divide(a, graph.apply("abs", node.args[1]));
      return node.operator === "multiply" ? graph.multiply(a, b) : graph.add(a, b);
    },
  );
}
