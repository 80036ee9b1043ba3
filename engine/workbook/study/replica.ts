// The far end of a study. A procedure cannot be sent, so it is made again, by evaluating the blocks that it came from.
import { EngineError } from "../../kernels/errors.ts";
import type { Host } from "../../library/host.ts";
import { nothing, symbol } from "../../lisp/values.ts";
import type { Take } from "../journal.ts";
import { Session } from "../session.ts";
import { CaseRunner } from "./case-runner.ts";
import { conduct } from "./conduct.ts";
import { fingerprintOf } from "./fingerprint.ts";
import type { Conductor } from "./stage.ts";
import { limitedTo, Stock } from "./supplies.ts";
import type { CaseReport, Order, Recipe, Reply } from "./work.ts";

/** Carries out orders, one at a time. It rejects if it is stopped. */
export type Hand<Report = CaseReport> = (order: Order, progress: (done: number) => void) => Promise<Reply<Report>>;

/** What a replica needs of the thread that it is on. */
export interface Surroundings {
  stopReason(this: void): string | undefined;
  /** Called with each block's text before it is evaluated. */
  prepare?(source: string): Promise<void>;
}

const astray = (): Error =>
  new EngineError("A worker evaluated the workbook again, and did not come to the same state. Please report it.");

/** A host that answers as the first one did. It writes nothing. */
function playing(next: () => Take | undefined): Host {
  const answer = (): Uint8Array => {
    const take = next();
    if (!take || "cases" in take) throw astray();
    if ("refusal" in take) throw new EngineError(take.refusal);
    return take.bytes!;
  };
  return { readFile: answer, writeFile: () => void answer(), runGmsh: async () => answer() };
}

/** Follows a recipe up to its study, and stays there. It rejects if it finds anything but what the sender had. */
export function replicate(recipe: Recipe, surroundings: Surroundings): Promise<Hand> {
  const { stopReason } = surroundings;
  return new Promise((arrive, fail) => {
    let takes: Take[] = [];
    let isLast = false;
    const intercept: Conductor = async (study, stage) => {
      if (stage.place.depth > 0) return conduct(study, stage);
      const take = takes.pop();
      if (take && "cases" in take) return take.cases;
      if (take || !isLast || fingerprintOf(study) !== recipe.fingerprint) throw astray();
      for (const name of recipe.names) stage.interpreter.globals.cell(symbol(name)).value ??= nothing;
      const runner = new CaseRunner(study, stage);
      arrive(async ({ index, supplies }, progress) => {
        const stock = new Stock(supplies);
        const report = await runner.run(index, stock.supplier, { stopReason, progress: ({ done }) => progress(done) });
        return stock.lacks ? { want: stock.lacks } : { report };
      });
      // The block goes no further.
      return new Promise(() => {});
    };
    const host = limitedTo(recipe.abilities, { ...playing(() => takes.pop()), stopReason });
    const session = new Session(host, { conductor: intercept });

    async function follow(): Promise<void> {
      for (const [i, step] of recipe.steps.entries()) {
        [takes, isLast] = [step.takes.toReversed(), i === recipe.steps.length - 1];
        await surroundings.prepare?.(step.block.source);
        await session.evaluate(step.block);
        const { obstacle } = session.journal.latest;
        if (obstacle) throw new EngineError(stopReason() ?? `A worker ${obstacle} on its way to the study.`);
      }
      throw astray();
    }
    follow().catch(fail);
  });
}
