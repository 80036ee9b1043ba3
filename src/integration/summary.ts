import type { Answer } from "../../engine/library/context.ts";
import type { Cover, VerifiedPage } from "./verify/verified-page.ts";

/** What the module `virtual:fluxbook` tells a site about each of its pages that has code. */
export interface PageSummary {
  /** Its file, from the project's root. */
  readonly path: string;
  readonly blocks: number;
  readonly storedOutputs: number;
  readonly answers: readonly (Answer & { readonly line: number })[];
  readonly cover?: Cover;
  /** The address of its code and results, as a `BuiltWorkbook`. */
  readonly workbook?: string;
}

export function summaryOf({ path, fences, cover, workbook }: VerifiedPage): PageSummary {
  const rows = fences.flatMap((fence) => fence.rows);
  const answers = rows.flatMap((row) => row.answers.map((answer) => ({ ...answer, line: row.block.line })));
  const storedOutputs = rows.filter(({ verdict }) => verdict === "match").length;
  return { path, blocks: rows.length, storedOutputs, answers, cover, workbook };
}
