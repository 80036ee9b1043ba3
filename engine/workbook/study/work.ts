// What passes between a study and the threads or machines that run its cases. It is all plain data.
import type { GmshJob } from "../../formats/gmsh/script.ts";
import type { Answer } from "../../library/context.ts";
import type { Position } from "../../lisp/errors.ts";
import type { Block } from "../block.ts";
import type { Take } from "../journal.ts";
import type { Datum } from "./datum.ts";

/** What a host can do. */
export type Ability = "readFile" | "writeFile" | "runGmsh";

/** How to come to a study from nothing: the blocks that it depends on, then its own, each with what it got from outside. */
export interface Recipe {
  readonly steps: readonly { readonly block: Block; readonly takes: readonly Take[] }[];
  readonly abilities: readonly Ability[];
  /** The names of the blocks that are left out, so that a misspelling gets the same advice. */
  readonly names: readonly string[];
  /** A digest of all that the cases can reach, which whoever follows the recipe must find too. */
  readonly fingerprint: string;
}

/** Something that only the workbook's own host can give. */
export type Want = { readonly path: string } | { readonly gmsh: GmshJob };

/** The host's answer to a want. */
export type Supply = { readonly want: Want } & ({ readonly bytes: Uint8Array } | { readonly refusal: string });

/** One case to run, with the files that it is known to need. */
export interface Order {
  readonly index: number;
  readonly supplies: readonly Supply[];
}

/** What a case gave, or why it failed. */
export type CaseEnd = { readonly value: Datum } | { readonly error: string; readonly position?: Position };

/** All that came of a case. */
export interface CaseReport {
  readonly end: CaseEnd;
  readonly answers: readonly Answer[];
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
  readonly isIncomplete: boolean;
  readonly output: string;
  readonly filesRead: readonly string[];
  readonly written: readonly (readonly [path: string, bytes: Uint8Array])[];
}

/** A report; what must be supplied before the order is given again; or why no worker could see it through. */
export type Reply<Report = CaseReport> =
  { readonly report: Report } | { readonly want: Want } | { readonly loss: string };

/** A way to have the cases of one study run elsewhere. */
export interface Lane<Report = CaseReport> {
  /** It rejects if the case could not be run, which is no fault of the case. `progress` is first called when that starts. */
  run(order: Order, progress: (done: number) => void): Promise<Reply<Report>>;
  /** Gives up the cases in hand: those that were done elsewhere, or all of a study that was abandoned. */
  close(isAbandoned: boolean): void;
}

/** Those who run a session's cases. */
export interface Crew {
  /** Whether they take every case, all at once. Otherwise each lane takes one at a time, and so does the session itself. */
  readonly takesAll: boolean;
  /** How many lanes it would give to a study of so many cases. */
  lanesFor(cases: number): number;
  open(recipe: Recipe, lanes: number): Lane[];
}
