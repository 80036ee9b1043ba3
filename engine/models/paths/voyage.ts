// One run of the front, forwards until it has met every goal, and then backwards along their paths.
import { showNumber } from "../../field/show.ts";
import { Arena } from "../../kernels/arena.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Job } from "../../simulation/iterate.ts";
import { Arrivals, crossing } from "./arrivals.ts";
import { Backtrack, wholePath } from "./backtrack.ts";
import { distance, showPoint, type Point } from "./chart.ts";
import { bearingOf, fanOut, type Fan } from "./fan.ts";
import { Front, OPENING, type Moment } from "./front.ts";
import type { Fix } from "./steer.ts";
import { Trail } from "./trail.ts";
import type { Waters } from "./waters.ts";

/** The quickest way to one goal, or why there is none. */
export interface Path {
  readonly goal: Point;
  /** The travel time, if the goal is reached. */
  readonly time?: number;
  /** From the start to the goal, with times since the departure. Between two, the heading changes linearly. */
  readonly fixes: readonly Fix[];
  /** Why it is not reached, or why its fixes are missing, as a clause. */
  readonly trouble?: string;
  /** If the search ran out of time, the time that it had. The goal may be reached later. */
  readonly laterThan?: number;
}

/** Where a vehicle sets out from and for, and how long and with how much memory it may search. */
export interface Errand {
  readonly from: Point;
  readonly to: readonly Point[];
  readonly until?: number;
  /** Without that, for how many crossings of the chart it searches waters that change. */
  readonly crossings?: number;
  /** For stored fronts, and as much again for stored currents. */
  readonly bytes: number;
}

/** Without a time limit, a search lasts as long as sailing across the chart so many times would, in waters that change and in those that don't. */
const CROSSINGS = { unsteady: 10, steady: 1000 };

/** Why a search has ended with goals left. */
type Ending = Pick<Path, "trouble" | "laterThan">;

/** A goal, while it is being sought. */
interface Quest {
  readonly goal: Point;
  time?: number;
  trouble?: string;
  /** Where the rays reach it, the first heading of the one that does. */
  launch?: number;
  /** φ there at the last look. */
  level: number;
}

export class Voyage {
  readonly #waters: Waters;
  readonly #errand: Errand;
  readonly #speed: number;
  readonly #until: number;
  readonly #quests: readonly Quest[];

