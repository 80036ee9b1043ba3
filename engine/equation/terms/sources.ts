import { toExpression, type Expression, type ExpressionLike } from "../../field/expression.ts";
import { showNumber } from "../../field/show.ts";
import { broadcast, isVector, mapTensor } from "../../field/tensor.ts";
import { EngineError } from "../../kernels/errors.ts";
import { counted } from "../../lisp/errors.ts";
import type { Geometry } from "../../mesh/geometry.ts";
import { locate } from "../../mesh/locate.ts";
import { meshBounds } from "../../mesh/queries.ts";
import { mix, Term, termParts, type Setting } from "../term.ts";
import { capacityOf } from "./stream.ts";

export interface SourceOptions {
  /** Whether its derivative by the unknowns goes into the matrix. */
  readonly linearise?: boolean;
  /** In place of that derivative, a slope of the user's choice by the equation's own field. */
  readonly slope?: ExpressionLike;
  /** The weight of new against old values. */
  readonly implicit?: number;
}

/** An amount per unit volume and time, at the latest values. */
export function source(amount: ExpressionLike, { linearise = false, slope, implicit }: SourceOptions = {}): Term {
  if (linearise && slope !== undefined) throw new EngineError("Give a source :linearise or a :slope, not both.");
  const parts = termParts({ amount });
  const given = slope === undefined ? undefined : toExpression(slope);
  return new Term({
    name: "source",
    measure: { factors: ["amount"] },
    parts: given ? { ...parts, slope: given } : parts,
    implicit,
    detail: linearise ? ":linearise #t" : undefined,
    inCells({ reader, field }) {
      const { graph, space } = reader;
      const factors = given ? [given, field] : [0, 0].map(toExpression);
      const values = [parts.amount, ...factors].map((part) => reader.read(part, "cell"));
      // S = (S − sφ) + sφ, of which only the last φ is in the matrix.
      return broadcast(values, ([whole, s, phi]) => {
        const rest = reader.lagged(graph.subtract(whole, graph.multiply(s, phi)));
        const split = graph.add(rest, graph.multiply(reader.lagged(s), phi));
        return graph.multiply(-1, space.volume(), linearise ? whole : split);
      });
    },
  });
}

/** An implicit step turns growth that is faster than itself into a change of sign. Only a uniform rate is looked at. */
function growthCaution(setting: Setting, phi: Expression, c: Expression, implicit: number): string | undefined {
  const { reader, field, terms, rates } = setting;
  const capacity = phi === field && capacityOf(setting);
  if (!rates || !capacity || capacity.site) return undefined;
  const others = terms.filter(({ name, definition }) => name === "implicit-source" && definition.parts.operand === phi);
  const rate = reader.read(c, "cell");
  if (others.length > 1 || isVector(rate) || rate.site) return undefined;
  const [growth, storage, pace] = [rate, capacity, rates.newer].map(
    (node) => reader.space.evaluator.column(node) as number,
  );
  return (implicit * growth) / storage > pace
    ? `grows by e in a time of ${showNumber(storage / growth)}, and a longer step may turn its sign over. Use a shorter :dt.`
    : undefined;
}

/** A source cφ per unit volume, in the matrix whatever its sign. */
export function implicitSource(phi: ExpressionLike, c: ExpressionLike, { implicit }: { implicit?: number } = {}): Term {
  const parts = termParts({ operand: phi, coefficient: c });
  return new Term({
    name: "implicit-source",
    measure: { factors: ["operand", "coefficient"] },
    parts,
    implicit,
    caution: (setting) => growthCaution(setting, parts.operand, parts.coefficient, implicit ?? 1),
    inCells: ({ reader }) =>
      mix(reader, reader.read(parts.coefficient, "cell"), reader.read(parts.operand, "cell"), (rate, value) =>
        reader.graph.multiply(-1, reader.space.volume(), reader.lagged(rate), value),
      ),
  });
}

function cellAt(geometry: Geometry, place: readonly number[]): number {
  const { dimension } = geometry;
  if (place.length < dimension || place.slice(dimension).some((part) => part !== 0)) {
    throw new EngineError(`Its point has ${counted(place.length, "coordinate")}, but the mesh has ${dimension}.`);
  }
  const { low, high } = meshBounds(geometry);
  const point = low.map((start, axis) => start + ((place[axis] + 1) / 2) * (high[axis] - start));
  const cell = locate(geometry, point);
  if (cell < 0)
    throw new EngineError(`Its point, which is at [${point.join(" ")}] in the mesh's coordinates, lies in no cell.`);
  return cell;
}

/** A total rate into the one cell at a point, whose coordinates run from −1 to 1 across the mesh. */
export function scalarPointSource(point: readonly number[], rate: ExpressionLike): Term {
  if (!point.every((part) => Math.abs(part) <= 1)) {
    throw new EngineError(
      `The point [${point.join(" ")}] is outside the mesh: a point source's coordinates run from -1 to 1 across it.`,
    );
  }
  const place = [...point];
  const parts = termParts({ point: place, rate });
  return new Term({
    name: "scalar-point-src",
    measure: { factors: ["rate"], length: -3 },
    parts,
    inCells({ reader }) {
      const { graph, space } = reader;
      const here = space.mask(place, "cell", [cellAt(space.geometry, place)]);
      return mapTensor(reader.read(parts.rate, "cell"), (value) =>
        graph.select(here, graph.negate(reader.lagged(value)), 0),
      );
    },
  });
}

/** Holds a field at a value in the cells that meet a condition. There the rest of the equation does not apply. */
export function fixedValue(phi: ExpressionLike, value: ExpressionLike, where: ExpressionLike = true): Term {
  return new Term({ name: "fixed-value", parts: termParts({ operand: phi, value, where }) });
}
