// A flow through faces, and what the rest of its equation means for it.
import { fieldsIn, type Expression } from "../../field/expression.ts";
import type { FaceSite, Node } from "../../field/graph/node.ts";
import type { Profile } from "../../field/reader.ts";
import { flatten, isVector } from "../../field/tensor.ts";
import type { Setting } from "../term.ts";

/** One component of an operand, carried through the faces of one site. */
export interface Stream {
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
export function conductanceOf({ setting, site, operand, profile }: Carrier): Node {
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
export function capacityOf({ reader, terms }: Setting): Node | undefined {
  const storage = terms.find((term) => term.name === "ddt");
  const density = storage && reader.read(storage.definition.parts.density, "cell");
  return density && !isVector(density) ? density : undefined;
}

/** Which side is upwind must not depend on how the equation is signed. Its time derivative tells, or else its diffusion. */
export function senseOf(carrier: Carrier): Node {
  const { setting, site } = carrier;
  const { graph } = setting.reader;
  const capacity = capacityOf(setting);
  const witness = capacity ? graph.gather(site === "inner" ? "owner" : site, capacity) : conductanceOf(carrier);
  return graph.frozen(graph.select(graph.less(witness, 0), -1, 1));
}
