import type { Setting } from "../../equation/term.ts";
import type { Expression } from "../../field/expression.ts";
import type { Node } from "../../field/graph/node.ts";
import { EngineError } from "../../kernels/errors.ts";

/** Refuses a search for a steady state, since a front is followed only in short steps. */
export function requireSteps({ rates, weighted }: Setting): void {
  if (!rates || !weighted) throw new EngineError("A front is followed step by step. Give run :steps or :until.");
}

/** What an equation must add to its `ddt` so that the step starts from `target`, in place of the field's old values `from`. */
export function jump({ reader, field, terms, rates }: Setting, operand: Expression, from: Node, target: Node): Node {
  const { graph, space } = reader;
  const stores = terms.filter((term) => term.name === "ddt").map((term) => term.definition.parts);
  const plain = ({ operand: stored, density }: Record<string, Expression>): boolean =>
    stored === field && density.is("constant") && density.form.value === 1;
  if (operand !== field || stores.length !== 1 || !plain(stores[0])) {
    throw new EngineError(`It must act on the equation's own field, beside a plain (ddt ${field.form.name}).`);
  }
  if (!rates || rates.older) throw new EngineError("It moves values in one jump, so it needs :time-scheme :euler.");
  return graph.multiply(rates.newer, space.volume(), graph.subtract(from, target));
}
