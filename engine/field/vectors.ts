// Operations on vectors and tensors, taken point by point.
import { EngineError } from "../kernels/errors.ts";
import { Expression, operate, perform, toExpression, type ExpressionLike } from "./expression.ts";
import type { Operation } from "./forms.ts";
import type { Graph } from "./graph/graph.ts";
import type { Node } from "./graph/node.ts";
import { broadcast, describeShape, flatten, isVector, type Tensor } from "./tensor.ts";

/** Whether an expression is the number 0, which stands for a zero of any shape in a derivative. */
export function isNothing(expression: Expression): boolean {
  return expression.is("constant") && expression.form.value === 0;
}

/** The rule for an operation that is linear in each of its two operands. */
function productRule(product: (a: Expression, b: Expression) => Expression): Operation["differentiate"] {
  return ([a, b], [da, db]) => {
    if (isNothing(da)) return product(a, db);
    return isNothing(db) ? product(da, b) : operate("add", product(da, b), product(a, db));
  };
}

/** Sums over the last index of `a` and the first of `b`. Two scalars are multiplied. */
export function contract(graph: Graph, a: Tensor<Node>, b: Tensor<Node>): Tensor<Node> {
  if (!isVector(a) && !isVector(b)) return graph.multiply(a, b);
  if (isVector(a) && isVector(a[0])) return a.map((row) => contract(graph, row, b));
  if (!isVector(a) || !isVector(b) || a.length !== b.length) {
    throw new EngineError(`Can't take the dot product of ${describeShape(a)} and ${describeShape(b)}.`);
  }
  const products = a.map((factor, i) => broadcast([factor, b[i]], (pair) => graph.multiply(...pair)));
  return broadcast(products, (terms) => graph.add(...terms));
}

const dotProduct: Operation = {
  name: "dot",
  measure: { factors: 2 },
  lower: (reader, [a, b], site) => contract(reader.graph, reader.read(a, site), reader.read(b, site)),
  differentiate: productRule(dot),
};

/** The dot product. Tensors contract their adjoining indices. */
export function dot(a: ExpressionLike, b: ExpressionLike): Expression {
  return perform(dotProduct, a, b);
}

/** An operation that combines all the elements of its operand into one scalar. */
function overElements(
  name: string,
  combine: (graph: Graph, elements: Node[]) => Node,
  differentiate: Operation["differentiate"],
): Operation {
  return {
    name,
    differentiate,
    lower: (reader, [operand], site) => combine(reader.graph, flatten(reader.read(operand, site))),
  };
}

const total = overElements(
  "sum",
  (graph, elements) => graph.add(...elements),
  (_, [change]) => sum(change),
);

/** The sum of a vector's elements. */
export function sum(vector: ExpressionLike): Expression {
  return perform(total, vector);
}

const length = overElements(
  "mag",
  (graph, elements) =>
    elements.length === 1 ? graph.apply("abs", elements[0]) : graph.apply("sqrt", graph.dot(elements, elements)),
  ([vector], [change]) => operate("divide", sum(operate("multiply", vector, change)), mag(vector)),
);

/** A vector's length, or the root of the sum of a tensor's squares. */
export function mag(vector: ExpressionLike): Expression {
  return perform(length, vector);
}

function extreme(operator: "min" | "max", vector: ExpressionLike): Expression {
  const operation = overElements(
    operator,
    (graph, elements) => elements.reduce((best, element) => graph.apply(operator, best, element)),
    ([operand], [change]) => {
      const winners = operate("equal", operand, extreme(operator, operand));
      return operate("divide", sum(operate("multiply", winners, change)), sum(winners));
    },
  );
  return perform(operation, vector);
}

/** A vector's least element. */
export function min(vector: ExpressionLike): Expression {
  return extreme("min", vector);
}

/** A vector's largest element. */
export function max(vector: ExpressionLike): Expression {
  return extreme("max", vector);
}

/** An element of a vector, or a row of a tensor, counted from 0. */
export function component(vector: ExpressionLike, index: number): Expression {
  const pick = <T>(whole: Tensor<T>): Tensor<T> => {
    if (!isVector(whole) || !(index in whole))
      throw new EngineError(`There is no component ${index} in ${describeShape(whole)}.`);
    return whole[index];
  };
  const whole = toExpression(vector);
  if (whole.is("vector")) return pick<Expression>(whole.args) as Expression;
  const operation: Operation = {
    name: "component",
    detail: `${index}`,
    lower: (reader, [operand], site) => pick(reader.read(operand, site)),
    profiles: (reader, [operand]) => pick(reader.profiles(operand)),
    differentiate: (_, [change]) => component(change, index),
  };
  return perform(operation, vector);
}

const transposition: Operation = {
  name: "transpose",
  lower(reader, [operand], site) {
    const rows = reader.read(operand, site);
    if (!isVector(rows) || !isVector(rows[0])) throw new EngineError(`Can't transpose ${describeShape(rows)}.`);
    return rows[0].map((_, j) => rows.map((row) => (row as readonly Tensor<Node>[])[j]));
  },
  differentiate: (_, [change]) => transpose(change),
};

/** A tensor with rows and columns exchanged. */
export function transpose(tensor: ExpressionLike): Expression {
  return perform(transposition, tensor);
}
