// The picture of a plan: its current, the front at even times, and each path, with a start and goals that the reader can drag.
import { ticks } from "d3-array";
import { operate } from "../field/expression.ts";
import { largestSize } from "../field/reduce.ts";
import { isNothing, mag } from "../field/vectors.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Point } from "../models/paths/chart.ts";
import type { PathPlan } from "../models/paths/plan.ts";
import type { Path } from "../models/paths/voyage.ts";
import type { Exhibit } from "./exhibits.ts";
import { arrows } from "./marks/arrows.ts";
import { colourMap } from "./marks/colour-map.ts";
import { contours } from "./marks/contours.ts";
import type { Mark } from "./marks/index.ts";
import type { Pin } from "./marks/pins.ts";
import { PanelPlan, PanelSet, type PlotItem } from "./plot.ts";
import { showNumber } from "./scale.ts";
import { Layer, type Subject } from "./subject.ts";

/** About how many fronts are drawn, and in how many frames a view plays the longest voyage. */
const [FRONTS, FRAMES] = [8, 200];

const goalName = (index: number, count: number): string => (count === 1 ? "goal" : `goal ${index}`);

/** The first ink is too like the water's colours. */
const inkOf = (index: number): number => 1 + (index % 5);

function longestOf({ paths }: PathPlan): number {
  return Math.max(0, ...paths.map(({ time = 0 }) => time));
}

/** Where a vehicle is after some time, if it is under way. */
function underWay({ fixes }: Path, time: number): Point | undefined {
  const next = fixes.findIndex((fix) => fix.time > time);
  if (next < 1 || time <= 0) return undefined;
  const [a, b] = [fixes[next - 1], fixes[next]];
  const share = (time - a.time) / (b.time - a.time);
  return [a.point[0] + share * (b.point[0] - a.point[0]), a.point[1] + share * (b.point[1] - a.point[1])];
}

/** The plan for the pins and sliders as the reader has left them, or why there is none. It remembers the last. */
function replanner(plan: PathPlan): (subject: Subject) => { from: Point; to: Point[]; outcome: PathPlan | string } {
  const scene = plan.scene();
  const { parameters } = scene.scenario;
  const askedIn = ({ pins, simulation }: Pick<Subject, "pins" | "simulation">) => ({
    from: pins.get("start") ?? plan.start,
    to: plan.paths.map(({ goal }, i) => pins.get(goalName(i, plan.paths.length)) ?? goal),
    values: parameters.map((parameter) => simulation.parameterValue(parameter)),
  });
  let last: { key: string; outcome: PathPlan | string } = {
    key: JSON.stringify(askedIn({ pins: new Map(), simulation: scene })),
    outcome: plan,
  };
  return (subject) => {
    const asked = askedIn(subject);
    const [key, { from, to, values }] = [JSON.stringify(asked), asked];
    try {
      if (key !== last.key)
        last = {
          key,
          outcome: plan.replan(
            from,
            to,
            parameters.map((each, i) => [each, values[i]]),
          ),
        };
    } catch (error) {
      if (!(error instanceof EngineError)) throw error;
      last = { key, outcome: error.message };
    }
    return { from, to, outcome: last.outcome };
  };
}

function frontsOf(plan: PathPlan, subject: Subject): Mark | Mark[] {
  const longest = longestOf(plan);
  const levels = longest > 0 ? ticks(0, longest, FRONTS).filter((level) => level > 0 && level < longest) : FRONTS;
  return contours(plan.arrivalTime, { levels, label: "arrival time" }).mark(subject);
}

/** A plan's fronts and paths, to draw over a picture of the simulation that its `scene` gives. */
export function pathsLayer(plan: PathPlan): Layer {
  const planFor = replanner(plan);
  const departure = plan.scene().time;
  return new Layer("paths", (subject) => {
    const { from, to, outcome } = planFor(subject);
    const paths = typeof outcome === "string" ? [] : outcome.paths;
    const pinAt = ([x, y]: Point, more: Omit<Pin, "x" | "y">): Pin => ({ x, y, ...more });
    const vehicles = paths.flatMap((path, i) => {
      const place = underWay(path, subject.simulation.time - departure);
      return place ? pinAt(place, { series: inkOf(i) }) : [];
    });
    const goals = to.map((goal, i) => {
      const { time, laterThan, trouble }: Partial<Path> = paths[i] ?? {};
      const unreached = laterThan === undefined ? "not reached" : `T > ${showNumber(laterThan, 3)}`;
      const text = time === undefined ? unreached : `T ${trouble ? "≈" : "="} ${showNumber(time, 3)}`;
      return pinAt(goal, { name: goalName(i, to.length), series: inkOf(i), text });
    });
    const lines = paths.map(({ fixes }, i): Mark => {
      const [xs, ys] = [0, 1].map((axis) => Float64Array.from(fixes, ({ point }) => point[axis]));
      return { kind: "curve", xs, ys, dashed: false, series: inkOf(i) };
    });
    const pins = [...vehicles, pinAt(from, { name: "start", text: "start" }), ...goals];
    if (typeof outcome === "string") return { kind: "pins", pins, until: departure, omission: outcome };
    return [
      frontsOf(outcome, subject),
      lines,
      { kind: "pins", pins, until: departure + longestOf(outcome) } as const,
    ].flat();
  });
}

/** The current's speed and direction. */
function currentLayer({ conditions: { current, obstacles } }: PathPlan): Layer {
  const flow = operate("select", obstacles, [0, 0], current);
  const speed = mag(flow);
  return new Layer("current", (subject) => {
    const fastest = largestSize(subject.scalar(speed, "The current"));
    // The darkest blues are left out, so that the lines show.
    const colours = colourMap(speed, { label: "current", colours: "blues", range: [0, 1.4 * fastest || 1] });
    const layers = fastest > 0 ? [colours, arrows(flow, { count: 150, scale: 0.7, label: "current" })] : [colours];
    return layers.flatMap((layer) => layer.mark(subject));
  });
}

function obstacleLayers({ conditions: { obstacles } }: PathPlan): Layer[] {
  const solid = colourMap(operate("select", obstacles, 1, NaN), {
    label: "obstacle",
    colours: "greys",
    range: [0, 1.7],
    smooth: false,
  });
  const quietly = (subject: Subject): Mark[] =>
    [solid.mark(subject)].flat().map((mark) => ({ ...mark, omission: undefined }));
  return isNothing(obstacles) ? [] : [new Layer("obstacles", quietly)];
}

/** How `plot` and `view` show a plan. A bare expression or a colour map among the items takes the place of the current. */
export function pathsExhibit(plan: PathPlan): Exhibit {
  const simulation = plan.scene();
  const isStill = simulation.scenario.equations.length === 0;
  return {
    simulation,
    dt: isStill ? longestOf(plan) / FRAMES || 0.01 : undefined,
    arrange(items: readonly PlotItem[]) {
      const isBackdrop = (item: PlotItem): boolean =>
        item instanceof Layer ? item.name === "colour-map" : !(item instanceof PanelPlan || item instanceof PanelSet);
      return [
        ...(items.some(isBackdrop) ? [] : [currentLayer(plan)]),
        ...items,
        ...obstacleLayers(plan),
        pathsLayer(plan),
      ];
    },
  };
}
