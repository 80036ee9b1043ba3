import type { Expression, Field } from "../field/expression.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { checkBoundaryNames } from "./boundaries.ts";
import { BoundaryCondition } from "./conditions.ts";
import { checkUnits } from "./dimensions.ts";
import type { Statement } from "./statement.ts";
import type { Term } from "./term.ts";

/** One condition, or for an equation of fourth or higher order one for the field and one for each inner Laplacian. */
export type Conditions = BoundaryCondition | readonly BoundaryCondition[];

/** Conditions by the name of their boundary. `default` serves the rest. Where boundaries overlap, the later one holds. */
export type ConditionTable = ReadonlyMap<string, Conditions>;

/** A term and the Laplacians inside it, innermost first. */
export function nesting(term: Term): Term[] {
  return term.definition.inner ? [...nesting(term.definition.inner), term] : [term];
}

function checkTerms(field: Field, terms: readonly Term[]): void {
  const name = `"${field.form.name}"`;
  if (terms.length === 0) throw new EngineError(`The equation for ${name} has no terms.`);
  const nested = terms.filter((term) => term.definition.inner);
  if (nested.length > 1) {
    throw new EngineError(
      `The equation for ${name} has two laplacians of laplacians. Give the inner ones fields of their own, and couple them.`,
    );
  }
  const own = [...nested.map((term) => nesting(term)[0]), ...terms.filter((term) => term.name === "fixed-value")];
  const stranger = own.find((term) => term.definition.parts.operand !== field);
  if (stranger) throw new EngineError(`In the equation for ${name}, ${stranger.text} must act on ${name} itself.`);
  if (nested.length > 0 && field.form.rank > 0)
    throw new EngineError(`A laplacian of a laplacian needs a scalar field, and ${name} is a vector.`);
  for (const { name: kind, definition, text } of terms) {
    const conducts = (other: Term): boolean =>
      other.name === "laplacian" && other.definition.parts.operand === definition.parts.operand;
    if (kind === "contact-conductance" && !terms.some(conducts))
      throw new EngineError(`${text} needs a laplacian of the same field in its equation.`);
  }
}

/** ddt + div = laplacian + sources, for one field. It knows no mesh, only the names of boundaries. */
export class Equation {
  readonly typeName = "cfd/fvm.EquationDefinition";
  readonly field: Field;
  readonly terms: readonly Term[];
  /** A simulation keeps the table that it finds here when it starts. */
  conditions: ConditionTable = new Map();
  /** @internal What its fields start from, in place of their own initial values. */
  initialValues?: ReadonlyMap<Field, Expression>;

  constructor(field: Field, terms: readonly Term[]) {
    checkTerms(field, terms);
    this.field = field;
    this.terms = [...terms];
    checkUnits(this);
  }

  /** Only a flow's momentum equation has this. It gives a statement for the pressure, and then one for the velocity. */
  flowStatements?(): Statement[];

  get isFlow(): boolean {
    return this.flowStatements !== undefined;
  }

  /** Whether anything passes through faces, so that boundaries need conditions. */
  get hasFluxes(): boolean {
    return this.terms.some((term) => term.definition.throughFaces);
  }

  /** How many conditions a boundary needs: half the order of its highest Laplacian. */
  get depth(): number {
    return this.innerFields.length + 1;
  }

  /** The fields that stand for its inner Laplacians, innermost first. */
  get innerFields(): Field[] {
    return this.terms.flatMap((term) => nesting(term).slice(1)).map((term) => term.definition.parts.operand as Field);
  }

  /** Its field, and every expression in its terms and conditions. */
  get expressions(): Expression[] {
    const values = [...this.conditions.values()].flat().flatMap((condition) => condition.values);
    return [this.field, ...this.terms.flatMap((term) => term.expressions), ...values];
  }

  summary(): string {
    const side = (left: boolean): string =>
      this.terms
        .filter((term) => term.onLeft === left)
        .map((term) => term.name)
        .join(" + ") || "0";
    return `#<equation for "${this.field.form.name}": ${side(true)} = ${side(false)}>`;
  }
}

/** The equation whose unknown is `field`. */
export function equation(field: Expression, ...terms: Term[]): Equation {
  if (!field.is("field"))
    throw new EngineError(`An equation solves for a prognostic field, not for ${field.summary()}.`);
  return new Equation(field, terms);
}

/** Equations that go into one matrix. */
export class Coupled {
  readonly typeName = "cfd/fvm.EquationDefinition";
  readonly equations: readonly Equation[];

  constructor(equations: readonly Equation[]) {
    if (equations.length === 0) throw new EngineError("There are no equations to couple.");
    checkDistinct(equations);
    this.equations = equations;
  }

  summary(): string {
    return `#<coupled equations for ${this.equations.map(({ field }) => `"${field.form.name}"`).join(" ")}>`;
  }
}

/** What one linear solve is for. */
export type Solvable = Equation | Coupled;

export function equationsOf(solvable: Solvable): readonly Equation[] {
  return solvable instanceof Coupled ? solvable.equations : [solvable];
}

/** Refuses two equations for one field. */
export function checkDistinct(equations: readonly Equation[]): void {
  const twice = equations.find(({ field }, i) => equations.findIndex((other) => other.field === field) < i);
  if (twice) throw new EngineError(`Two equations solve for "${twice.field.form.name}". Each field can have only one.`);
}

/** Solves equations together, so that a term on another's field is implicit too. Unknowns are in the order given. */
export function coupled(...equations: Solvable[]): Coupled {
  return new Coupled(equations.flatMap(equationsOf));
}

function checkDepth(equation: Equation, conditions: Conditions): void {
  const { depth, field } = equation;
  const given = conditions instanceof BoundaryCondition ? [conditions] : conditions;
  const stranger = given.find((condition) => condition.isForFlow !== equation.isFlow);
  if (stranger) {
    const example = stranger.isForFlow
      ? "(scalar-dirichlet v) or (scalar-flux q)"
      : "(wall), (slip-wall), (inlet v) or (outlet)";
    throw new EngineError(
      `The equation for "${field.form.name}" takes conditions such as ${example}, not ${stranger.text}.`,
    );
  }
  if (given.length === depth || (given.length === 1 && given[0].isSymmetry)) return;
  const wanted =
    depth === 1 ? "one condition" : `a vector of ${depth} conditions: for the field, then for each inner laplacian`;
  throw new EngineError(`On each boundary, the equation for "${field.form.name}" needs ${wanted}.`);
}

/** Replaces an equation's conditions, after checking their names against a mesh. Gives the equation back. */
export function setBoundaryConditions(
  equation: Equation,
  mesh: Mesh,
  conditions: ConditionTable | Readonly<Record<string, Conditions>>,
): Equation {
  const table = new Map<string, Conditions>(conditions instanceof Map ? conditions : Object.entries(conditions));
  for (const given of table.values()) checkDepth(equation, given);
  checkBoundaryNames(mesh, equation.field, [...table.keys()]);
  checkUnits(Object.assign(new Equation(equation.field, equation.terms), { conditions: table }));
  equation.conditions = table;
  return equation;
}
