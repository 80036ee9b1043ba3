// The method of manufactured solutions (Roache 2002): choose the answer, and add to the equation whatever makes it true.
import { DEFAULT } from "../../equation/boundaries.ts";
import {
  scalarDirichlet,
  scalarFlux,
  scalarNeumann,
  scalarRobin,
  type BoundaryCondition,
} from "../../equation/conditions.ts";
import { Coupled, Equation, equationsOf, nesting, type Conditions, type Solvable } from "../../equation/equation.ts";
import type { Term } from "../../equation/term.ts";
import { fixedValue, source } from "../../equation/terms/sources.ts";
import {
  fieldsIn,
  operate,
  perform,
  toExpression,
  type Expression,
  type ExpressionLike,
} from "../../field/expression.ts";
import { checkAlike } from "../../field/measure.ts";
import { faceNormal } from "../../field/places.ts";
import type { Reader } from "../../field/reader.ts";
import { largestSize } from "../../field/reduce.ts";
import { showExpression, showNumber } from "../../field/show.ts";
import { flatten, type Tensor } from "../../field/tensor.ts";
import { component } from "../../field/vectors.ts";
import { remember } from "../../field/walk.ts";
import { EngineError } from "../../kernels/errors.ts";
import { inlet, type FlowCondition } from "../flow/conditions.ts";
import { MomentumEquation } from "../flow/momentum.ts";
import { Continuum, negated, plus, times, type Exact, type Solutions } from "./continuum.ts";

type Derivation = (continuum: Continuum, reader: Reader) => Exact;

/** A formula that is derived once a mesh has said what its coordinates are. Its first operand, a zero, lets it take any unit. */
function derived(name: string, solutions: Solutions, derive: Derivation): Expression {
  const known = new WeakMap<Reader["space"], Expression>();
  const formula = (reader: Reader): Expression =>
    remember(known, reader.space, () => toExpression(derive(new Continuum(reader, solutions), reader)));
  return perform({ name, lower: (reader, _, site) => reader.read(formula(reader), site) }, 0, ...solutions.values());
}

const outward = (vector: readonly Exact[]): Exact =>
  plus(...vector.map((part, axis) => times(component(faceNormal, axis), part)));

/** A condition of the same kind that the solution meets. One that depends on fields keeps that dependence, and is shifted. */
function manufacturedCondition(
  equation: Equation,
  depth: number,
  given: BoundaryCondition,
  solutions: Solutions,
): BoundaryCondition {
  const nested = equation.terms.find((term) => term.definition.inner);
  const chain = nested ? nesting(nested) : [];
  const terms = depth + 1 < chain.length ? [chain[depth]] : equation.terms;
  const value: Derivation = (c) => (depth > 0 ? c.operandOf(chain[depth]) : c.of(equation.field));
  const slope: Derivation = (c, reader) => outward(c.gradient(value(c, reader)));
  const meeting = (wanted: Derivation, own = given.values.at(-1)): Expression => {
    if (!own || fieldsIn([own]).length === 0) return derived("exact", solutions, wanted);
    return operate(
      "add",
      own,
      derived("shift", solutions, (c, reader) => plus(wanted(c, reader), negated(c.of(own)))),
    );
  };
  const [a, b] = given.values;
  switch (given.kind) {
    case "dirichlet":
      return scalarDirichlet(meeting(value));
    case "flux":
      return scalarFlux(meeting((c) => negated(outward(c.fluxOf(terms)))));
    case "robin":
      return scalarRobin(
        a,
        b,
        meeting((c, reader) => plus(times(c.of(a), value(c, reader)), times(c.of(b), slope(c, reader)))),
      );
    default:
      return scalarNeumann(meeting(slope));
  }
}

const smoothTerms = ["ddt", "div", "laplacian", "source", "implicit-source", "fixed-value"];