  constructor(waters: Waters, errand: Errand) {
    const { chart, opening } = waters;
    const { from, to, until, crossings = CROSSINGS.unsteady } = errand;
    [this.#waters, this.#errand] = [waters, errand];
    const isInMesh = (point: Point): boolean => chart.places.includes(chart.placeOf(point));
    const water = waters.at(opening, from, 0);
    if (!water)
      throw new EngineError(
        `The start ${showPoint(from)} lies ${isInMesh(from) ? "in an obstacle" : "outside the mesh"}.`,
      );
    if (water.speed === 0) throw new EngineError(`The vehicle has no speed at the start ${showPoint(from)}.`);
    this.#speed = water.speed;
    const diagonal = distance([chart.low[0], chart.low[1]], [chart.high[0], chart.high[1]]);
    this.#until = until ?? ((waters.steady ? CROSSINGS.steady : crossings) * diagonal) / water.speed;
    const isOpen = waters.isOpen(opening);
    const joined = waters.fixedObstacles ? chart.joinedTo(from, isOpen) : undefined;
    const troubleWith = (goal: Point): string | undefined => {
      if (!isInMesh(goal)) return "it lies outside the mesh";
      if (!joined || joined[chart.placeOf(goal)]) return undefined;
      return isOpen(chart.placeOf(goal)) ? "obstacles cut it off from the start" : "it lies in an obstacle";
    };
    this.#quests = to.map((goal) => ({ goal, level: Infinity, trouble: troubleWith(goal) }));
  }

  /** The path to each goal, and when the front reached each cell of the chart. */
  *sail(): Job<{ paths: Path[]; times: Float64Array }> {
    const waters = this.#waters;
    const arena = new Arena();
    try {
      const front = new Front(waters, arena);
      const bytes = 8 * waters.chart.size + waters.bytesPerSpell;
      const trail = new Trail<Moment>(Math.floor(this.#errand.bytes / bytes), (moment) => front.after(moment));
      const fan = yield* this.#open();
      const first = front.open(fan);
      const arrivals = new Arrivals(waters.chart, first);
      // Within the rays the front has grown about evenly.
      for (const place of waters.chart.places.filter((each) => first.phi[each] <= 0))
        arrivals.reach(place, Math.max(0, fan.time + first.phi[place] / this.#speed));
      const ending = yield* this.#spread(front, first, trail, arrivals);
      const tracks = this.#quests.map(({ goal, time, launch }) =>
        time === undefined || launch !== undefined ? undefined : new Backtrack(waters, goal, time),
      );
      let later: Moment | undefined;
      for (const moment of tracks.some(Boolean) ? trail.backwards() : []) {
        for (const track of tracks) if (later) track?.retrace(moment, later);
        later = moment;
        yield { done: 1, label: `tracing back, t = ${showNumber(moment.time)}` };
      }
      return {
        paths: this.#quests.map((quest, i) => this.#pathOf(quest, tracks[i], fan, ending)),
        times: arrivals.times,
      };
    } finally {
      arena.release();
    }
  }

  get #sought(): Quest[] {
    return this.#quests.filter(({ time, trouble }) => time === undefined && trouble === undefined);
  }

  *#open(): Job<Fan> {
    const until = Math.min(this.#until, (OPENING * this.#waters.chart.cell) / this.#speed);
    let last: Fan | undefined;
    for (const fan of fanOut(this.#waters, this.#errand.from, until)) {
      for (const quest of this.#sought) {
        const { distance: level, launch } = bearingOf(fan, quest.goal);
        if (level <= 0) [quest.time, quest.launch] = [crossing(last?.time ?? 0, quest.level, fan.time, level), launch];
        quest.level = level;
      }
      last = fan;
      yield { done: 0, label: `t = ${showNumber(fan.time)}` };
    }
    return last as Fan;
  }

  /** Moves the front until no goal is left, or with no goals as far as it goes. It gives the reason why any that are left can't be reached. */
  *#spread(front: Front, first: Moment, trail: Trail<Moment>, arrivals: Arrivals): Job<Ending> {
    const { chart, steady } = this.#waters;
    for (const quest of this.#sought) quest.level = chart.interpolate(first.phi, quest.goal);
    trail.add(first);
    for (let moment = first; this.#sought.length > 0 || (this.#quests.length === 0 && !arrivals.complete);) {
      if (moment.time >= this.#until)
        return {
          trouble: `the search ended at t = ${showNumber(this.#until)}, and a later :until may reach it`,
          laterThan: this.#until,
        };
      const next = front.after(moment);
      trail.add(next);
      arrivals.record(moment, next);
      for (const quest of this.#sought) {
        const level = chart.interpolate(next.phi, quest.goal);
        const time = level <= 0 ? crossing(moment.time, quest.level, next.time, level) : Infinity;
        if (time <= this.#until) quest.time = time;
        quest.level = level;
      }
      moment = next;
      if (arrivals.vanished)
        return {
          trouble: `by t = ${showNumber(moment.time)} the current has swept the vehicle out of the mesh, or into less room than a cell`,
        };
      if (steady && arrivals.hasStalled(moment, this.#speed))
        return { trouble: "the current keeps the vehicle from it for ever" };
      yield { done: Math.min(1, moment.time / this.#until), label: `t = ${showNumber(moment.time)}` };
    }
    return {};
  }

  #pathOf({ goal, time, launch, trouble }: Quest, track: Backtrack | undefined, fan: Fan, ending: Ending): Path {
    if (time === undefined) return { goal, fixes: [], ...(trouble ? { trouble } : ending) };
    const { from } = this.#errand;
    const join = track ? track.join(from, fan) : { time, launch: launch ?? 0 };
    if (!join)
      return {
        goal,
        time,
        fixes: [],
        trouble: "the cells are too coarse to trace its path, and so its time is in doubt too",
      };
    const fixes = wholePath(this.#waters, from, join, track?.fixes.toReversed() ?? [], { point: goal, time });
    return { goal, time: fixes[fixes.length - 1].time, fixes };
  }
}
