// Moving a front along its normal: ∂φ/∂t + u|∇φ| = 0, by the upwind scheme of Osher and Sethian (1988).
import { Term, termParts, type Setting } from "../../equation/term.ts";
import { perform, type Expression, type ExpressionLike } from "../../field/expression.ts";
import { valueAt } from "../../field/graph/evaluator.ts";
import type { Node } from "../../field/graph/node.ts";
import type { Profile, Reader } from "../../field/reader.ts";
import { rangeOf } from "../../field/reduce.ts";
import { showNumber } from "../../field/show.ts";
import type { Space } from "../../field/space.ts";
import { expand } from "../../mesh/geometry.ts";
import { SolveError } from "../../simulation/failures.ts";
import { atSite, withSigns } from "./distance.ts";
import { levelProfile } from "./front.ts";
import { jump, requireSteps } from "./jump.ts";
import { latticeOf, requireGrid } from "./lattice.ts";
import { march } from "./march.ts";

/** The slopes of φ out of each face's owner. */
interface Slopes {
  readonly inner: Node;
  readonly wall: Node;
}

function slopesOf(space: Space, phi: Profile): Slopes {
  const { graph } = space;
  return {
    inner: graph.divide(phi.difference, space.distance("inner")),
    wall: graph.divide(graph.subtract(phi.wall(), graph.gather("boundary", phi.cell)), space.distance("boundary")),
  };
}

/** On each inner face, d/2 times the minmod of its two cells' second differences along its axis. */
function bend(space: Space, { inner, wall }: Slopes): Node {
  const { graph } = space;
  const bends = space.axes.map((axis) => {
    const [along, alongWall] = [space.normal("inner"), space.normal("boundary")].map((n) =>
      graph.apply("abs", n[axis]),
    );
    const half = graph.multiply(0.5, along, space.distance("inner"));
    const span = graph.sum(half, half, graph.multiply(alongWall, space.distance("boundary")));
    const second = graph.divide(graph.outflow(graph.multiply(along, inner), graph.multiply(alongWall, wall)), span);
    return graph.multiply(half, graph.minmod(graph.gather("owner", second), graph.gather("neighbour", second)));
  });
  return graph.add(...bends);
}

/** |∇φ| from the slopes D towards each neighbour: √Σ min(D, 0)² where the speed is positive, and √Σ max(D, 0)² elsewhere. */
function steepness(space: Space, slopes: Slopes, speed: Node, order: 1 | 2): Node {
  const { graph } = space;
  const correction = order === 2 ? bend(space, slopes) : 0;
  const downhill = graph.select(graph.less(0, speed), -1, 1);
  const square = (side: "owner" | "neighbour" | "boundary", slope: Node): Node =>
    graph.apply("power", graph.apply("max", 0, graph.multiply(graph.gather(side, downhill), slope)), 2);
  const squares = graph.sum(
    square("owner", graph.subtract(slopes.inner, correction)),
    square("neighbour", graph.subtract(graph.negate(slopes.inner), correction)),
    square("boundary", slopes.wall),
  );
  return graph.apply("sqrt", squares);
}

/** How a level set's slope is taken from upwind. */
export interface UpwindOptions {
  /** 2 unless given. */
  readonly order?: 1 | 2;
}

const SPEED = "The speed along the normal";

/** |∇φ|, from the side from which a front with this speed comes. */
export function upwindSlope(phi: ExpressionLike, speed: ExpressionLike, { order = 2 }: UpwindOptions = {}): Expression {
  return perform(
    {
      name: "upwind-slope",
      measure: { factors: 1, length: -1 },
      detail: order === 2 ? undefined : `:order ${order}`,
      lower(reader, [level, given], site) {
        const { space } = reader;
        requireGrid(space.geometry, "upwind-slope");
        const slopes = slopesOf(space, levelProfile(reader, level));
        return atSite(space, steepness(space, slopes, reader.scalar(given, "cell", SPEED), order), site);
      },
    },
    phi,
    speed,
  );
}

/** Zero, or an error if the step would carry a level past a neighbouring cell. */
function courantGuard({ graph, space, model }: Reader, speed: Node): Node {
  const size = graph.apply("abs", speed);
  const fastest = graph.apply("max", graph.gather("owner", size), graph.gather("neighbour", size));
  const rates = graph.divide(fastest, space.distance("inner"));
  return graph.computed("courant guard", undefined, [rates, model.timeStep()], ([column, step]) => {
    const [rate, dt] = [typeof column === "number" ? column : rangeOf(column)[1], valueAt(step, 0)];
    if (space.geometry.inner.count === 0 || !(rate * dt > 1 + 1e-9) || rate === Infinity) return;
    throw new SolveError(
      `At :dt ${showNumber(dt)}, front-advection would move a level by ${showNumber(rate * dt)} cells in one step, ` +
        `which is unstable. Take :dt ${showNumber(0.5 / rate)} or less.`,
    );
  });
}

/** φ, or at the start of every so many steps its signed distance. */
function restarted({ graph, space, model }: Reader, phi: Profile, every: number): Profile {
  const cell = graph.computed(`restart ${every}`, "cell", [phi.cell, model.stepCount()], ([column, step], result) => {
    const values = expand(column, result.length);
    if ((valueAt(step, 0) - 1) % every !== 0) result.set(values);
    else withSigns(march(latticeOf(space.geometry), values, { smooth: true }).distances, values, result);
  });
  const shift = graph.gather("boundary", graph.subtract(cell, phi.cell));
  const difference = graph.subtract(graph.gather("neighbour", cell), graph.gather("owner", cell));
  return { ...phi, cell, difference, wall: () => graph.add(phi.wall(), shift) };
}

/** How a front is moved. */
export interface FrontAdvectionOptions extends UpwindOptions {
  /** If given, φ is made a signed distance again before the first step, and after each so many. */
  readonly reinitialiseEvery?: number;
}

/** u|∇φ|, at the old values: each level of φ moves along its normal at the speed u, towards greater φ where u is positive. */
export function frontAdvection(
  phi: ExpressionLike,
  speed: ExpressionLike,
  { order = 2, reinitialiseEvery: every }: FrontAdvectionOptions = {},
): Term {
  const parts = termParts({ operand: phi, speed });
  const inCells = (setting: Setting): Node => {
    const reader = setting.reader.old();
    const { graph, space } = reader;
    requireGrid(space.geometry, "It");
    requireSteps(setting);
    const before = levelProfile(reader, parts.operand);
    const start = every ? restarted(reader, before, every) : before;
    const u = reader.scalar(parts.speed, "cell", SPEED);
    return graph.add(
      graph.multiply(space.volume(), u, steepness(space, slopesOf(space, start), u, order)),
      every ? jump(setting, parts.operand, before.cell, start.cell) : 0,
      courantGuard(reader, u),
    );
  };
  const detail = [...(order === 2 ? [] : [`:order ${order}`]), ...(every ? [`:reinitialise-every ${every}`] : [])];
  return new Term({
    name: "front-advection",
    measure: { factors: ["operand", "speed"], length: -1 },
    parts,
    detail: detail.join(" "),
    onLeft: true,
    inCells,
  });
}
