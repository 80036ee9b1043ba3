// What is not known of a flow's start.
import { derivative } from "../../field/derivative.ts";
import {
  operate,
  toExpression,
  x,
  y,
  type Expression,
  type ExpressionLike,
  type Field,
} from "../../field/expression.ts";
import { showNumber } from "../../field/show.ts";
import { EngineError } from "../../kernels/errors.ts";
import { counted } from "../../lisp/errors.ts";
import { checkPositive } from "../../simulation/scenario.ts";

/** A shape for each of some fields. The rest have none. */
export type Shape = ReadonlyMap<Field, Expression>;

/** How much of a shape each sample has. The shape is first scaled to a norm of 1. */
export interface PerturbationOptions {
  /** The coefficient's standard deviation. */
  readonly deviation?: number;
  /** `gaussian` unless given. */
  readonly distribution?: "gaussian" | "uniform";
  /** In place of those two, the coefficient in each sample. */
  readonly coefficients?: readonly number[];
}

/** A smooth random field. */
export interface CorrelatedOptions {
  /** The ℓ of the correlation exp(−r²/2ℓ²). For a velocity it is that of the stream function. */
  readonly length: number;
  /** The root of the variance that its modes have in all. */
  readonly deviation: number;
  /** How many of its leading modes are kept. 6 unless given. */
  readonly modes?: number;
}

type Source =
  | ({ readonly kind: "shape"; readonly shape: Shape } & PerturbationOptions)
  | ({ readonly kind: "correlated"; readonly field: Field } & Required<CorrelatedOptions>);

/** One part of a flow's initial uncertainty, independent of the others. */
export class Perturbation {
  readonly typeName = "cfd/fvm.Perturbation";
  readonly source: Source;

  /** @internal */
  constructor(source: Source) {
    const { deviation = 0 } = source;
    if (!(deviation >= 0 && deviation < Infinity))
      throw new EngineError(`:deviation must be a number from 0 up, not ${deviation}.`);
    this.source = source;
  }

  get fields(): Field[] {
    return this.source.kind === "shape" ? [...this.source.shape.keys()] : [this.source.field];
  }

  get modeCount(): number {
    return this.source.kind === "shape" ? 1 : this.source.modes;
  }

  /** Its coefficients, if they were given. */
  get coefficients(): readonly number[] | undefined {
    return this.source.kind === "shape" ? this.source.coefficients : undefined;
  }

  summary(): string {
    const names = this.fields.map(({ form }) => `"${form.name}"`).join(" ");
    const size = this.coefficients
      ? counted(this.coefficients.length, "sample")
      : `deviation ${showNumber(this.source.deviation ?? 0)}`;
    return `#<perturbation of ${names}, ${counted(this.modeCount, "mode")}, ${size}>`;
  }
}

function requireField(field: Expression): Field {
  if (field.is("field")) return field;
  throw new EngineError(`Only a prognostic field can be perturbed, not ${field.summary()}.`);
}

/** One mode, given by hand as a shape for each of some fields. Of a velocity, only the part that has no divergence is kept. */
export function perturbation(
  shapes: Iterable<readonly [Expression, ExpressionLike]>,
  options: PerturbationOptions,
): Perturbation {
  const pairs = [...shapes].map(([field, shape]) => [requireField(field), toExpression(shape)] as const);
  const shape = new Map(pairs);
  if (pairs.length === 0 || shape.size < pairs.length)
    throw new EngineError("A perturbation needs one field or more, each once.");
  const { deviation, distribution, coefficients } = options;
  if (coefficients ? (deviation ?? distribution) !== undefined : deviation === undefined)
    throw new EngineError("Give a perturbation either :deviation, perhaps with :distribution, or else :coefficients.");
  if (coefficients && !coefficients.every(Number.isFinite)) throw new EngineError(":coefficients must all be finite.");
  return new Perturbation({ kind: "shape", shape, deviation, distribution, coefficients: coefficients?.slice() });
}

/** The leading modes of a Gaussian random field that vanishes on the mesh's outer walls. */
export function correlatedPerturbation(
  field: Expression,
  { length, deviation, modes = 6 }: CorrelatedOptions,
): Perturbation {
  checkPositive("length", length);
  if (!(Number.isInteger(modes) && modes >= 1))
    throw new EngineError(`:modes must be a whole number from 1 up, not ${modes}.`);
  return new Perturbation({ kind: "correlated", field: requireField(field), length, deviation, modes });
}

/** The plane velocity (−∂ψ/∂y, ∂ψ/∂x), which has no divergence. */
export function fromStreamFunction(psi: ExpressionLike): Expression {
  return toExpression([operate("negate", derivative(psi, y)), derivative(psi, x)]);
}
