// What terms and expressions come to for exact solutions, by symbolic differentiation. No cell or face enters into it.
import type { Term } from "../../equation/term.ts";
import { derivative } from "../../field/derivative.ts";
import { timeStep } from "../../field/differences.ts";
import {
  Expression,
  fieldsIn,
  operate,
  partsOf,
  t,
  toExpression,
  x,
  y,
  z,
  type Field,
} from "../../field/expression.ts";
import type { Reader } from "../../field/reader.ts";
import { showExpression } from "../../field/show.ts";
import { asVector, broadcast, isVector, mapTensor, rankOf, type Tensor } from "../../field/tensor.ts";
import { component } from "../../field/vectors.ts";
import { foldUp } from "../../field/walk.ts";
import { EngineError } from "../../kernels/errors.ts";

/** The exact solution for each field. */
export type Solutions = ReadonlyMap<Field, Expression>;
/** A scalar, vector or tensor, one formula to an element. */
export type Exact = Tensor<Expression>;

const zero = toExpression(0);
export const plus = (...parts: Exact[]): Exact =>
  broadcast<Expression, Expression>([zero, ...parts], (each) => each.reduce((a, b) => operate("add", a, b)));
export const times = (a: Exact, b: Exact): Exact => broadcast([a, b], (pair) => operate("multiply", ...pair));
export const negated = (a: Exact): Exact => mapTensor(a, (part) => operate("negate", part));

/** A coefficient on an operand's components: a scalar on all, a vector on each in turn, and a matrix to mix them. */
function mixed(coefficient: Exact, operand: Exact): Exact {
  if (!isVector(coefficient) || rankOf(coefficient) < 2) return times(coefficient, operand);
  return coefficient.map((row) => plus(...(times(row, operand) as Exact[])));
}

/** The rate at which a formula changes along a coordinate or in time. */
function slope(formula: Expression, variable: Expression): Expression {
  const rough = partsOf([formula]).find(
    (part) =>
      part.is("operation") && (part.form.operation.name === "region" || part.form.operation.variesWith === "position"),
  );
  if (rough && variable !== t)
    throw new EngineError(
      `A manufactured solution needs smooth formulas, and ${showExpression(rough)} has no derivative.`,
    );
  return derivative(formula, variable);
}

/** Calculus in one mesh's coordinates. The reader is asked only for those, and for the shapes of expressions. */
export class Continuum {
  readonly #reader: Reader;
  readonly #solutions: Solutions;
  readonly #axes: readonly Expression[];

  constructor(reader: Reader, solutions: Solutions) {
    const { dimension, cellDimension } = reader.space.geometry;
    if (cellDimension < dimension) throw new EngineError("A solution cannot be manufactured on a curved surface.");
    [this.#reader, this.#solutions, this.#axes] = [reader, solutions, [x, y, z].slice(0, dimension)];
  }

  /** An expression with each field's solution in its place, and true derivatives for differences. */
  substituted(expression: Expression): Expression {
    const parts = (part: Expression): readonly Expression[] => part.args;
    return foldUp(expression, parts, (part, args: Expression[]) => this.#replace(part, args));
  }

  /** The same, element by element. */
  of(expression: Expression): Exact {
    return this.#split(this.substituted(expression));
  }

  /** Its first index is the axis of space. */
  gradient(value: Exact): Exact[] {
    return this.#axes.map((axis) => mapTensor(value, (part) => slope(part, axis)));
  }

  /** Of a flux whose first index is the axis of space. */
  divergence(flux: readonly Exact[]): Exact {
    const curvature = { cartesian: 0, cylindrical: 1, spherical: 2 }[this.#reader.space.geometry.coordinates];
    const along = flux.map((part, axis) => mapTensor(part, (element) => slope(element, this.#axes[axis])));
    return curvature > 0 ? plus(...along, times(operate("divide", curvature, x), flux[0])) : plus(...along);
  }

  /** What a term acts on. For a Laplacian of a Laplacian, that is the inner one's value. */
  operandOf({ definition: { inner, parts } }: Term): Exact {
    return inner ? negated(this.residualOf([inner])) : this.of(parts.operand);
  }

  /** What some terms carry along each axis, per unit area. */
  fluxOf(terms: readonly Term[]): Exact[] {
    const fluxes = terms.flatMap((term) =>
      term.name === "div"
        ? [this.#carried(term)]
        : term.name === "laplacian"
          ? [this.#diffused(term).map(negated)]
          : [],
    );
    return this.#axes.map((_, axis) => plus(...fluxes.map((flux) => flux[axis])));
  }

  /** The left side of some terms less their right side, per unit volume. */
  residualOf(terms: readonly Term[]): Exact {
    return plus(this.divergence(this.fluxOf(terms)), ...terms.map((term) => this.#amountOf(term)));
  }

  #amountOf(term: Term): Exact {
    const { parts } = term.definition;
    switch (term.name) {
      case "ddt":
        return mapTensor(mixed(this.of(parts.density), this.operandOf(term)), (content) => slope(content, t));
      case "source":
        return negated(this.of(parts.amount));
      case "implicit-source":
        return negated(mixed(this.of(parts.coefficient), this.operandOf(term)));
      default:
        return zero;
    }
  }

  #carried(term: Term): Exact[] {
    const { density, velocity } = term.definition.parts;
    const content = mixed(this.of(density), this.operandOf(term));
    const speeds = asVector(this.of(velocity), this.#axes.length, `On this mesh the velocity of ${term.text}`);
    return speeds.map((speed) => times(speed, content));
  }

  #diffused(term: Term): Exact[] {
    const [operand, gamma] = [this.operandOf(term), this.of(term.definition.parts.diffusivity)];
    const gradient = this.gradient(operand);
    return isVector(operand) ? gradient.map((part) => mixed(gamma, part)) : (mixed(gamma, gradient) as Exact[]);
  }

  #split(whole: Expression): Exact {
    const apart = (value: Expression, shape: Tensor<unknown>): Exact =>
      isVector(shape) ? shape.map((part, i) => apart(component(value, i), part)) : value;
    return apart(whole, this.#reader.read(whole, "boundary"));
  }

  #replace(part: Expression, args: Expression[]): Expression {
    if (part.is("field")) {
      const solution = this.#solutions.get(part);
      if (solution) return solution;
      throw new EngineError(
        `"${part.form.name}" needs an exact solution too. Give manufacture each field, and then its formula.`,
      );
    }
    const { form } = part as Expression;
    if (form.kind === "operation" && !form.operation.differentiate) {
      const { name } = form.operation;
      if (name === "face-value") return args[0];
      if (name === "grad" || name === "face-grad") return toExpression(this.gradient(this.#split(args[0])));
      if (name === "divergence") return toExpression(this.divergence([this.#split(args[0])].flat() as Exact[]));
      if (name === "old") return operate("subtract", args[0], operate("multiply", timeStep, slope(args[0], t)));
      if (fieldsIn([part]).length > 0)
        throw new EngineError(`A solution cannot be manufactured for ${showExpression(part)}, which has no formula.`);
    }
    return args.every((arg, i) => arg === part.args[i]) ? part : new Expression(form, args);
  }
}
