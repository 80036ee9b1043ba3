// Which flows can be made uncertain.
import type { Statement } from "../../equation/statement.ts";
import type { Term } from "../../equation/term.ts";
import { isOld } from "../../field/differences.ts";
import { fieldsIn, partsOf, type Expression } from "../../field/expression.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Flow } from "../flow/flow.ts";
import { degreeOf, degreeOfTerm, statistics } from "./degree.ts";

const plainTerms = ["ddt", "div", "laplacian", "source", "implicit-source", "scalar-point-src", "contact-conductance"];

/** Why a term can't be solved for mean and modes, if it can't. */
function faultOf(term: Term, { field }: Statement, fields: readonly Expression[]): string | undefined {
  const { parts, inner } = term.definition;
  if (!plainTerms.includes(term.name) || inner) return "is of a kind that it does not solve";
  if (term.implicit !== 1) return "is not wholly implicit. Leave :implicit out";
  if (term.name === "ddt") {
    const varies = fieldsIn([parts.density]).length > 0 || partsOf([parts.density]).some((part) => part.is("time"));
    if (parts.operand !== field || varies)
      return "must be of its own field, with a density that follows no field and not the time";
  }
  return term.expressions.map((part) => faultIn(part, fields)).find(Boolean);
}

function faultIn(expression: Expression, fields: readonly Expression[]): string | undefined {
  const parts = partsOf([expression]);
  if (parts.some((part) => isOld(part) && degreeOf(part, fields) > 0)) return "reads an old value";
  const statistic = parts.some((part) => part.is("operation") && statistics.has(part.form.operation.name));
  return statistic ? "reads a statistic of the samples, each of which must be a flow of its own" : undefined;
}

/** Refuses what an uncertain flow can't solve, and notes what it can only approximate. `fields` are the uncertain ones. */
export function checkSuitable({ instance, statement: momentum, equation }: Flow, fields: readonly Expression[]): void {
  const refuse = (what: string, fault: string): never => {
    throw new EngineError(`In an uncertain flow, ${what} ${fault}.`);
  };
  if (degreeOf(equation.viscosity, fields) > 0) refuse("the viscosity", "can't follow an uncertain field");
  for (const { text, values } of momentum.given.values())
    if (values.some((value) => degreeOf(value, fields) > 0)) refuse(text, "can't follow an uncertain field");
  for (const statement of instance.groups.flat().filter(({ field }) => field !== equation.pressure)) {
    const { field, terms, conditions } = statement;
    const approximate = (text: string): unknown =>
      instance.notes.add(
        `${text} is not quadratic in the uncertain fields, so a quadratic is fitted to it across the samples.`,
      );
    for (const term of terms) {
      const fault = faultOf(term, statement, fields);
      if (fault) refuse(term.text, fault);
      if (degreeOfTerm(term, fields) > 2) approximate(term.text);
    }
    if (terms.filter(({ name }) => name === "ddt").length !== 1)
      refuse(`the equation for "${field.form.name}"`, "needs just one ddt");
    for (const { text, values } of statement === momentum ? [] : conditions.values()) {
      const fault = values.map((value) => faultIn(value, fields)).find(Boolean);
      if (fault) refuse(text, fault);
      if (values.some((value) => degreeOf(value, fields) > 1)) approximate(text);
    }
  }
}
