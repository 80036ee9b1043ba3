import type { Answer } from "../../engine/library/context.ts";
import { anchorOf } from "../results/table.ts";
import type { Cover, VerifiedPage } from "./verify/verified-page.ts";

/** What the module `virtual:fluxbook` tells a site about each of its pages that has code. */
export interface PageSummary {
  /** Its file, from the project's root. */
  readonly path: string;
  readonly blocks: number;
  readonly storedOutputs: number;
  /** Each with the `id` of its fence on the page. */
  readonly answers: readonly (Answer & { readonly anchor: string })[];
  readonly cover?: Cover;
  /** The address of its code and results, as a `BuiltWorkbook`. */
  readonly workbook?: string;
}

export function summaryOf({ path, fences, cover, workbook }: VerifiedPage): PageSummary {
  const rows = fences.flatMap((fence) => fence.rows);
  const answers = fences.flatMap(({ line, rows: own }) =>
    own.flatMap((row) => row.answers).map((answer) => ({ ...answer, anchor: anchorOf(line) })),
  );
  const storedOutputs = rows.filter(({ verdict }) => verdict === "match").length;
  return { path, blocks: rows.length, storedOutputs, answers, cover, workbook };
}
