// A simulation's fields as a table.
import { x, y, z, type ExpressionLike } from "../field/expression.ts";
import type { NamedValues } from "../formats/named-values.ts";
import { Table } from "../formats/table/table.ts";
import { LispError } from "../lisp/errors.ts";
import { many, optional, required } from "./entry.ts";
import { meshOf } from "./meshes-arguments.ts";
import { contentsOf } from "./meshes-files.ts";
import { placeType } from "./model-arguments.ts";
import * as types from "./types.ts";

const limits = types.satisfying<readonly [number, number]>("two numbers, the lower first", (value) => {
  const [low, high, more] = types.vectorOf(types.anyNumber).convert(value) ?? [];
  return Array.isArray(value) && low <= high && more === undefined;
});

/** The arguments that say what goes into the table. */
export const tabulation = {
  rest: { fields: many(types.expression, "What to list. With none, all of a simulation's fields are.") },
  named: { name: required(types.expression, 'An expression to list under this name: `"flux" (grad c)`.') },
  keywords: {
    faces: optional(types.boolean, "Give a row to each face, in place of each cell.", false),
    where: optional(placeType, "Only the rows that meet this condition, or lie in this part of the mesh."),
    range: optional(limits, "Values outside it count as missing."),
  },
};

type Request = Parameters<typeof contentsOf>[0] & {
  readonly faces: boolean;
  readonly where?: ExpressionLike;
  readonly range?: readonly [number, number];
};

/** `u_x` and `stress_xy`. The components of a field that has more of them than space has axes are numbered. */
function componentName({ name, rank, components }: NamedValues, index: number): string {
  const size = rank === 2 ? Math.sqrt(components.length) : components.length;
  const axis = (i: number): string => (size > 3 ? String(i) : "xyz"[i]);
  if (rank === 0) return name;
  return `${name}_${rank === 2 ? axis(Math.floor(index / size)) : ""}${axis(index % size)}`;
}

/** A row for each cell or face, with its coordinates and then the values. */
export function tabulate({
  faces,
  where = true,
  range: [low, high] = [-Infinity, Infinity],
  ...request
}: Request): Table {
  const read = (expression: ExpressionLike): readonly Float64Array[] =>
    contentsOf({ subject: request.subject, fields: [expression], name: new Map() }, faces)[0].components;
  const [wanted, ...more] = read(where);
  if (more.length > 0) throw new LispError(":where needs one condition, not a vector of them. Join them with and.");
  const kept = (values: Float64Array): Float64Array => values.filter((_, i) => wanted[i] !== 0);
  const centres = read([x, y, z].slice(0, meshOf(request.subject).geometry.dimension));
  return new Table([
    ...centres.map((values, axis) => ({ name: "xyz"[axis], values: kept(values) })),
    ...contentsOf(request, faces).flatMap((field) =>
      field.components.map((values, i) => ({
        name: componentName(field, i),
        values: kept(values).map((value) => (value < low || value > high ? NaN : value)),
      })),
    ),
  ]);
}
