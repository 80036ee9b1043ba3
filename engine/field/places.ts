// The mesh itself as expressions: its measures, its named parts, and totals over it.
import { EngineError } from "../kernels/errors.ts";
import { expand } from "../mesh/geometry.ts";
import { showName } from "../mesh/mesh.ts";
import { requireFaces } from "./differences.ts";
import { operate, partsOf, perform, type Expression, type ExpressionLike } from "./expression.ts";
import type { Operation } from "./forms.ts";
import { Pace, type FaceSite, type Node, type Site } from "./graph/node.ts";
import { compensatedSum, largestSize, rangeOf } from "./reduce.ts";
import type { Space } from "./space.ts";
import { mapTensor, type Tensor } from "./tensor.ts";

/** Each cell's volume. */
export const cellVolume: Expression = perform({
  name: "cell-volume",
  measure: { length: 3 },
  variesWith: "position",
  lower: ({ space }, _, site) => (site === "cell" ? space.volume() : space.interpolate(space.volume(), site)),
});

function faceMeasure(name: string, length: number, read: (space: Space, site: FaceSite) => Tensor<Node>): Expression {
  return perform({
    name,
    measure: { length },
    variesWith: "position",
    lower: ({ space }, _, site) => read(space, requireFaces(site, name)),
  });
}

/** Each face's area. */
export const faceArea: Expression = faceMeasure("face-area", 2, (space, site) => space.area(site));
/** Each face's unit normal, which points out of the domain on the boundary. */
export const faceNormal: Expression = faceMeasure("face-normal", 0, (space, site) => space.normal(site));
/** Along each face's normal, the distance between the centres on its two sides, or from the centre to the wall. */
export const faceDistance: Expression = faceMeasure("face-distance", 1, (space, site) => space.distance(site));
/** The whole way between those two points, as a vector. */
export const faceSpan: Expression = faceMeasure("face-span", 1, (space, site) => space.delta(site));

function regionMask(space: Space, name: string, site: Site): Node {
  const { regions, faceGroups } = space.geometry;
  const [cells, faces] = [regions.get(name), faceGroups.get(name)];
  if (faces && site !== "cell") return space.mask(faces, site, faces[site]);
  if (!cells) {
    if (faces) throw new EngineError(`${showName(name)} names faces, but is needed here in cells.`);
    const names = [...regions.keys(), ...faceGroups.keys()].map(showName);
    throw new EngineError(
      `The mesh has no part named ${showName(name)}. ${names.length > 0 ? `It has ${names.join(" ")}.` : "It names none."}`,
    );
  }
  const { graph } = space;
  const mask = space.mask(cells, "cell", cells);
  if (site === "cell") return mask;
  return site === "boundary"
    ? graph.gather(site, mask)
    : graph.multiply(graph.gather("owner", mask), graph.gather("neighbour", mask));
}

const regionNames = new WeakMap<Operation, string>();

/** True in the cells, or on the faces, that the mesh calls `name`. A face is in a region of cells if all its cells are. */
export function region(name: string): Expression {
  const operation: Operation = {
    name: "region",
    detail: JSON.stringify(name),
    lower: ({ space }, _, site) => regionMask(space, name, site),
  };
  regionNames.set(operation, name);
  return perform(operation);
}

/** Whether an expression asks for a region of this mesh's cells, and so may jump at faces. */
export function mentionsRegion(space: Space, expression: Expression): boolean {
  return partsOf([expression]).some((part) => {
    const name = part.is("operation") ? regionNames.get(part.form.operation) : undefined;
    return name !== undefined && space.geometry.regions.has(name);
  });
}

/** Whether a condition that never changes is true at no place. */
export function isNowhere(space: Space, condition: Node, site: Site): boolean {
  return condition.pace === Pace.never && space.evaluator.borrow(condition, site, largestSize) === 0;
}

function overDomain(name: string, reduce: (values: Float64Array) => number): Operation {
  return {
    name,
    lower: (reader, [operand]) =>
      mapTensor(reader.read(operand, "cell"), (cell) =>
        reader.graph.computed(name, undefined, [cell], ([values], result) => {
          result[0] = reduce(expand(values, reader.space.geometry.cells.count));
        }),
      ),
  };
}

const total = overDomain("domain-sum", compensatedSum);
const least = overDomain("domain-min", (values) => rangeOf(values)[0]);
const largest = overDomain("domain-max", (values) => rangeOf(values)[1]);

/** The volume integral over the whole mesh, as a number that follows the fields. */
export function domainIntegral(expression: ExpressionLike): Expression {
  return perform(total, operate("multiply", expression, cellVolume));
}

/** The volume average over the whole mesh. */
export function domainAverage(expression: ExpressionLike): Expression {
  return operate("divide", domainIntegral(expression), domainIntegral(1));
}

/** The least value in any cell. */
export function domainMin(expression: ExpressionLike): Expression {
  return perform(least, expression);
}

/** The largest value in any cell. */
export function domainMax(expression: ExpressionLike): Expression {
  return perform(largest, expression);
}
