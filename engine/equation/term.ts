import { toExpression, type Expression, type ExpressionLike, type Field } from "../field/expression.ts";
import type { FaceSite, Node } from "../field/graph/node.ts";
import type { Reader } from "../field/reader.ts";
import { showExpression } from "../field/show.ts";
import { broadcast, describeShape, isVector, rankOf, type Tensor } from "../field/tensor.ts";
import type { Scaling } from "../field/units/unit.ts";
import { EngineError } from "../kernels/errors.ts";
import type { ConditionKind } from "./conditions.ts";

/** The weights of a time derivative: ∂q/∂t ≈ newer (q − q_old) − older (q_old − q_older). */
export interface Rates {
  readonly newer: Node;
  /** Only for BDF2. */
  readonly older?: Node;
}

/** All that a term may ask of the equation that it stands in. */
export interface Setting {
  readonly reader: Reader;
  /** The equation's own field, and all its terms. */
  readonly field: Field;
  readonly terms: readonly Term[];
  /** Missing when a steady state is sought. */
  readonly rates?: Rates;
  /** Whether terms weigh new against old values as they ask. On the way to a steady state they don't. */
  readonly weighted: boolean;
  /** True on the boundary faces where an operand has a condition of this kind. */
  walls(operand: Expression, kind: ConditionKind): Node;
}

/**
 * One term of `ddt + div = laplacian + sources`. It says only what it adds to a cell's balance, left side less right side.
 * The matrix comes from differentiating that, and skips whatever the term has marked as lagged.
 */
export interface TermDefinition {
  /** As a workbook would write it. */
  readonly name: string;
  /** What it acts on, then its coefficients, by name. */
  readonly parts: Readonly<Record<string, Expression>>;
  /** Its unit per unit volume: the product of the parts with these names, times powers of length and time. */
  readonly measure?: Scaling & { readonly factors: readonly string[] };
  /** The weight of new against old values. 1 unless given. */
  readonly implicit?: number;
  /** Whether it is written on the left side, as `ddt` and `div` are. */
  readonly onLeft?: boolean;
  /** Its amount in each cell, integrated over the cell. */
  inCells?(this: void, setting: Setting): Tensor<Node>;
  /** What it carries out of each face's owner. */
  throughFaces?(this: void, setting: Setting, site: FaceSite): Tensor<Node>;
  /** For a diffusion term: the flux for a unit difference in each component. */
  conductance?(this: void, setting: Setting, site: FaceSite): Tensor<Node>;
  /** Whether it is right only once it has been solved over and over, as a limiter is. */
  readonly iterated?: boolean;
  /** Why the step in hand may be unstable, if it may, to follow the term's own text. */
  caution?(this: void, setting: Setting): string | undefined;
  /** For a Laplacian of a Laplacian: the inner one, whose value is then the field in `parts.operand`. */
  readonly inner?: Term;
  /** The rest of what a workbook would write, such as `:scheme :central`. */
  readonly detail?: string;
}

/** A term of an equation. */
export class Term {
  readonly typeName = "cfd/fvm.Term";
  readonly definition: TermDefinition;

  constructor(definition: TermDefinition) {
    const { implicit = 1 } = definition;
    if (!(implicit >= 0 && implicit <= 1)) throw new EngineError(`:implicit must be from 0 to 1, not ${implicit}.`);
    this.definition = definition;
  }

  get name(): string {
    return this.definition.name;
  }

  get onLeft(): boolean {
    return this.definition.onLeft ?? ["ddt", "div"].includes(this.name);
  }

  get implicit(): number {
    return this.definition.implicit ?? 1;
  }

  /** Every expression in it, those of an inner term too. */
  get expressions(): Expression[] {
    return [...Object.values(this.definition.parts), ...(this.definition.inner?.expressions ?? [])];
  }

  /** As a workbook would write it. */
  get text(): string {
    const { name, parts, inner, detail } = this.definition;
    const words = Object.entries(parts).map(([key, part]) => {
      if (key === "where" || key === "slope") return `:${key} ${showExpression(part)}`;
      return key === "operand" && inner ? inner.text : showExpression(part);
    });
    return `(${[name, ...words, ...(detail ? [detail] : []), ...(this.implicit === 1 ? [] : [`:implicit ${this.implicit}`])].join(" ")})`;
  }

  summary(): string {
    return `#<term ${this.text}>`;
  }
}

/** A term's parts as expressions. */
export function termParts<K extends string>(parts: Record<K, ExpressionLike>): Record<K, Expression> {
  const entries = Object.entries<ExpressionLike>(parts).map(([key, part]) => [key, toExpression(part)]);
  return Object.fromEntries(entries) as Record<K, Expression>;
}

/**
 * Applies a coefficient to the components of an operand: a scalar to all, a vector to each in turn, and a matrix to mix them.
 * `apply` gives the effect of one entry on one component.
 */
export function mix<T>(
  { graph }: Reader,
  coefficient: Tensor<Node>,
  operand: Tensor<T>,
  apply: (entry: Node, component: T) => Node,
): Tensor<Node> {
  if (rankOf(coefficient) > 2 * rankOf(operand) || rankOf(operand) > 1) {
    throw new EngineError(
      `Its coefficient is ${describeShape(coefficient)}, which can't act on ${describeShape(operand)}.`,
    );
  }
  const row = (entries: Tensor<Node>): Tensor<Node> =>
    broadcast<Node | T, Node>([entries, operand], ([entry, component]) => apply(entry as Node, component as T));
  if (!isVector(coefficient) || rankOf(coefficient) < 2) return row(coefficient);
  return coefficient.map((entries) => graph.add(...(row(entries) as Node[])));
}
