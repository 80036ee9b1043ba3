import type { Block } from "../../../engine/workbook/block.ts";
import type { Row } from "../../results/row.ts";
import type { Fence } from "../../results/workbook.ts";

/** A fence and its blocks. */
export interface PageFence extends Fence {
  readonly blocks: readonly Block[];
}

/** A page's code: all that a thread needs to check it. */
export interface PageJob {
  /** The page's file, beside which are the files that it reads. */
  readonly file: string;
  /** Its path from the project's root, for messages. */
  readonly path: string;
  readonly root: string;
  /** The address of the folder that its pictures and files will be served from. */
  readonly assetBase: string;
  readonly fences: readonly PageFence[];
}

/** A figure as SVG, laid out for a wide column and for a phone. */
export interface Still {
  readonly wide: string;
  readonly narrow: string;
}

/** The picture that stands for a page. */
export interface Cover {
  readonly address: string;
  readonly description: string;
  readonly width: number;
  readonly height: number;
  /** Whether it is all colour, so that it may be cropped to fill a frame. */
  readonly fills: boolean;
  /** The line at which the code of its fence begins. */
  readonly line: number;
}

export interface VerifiedFence extends Fence {
  readonly rows: readonly (Row & { readonly still?: Still })[];
}

/** All that came of checking a page, as JSON. */
export interface VerifiedPage {
  readonly path: string;
  readonly fences: readonly VerifiedFence[];
  /** Each fault, with its file and line. */
  readonly misses: readonly string[];
  /** The files that it read, by the path that it wrote. */
  readonly files: Readonly<Record<string, { readonly digest: string; readonly address: string }>>;
  /** What must be served with it, in base 64, by file name. A name is a digest of the contents. */
  readonly assets: Readonly<Record<string, string>>;
  /** The address of its `BuiltWorkbook`. */
  readonly workbook?: string;
  readonly cover?: Cover;
}

/** A page that could not be checked, for one reason. */
export function failedPage({ path, fences }: PageJob, line: number, reason: string): VerifiedPage {
  const unrun = fences.map((fence) => ({ code: fence.code, line: fence.line, rows: [] }));
  return { path, fences: unrun, misses: [`${path}:${line}: ${reason}`], files: {}, assets: {} };
}
