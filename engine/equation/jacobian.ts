// The matrix of a set of residuals, found by differentiating them.
import { differentiator } from "../field/graph/differentiate.ts";
import type { Graph } from "../field/graph/graph.ts";
import { dependsOn, type Node, type Side, type Variable } from "../field/graph/node.ts";
import { descendants, foldUp } from "../field/walk.ts";

/** A block of the matrix as formulas: one for cells, and two for inner faces. */
export interface BlockNodes {
  readonly diagonal: Node;
  readonly upper: Node;
  readonly lower: Node;
}

/**
 * How a residual depends on an unknown in its own cell and in those that share a face with it. What reaches further, through a
 * gradient, is left out. With `exact`, lagged coefficients are differentiated too.
 */
export function nearBlock(graph: Graph, residual: Node, unknown: Variable, exact: boolean): BlockNodes {
  return blockBy(graph, residual, unknown, [unknown], exact);
}

/** The same by any cell formula of the variables. By a sum, it leaves out where the residual reads that in its own cell. */
function blockBy(
  graph: Graph,
  residual: Node,
  unknown: Node,
  variables: readonly Variable[],
  exact: boolean,
): BlockNodes {
  const [zero, one] = [graph.constant(0), graph.constant(1)];
  /** The derivative by the unknown or by one sum, with the others standing still. */
  const by = (moving: Node): ((node: Node) => Node) =>
    differentiator(graph, {
      variables,
      exact,
      changeOf: (node) => (node === moving ? one : node.kind === "variable" || node.kind === "sum" ? zero : undefined),
    });
  const local = by(unknown);
  const [byOwner, byNeighbour, byWallCell] = (["owner", "neighbour", "boundary"] as const).map((side: Side) =>
    differentiator(graph, {
      variables,
      exact,
      changeOf: (node) =>
        node.kind !== "gather" ? undefined : node.side === side ? graph.gather(side, local(node.args[0])) : zero,
    }),
  );

  let block: BlockNodes = { diagonal: unknown.kind === "sum" ? zero : local(residual), upper: zero, lower: zero };
  const inCells = descendants([residual], (node) =>
    node.kind === "sum" || !dependsOn(node, variables) ? [] : node.args,
  );
  for (const sum of inCells.filter((node) => node.kind === "sum" && dependsOn(node, variables))) {
    const factor = by(sum)(residual);
    const [toOwner, toNeighbour, fromWall] = sum.args;
    block = {
      diagonal: graph.add(
        block.diagonal,
        graph.multiply(factor, graph.sum(byOwner(toOwner), byNeighbour(toNeighbour), byWallCell(fromWall))),
      ),
      upper: graph.add(block.upper, graph.multiply(graph.gather("owner", factor), byNeighbour(toOwner))),
      lower: graph.add(block.lower, graph.multiply(graph.gather("neighbour", factor), byOwner(toNeighbour))),
    };
  }
  return block;
}

/** The whole matrix times the vector `directions`, one formula for each residual. */
export function products(
  graph: Graph,
  residuals: readonly Node[],
  unknowns: readonly Variable[],
  directions: readonly Variable[],
  exact: boolean,
): Node[] {
  const changeOf = (node: Node): Node | undefined =>
    node.kind === "variable" ? directions[unknowns.indexOf(node)] : undefined;
  return residuals.map(differentiator(graph, { variables: unknowns, exact, changeOf }));
}

/** Through how many faces in a row a formula reaches the variables. */
export function reachOf(root: Node, variables: readonly Variable[]): number {
  const under = (node: Node): readonly Node[] => node.args.filter((arg) => dependsOn(arg, variables));
  return foldUp(root, under, (node, below: number[]) => Math.max(0, ...below) + (node.kind === "sum" ? 1 : 0));
}

/** For one of `products` whose reach is 2: what its near block leaves out, as a sum of outer blocks times inner ones. */
export function wideBlocks(graph: Graph, image: Node, direction: Variable): { outer: BlockNodes; inner: BlockNodes }[] {
  const moving = (roots: readonly Node[]): Node[] =>
    descendants(roots, (node) => node.args.filter((arg) => dependsOn(arg, [direction])));
  const gathered = moving(moving([image]).filter((node) => node.kind === "gather"));
  return gathered
    .filter((node) => node.kind === "sum")
    .map((sum) => ({
      outer: blockBy(graph, image, sum, [direction], true),
      inner: nearBlock(graph, sum, direction, true),
    }));
}

/** Whether a formula is linear in the variables, with none of them in a coefficient. */
export function isLinear(root: Node, variables: readonly Variable[]): boolean {
  const moves = (node: Node): boolean => dependsOn(node, variables);
  return descendants([root], (node) => node.args.filter(moves)).every((node) => {
    if (!moves(node) || ["variable", "gather", "sum"].includes(node.kind)) return true;
    if (node.kind !== "operator") return false;
    const [a, b] = node.args;
    if (node.operator === "multiply") return !(moves(a) && moves(b));
    if (node.operator === "divide") return !moves(b);
    return node.operator === "select" ? !moves(a) : ["add", "subtract", "negate"].includes(node.operator);
  });
}

/** What is left of a formula that `isLinear` in a variable, where that is zero. */
export function constantPart(graph: Graph, root: Node, variable: Variable): Node {
  const moves = (node: Node): boolean => dependsOn(node, [variable]);
  return foldUp<Node, Node>(
    root,
    (node) => (moves(node) ? node.args : []),
    (node, args) => {
      if (!moves(node)) return node;
      if (node.kind === "operator") return graph.apply(node.operator, ...args);
      if (node.kind === "gather") return graph.gather(node.side, args[0]);
      return node.kind === "sum" ? graph.sum(args[0], args[1], args[2]) : graph.constant(0);
    },
  );
}
