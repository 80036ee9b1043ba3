import { EngineError } from "../../../engine/kernels/errors.ts";
import type { Block } from "../../../engine/workbook/block.ts";
import { reportOf, Session } from "../../../engine/workbook/session.ts";
import type { Hand } from "../../../engine/workbook/study/replica.ts";
import { Sandbox, Stock } from "../../../engine/workbook/study/supplies.ts";
import { outputToStore } from "../../../engine/workbook/update.ts";
import type { Outcome } from "../evaluate.ts";

/** A whole workbook, for a worker to evaluate. */
export interface Page {
  readonly blocks: readonly Block[];
}

/** What came of each block. A page with a study is given back, since its cases are worth more workers than one. */
export type PageReport = Outcome[] | "has a study";

/** Evaluates a page with the files of an order. What it writes goes no further. */
export function pageHand({ blocks }: Page, stopReason: () => string | undefined): Hand<PageReport> {
  return async ({ supplies }) => {
    const stock = new Stock(supplies);
    let [hasStudy, stopped]: [boolean, string?] = [false];
    const { host } = new Sandbox(stock.supplier, ["readFile", "writeFile", "runGmsh"], {
      stopReason: () => (stopped ??= stopReason()),
    });
    const session = new Session(host, {
      conductor() {
        hasStudy = true;
        throw new EngineError("The page is given back.");
      },
    });
    const report: Outcome[] = [];
    for (const block of blocks) {
      const result = await session.evaluate(block);
      report.push({ ...reportOf(result), toStore: outputToStore(result) });
      if (stopped !== undefined) return { loss: stopped };
      if (stock.lacks) return { want: stock.lacks };
      if (hasStudy) return { report: "has a study" };
    }
    return { report };
  };
}
