// Convection schemes. Each gives what to add to the upwind value to get the value on the face.
import type { Graph } from "../field/graph/graph.ts";
import type { Node } from "../field/graph/node.ts";

/** A face as seen going with the flow, from the upwind point U to the downwind point D. */
export interface Passage {
  readonly graph: Graph;
  /** φ_D − φ_U. */
  readonly rise: Node;
  /** How far along from U to D the face lies. */
  readonly share: Node;
  /** Convection over diffusion across the face. Never negative, and infinite without diffusion. */
  peclet(this: void): Node;
  /** The rise that the gradient at U predicts. */
  predicted(): Node;
  /** The change from the line UD to the face's centre. */
  skew(): Node;
  /** An increment held to what makes no new extreme, and to what an explicit step leaves of it. */
  restrain(increment: Node): Node;
}

export interface SchemeDefinition {
  increment(passage: Passage): Node;
  /** What it does at a wall with a fixed value, if not the same. */
  readonly atWall?: SchemeDefinition;
  /** Whether it weighs the two sides by Péclet number, and so stays bounded at a wall. */
  readonly weighted?: boolean;
  /** Whether its increment depends on the solution, so that it must be iterated. */
  readonly limited?: boolean;
}

/** From the downwind side's weight in the face value, as a function of the Péclet number (Patankar 1980, table 5.2). */
function weighted(downwindWeight: (graph: Graph, peclet: Node) => Node): SchemeDefinition {
  return {
    weighted: true,
    increment: (face) => face.graph.multiply(downwindWeight(face.graph, face.peclet()), face.rise),
  };
}

/** From a slope, given the slopes ahead of and behind the upwind cell (Sweby 1984; Darwish and Moukalled 2003). */
function limited(slope: (graph: Graph, ahead: Node, behind: Node) => Node): SchemeDefinition {
  return {
    limited: true,
    increment(face) {
      const { graph, rise, share } = face;
      const behind = graph.subtract(graph.multiply(2, face.predicted()), rise);
      return face.restrain(graph.add(graph.multiply(share, slope(graph, rise, behind)), face.skew()));
    },
  };
}

const central: SchemeDefinition = {
  increment: (face) => face.graph.add(face.graph.multiply(face.share, face.rise), face.skew()),
};

/** Central, until the flow out would so outweigh diffusion that the flux no longer fixed the wall's value. */
export const centralAtFluxWall: SchemeDefinition = {
  increment: ({ graph, share, rise, peclet }) =>
    graph.divide(graph.multiply(share, rise), graph.apply("max", 1, graph.multiply(2, peclet()))),
};

/** The monotonised central limiter (van Leer 1977). */
const monotonisedCentral = limited((graph, ahead, behind) =>
  graph.minmod(graph.multiply(2, graph.minmod(ahead, behind)), graph.multiply(0.5, graph.add(ahead, behind))),
);

export const schemes = {
  upwind: { weighted: true, increment: ({ graph }) => graph.constant(0) },
  central,
  /** 1/Pe − 1/(e^Pe − 1), which is exact for steady flow in 1D. Near 0 its series avoids the cancellation. */
  exponential: weighted((graph, peclet) => {
    const series = graph.subtract(
      0.5,
      graph.multiply(peclet, graph.subtract(1 / 12, graph.multiply(peclet, peclet, 1 / 720))),
    );
    const whole = graph.subtract(
      graph.divide(1, peclet),
      graph.divide(1, graph.apply("expm1", graph.apply("min", peclet, 300))),
    );
    return graph.select(graph.less(peclet, 0.01), series, whole);
  }),
  hybrid: weighted((graph, peclet) => graph.divide(1, graph.apply("max", 2, peclet))),
  /** (1 − q⁵)/Pe with q = max(0, 1 − Pe/10), as a sum of powers of q. */
  "power-law": weighted((graph, peclet) => {
    const q = graph.apply("max", 0, graph.subtract(1, graph.divide(peclet, 10)));
    const powers = [1, 2, 3, 4].reduce((sum) => graph.add(1, graph.multiply(q, sum)), graph.constant(1));
    return graph.divide(powers, graph.apply("max", 10, peclet));
  }),
  /** The mean of the central value and the upwind gradient's: on a uniform grid, Leonard's (1979) parabola. */
  quick: {
    atWall: central,
    increment: (face) =>
      face.graph.add(face.graph.multiply(0.5, face.share, face.graph.add(face.rise, face.predicted())), face.skew()),
  },
  "van-leer": monotonisedCentral,
  tvd: monotonisedCentral,
  /** The harmonic mean of the two slopes (van Leer 1974). */
  harmonic: limited((graph, ahead, behind) => {
    const mean = graph.multiply(2, ahead, graph.divide(behind, graph.add(ahead, behind)));
    return graph.select(graph.minmod(ahead, behind), mean, 0);
  }),
  minmod: limited((graph, ahead, behind) => graph.minmod(ahead, behind)),
} satisfies Record<string, SchemeDefinition>;

/** A way to find the value that a flow carries through a face. */
export type Scheme = keyof typeof schemes;
export const schemeNames = Object.keys(schemes) as Scheme[];
