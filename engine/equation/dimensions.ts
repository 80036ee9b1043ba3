// The check that an equation's terms and conditions agree in their units.
import { operate, toExpression, type Expression, type ExpressionLike } from "../field/expression.ts";
import { checkAlike } from "../field/measure.ts";
import { Quantity } from "../field/units/quantity.ts";
import { one, scaledBy, type Scaling } from "../field/units/unit.ts";
import type { BoundaryCondition } from "./conditions.ts";
import type { Equation } from "./equation.ts";
import type { Term } from "./term.ts";

/** An expression with the unit of a product, times powers of the metre and the second. Its value means nothing. */
function likeness(factors: readonly ExpressionLike[], scaling: Scaling = {}): Expression {
  const scale = toExpression(new Quantity(1, scaledBy(one, scaling)));
  return factors.reduce<Expression>((product, factor) => operate("multiply", product, factor), scale);
}

function likenessOf({ definition: { parts, inner, measure } }: Term): Expression | undefined {
  const factor = (name: string): Expression => (name === "operand" && inner && likenessOf(inner)) || parts[name];
  return measure && likeness(measure.factors.map(factor), measure);
}

/** An expression with the unit of an equation's flux through an area of one square metre to the power `area`. */
export function fluxLikeness({ terms }: Pick<Equation, "terms">, area: number): Expression {
  return likeness([terms.map(likenessOf).find(Boolean) ?? 0], { length: 1 + 2 * area });
}

function checkCondition({ kind, values, text }: BoundaryCondition, subject: Expression, flux: Expression): void {
  const slope = likeness([subject], { length: -1 });
  if (kind === "robin") {
    const [a, b, g] = values;
    return checkAlike([
      [`aφ in ${text}`, likeness([a, subject])],
      ["its b ∂φ/∂n", likeness([b, slope])],
      ["its g", g],
    ]);
  }
  if (kind === "outflow") return;
  const wanted = { dirichlet: subject, neumann: slope, flux }[kind];
  checkAlike([
    [`the ${{ dirichlet: "field", neumann: "field's slope", flux: "equation's flux" }[kind]}`, wanted],
    [text, values[0]],
  ]);
}

/** Refuses terms and conditions whose units do not agree. An equation with no quantity in it is not checked. */
export function checkUnits({ field, terms, expressions, conditions }: Equation): void {
  if (!expressions.some((expression) => expression.hasUnits)) return;
  checkAlike(terms.flatMap((term) => (term.definition.measure ? [[term.text, likenessOf(term) ?? 0] as const] : [])));
  for (const { name, definition, text } of terms) {
    if (name !== "fixed-value") continue;
    checkAlike([
      [`"${field.form.name}"`, field],
      [text, definition.parts.value],
    ]);
  }
  // A term of higher order has a condition on the field, and then one on each inner Laplacian, whose flux is the next one's.
  const chain: Term[] = [];
  for (let term = terms.find((each) => each.definition.inner)?.definition.inner; term; term = term.definition.inner)
    chain.unshift(term);
  for (const given of conditions.values()) {
    [given].flat().forEach((condition, depth) => {
      const subject = depth === 0 ? field : (likenessOf(chain[depth - 1]) ?? field);
      checkCondition(condition, subject, fluxLikeness({ terms: depth < chain.length ? [chain[depth]] : terms }, 0));
    });
  }
}
