// A field's values on the boundary: at each face, the value that makes its condition's law hold.
import { fieldsIn, type Expression } from "../field/expression.ts";
import { normalRise } from "../field/gradient.ts";
import { slopeOf } from "../field/graph/differentiate.ts";
import { dependsOn, Pace, type Node } from "../field/graph/node.ts";
import type { Reader } from "../field/reader.ts";
import { asScalar, asVector, flatten, isVector, type Tensor } from "../field/tensor.ts";
import type { Patch } from "./boundaries.ts";
import type { Statement } from "./statement.ts";

/** One component of a field, whose cell has the given gradient. */
export interface WallProblem {
  readonly reader: Reader;
  readonly statement: Statement;
  readonly component: number;
  readonly gradient: readonly Node[];
  /** The statement's whole flux out through each boundary face, for each component. */
  outflow(reader: Reader): readonly Node[];
}

/** A value for each of a statement's components: a scalar serves for all. `what` starts the error's sentence. */
export function perComponent(reader: Reader, { field }: Statement, value: Tensor<Node>, what: string): readonly Node[] {
  if (field.form.rank === 0) return [asScalar(value, what)];
  const count = reader.model.cells(field, 0).length;
  return isVector(value) ? asVector(value, count, what) : Array.from({ length: count }, () => value);
}

/**
 * A wall value that depends on another is found by solving for that one inside each try of this one, so the work grows
 * steeply with their number. Past this depth the cell's value stands in, which changes no prescribed flux.
 */
function deepest({ condition }: Patch): number {
  return fieldsIn(condition.values).length > 0 ? 4 : 2;
}

function patchWall(problem: WallProblem, patch: Patch): Node {
  const { reader, statement, component, gradient } = problem;
  const { graph, space, model, outlook } = reader;
  const { field } = statement;
  const { condition, mask } = patch;
  const valueOf = (from: Reader, value: Expression): Node =>
    perComponent(
      from,
      statement,
      from.read(value, "boundary"),
      `Each value in ${condition.text} for "${field.form.name}"`,
    )[component];
  const given = fieldsIn(condition.values).length === 0;
  if (given && condition.kind === "dirichlet") return valueOf(reader, condition.values[0]);

  const cell = graph.gather("boundary", model.cells(field, outlook.level)[component]);
  if (!(given && condition.kind !== "flux") && (outlook.trials?.length ?? 0) >= deepest(patch)) return cell;

  const law = (wall: Node): Node => {
    const trial = reader.trying({ field, component, wall, gradient });
    const area = space.area("boundary");
    const state = {
      graph,
      value: wall,
      slope: () =>
        graph.divide(
          normalRise(space, flatten(trial.profiles(field))[component], "boundary"),
          space.distance("boundary"),
        ),
      inflow: () => graph.divide(graph.negate(problem.outflow(trial)[component]), area),
    };
    return condition.law(
      state,
      condition.values.map((value) => valueOf(trial, value)),
    );
  };
  // Where the law does not depend on the wall's value, as when nothing conducts, that is left as it is.
  const newtonStep = (from: Node, slope: Node): Node =>
    graph.subtract(from, graph.select(slope, graph.divide(law(from), slope), 0));

  const shift = graph.variable("boundary", Pace.eachIteration, space.arena.f64(space.geometry.boundary.count));
  const tried = graph.add(cell, shift);
  const residual = law(tried);
  const slope = slopeOf(graph, residual, shift);
  if (!dependsOn(slope, [shift])) return newtonStep(cell, slope);

  const failure = `No value of "${field.form.name}" on the wall satisfies ${condition.text}. Check its signs, or start nearer the answer.`;
  const scale = graph.add(graph.apply("abs", cell), graph.apply("abs", tried));
  const root = graph.root(shift, graph.select(mask, residual, 0), slope, scale, failure);
  // One more step from the root moves nothing, but its derivatives are those of the root (the implicit function theorem).
  const found = graph.add(cell, graph.frozen(root));
  const nudge = graph.variable(undefined, Pace.never, 0);
  return newtonStep(found, graph.frozen(slopeOf(graph, law(graph.add(found, nudge)), nudge)));
}

/** The wall values of one component over the whole boundary. */
export function wallValues(problem: WallProblem, patches: readonly Patch[]): Node {
  const { graph } = problem.reader;
  const values = patches.map((patch) => patchWall(problem, patch));
  return values.reduce((rest, value, i) => graph.select(patches[i].mask, value, rest), values[0] ?? graph.constant(0));
}
