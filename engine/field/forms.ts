import type { Operator } from "../kernels/operators.ts";
import type { Expression } from "./expression.ts";
import type { Node, Site } from "./graph/node.ts";
import type { Profile, Reader } from "./reader.ts";
import type { Tensor } from "./tensor.ts";
import type { Scaling, Unit } from "./units/unit.ts";

/** How an operation's unit follows from those of its operands. */
export interface Measure extends Scaling {
  /** How many of its operands, from the first, multiply to give it. */
  readonly factors?: number;
  /** With no factors, a unit of its own. */
  readonly unit?: Unit;
  /** Whether its operands must be plain numbers. */
  readonly plainOperands?: boolean;
}

/** Anything in an expression that is not a pointwise operator: a gradient, a face mean, noise. */
export interface Operation {
  /** As a workbook would write it. */
  readonly name: string;
  /** What a workbook would write after the operands, such as `:mean :harmonic`. */
  readonly detail?: string;
  /** Its values at one site of a mesh. */
  lower(reader: Reader, args: readonly Expression[], site: Site): Tensor<Node>;
  /** Only if its gradient is not simply that of its values, as for an old field. */
  profiles?(reader: Reader, args: readonly Expression[]): Tensor<Profile>;
  /** Only if it is taken point by point: its change, given the change in each operand. */
  differentiate?(args: readonly Expression[], changes: readonly Expression[]): Expression;
  /** What it varies with, beside its operands. */
  readonly variesWith?: "position" | "time";
  /** Unless given, it has the unit of its first operand. */
  readonly measure?: Measure;
}

/** A field that is solved for, or set by hand. */
export interface FieldForm {
  readonly kind: "field";
  readonly name: string;
  /** 0 for a scalar, 1 for a vector. */
  readonly rank: number;
  readonly initial: Expression;
  /** A vector's length, if not that of its initial value or, failing that, the mesh's dimension. */
  readonly components?: number;
  /** Whether differences between cells go the short way round a circle. */
  readonly angle: boolean;
  /** Whether it is held on faces. Its two arrays are then for the inner faces and for the boundary. */
  readonly onFaces?: boolean;
  /** The unit in which it is shown. Its values are held in SI units. */
  readonly unit?: Unit;
}

/** A number that can change while a simulation runs. */
export interface ParameterForm {
  readonly kind: "parameter";
  readonly name: string;
  readonly value: number;
  readonly min?: number;
  readonly max?: number;
  /** The unit in which it is shown. Its value and limits are in SI units. */
  readonly unit?: Unit;
}

/** What one node of an expression is. Its operands are the expression's `args`. */
export type Form =
  | { readonly kind: "constant"; readonly value: number; readonly unit?: Unit }
  | { readonly kind: "coordinate"; readonly axis: number }
  | { readonly kind: "time" }
  | { readonly kind: "operator"; readonly operator: Operator }
  | { readonly kind: "vector" }
  | { readonly kind: "operation"; readonly operation: Operation }
  /** A name for its one operand. */
  | { readonly kind: "derived"; readonly name: string; readonly rank: number }
  | FieldForm
  | ParameterForm;