function manufacturedEquation(equation: Equation, solutions: Solutions): Equation {
  const stranger = equation.terms.find(({ name }) => !smoothTerms.includes(name));
  if (stranger)
    throw new EngineError(`A solution cannot be manufactured for ${stranger.text}, which no smooth formula satisfies.`);
  const exact = solutions.get(equation.field) as Expression;
  const held = (term: Term): Term =>
    term.name === "fixed-value" ? fixedValue(equation.field, exact, term.definition.parts.where) : term;
  // The source is weighted in time like the terms that it balances, or Crank–Nicolson would lose its order.
  const { implicit = 1 } = equation.terms.find(({ name }) => name !== "ddt" && name !== "fixed-value") ?? {};
  const load = derived("manufactured", solutions, (c) => c.residualOf(equation.terms));
  const made = new Equation(equation.field, [...equation.terms.map(held), source(load, { implicit })]);
  const given =
    equation.conditions.size > 0 || !equation.hasFluxes
      ? equation.conditions
      : new Map([[DEFAULT, scalarDirichlet(0)]]);
  const manufactured = (conditions: Conditions): Conditions => {
    const each = [conditions].flat();
    const all = Array.from({ length: equation.depth }, (_, depth) =>
      manufacturedCondition(equation, depth, each[depth] ?? each[0], solutions),
    );
    return all.length === 1 ? all[0] : all;
  };
  made.conditions = new Map([...given].map(([name, conditions]) => [name, manufactured(conditions)]));
  return made;
}

/** Refuses a velocity that has a divergence in the cells of a mesh, at the time in hand. */
function checkIncompressible(continuum: Continuum, reader: Reader, velocity: Exact[]): void {
  const size = (value: Tensor<Expression>): number =>
    Math.max(
      ...flatten(value).map((part) =>
        largestSize(reader.space.evaluator.copy(reader.scalar(part, "cell", "A slope"), "cell")),
      ),
    );
  const divergence = size(continuum.divergence(velocity));
  if (divergence <= 1e-10 * size(continuum.gradient(velocity))) return;
  throw new EngineError(
    `The exact velocity has a divergence of up to ${showNumber(divergence)}. Make it from a stream function: [(- (derivative psi y)) (derivative psi x)].`,
  );
}

function manufacturedFlow(equation: MomentumEquation, solutions: Solutions): Equation {
  const { field, pressure, viscosity, force, scheme, terms } = equation;
  const free = ([...equation.conditions.values()] as FlowCondition[]).find(({ kind }) => kind !== "dirichlet");
  if (free)
    throw new EngineError(
      `A manufactured flow is given its velocity on every boundary, so it cannot have ${free.text}.`,
    );
  const load = derived("manufactured", solutions, (c, reader) => {
    if (reader.space.geometry.coordinates !== "cartesian")
      throw new EngineError("A flow can be manufactured only on a Cartesian mesh.");
    const velocity = c.of(field) as Exact[];
    checkIncompressible(c, reader, velocity);
    const slopes = c.gradient(velocity) as Exact[][];
    const transposed = slopes.map((_, i) =>
      times(
        c.of(viscosity),
        slopes.map((row) => row[i]),
      ),
    );
    return plus(c.residualOf(terms), negated(c.divergence(transposed)));
  });
  const made = new MomentumEquation(field, pressure, { viscosity, force: operate("add", force, load) }, scheme);
  made.conditions = new Map([[DEFAULT, inlet(solutions.get(field) as Expression)]]);
  return made;
}

/**
 * A copy of an equation, or of coupled ones, whose exact solution is the one chosen. It has one more source, and its fields start
 * from that solution. Each condition keeps its kind and gets the values that the solution has; with none, they are Dirichlet's.
 */
export function manufacture(solvable: Solvable, solutions: Iterable<readonly [Expression, ExpressionLike]>): Solvable {
  const exact: Solutions = new Map(
    Array.from(solutions, ([field, given]) => {
      const solution = toExpression(given);
      if (!field.is("field"))
        throw new EngineError(`An exact solution is for a prognostic field, not for ${field.summary()}.`);
      const [stranger] = fieldsIn([solution]);
      if (stranger)
        throw new EngineError(
          `An exact solution is a formula of x, y, z and t, but that of "${field.form.name}" uses "${stranger.form.name}".`,
        );
      if (field.hasUnits || solution.hasUnits)
        checkAlike([
          [`"${field.form.name}"`, field],
          [showExpression(solution), solution],
        ]);
      return [field, solution];
    }),
  );
  const made = equationsOf(solvable).map((equation) => {
    const own = equation instanceof MomentumEquation ? [equation.field, equation.pressure] : [equation.field];
    const missing = own.find((field) => !exact.has(field));
    if (missing)
      throw new EngineError(
        `"${missing.form.name}" needs an exact solution. Give manufacture each field, and then its formula.`,
      );
    const copy =
      equation instanceof MomentumEquation ? manufacturedFlow(equation, exact) : manufacturedEquation(equation, exact);
    copy.initialValues = new Map(own.map((field) => [field, exact.get(field) as Expression]));
    return copy;
  });
  return solvable instanceof Coupled ? new Coupled(made) : made[0];
}
