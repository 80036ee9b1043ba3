// The front as the faces across which φ changes sign. A cell in which φ is zero counts as positive.
import { perform, type Expression, type ExpressionLike } from "../../field/expression.ts";
import { meanGradient } from "../../field/gradient.ts";
import type { Node } from "../../field/graph/node.ts";
import type { Profile, Reader } from "../../field/reader.ts";
import type { Space } from "../../field/space.ts";
import { asScalar, mapTensor } from "../../field/tensor.ts";
import { atSite, LEVEL_SET } from "./distance.ts";

export function levelProfile(reader: Reader, phi: Expression): Profile {
  return asScalar(reader.profiles(phi), LEVEL_SET);
}

/** Each inner face's area as seen along the level sets' normal m: (m·n) A, which is positive where φ rises out of the owner. */
export function projectedArea(space: Space, phi: Profile): Node {
  const { graph } = space;
  const gradient = meanGradient(space, phi, "inner");
  const size = graph.apply("sqrt", graph.dot(gradient, gradient));
  const cosine = graph.divide(graph.dot(gradient, space.normal("inner")), size);
  return graph.multiply(space.area("inner"), graph.select(size, cosine, graph.apply("sign", phi.difference)));
}

/** In each positive cell, the projected area of its faces with negative cells. */
function areaInCells(reader: Reader, phi: Expression): Node {
  const { graph, space } = reader;
  const profile = levelProfile(reader, phi);
  const area = graph.apply("abs", projectedArea(space, profile));
  const negative = graph.less(profile.cell, 0);
  const [owner, neighbour] = [graph.gather("owner", negative), graph.gather("neighbour", negative)];
  const onlyIn = (side: Node, other: Node): Node => graph.select(graph.less(other, side), area, 0);
  return graph.frozen(graph.sum(onlyIn(neighbour, owner), onlyIn(owner, neighbour), 0));
}

/** The area of the front of φ that each cell holds. The cells on its positive side hold all of it. */
export function frontArea(phi: ExpressionLike): Expression {
  return perform(
    {
      name: "front-area",
      measure: { length: 2 },
      lower: (reader, [level], site) => atSite(reader.space, areaInCells(reader, level), site),
    },
    phi,
  );
}

/** An expression that converts an amount by `convert`, given the front's area per unit volume where that is not zero. */
function converted(
  name: string,
  convert: "multiply" | "divide",
  amount: ExpressionLike,
  phi: ExpressionLike,
): Expression {
  return perform(
    {
      name,
      measure: { factors: 1, length: convert === "multiply" ? -1 : 1 },
      lower(reader, [given, level], site) {
        const { graph, space } = reader;
        const density = graph.divide(areaInCells(reader, level), space.volume());
        return mapTensor(reader.read(given, "cell"), (part) =>
          atSite(space, graph.select(density, graph.apply(convert, part, density), 0), site),
        );
      },
    },
    amount,
    phi,
  );
}

/** An amount per unit area of the front, as an amount per unit volume of the cells that hold the front. */
export function frontConcentration(coverage: ExpressionLike, phi: ExpressionLike): Expression {
  return converted("front-concentration", "multiply", coverage, phi);
}

/** The reverse of that. It is zero in the cells that hold no front. */
export function frontCoverage(concentration: ExpressionLike, phi: ExpressionLike): Expression {
  return converted("front-coverage", "divide", concentration, phi);
}

/** True in the cells where φ is not negative, and on the faces that have no other cell beside them. */
export function positiveSide(phi: ExpressionLike): Expression {
  return perform(
    {
      name: "positive-side",
      measure: {},
      lower(reader, [level], site) {
        const { graph } = reader;
        const positive = graph.apply("lessOrEqual", 0, reader.scalar(level, "cell", LEVEL_SET));
        if (site !== "inner") return site === "cell" ? positive : graph.gather(site, positive);
        return graph.multiply(graph.gather("owner", positive), graph.gather("neighbour", positive));
      },
    },
    phi,
  );
}
