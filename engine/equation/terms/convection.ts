import { fieldsIn, type Expression, type ExpressionLike } from "../../field/expression.ts";
import { squareWall } from "../../field/gradient.ts";
import { valueAt } from "../../field/graph/evaluator.ts";
import type { FaceSite, Node } from "../../field/graph/node.ts";
import type { Profile } from "../../field/reader.ts";
import type { Space } from "../../field/space.ts";
import { asVector, flatten, isVector, mapTensor } from "../../field/tensor.ts";
import { expand } from "../../mesh/geometry.ts";
import { centralAtFluxWall, schemes, type Passage, type Scheme, type SchemeDefinition } from "../schemes.ts";
import { mix, Term, termParts, type Setting } from "../term.ts";

/** One component of an operand, carried through the faces of one site. */
interface Stream {
  readonly setting: Setting;
  readonly site: FaceSite;
  readonly operand: Expression;
  readonly profile: Profile;
  /** −1 where the whole equation is written with its signs reversed, else 1. */
  readonly sense: Node;
  /** ρ u·n A, in that sense. */
  readonly flow: Node;
  readonly implicit: number;
}

type Carrier = Pick<Stream, "setting" | "site" | "operand" | "profile">;

/** What the equation's diffusion terms conduct through each face, for this component of the operand. */
function conductanceOf({ setting, site, operand, profile }: Carrier): Node {
  const { reader, terms } = setting;
  const index = flatten(reader.profiles(operand)).indexOf(profile);
  const shared = (other: Expression): boolean =>
    other === operand || fieldsIn([operand]).some((field) => field === other);
  const conductances = terms.flatMap(({ definition }) => {
    if (!definition.conductance || !shared(definition.parts.operand)) return [];
    const conductance = definition.conductance(setting, site);
    return [isVector(conductance) ? flatten(conductance)[index] : conductance];
  });
  return reader.graph.add(...conductances);
}

/** The scalar density of the equation's time derivative in cells, if it has one. */
function capacityOf({ reader, terms }: Setting): Node | undefined {
  const storage = terms.find((term) => term.name === "ddt");
  const density = storage && reader.read(storage.definition.parts.density, "cell");
  return density && !isVector(density) ? density : undefined;
}

/** Which side is upwind must not depend on how the equation is signed. Its time derivative tells, or else its diffusion. */
function senseOf(carrier: Carrier): Node {
  const { setting, site } = carrier;
  const { graph } = setting.reader;
  const capacity = capacityOf(setting);
  const witness = capacity ? graph.gather(site === "inner" ? "owner" : site, capacity) : conductanceOf(carrier);
  return graph.frozen(graph.select(graph.less(witness, 0), -1, 1));
}

/** In each cell, the least or the largest value among it, its neighbours and its walls. */
function localExtreme({ graph, geometry }: Space, profile: Profile, which: "min" | "max"): Node {
  const { inner, boundary } = geometry;
  const pick = Math[which];
  return graph.computed(`local ${which}`, "cell", [profile.cell, squareWall(profile)], ([column, walls], result) => {
    const cells = expand(column, result.length);
    result.set(cells);
    for (let face = 0; face < inner.count; face++) {
      const [owner, neighbour] = [inner.owner[face], inner.neighbour[face]];
      result[owner] = pick(result[owner], cells[neighbour]);
      result[neighbour] = pick(result[neighbour], cells[owner]);
    }
    boundary.owner.forEach((cell, face) => (result[cell] = pick(result[cell], valueAt(walls, face))));
  });
}

/**
 * Off a grid a face's centre is not on the line between its cells, and the slope behind the upwind cell is only inferred. No new
 * extreme arises if what enters a cell lies among the values round it, and what leaves differs from the cell's own value only as
 * some neighbour does in the other direction (Jameson 1995).
 */
function withinSurroundings({ setting, site, profile, flow, implicit }: Stream, increment: Node): Node {
  const { graph, space } = setting.reader;
  const outward = graph.less(0, flow);
  const sides = (cell: Node): Node[] => {
    if (site === "boundary") return [graph.gather(site, cell)];
    const [owner, neighbour] = [graph.gather("owner", cell), graph.gather("neighbour", cell)];
    return [graph.select(outward, owner, neighbour), graph.select(outward, neighbour, owner)];
  };
  const [upwind] = sides(profile.cell);
  const [low, high] = (["min", "max"] as const).map((which) => sides(localExtreme(space, profile, which)));
  const rising = graph.less(0, increment);
  const ahead =
    site === "inner"
      ? graph.subtract(graph.select(rising, high[1], low[1]), upwind)
      : graph.multiply(outward, increment);
  const behind = graph.subtract(upwind, graph.select(rising, low[0], high[0]));
  // A larger factor here clips less, but shortens the longest explicit step that stays bounded.
  return graph.minmod(graph.minmod(increment, ahead), graph.multiply(1 + implicit, behind));
}

/** The share of the upwind cell that passes the face in one step. */
function courantNumber({ setting, site, flow }: Stream, fromUpwind: (cell: Node) => Node, share: Node): Node {
  const { graph, space, model } = setting.reader;
  const capacity = capacityOf(setting);
  const held = graph.multiply(
    2,
    share,
    space.distance(site),
    space.area(site),
    capacity ? graph.apply("abs", fromUpwind(capacity)) : 1,
  );
  return graph.select(held, graph.divide(graph.multiply(graph.apply("abs", flow), model.timeStep()), held), 0);
}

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
  const { setting, operand, profile } = stream;
  const { graph } = setting.reader;
  const open = graph.select(
    setting.walls(operand, "flux"),
    carried(stream, scheme.weighted ? scheme : scheme.limited ? schemes.upwind : centralAtFluxWall),
    ownWall(stream, scheme),
  );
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
  return new Term({
    name: "div",
    parts,
    implicit,
    detail: name === "upwind" ? undefined : `:scheme :${name}`,
    iterated: scheme.limited && implicit > 0,
    throughFaces(setting, site) {
      const { reader } = setting;
      const { graph, space } = reader;
      const u = asVector(reader.centred().read(parts.velocity, site), space.axes.length, "On this mesh its velocity");
      const volumeFlow = graph.dot(
        u,
        space.normal(site).map((part) => graph.multiply(space.area(site), part)),
      );
      const flows = mapTensor(reader.read(parts.density, site), (density) =>
        reader.lagged(graph.multiply(density, volumeFlow)),
      );
      return mix(reader, flows, reader.profiles(parts.operand), (flow, profile: Profile) => {
        const carrier = { setting, site, operand: parts.operand, profile };
        const sense = senseOf(carrier);
        const stream = { ...carrier, sense, flow: graph.multiply(sense, flow), implicit };
        return graph.multiply(flow, site === "inner" ? carried(stream, scheme) : carriedAtWall(stream, scheme));
      });
    },
  });
}
