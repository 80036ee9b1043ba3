import type { CaseResult } from "../../library/context.ts";
import type { Host } from "../../library/host.ts";
import { LispError } from "../../lisp/errors.ts";
import type { Recorder } from "../recorder.ts";
import { CaseRunner } from "./case-runner.ts";
import { fromDatum } from "./datum.ts";
import { Dispatch } from "./dispatch.ts";
import { recipeFor } from "./recipe.ts";
import type { Conductor, Stage } from "./stage.ts";
import { plainPath } from "./supplies.ts";
import type { CaseEnd, CaseReport } from "./work.ts";

const deepest = 16;

function reportsOf(runner: CaseRunner, count: number, stage: Stage, host: Host): Promise<CaseReport[]> {
  const { crew, place } = stage;
  const dispatch = new Dispatch(count, host);
  const wanted = crew && place.depth === 0 && count > 0 ? crew.lanesFor(count) : 0;
  if (!crew || wanted === 0) return dispatch.beside(runner, []);
  const recipe = recipeFor(stage, runner.snapshot.reach);
  if (typeof recipe !== "string") {
    const lanes = crew.open(recipe, wanted);
    return crew.takesAll ? dispatch.onQueue(lanes[0]) : dispatch.beside(runner, lanes);
  }
  if (crew.takesAll) throw new LispError(`This study cannot be sent to the queue, because ${recipe}.`);
  place.recorder.remark("notes", `The cases ran one after another, because ${recipe}.`);
  return dispatch.beside(runner, []);
}

/** Does for the block what the cases did beside giving their values, in their order. A write that fails, fails its case. */
async function adopt(reports: readonly CaseReport[], recorder: Recorder, host: Host): Promise<CaseEnd[]> {
  const writers = new Map<string, number>();
  const ends = reports.map(({ end }) => end);
  for (const [index, report] of reports.entries()) {
    for (const answer of report.answers) recorder.answers.push(answer);
    for (const kind of ["notes", "warnings"] as const) for (const text of report[kind]) recorder.remark(kind, text);
    for (const path of report.filesRead) recorder.filesRead.add(path);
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
    const cases = await adopt(await reportsOf(runner, study.cases.length, stage, host), recorder, host);
    if (depth === 0) stage.journal.add({ cases });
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
