import { isOld } from "../../field/differences.ts";
import type { ExpressionLike } from "../../field/expression.ts";
import { squareWall } from "../../field/gradient.ts";
import type { FaceSite, Node } from "../../field/graph/node.ts";
import type { Profile } from "../../field/reader.ts";
import { asVector, mapTensor, type Tensor } from "../../field/tensor.ts";
import { centralAtFluxWall, schemes, type Passage, type Scheme, type SchemeDefinition } from "../schemes.ts";
import { mix, Term, termParts, type Setting } from "../term.ts";
import { courantNumber, explicitCaution, withinSurroundings } from "./stream-bounds.ts";
import { conductanceOf, senseOf, type Stream } from "./stream.ts";

/** The value that a scheme carries through each face. On the boundary the wall stands in for the neighbour. */
function carried(stream: Stream, scheme: SchemeDefinition): Node {
  const { setting, site, profile, flow, implicit } = stream;
  const { reader } = setting;
  const { graph, space } = reader;
  const outward = graph.less(0, flow);
  const fromUpwind = (cell: Node): Node =>
    site === "inner"
      ? graph.select(outward, graph.gather("owner", cell), graph.gather("neighbour", cell))
      : graph.gather(site, cell);
  const withFlow = (node: Node): Node => graph.multiply(graph.select(outward, 1, -1), node);
  const upwind =
    site === "inner" ? fromUpwind(profile.cell) : graph.select(outward, fromUpwind(profile.cell), profile.wall());
  const rise = withFlow(
    site === "inner" ? profile.difference : graph.subtract(profile.wall(), fromUpwind(profile.cell)),
  );
  const share = site === "inner" ? graph.select(outward, space.weight(), graph.subtract(1, space.weight())) : outward;
  const slope = (): Node[] => profile.gradient().map(fromUpwind);

  const passage: Passage = {
    graph,
    rise,
    share,
    peclet() {
      const conductance = graph.apply("max", 0, graph.multiply(stream.sense, conductanceOf(stream)));
      return graph.select(conductance, graph.divide(graph.apply("abs", flow), conductance), 1e300);
    },
    predicted: () => withFlow(graph.dot(slope(), space.delta(site))),
    skew: () =>
      site === "inner" && !space.geometry.rectilinear ? graph.dot(slope(), space.skew()) : graph.constant(0),
    restrain(increment) {
      const held =
        site === "inner" && !space.geometry.rectilinear
          ? withinSurroundings(stream, increment)
          : graph.minmod(increment, rise);
      // An explicit step carries the mean of what passes in that step, as Lax and Wendroff's does.
      const lead = setting.weighted ? Math.max(0, 1 - 2 * implicit) : 0;
      const kept = lead > 0 ? graph.subtract(1, graph.multiply(lead, courantNumber(stream, fromUpwind, share))) : 1;
      return reader.lagged(graph.multiply(kept, held));
    },
  };
  return graph.add(upwind, scheme.increment(passage));
}

/** The wall's value, with as much of its change along the wall as keeps the scheme bounded. */
function ownWall(stream: Stream, scheme: SchemeDefinition): Node {
  const { reader } = stream.setting;
  const [whole, square] = [stream.profile.wall(), squareWall(stream.profile)];
  if (scheme.weighted || whole === square) return square;
  if (!scheme.limited) return whole;
  return reader.graph.add(square, reader.lagged(withinSurroundings(stream, reader.graph.subtract(whole, square))));
}

/** A fixed value acts as a neighbour. So does a wall with a fixed flux, to the end of finding its value. Others carry their own. */
function carriedAtWall(stream: Stream, scheme: SchemeDefinition): Node {
  const { setting, operand } = stream;
  const { graph } = setting.reader;
  const atFluxWall = carried(stream, scheme.weighted ? scheme : scheme.limited ? schemes.upwind : centralAtFluxWall);
  // Only a fixed flux tries values in a field's own flux. Without the other walls' limiters, one try finds the right one.
  if (setting.reader.outlook.trials && operand === setting.field) return atFluxWall;
  const open = graph.select(setting.walls(operand, "flux"), atFluxWall, ownWall(stream, scheme));
  return graph.select(setting.walls(operand, "dirichlet"), carried(stream, scheme.atWall ?? scheme), open);
}

export interface ConvectionOptions {
  /** `upwind` unless given. */
  readonly scheme?: Scheme;
  /** The weight of new against old values. */
  readonly implicit?: number;
}

/** ∇·(ρuφ). For a vector φ, ρ may also be one value for each component, or a matrix that mixes them. */
export function div(
  phi: ExpressionLike,
  rho: ExpressionLike,
  velocity: ExpressionLike,
  options: ConvectionOptions = {},
): Term {
  const { scheme: name = "upwind", implicit = 1 } = options;
  const scheme: SchemeDefinition = schemes[name];
  const parts = termParts({ operand: phi, density: rho, velocity });
  // An old field that the present flow carries is as explicit as any.
  const carriedWeight = isOld(parts.operand) ? 0 : implicit;
  const flowsOf = ({ reader }: Setting, site: FaceSite): Tensor<Node> => {
    const { graph, space } = reader;
    const u = (): readonly Node[] =>
      asVector(reader.centred().read(parts.velocity, site), space.axes.length, "On this mesh its velocity");
    const areas = (): Node[] => space.normal(site).map((part) => graph.multiply(space.area(site), part));
    const held = reader.heldNormalPart(parts.velocity, site);
    const volumeFlow = held ? graph.multiply(space.area(site), held) : graph.dot(u(), areas());
    return mapTensor(reader.read(parts.density, site), (density) => reader.lagged(graph.multiply(density, volumeFlow)));
  };
  return new Term({
    name: "div",
    measure: { factors: ["operand", "density", "velocity"], length: -1 },
    parts,
    implicit,
    detail: name === "upwind" ? undefined : `:scheme :${name}`,
    iterated: scheme.limited && carriedWeight > 0,
    caution: implicit < 0.5 ? (setting) => explicitCaution(setting, scheme, implicit, flowsOf) : undefined,
    throughFaces(setting, site) {
      const { reader } = setting;
      const { graph } = reader;
      return mix(reader, flowsOf(setting, site), reader.profiles(parts.operand), (flow, profile: Profile) => {
        const carrier = { setting, site, operand: parts.operand, profile };
        const sense = senseOf(carrier);
        const stream = { ...carrier, sense, flow: graph.multiply(sense, flow), implicit: carriedWeight };
        return graph.multiply(flow, site === "inner" ? carried(stream, scheme) : carriedAtWall(stream, scheme));
      });
    },
  });
}
