import type { Field, Parameter } from "../field/expression.ts";

/** Where a simulation stands in time. */
export interface Clock {
  /** Now, at the start of the last step, and at the start of the one before. */
  readonly times: readonly [number, number, number];
  /** What rounding has dropped from the present time, so that ten steps of 0.1 make exactly 1. */
  readonly timeError: number;
  readonly steps: number;
  /** The length of the last step. */
  readonly dt: number;
  /** That of the step before it, or 0 if BDF2 must not use that step. */
  readonly previousDt: number;
  /** Whether the last step leads smoothly on to the next, with no value set by hand since. */
  readonly smooth: boolean;
  /** What error control has chosen for the next step, or 0. */
  readonly nextDt: number;
  /** For how many steps on end the fields have swung to and fro, ever wider, and by what factor in all. */
  readonly swings: readonly [steps: number, growth: number];
}

export const initialClock: Clock = {
  times: [0, 0, 0],
  timeError: 0,
  steps: 0,
  dt: 0,
  previousDt: 0,
  smooth: false,
  nextDt: 0,
  swings: [0, 1],
};

/** Each field's cell values, one array for each component. */
export type FieldArrays = Map<Field, Float64Array[]>;

/** The corrections that a field got in the steps up to one, newest first. They are never changed. */
export interface Trail {
  readonly step: number;
  readonly corrections: readonly Float64Array[];
}

/** All that decides how a simulation goes on. Matrices and the like follow from it, and can be dropped at any time. */
export interface State {
  clock: Clock;
  /** The clock before the last step, while that step can still be undone. */
  undoClock: Clock | undefined;
  /** Now, at the start of the last step, and one step earlier. A field that a level lacks has the values of the newer one. */
  readonly levels: readonly [FieldArrays, FieldArrays, FieldArrays];
  /** Those that have been set. The rest have their own values. */
  readonly parameters: Map<Parameter, number>;
  /** The least and largest value that error control has seen in each field. */
  readonly ranges: Map<Field, readonly [number, number]>;
  /** For the fields whose solves begin with a guess. */
  readonly trails: Map<Field, Trail>;
}

export function emptyState(parameters: Iterable<[Parameter, number]> = []): State {
  return {
    clock: initialClock,
    undoClock: undefined,
    levels: [new Map(), new Map(), new Map()],
    parameters: new Map(parameters),
    ranges: new Map(),
    trails: new Map(),
  };
}

/** A copy that shares nothing that changes, in ordinary arrays. */
export function copyState(state: State): State {
  const [now, old, older] = state.levels.map(
    (level) => new Map([...level].map(([field, arrays]) => [field, arrays.map((array) => array.slice())])),
  );
  return {
    ...state,
    levels: [now, old, older],
    parameters: new Map(state.parameters),
    ranges: new Map(state.ranges),
    trails: new Map(state.trails),
  };
}

/** BDF2 loses its stability if a step is far longer than the last, so it then starts afresh. */
const MOST_GROWTH = 10;

/** The clock one step on. `landing` is the time that the step must end on, if there is one. */
export function tick(clock: Clock, dt: number, landing?: number): Clock {
  const [now, old] = clock.times;
  const wanted = dt + clock.timeError;
  const time = landing ?? now + wanted;
  return {
    ...clock,
    times: [time, now, old],
    timeError: landing === undefined ? wanted - (time - now) : 0,
    steps: clock.steps + 1,
    dt,
    previousDt: clock.smooth && dt <= MOST_GROWTH * clock.dt ? clock.dt : 0,
    smooth: true,
  };
}
