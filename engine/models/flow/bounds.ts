// No linear scheme of second order in time keeps every step within its bounds. What little gets out is clipped here, and given
// to the cells that lie between the bounds, so that the total stays as it was (Bradley et al. 2019).
import type { Statement } from "../../equation/statement.ts";
import type { Term } from "../../equation/term.ts";
import { patchesOf } from "../../equation/boundaries.ts";
import type { Node } from "../../field/graph/node.ts";
import type { Profile } from "../../field/reader.ts";
import { rangeOf } from "../../field/reduce.ts";
import { expand } from "../../mesh/geometry.ts";
import type { Flow } from "./flow.ts";
import { largestOf, rangeOfNode } from "./sizes.ts";

/** Brings values within bounds and keeps their total. If there is no room for that, it leaves them alone. */
export function confine(values: Float64Array, volumes: Float64Array, low: number, high: number): void {
  let [excess, room] = [0, 0];
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    if (value > high) excess += volumes[cell] * (value - high);
    else if (value < low) excess += volumes[cell] * (value - low);
    else room += volumes[cell] * (high - value) * (value - low);
  }
  const share = excess === 0 ? 0 : excess / room;
  if (!(Math.abs(share) * (high - low) <= 1)) return;
  for (let cell = 0; cell < values.length; cell++) {
    const value = values[cell];
    values[cell] = value > high ? high : value < low ? low : value + share * (high - value) * (value - low);
  }
}

const isTransport = ({ name }: Term): boolean => ["ddt", "div", "laplacian"].includes(name);

/** What holds a scalar within its bounds after a step, if its schemes promise that and its terms all obey a maximum principle. */
export function keeperOf(
  flow: Flow,
  statement: Statement,
  isCarried: (term: Term) => boolean,
): (() => void) | undefined {
  const { field, terms, conditions } = statement;
  const { space, workspace, instance } = flow;
  const { graph } = space;
  const obeys = (term: Term): boolean => {
    const { parts, detail, throughFaces, inner } = term.definition;
    if (!isTransport(term)) return !throughFaces && term.name !== "fixed-value";
    if (parts.operand !== field || inner) return false;
    return term.name !== "div" || (isCarried(term) && !/central|quick/.test(detail ?? ""));
  };
  if (field.form.rank > 0 || !terms.some(isCarried) || !terms.every(obeys)) return undefined;
  if ([...conditions.values()].some((condition) => condition.kind !== "dirichlet" && !condition.isSymmetry))
    return undefined;

  const discretisation = workspace.discretisation("step", [statement]);
  const patches = patchesOf(space, instance.scenario.mesh, conditions);
  const maskOf = (kind: string): Node =>
    graph.add(...patches.flatMap(({ condition, mask }) => (condition.kind === kind ? [mask] : [])));
  const [now] = workspace.store.variables(field);
  const [before] = workspace.store.variables(field, 1);
  const wall = (discretisation.reader.profiles(field) as Profile).wall();
  const walls = graph.select(maskOf("dirichlet"), wall, graph.gather("boundary", before));
  // A seal that the flow passes through gathers or dilutes the scalar.
  const dammed = graph.select(maskOf("flux"), flow.faces()[1], 0);
  const sinks = graph.add(
    ...terms
      .filter((term) => !isTransport(term))
      .map((term) => discretisation.contribution(statement, term, "cell")[0]),
  );
  const volumes = expand(space.geometry.cells.volume(), space.geometry.cells.count);
  return () => {
    if (largestOf(space, dammed) > 1e-12 * largestOf(space, flow.faces()[0])) return;
    const values = now.column as Float64Array;
    const [own, old, given, taken] = [
      rangeOf(values),
      rangeOfNode(space, before),
      rangeOfNode(space, walls),
      rangeOfNode(space, sinks),
    ];
    const low = Math.min(old[0], given[0], taken[1] > 0 ? own[0] : Infinity);
    const high = Math.max(old[1], given[1], taken[0] < 0 ? own[1] : -Infinity);
    if (own[0] >= low && own[1] <= high) return;
    confine(values, volumes, low, high);
    graph.touch(now);
  };
}
