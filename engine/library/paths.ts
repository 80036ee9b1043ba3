import { Table } from "../formats/table/table.ts";
import { EngineError } from "../kernels/errors.ts";
import { showPoint } from "../models/paths/chart.ts";
import { PathPlan, planningPaths } from "../models/paths/plan.ts";
import type { Path } from "../models/paths/voyage.ts";
import { exhibit } from "../plot/exhibits.ts";
import { pathsExhibit } from "../plot/paths.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { measuredIn, placeType, subjectArgument } from "./model-arguments.ts";
import * as types from "./types.ts";

const point = types.vectorOf(measuredIn("m", types.number), "a point, such as [0.5 0.25]");
const plan = required(types.instanceOf(PathPlan, "a plan from optimal-paths"), "What `optimal-paths` gave.");
const goal = optional(types.natural, "Which of its goals, from 0.", 0);

/** A ferry that makes 5 through a river that runs at 3, and so 4 straight across it. */
const ferry = `(define river (structured-mesh :nx 40 :ny 20 :width 8 :height 4))
(define crossing (optimal-paths river [3 0] :speed 5 :from [2 1] :to [[2 3] [6 1]]))`;

const torrent = `(define river (structured-mesh :nx 40 :ny 20 :width 8 :height 4))
(define swim (optimal-paths river [3 0] :speed 1 :from [2 2] :to [[6 2] [1 2]]))`;

function explained({ goal: place, time, trouble }: Path): string {
  return `The goal ${showPoint(place)} is ${time === undefined ? "not reached:" : "reached, but"} ${trouble}.`;
}

export const paths: Group = {
  title: "Optimal paths",
  summary:
    "The quickest way for a vehicle through a current in 2D. All that it can have reached lies within a front, which is followed " +
    "as a level set until it meets each goal. The path is then traced back from there.",
  entries: [
    procedure({
      name: "optimal-paths",
      summary:
        "A plan: the quickest path from a start to each goal. A goal that can't be reached is no error, and a note says why. " +
        "`plot` draws a plan, and in its `view` the reader drags the start and the goals. No path leaves the mesh or crosses a periodic edge.",
      positional: {
        simulation: {
          ...subjectArgument,
          description:
            "A mesh, on which the vehicle sets out at time 0; or a simulation, of which a copy runs on from its own time.",
        },
        current: required(
          types.expression,
          "A vector: a formula of place and time, a flow's velocity, or 0. It may be faster than the vehicle.",
        ),
      },
      keywords: {
        speed: required(
          types.expression,
          "The vehicle's greatest speed through the water. It may vary with place and time.",
        ),
        from: required(point, "The start."),
        to: optional(
          types.either(types.vectorOf(point, "a vector of points"), point),
          "A goal, or a vector of them. With none, the front is followed as far as it goes.",
        ),
        obstacles: optional(
          placeType,
          "The cells that the vehicle may not enter, beside any holes in the mesh. They may move.",
        ),
        until: optional(
          measuredIn("s", types.positive),
          "The longest travel time of interest. Unless given, a search ends when the front stops gaining or, in a current that " +
            "changes, after the time of 10 crossings of the mesh in still water.",
        ),
        frozen: optional(types.boolean, "Whether a simulation's fields stay as they stand.", false),
        cells: optional(
          types.vectorOf(types.count, "two counts, such as [200 100]"),
          "The even grid on which the front is followed. Unless given, it is the mesh if that is one, and else about twice as fine.",
        ),
        megabytes: optional(
          types.positive,
          "About how much memory the stored fronts may take. Those that don't fit are computed again, to the same bits.",
          32,
        ),
      },
      example: `${ferry}\n(view crossing)`,
      *run({ simulation, current, to = [], ...options }, context) {
        const goals = (typeof to[0] === "number" ? [to] : to) as number[][];
        const found = yield* planningPaths(simulation, current, { ...options, to: goals });
        for (const path of found.paths) if (path.trouble) context.note(explained(path));
        return exhibit(found, pathsExhibit(found));
      },
    }),
    procedure({
      name: "travel-time",
      summary: "How long the quickest path to a goal takes, or `#f` if the goal is not reached.",
      positional: { plan, goal },
      example: `${ferry}\n[(travel-time crossing 0) (travel-time crossing 1)]\n;=> [0.5 0.5] ± 1e-3`,
      run: ({ plan, goal }) => plan.path(goal).time ?? false,
    }),
    procedure({
      name: "travel-times",
      summary: "The same for each goal, as a vector.",
      positional: { plan },
      example: `${torrent}\n(travel-times swim)\n;=> [1 #f] ± 1e-3`,
      run: ({ plan }) => plan.paths.map(({ time }) => time ?? false),
    }),
    procedure({
      name: "reached?",
      summary: "Whether the vehicle can reach a goal.",
      positional: { plan, goal },
      example: `${torrent}\n(reached? swim 1)\n;=> #f`,
      run: ({ plan, goal }) => plan.path(goal).time !== undefined,
    }),
    procedure({
      name: "path-table",
      summary:
        'The path to a goal, as a table of "t", "x", "y" and "heading". Times are since the departure. A heading is where the vehicle ' +
        "points, in radians anticlockwise from the x axis. It has no jumps of a whole turn, so it can be interpolated.",
      positional: { plan, goal },
      example: `${ferry}
(import "maths" "")
(mean (cos (column (path-table crossing 0) "heading")))
;=> -0.6 ± 0.01`,
      run({ plan, goal }) {
        const path = plan.path(goal);
        if (path.trouble) throw new EngineError(explained(path));
        const rows = path.fixes.map(({ time, point: [x, y], heading }) => [time, x, y, heading]);
        return new Table(["t", "x", "y", "heading"].map((name, i) => ({ name, values: rows.map((row) => row[i]) })));
      },
    }),
    procedure({
      name: "arrival-time",
      summary:
        "The time in which the vehicle can first be at each place, as an expression. Its contours are the fronts. It is NaN where " +
        "the front had not come when the search ended.",
      positional: { plan },
      example: `(define pond (structured-mesh :nx 40 :ny 40))
(probe pond (arrival-time (optimal-paths pond 0 :speed 2 :from [0.2 0.1])) [0.8 0.9])
;=> 0.5 ± 1e-3`,
      run: ({ plan }) => plan.arrivalTime,
    }),
  ],
};
