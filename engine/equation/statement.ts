import type { Field } from "../field/expression.ts";
import { BoundaryCondition } from "./conditions.ts";
import { nesting, type Equation } from "./equation.ts";
import type { Term } from "./term.ts";
import { implicitSource } from "./terms/sources.ts";

/** One balance of second order at most, with the conditions that give `field` its wall values. */
export interface Statement {
  /** The equation that it comes from. */
  readonly equation: Equation;
  readonly field: Field;
  readonly terms: readonly Term[];
  readonly conditions: ReadonlyMap<string, BoundaryCondition>;
  /** The field that it sets equal to an inner Laplacian, if that is its job. */
  readonly defines?: Field;
  /** For a flow's velocity: the field that holds its part along each face's normal. */
  readonly faces?: Field;
}

/**
 * An equation as statements: itself, unless it has a Laplacian of a Laplacian. Then each inner Laplacian gets a field and a
 * statement of its own, to be solved together, which keeps the stencil narrow and loses fewer digits than the product would.
 */
export function statementsOf(equation: Equation): Statement[] {
  if (equation.flowStatements) return equation.flowStatements();
  const nested = equation.terms.find((term) => term.definition.inner);
  const chain = nested ? nesting(nested) : [];
  const fields = [equation.field, ...equation.innerFields];
  return fields.map((field, depth) => {
    const conditions = new Map(
      [...equation.conditions].map(([name, given]) => [
        name,
        given instanceof BoundaryCondition ? given : (given[depth] ?? given[0]),
      ]),
    );
    if (depth === fields.length - 1) return { equation, field, conditions, terms: equation.terms };
    const defines = fields[depth + 1];
    return { equation, field, conditions, terms: [chain[depth], implicitSource(defines, -1)], defines };
  });
}
