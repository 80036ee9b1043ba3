import type { Host } from "../../library/host.ts";
import type { Interpreter } from "../../lisp/interpreter.ts";
import type { Value } from "../../lisp/values.ts";
import type { Journal } from "../journal.ts";
import type { Recorder } from "../recorder.ts";
import type { CaseEnd, Crew } from "./work.ts";

/** The surroundings of the code that is running: those of a block, or of a case. */
export interface Place {
  readonly host: Host;
  readonly recorder: Recorder;
  /** How many studies it is inside. */
  readonly depth: number;
  /** Hears of each procedure that the engine is about to call. */
  readonly onCall?: (procedure: Value) => void;
}

/** What a session lends to a study. */
export interface Stage {
  readonly interpreter: Interpreter;
  readonly journal: Journal;
  /** The session's host, unwatched by the journal. */
  readonly host: Host;
  readonly crew?: () => Crew | Promise<Crew>;
  place: Place;
}

/** A procedure, and the arguments of each case. */
export interface Study {
  readonly procedure: Value;
  readonly cases: readonly Value[][];
}

/** Sees a study through. */
export type Conductor = (study: Study, stage: Stage) => Promise<readonly CaseEnd[]>;
