import type { CaseResult } from "../../library/context.ts";
import type { Host } from "../../library/host.ts";
import { Closure } from "../../lisp/code.ts";
import { LispError } from "../../lisp/errors.ts";
import type { JournalEntry } from "../journal.ts";
import type { Recorder } from "../recorder.ts";
import { CaseRunner } from "./case-runner.ts";
import { fromDatum } from "./datum.ts";
import { Dispatch } from "./dispatch.ts";
import { recipeFor } from "./recipe.ts";
import type { Conductor, Stage, Study } from "./stage.ts";
import { filesNamedIn, plainPath } from "./supplies.ts";
import type { CaseEnd, CaseReport } from "./work.ts";

const deepest = 16;

/** For each block, the code of its last study, if that was over in a moment. Threads would only slow a loop of those. */
const slight = new WeakMap<JournalEntry, object | undefined>();
const moment = 5;

async function reportsOf(runner: CaseRunner, study: Study, stage: Stage, host: Host): Promise<CaseReport[]> {
  const count = study.cases.length;
  const alone = (): Promise<CaseReport[]> => new Dispatch(count, host).beside(runner, []);
  const crew = stage.place.depth === 0 && count > 0 ? await stage.crew?.() : undefined;
  const wanted = crew?.lanesFor(count) ?? 0;
  if (!crew || wanted === 0) return alone();
  if (!crew.takesAll && slight.get(stage.journal.latest) === codeOf(study)) return alone();
  const recipe = recipeFor(stage, study);
  if (typeof recipe === "string") {
    if (crew.takesAll) throw new LispError(`This study cannot be sent to the queue, because ${recipe}.`);
    stage.place.recorder.remark("notes", `The cases ran one after another, because ${recipe}.`);
    return alone();
  }
  // What a block has read already is in the recipe.
  const unread = recipe.steps.filter(({ takes }) => !takes.some((take) => "bytes" in take));
  const dispatch = new Dispatch(count, host, filesNamedIn(unread.map(({ block }) => block.source)));
  const lanes = crew.open(recipe, wanted);
  return crew.takesAll ? dispatch.onQueue(lanes[0]) : dispatch.beside(runner, lanes);
}

function codeOf({ procedure }: Study): object {
  return procedure instanceof Closure ? procedure.code : (procedure as object);
}

/** Does for the block what the cases did beside giving their values, in their order. A write that fails, fails its case. */
async function adopt(reports: readonly CaseReport[], recorder: Recorder, host: Host): Promise<CaseEnd[]> {
  const writers = new Map<string, number>();
  const ends = reports.map(({ end }) => end);
  for (const [index, report] of reports.entries()) {
    for (const answer of report.answers) recorder.answers.push(answer);
    for (const kind of ["notes", "warnings"] as const) for (const text of report[kind]) recorder.remark(kind, text);
    for (const path of report.filesRead) recorder.filesRead.add(path);
    // No failure that its author foresaw may hide a wrong answer.
    if (report.answers.some(({ passed }) => !passed)) recorder.fail("A documented answer in a case was not met.");
    recorder.isIncomplete ||= report.isIncomplete;
    recorder.display(report.output);
    try {
      for (const [path, bytes] of report.written) {
        const other = writers.get(plainPath(path));
        if (other !== undefined)
          throw new Error(`Case ${other + 1} writes "${path}" too. Give each case's file a name of its own.`);
        writers.set(plainPath(path), index);
        await host.writeFile!(path, bytes);
        recorder.filesWritten.add(path);
      }
    } catch (error) {
      if ("value" in ends[index]) ends[index] = { error: (error as Error).message };
    }
  }
  return ends;
}

/** Runs a study's cases, with the session's crew if it has one. A study within a case stays where that case is. */
export const conduct: Conductor = async (study, stage) => {
  const { depth, recorder } = stage.place;
  if (depth >= deepest) throw new LispError(`Studies are nested more than ${deepest} deep. Does one start itself?`);
  const host = depth === 0 ? stage.host : stage.place.host;
  const runner = new CaseRunner(study, stage);
  try {
    const begun = Date.now();
    const cases = await adopt(await reportsOf(runner, study, stage, host), recorder, host);
    if (depth > 0) return cases;
    slight.set(stage.journal.latest, Date.now() - begun < moment ? codeOf(study) : undefined);
    stage.journal.add({ cases });
    return cases;
  } catch (error) {
    if (depth === 0) stage.journal.latest.obstacle = "was stopped";
    throw error;
  } finally {
    runner.snapshot.release();
  }
};

/** A case's end as the library takes it. */
export function resultOf(end: CaseEnd): CaseResult {
  return "value" in end ? { value: fromDatum(end.value) } : end;
}
