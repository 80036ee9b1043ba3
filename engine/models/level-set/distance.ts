// The march as expressions: a signed distance, and values carried off the front.
import { perform, type Expression, type ExpressionLike } from "../../field/expression.ts";
import type { Node, Site } from "../../field/graph/node.ts";
import type { Space } from "../../field/space.ts";
import { mapTensor } from "../../field/tensor.ts";
import { EngineError } from "../../kernels/errors.ts";
import { expand } from "../../mesh/geometry.ts";
import { extend, type FrontSide } from "./extend.ts";
import { latticeOf, requireGrid } from "./lattice.ts";
import { march, type March, type MarchOptions } from "./march.ts";

/** What a level-set function is called in errors. */
export const LEVEL_SET = "The level-set function";

/** A cell value at any site. */
export function atSite(space: Space, cell: Node, site: Site): Node {
  return site === "cell" ? cell : space.interpolate(cell, site);
}

/** A march that reaches every cell, or an error that says why there is none. */
function marchEverywhere(space: Space, name: string, phi: Float64Array, options: MarchOptions): March {
  const bad = phi.findIndex((value) => !Number.isFinite(value));
  if (bad >= 0) {
    throw new EngineError(`${name}: the function is ${phi[bad]} in the cell at ${space.describePlace("cell", bad)}.`);
  }
  const marched = march(latticeOf(space.geometry), phi, options);
  if (marched.beside === 0) {
    throw new EngineError(
      `${name} finds no front, because the function is ${phi[0] > 0 ? "positive" : "negative"} in every cell. ` +
        "It must change sign, as (if (< x 0.5) -1 1) does.",
    );
  }
  if (marched.sequence.length === phi.length) return marched;
  const place = space.describePlace("cell", marched.distances.indexOf(Infinity));
  throw new EngineError(`${name} finds no front in the part of the mesh at ${place}, which is joined to no other.`);
}

/** Gives distances the signs of φ. A cell that no front reaches keeps its φ. */
export function withSigns(distances: Float64Array, phi: Float64Array, result: Float64Array): void {
  for (let cell = 0; cell < phi.length; cell++) {
    result[cell] = distances[cell] === Infinity ? phi[cell] : Math.sign(phi[cell]) * distances[cell];
  }
}

function describe({ order = 2, smooth }: MarchOptions, ...more: string[]): string {
  return [...more, ...(order === 2 ? [] : [`:order ${order}`]), ...(smooth ? [":smooth #t"] : [])].join(" ");
}

/** The distance to where φ changes sign, with φ's sign. */
export function signedDistance(phi: ExpressionLike, options: MarchOptions = {}): Expression {
  const [name, detail] = ["signed-distance", describe(options)];
  return perform(
    {
      name,
      detail,
      measure: { length: 1 },
      lower(reader, [operand], site) {
        const { graph, space } = reader;
        requireGrid(space.geometry, name);
        const level = reader.scalar(operand, "cell", LEVEL_SET);
        const distance = graph.computed(`${name} ${detail}`, "cell", [level], ([column], result) => {
          const values = expand(column, result.length);
          withSigns(marchEverywhere(space, name, values, options).distances, values, result);
        });
        return atSite(space, distance, site);
      },
    },
    phi,
  );
}

/** How values are carried away from a front. */
export interface ExtensionOptions extends MarchOptions {
  /** `positive` unless given. */
  readonly from?: FrontSide;
}

/** What `value` is on the front of φ, held constant along the front's normals. */
export function extendFromFront(
  value: ExpressionLike,
  phi: ExpressionLike,
  options: ExtensionOptions = {},
): Expression {
  const { from = "positive" } = options;
  const [name, detail] = ["extend-from-front", describe(options, ...(from === "positive" ? [] : [`:from :${from}`]))];
  return perform(
    {
      name,
      detail,
      lower(reader, [carried, operand], site) {
        const { graph, space } = reader;
        requireGrid(space.geometry, name);
        const level = reader.scalar(operand, "cell", LEVEL_SET);
        return mapTensor(reader.read(carried, "cell"), (part) => {
          const extended = graph.computed(`${name} ${detail}`, "cell", [level, part], (columns, result) => {
            const [levels, values] = columns.map((column) => expand(column, result.length));
            const marched = marchEverywhere(space, name, levels, options);
            extend(latticeOf(space.geometry), levels, marched, values, from, result);
          });
          return atSite(space, extended, site);
        });
      },
    },
    value,
    phi,
  );
}
