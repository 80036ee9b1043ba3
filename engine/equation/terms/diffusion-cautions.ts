// What makes diffusion ill-posed or unstable.
import { Pace, type FaceSite, type Node } from "../../field/graph/node.ts";
import { largestSize, rangeOf } from "../../field/reduce.ts";
import { showNumber } from "../../field/show.ts";
import type { Space } from "../../field/space.ts";
import { flatten, isVector, rankOf, type Tensor } from "../../field/tensor.ts";
import { expand } from "../../mesh/geometry.ts";
import type { Setting, Term } from "../term.ts";
import { capacityOf } from "./stream.ts";

/** The equation's Laplacians, if all act on its own field. Beside any other, as in Cahn–Hilliard's, either sign is sound. */
function ownLaplacians({ field, terms }: Pick<Setting, "field" | "terms">): Term[] {
  const all = terms.filter(({ name }) => name === "laplacian");
  return all.every(({ definition }) => definition.parts.operand === field) ? all : [];
}

/** What is wrong with the sign of a diffusivity. `isCertain` unless the model may be meant, or the fault may pass. */
export interface SignFault {
  readonly text: string;
  readonly isCertain: boolean;
}

export interface SignCheck {
  /** The answer changes only when one of these does. */
  readonly watched: readonly Node[];
  find(): SignFault | undefined;
}

/** Values that are all positive where a diffusivity conducts in every direction: its diagonal, and its 2 × 2 minors. */
function witnesses({ graph }: Space, gamma: Tensor<Node>, sense: Node, mixesComponents: boolean): Node[] {
  if (rankOf(gamma) < 2) return flatten(gamma).map((entry) => graph.multiply(sense, entry));
  const rows = (gamma as Tensor<Node>[]).map((row) => flatten(row));
  if (mixesComponents || rows.some((row) => row.length !== rows.length)) return [];
  return rows.flatMap((row, i) => [
    graph.multiply(sense, row[i]),
    ...rows.slice(0, i).map((other, j) => {
      const mean = graph.multiply(0.5, graph.add(row[j], other[i]));
      return graph.subtract(graph.multiply(1 + 1e-9, row[i], other[j]), graph.multiply(mean, mean));
    }),
  ]);
}

/** Tells whether an equation's diffusion runs uphill. */
export function signCheck(setting: Setting): SignCheck {
  const { reader, field } = setting;
  const { graph, space } = reader;
  const terms = ownLaplacians(setting);
  const gammas = terms.map(({ definition }) => reader.read(definition.parts.diffusivity, "inner"));
  const scalars = gammas.filter((gamma): gamma is Node => !isVector(gamma));
  const gamma = gammas.length === 1 ? gammas[0] : scalars.length === gammas.length ? graph.add(...scalars) : [];
  const storage = setting.terms.filter(({ name }) => name === "ddt");
  const capacity = storage.length === 1 && storage[0].definition.parts.operand === field && capacityOf(setting);
  const sense = capacity ? graph.apply("sign", graph.gather("owner", capacity)) : graph.constant(1);
  const watched = storage.length > 0 && !capacity ? [] : witnesses(space, gamma, sense, field.form.rank > 0);

  function faultIn(node: Node, values: Float64Array): SignFault | undefined {
    const [low, high] = rangeOf(values);
    // A diffusivity that vanishes with its field dips below zero by the solver's error.
    if (!(low < -1e-6 * Math.max(high, 0)) || (node.pace > Pace.seldom && low > -1e-6)) return undefined;
    const place = node.site ? ` at ${space.describePlace("inner", values.indexOf(low))}` : "";
    const subject = `In the equation for "${field.form.name}", the diffusivity of ${terms.map(({ text }) => text).join(" and ")}`;
    const sign = "Terms take no signs: the equation is ddt + div = laplacian + sources.";
    if (!capacity && high <= 0)
      return { text: `${subject} is negative, which reverses the other terms. ${sign}`, isCertain: false };
    const which = rankOf(gamma) === 2 ? " in some direction" : "";
    const density =
      capacity && !(capacity.kind === "constant" && capacity.value > 0) ? ", or the density of ddt is" : "";
    return {
      text: `${subject} is negative${which}${place}${density}. Diffusion would run uphill, and small wiggles grow without bound.\n${sign}`,
      isCertain: node.pace <= Pace.seldom,
    };
  }

  return {
    watched,
    find: () =>
      watched
        .map((node) =>
          node.site
            ? space.evaluator.borrow(node, "inner", (values) => faultIn(node, values))
            : faultIn(node, expand(space.evaluator.column(node), 1)),
        )
        .find(Boolean),
  };
}

/** An explicit step is stable if no cell gives away more than it holds (Gershgorin's bound on the matrix). */
export function explicitDiffusionCaution(
  setting: Setting,
  implicit: number,
  conductance: (setting: Setting, site: FaceSite) => Tensor<Node>,
): string | undefined {
  const { graph, space, model } = setting.reader;
  const [inner, boundary] = [conductance(setting, "inner"), conductance(setting, "boundary")];
  const capacity = capacityOf(setting);
  if (isVector(inner) || isVector(boundary) || !capacity || ownLaplacians(setting).length !== 1) return undefined;
  const fixed = graph.select(setting.walls(setting.field, "dirichlet"), graph.multiply(0.5, boundary), 0);
  const rate = graph.divide(graph.sum(inner, inner, fixed), graph.multiply(capacity, space.volume()));
  const longest = 1 / ((1 - 2 * implicit) * largestSize(expand(space.evaluator.column(rate), 1)));
  return (space.evaluator.column(model.timeStep()) as number) > longest * (1 + 1e-9)
    ? `may be unstable at any :dt above ${showNumber(longest)}. Use a shorter one, or leave out :implicit.`
    : undefined;
}
