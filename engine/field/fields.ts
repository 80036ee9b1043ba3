import { EngineError } from "../kernels/errors.ts";
import { Expression, perform, t, toExpression, type ExpressionLike, type Field, type Parameter } from "./expression.ts";
import type { Node } from "./graph/node.ts";
import { valueAt } from "./graph/evaluator.ts";
import { unitOf } from "./measure.ts";
import { flatten, isVector, mapTensor, type Tensor } from "./tensor.ts";
import { calculateWithUnits, type Amount } from "./units/arithmetic.ts";
import { Quantity } from "./units/quantity.ts";
import type { Unit } from "./units/unit.ts";

const siOf = (amount: Amount): number => (typeof amount === "number" ? amount : amount.si);

/** The unit of the first quantity among some amounts, which must all measure the same thing. */
function unitOfAmounts(amounts: readonly Amount[]): Unit | undefined {
  const first = amounts.find((amount) => amount instanceof Quantity);
  if (first) for (const amount of amounts) calculateWithUnits("less", first, amount);
  return first?.unit;
}

/** One number for each cell of the mesh, in the mesh's order. If one has a unit, all must. */
export function cellData(numbers: ArrayLike<Amount>): Expression {
  const unit = ArrayBuffer.isView(numbers) ? undefined : unitOfAmounts(Array.from(numbers));
  const values = unit ? Float64Array.from(numbers, siOf) : Float64Array.from(numbers as ArrayLike<number>);
  return perform({
    name: "cell-data",
    measure: { unit },
    detail: `of ${values.length}`,
    variesWith: "position",
    lower({ space }, _, site) {
      const { count } = space.geometry.cells;
      if (values.length !== count)
        throw new EngineError(`${values.length} values were given for a mesh of ${count} cells.`);
      const cell = space.graph.computed(values, "cell", [], (_, result) => result.set(values));
      return site === "cell" ? cell : space.interpolate(cell, site);
    },
  });
}

/** What a field can be given: an expression, or a number for each cell (for a vector field, one such list for each component). */
export type FieldValue = ExpressionLike | Float64Array | readonly Float64Array[];

/** A field's value as an expression. Numbers nested deeper than the field's `rank` are its cell values. */
export function fieldValue(value: FieldValue, rank: number): Expression {
  if (value instanceof Float64Array) return cellData(value);
  if (!Array.isArray(value)) return toExpression(value as ExpressionLike);
  const elements = value as readonly FieldValue[];
  if (rank > 0) return toExpression(elements.map((element) => fieldValue(element, rank - 1)));
  return elements.every((element) => typeof element === "number" || element instanceof Quantity)
    ? cellData(elements)
    : toExpression(value as ExpressionLike);
}

function checkName(name: string): string {
  if (name.trim() === "") throw new EngineError("A name can't be empty.");
  return name;
}

export interface ScalarFieldOptions {
  /** 0 unless given. Its unit, if it has one, is the field's. */
  readonly initialValue?: FieldValue;
  /** Whether it is an angle in radians, whose differences go the short way round. */
  readonly angle?: boolean;
}

/** A scalar that an equation solves for. */
export function prognosticScalarField(
  name: string,
  { initialValue = 0, angle = false }: ScalarFieldOptions = {},
): Field {
  const initial = fieldValue(initialValue, 0);
  return new Expression({ kind: "field", name: checkName(name), rank: 0, initial, angle, unit: unitOf(initial) });
}

export interface VectorFieldOptions {
  /** A scalar serves for every component. 0 unless given. */
  readonly initialValue?: FieldValue;
  /** Unless given, the length of the initial value, or else the mesh's dimension. */
  readonly components?: number;
}

/** A vector that an equation solves for. It may have any number of components. */
export function prognosticVectorField(name: string, { initialValue = 0, components }: VectorFieldOptions = {}): Field {
  const initial = fieldValue(initialValue, 1);
  return new Expression({
    kind: "field",
    name: checkName(name),
    rank: 1,
    initial,
    unit: unitOf(initial),
    components,
    angle: false,
  });
}

/** What a derived field is made from: an expression, or a function of time. */
export type Derivation = ExpressionLike | ((time: number | Expression) => ExpressionLike);

const isPlain = (value: ExpressionLike): value is Tensor<number> =>
  flatten<unknown>(value).every((element) => typeof element === "number");

/** A function that gives plain numbers is called once for each time. One that gives an expression is called once, with `t`. */
function functionOfTime(name: string, call: (time: number | Expression) => ExpressionLike): Expression {
  const first = call(0);
  if (!isPlain(first)) return toExpression(call(t));
  const size = flatten(first).length;
  const identities = flatten(first).map(() => ({}));
  return perform(
    {
      name,
      variesWith: "time",
      measure: {},
      lower(reader, [time], site): Tensor<Node> {
        let last: { time: number; values: number[] } | undefined;
        const at = (now: number): number[] => {
          if (last?.time === now) return last.values;
          const value = call(now);
          if (!isPlain(value) || isVector(value) !== isVector(first) || flatten(value).length !== size) {
            throw new EngineError(
              `The procedure of "${name}" gives another kind of value at t = ${now} than at t = 0.`,
            );
          }
          return (last = { time: now, values: flatten(value) }).values;
        };
        let next = 0;
        return mapTensor(first, () => {
          const index = next++;
          return reader.graph.computed(
            identities[index],
            undefined,
            [reader.scalar(time, site, "Time")],
            ([now], result) => {
              result[0] = at(valueAt(now, 0))[index];
            },
          );
        });
      },
    },
    t,
  );
}

function derivedField(name: string, rank: number, derivation: Derivation): Expression {
  const expression = typeof derivation === "function" ? functionOfTime(name, derivation) : derivation;
  return new Expression({ kind: "derived", name: checkName(name), rank }, [expression]);
}

/** A scalar that follows from time or from other fields. */
export function derivedScalarField(name: string, derivation: Derivation): Expression {
  return derivedField(name, 0, derivation);
}

/** A vector that follows from time or from other fields. */
export function derivedVectorField(name: string, derivation: Derivation): Expression {
  return derivedField(name, 1, derivation);
}

/** A number that can change while a simulation runs. `min` and `max` are the ends of its slider. */
export function parameter(name: string, start: Amount, limits: { min?: Amount; max?: Amount } = {}): Parameter {
  const unit = unitOfAmounts([start, limits.min ?? start, limits.max ?? start]);
  const value = siOf(start);
  const [min, max] = [limits.min, limits.max].map((limit) => (limit === undefined ? limit : siOf(limit)));
  if (!Number.isFinite(value)) throw new EngineError(`The parameter "${name}" needs a finite value, not ${value}.`);
  if (value < (min ?? -Infinity) || value > (max ?? Infinity)) {
    throw new EngineError(`The parameter "${name}" starts at ${value}, which is not between its :min and :max.`);
  }
  return new Expression({ kind: "parameter", name: checkName(name), value, min, max, unit });
}
