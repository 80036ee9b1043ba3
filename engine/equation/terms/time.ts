import type { ExpressionLike } from "../../field/expression.ts";
import type { Node } from "../../field/graph/node.ts";
import type { Reader } from "../../field/reader.ts";
import { broadcast, mapTensor, type Tensor } from "../../field/tensor.ts";
import { mix, Term, termParts } from "../term.ts";

/** ∂(ρφ)/∂t. The old value of ρ goes with the old value of φ, so ρφ is conserved. */
export function ddt(phi: ExpressionLike, rho: ExpressionLike = 1): Term {
  const parts = termParts({ operand: phi, density: rho });
  const content = (reader: Reader): Tensor<Node> =>
    mix(reader, reader.read(parts.density, "cell"), reader.read(parts.operand, "cell"), (density, value) =>
      reader.graph.multiply(reader.lagged(density), value),
    );
  return new Term({
    name: "ddt",
    measure: { factors: ["operand", "density"], time: -1 },
    parts,
    inCells({ reader, rates }) {
      const { graph, space } = reader;
      if (!rates) return mapTensor(content(reader), () => graph.constant(0));
      const { newer, older } = rates;
      const levels = [reader, reader.old(), ...(older ? [reader.old().old()] : [])].map(content);
      return broadcast(levels, ([now, before, earlier]) => {
        const lately = graph.multiply(newer, space.volume(), graph.subtract(now, before));
        return older
          ? graph.subtract(lately, graph.multiply(older, space.volume(), graph.subtract(before, earlier)))
          : lately;
      });
    },
  });
}
