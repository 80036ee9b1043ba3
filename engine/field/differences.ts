// Operations that look beyond one point: gradients, divergence, face means and old values.
import { EngineError } from "../kernels/errors.ts";
import { operate, perform, type Expression, type ExpressionLike } from "./expression.ts";
import type { Measure, Operation } from "./forms.ts";
import type { Graph } from "./graph/graph.ts";
import type { FaceSite, Node, Site } from "./graph/node.ts";
import type { Reader } from "./reader.ts";
import { broadcast, describeShape, isVector, mapTensor, type Tensor } from "./tensor.ts";
import { contract } from "./vectors.ts";

/** The site, if it is one of faces. `name` is that of something which has no value in cells. */
export function requireFaces(site: Site, name: string): FaceSite {
  if (site !== "cell") return site;
  throw new EngineError(
    `${name} has values on faces, but is needed here in cells. Read it with face-values, or take its divergence.`,
  );
}

const perLength: Measure = { factors: 1, length: -1 };

const gradient: Operation = {
  name: "grad",
  measure: perLength,
  lower: (reader, [operand], site) => reader.gradient(operand, site),
};

/** The gradient: fitted to the neighbours in a cell, and as `faceGrad` on a face. Its first index is the axis of space. */
export function grad(expression: ExpressionLike): Expression {
  return perform(gradient, expression);
}

const faceGradient: Operation = {
  name: "face-grad",
  measure: perLength,
  lower: (reader, [operand], site) => reader.gradient(operand, requireFaces(site, "face-grad")),
};

/** The gradient on faces: the two cells' difference along the normal, and the mean of their gradients along the face. */
export function faceGrad(expression: ExpressionLike): Expression {
  return perform(faceGradient, expression);
}

const netOutflow: Operation = {
  name: "divergence",
  measure: perLength,
  lower(reader, [operand], site) {
    const { graph, space } = reader;
    const flow = (faces: FaceSite): Tensor<Node> => {
      const held = reader.heldNormalPart(operand, faces);
      if (held) return graph.multiply(space.area(faces), held);
      const vector = reader.centred().read(operand, faces);
      if (!isVector(vector) || vector.length !== space.axes.length) {
        throw new EngineError(
          `The divergence on this mesh is of a vector of ${space.axes.length}, not of ${describeShape(vector)}.`,
        );
      }
      // A face on the axis has no area, and nothing passes it even if the vector is infinite there.
      const area = space.area(faces);
      const through = (part: Node): Node =>
        space.geometry.coordinates === "cartesian"
          ? graph.multiply(area, part)
          : graph.select(area, graph.multiply(area, part), 0);
      return mapTensor(contract(graph, space.normal(faces), vector), through);
    };
    return broadcast([flow("inner"), flow("boundary")], ([inner, boundary]) => {
      const cell = graph.divide(graph.outflow(inner, boundary), space.volume());
      return site === "cell" ? cell : space.interpolate(cell, site);
    });
  },
};

/** The net outflow of a vector through a cell's faces, per unit volume. The vector is read on the faces. */
export function divergence(vector: ExpressionLike): Expression {
  return perform(netOutflow, vector);
}

/** A face's value from those of its owner and neighbour, the neighbour's linear share being `weight`. */
type Mean = (graph: Graph, owner: Node, neighbour: Node, weight: Node) => Node;

const means = {
  /** 1/(w/a + (1 − w)/b), or 0 if either is 0 or their signs differ: two resistances in series. */
  harmonic: (graph, a, b, w) => {
    const mean = graph.multiply(a, graph.divide(b, graph.add(a, graph.multiply(w, graph.subtract(b, a)))));
    return graph.select(graph.less(0, graph.multiply(graph.apply("sign", a), b)), mean, 0);
  },
  minmod: (graph, a, b) => graph.minmod(a, b),
  /** aδ/(e^δ − 1) with δ = ln(a/b): the harmonic mean of an exponential profile. */
  "scharfetter-gummel": (graph, a, b) => {
    const delta = graph.apply("log", graph.divide(a, b));
    return graph.select(delta, graph.divide(graph.multiply(a, delta), graph.apply("expm1", delta)), a);
  },
} satisfies Record<string, Mean>;

/** A way to make one value on a face from those of its two cells. */
export type FaceMean = "arithmetic" | keyof typeof means;
export const faceMeans: readonly FaceMean[] = ["arithmetic", ...(Object.keys(means) as FaceMean[])];

function faceMean(reader: Reader, operand: Expression, mean: FaceMean): Tensor<Node> {
  const { graph, space } = reader;
  return mapTensor(reader.profiles(operand), (profile) => {
    if (mean === "arithmetic") return reader.onFaces(profile, "inner");
    return means[mean](
      graph,
      graph.gather("owner", profile.cell),
      graph.gather("neighbour", profile.cell),
      space.weight(),
    );
  });
}

const faceValues = new Map(
  faceMeans.map((mean): [FaceMean, Operation] => [
    mean,
    {
      name: "face-value",
      detail: mean === "arithmetic" ? undefined : `:mean :${mean}`,
      lower: (reader, [operand], site) =>
        requireFaces(site, "face-value") === "inner"
          ? faceMean(reader, operand, mean)
          : reader.averaging().read(operand, site),
    },
  ]),
);

/** An expression read in cells and then averaged to the faces between them. On the boundary its fields have their wall values. */
export function faceValue(expression: ExpressionLike, mean: FaceMean = "arithmetic"): Expression {
  return perform(faceValues.get(mean) as Operation, expression);
}

/** The cell values of which an expression is the harmonic face mean, if it is one. */
export function harmonicOperand(expression: Expression): Expression | undefined {
  return expression.is("operation") && expression.form.operation === faceValues.get("harmonic")
    ? expression.args[0]
    : undefined;
}

const oldValue: Operation = {
  name: "old",
  lower: (reader, [operand], site) => reader.old().read(operand, site),
  profiles: (reader, [operand]) => reader.old().profiles(operand),
};

/** An expression with its fields and time as they were at the start of the step. */
export function old(expression: ExpressionLike): Expression {
  return perform(oldValue, expression);
}

/** Whether `old` made this expression. */
export function isOld(expression: Expression): boolean {
  return expression.is("operation") && expression.form.operation === oldValue;
}

/** The length of the step in hand. */
export const timeStep: Expression = perform({
  name: "time-step",
  measure: { time: 1 },
  variesWith: "time",
  lower: (reader) => reader.model.timeStep(),
});

/** An expression's change over the step in hand, per unit time. */
export function rateOfChange(expression: ExpressionLike): Expression {
  return operate("divide", operate("subtract", expression, old(expression)), timeStep);
}
