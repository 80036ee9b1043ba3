import type { Host } from "../../library/host.ts";
import { LispError } from "../../lisp/errors.ts";
import { call } from "../../lisp/task.ts";
import { Recorder } from "../recorder.ts";
import { toDatum } from "./datum.ts";
import { Snapshot } from "./snapshot.ts";
import type { Stage, Study } from "./stage.ts";
import { abilitiesOf, Sandbox, type Supplier } from "./supplies.ts";
import type { CaseEnd, CaseReport } from "./work.ts";

const changeNote = (name: string | undefined): string =>
  `A case changed ${name ?? "a variable or object from outside it"}. Each case starts from the same state, and its changes end with it.`;

/** Runs the cases of one study in this session, one at a time. Every thread and machine does it with this. */
export class CaseRunner {
  readonly snapshot: Snapshot;
  readonly #study: Study;
  readonly #stage: Stage;

  constructor(study: Study, stage: Stage) {
    [this.#study, this.#stage] = [study, stage];
    this.snapshot = new Snapshot(study.procedure, stage.interpreter.globals);
  }

  /** It rejects only if it was stopped. The session is left as it was. */
  async run(index: number, supplier: Supplier, listeners: Pick<Host, "progress" | "stopReason">): Promise<CaseReport> {
    const stage = this.#stage;
    const outer = stage.place;
    let stopped: string | undefined;
    const sandbox = new Sandbox(supplier, abilitiesOf(outer.host), {
      progress: listeners.progress,
      stopReason: () => (stopped ??= listeners.stopReason?.()),
    });
    const recorder = new Recorder();
    const onCall = this.snapshot.include.bind(this.snapshot);
    stage.place = { host: sandbox.host, recorder, depth: outer.depth + 1, onCall };
    for (const argument of this.#study.cases[index]) onCall(argument);
    const end = await this.#endOf(index);
    stage.place = outer;
    for (const name of this.snapshot.restore()) recorder.remark("notes", changeNote(name));
    if (stopped !== undefined) throw new LispError(stopped);
    return {
      end,
      answers: recorder.answers,
      notes: [...recorder.notes],
      warnings: [...recorder.warnings],
      isIncomplete: recorder.isIncomplete,
      output: recorder.output,
      filesRead: [...recorder.filesRead],
      written: sandbox.written,
    };
  }

  async #endOf(index: number): Promise<CaseEnd> {
    const { interpreter } = this.#stage;
    const { procedure, cases } = this.#study;
    try {
      return { value: toDatum(await interpreter.perform(call(procedure, [...cases[index]]))) };
    } catch (thrown) {
      const { message, position } = interpreter.explain(thrown);
      return position
        ? { error: message, position: { line: position.line, column: position.column } }
        : { error: message };
    }
  }
}
