import { Equation } from "../../equation/equation.ts";
import type { Statement } from "../../equation/statement.ts";
import { div } from "../../equation/terms/convection.ts";
import { laplacian } from "../../equation/terms/diffusion.ts";
import { source } from "../../equation/terms/sources.ts";
import { ddt } from "../../equation/terms/time.ts";
import { grad } from "../../field/differences.ts";
import { Expression, operate, toExpression, type ExpressionLike, type Field } from "../../field/expression.ts";
import { isNothing } from "../../field/vectors.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { FlowCondition } from "./conditions.ts";

export const flowSchemes = ["central", "upwind", "quick", "tvd", "van-leer"] as const;
/** How momentum is carried through a face. The last two are one scheme. */
export type FlowScheme = (typeof flowSchemes)[number];

/** The fluid of a creeping flow. */
export interface StokesOptions {
  /** Kinematic, since the density is 1. */
  readonly viscosity: ExpressionLike;
  /** Per unit mass. */
  readonly force?: ExpressionLike;
}

/** The fluid, and how its momentum is carried. */
export interface NavierStokesOptions extends StokesOptions {
  /** `quick` unless given. */
  readonly scheme?: FlowScheme;
}

/** ∂u/∂t + ∇·(uu) = ∇·(ν(∇u + ∇uᵀ)) − ∇p + F, with ∇·u = 0. */
export class MomentumEquation extends Equation {
  readonly pressure: Field;
  readonly viscosity: Expression;
  readonly force: Expression;
  /** Stokes flow has none. */
  readonly scheme: FlowScheme | undefined;
  /** The velocity along each face's normal. It is this that has no divergence, and that carries everything. */
  readonly faces: Field;

  constructor(velocity: Field, pressure: Field, { viscosity, force = 0 }: StokesOptions, scheme?: FlowScheme) {
    super(velocity, [
      ddt(velocity),
      ...(scheme ? [div(velocity, 1, velocity, { scheme })] : []),
      source(operate("negate", grad(pressure))),
      laplacian(velocity, viscosity),
      ...(isNothing(toExpression(force)) ? [] : [source(force)]),
    ]);
    this.pressure = pressure;
    this.viscosity = toExpression(viscosity);
    this.force = toExpression(force);
    this.scheme = scheme;
    const name = `${velocity.form.name} through faces`;
    this.faces = new Expression({
      kind: "field",
      name,
      rank: 1,
      initial: toExpression(0),
      angle: false,
      onFaces: true,
    });
  }

  override flowStatements(): MomentumStatements {
    const { field, pressure, terms, faces } = this;
    const given = new Map(this.conditions as ReadonlyMap<string, FlowCondition>);
    const each = <T>(change: (condition: FlowCondition) => T): Map<string, T> =>
      new Map([...given].map(([name, condition]) => [name, change(condition)]));
    return [
      { equation: this, field: pressure, terms: [], conditions: each((condition) => condition.onPressure(pressure)) },
      { equation: this, field, terms, faces, given, conditions: each((condition) => condition.onVelocity(field)) },
    ];
  }

  override summary(): string {
    return `#<${this.scheme ? "Navier–Stokes" : "Stokes"} equations for "${this.field.form.name}" and "${this.pressure.form.name}">`;
  }
}

/** The velocity's statement, with the conditions as they were given when a simulation started. */
export interface MomentumStatement extends Statement {
  readonly equation: MomentumEquation;
  readonly faces: Field;
  readonly given: ReadonlyMap<string, FlowCondition>;
}

type MomentumStatements = [pressure: Statement, velocity: MomentumStatement];

function unknowns(velocity: Expression, pressure: Expression): [Field, Field] {
  if (!velocity.is("field") || velocity.form.rank !== 1)
    throw new EngineError(`A flow's velocity must be a prognostic vector field, not ${velocity.summary()}.`);
  if (!pressure.is("field") || pressure.form.rank !== 0)
    throw new EngineError(`A flow's pressure must be a prognostic scalar field, not ${pressure.summary()}.`);
  return [velocity, pressure];
}

/** The equations of an incompressible fluid of density 1. */
export function navierStokes(
  velocity: Expression,
  pressure: Expression,
  options: NavierStokesOptions,
): MomentumEquation {
  return new MomentumEquation(...unknowns(velocity, pressure), options, options.scheme ?? "quick");
}

/** The same for flow so slow that it does not carry its own momentum. */
export function stokes(velocity: Expression, pressure: Expression, options: StokesOptions): MomentumEquation {
  return new MomentumEquation(...unknowns(velocity, pressure), options);
}
