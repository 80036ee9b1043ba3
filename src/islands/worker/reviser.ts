import type { Progress } from "../../../engine/lisp/task.ts";
import { isVector, type Value } from "../../../engine/lisp/values.ts";
import type { Block } from "../../../engine/workbook/block.ts";
import { reportOf } from "../../../engine/workbook/session.ts";
import { updateOutputs } from "../../../engine/workbook/update.ts";
import { rowOf, type Row } from "../../results/row.ts";
import type { Evaluation } from "./evaluation.ts";
import { loadWordsIn } from "./later.ts";
import { LiveWorkbook } from "./live-workbook.ts";
import { crew } from "./threads.ts";

/** A workbook as it now stands in the editor. */
export interface Revision {
  /** It goes up with each revision. */
  readonly number: number;
  readonly blocks: readonly Block[];
  /** The user's files, each with a number that changes when it does. The bytes come only when they are asked for. */
  readonly files: readonly { readonly name: string; readonly edition: number; readonly bytes?: Uint8Array }[];
}

/** A block's result. Its `id` stays the same for as long as the block is not evaluated again. */
export interface Result {
  readonly id: number;
  readonly row: Row;
}

/** The results of a revision from one block on, and whether the next is being evaluated; or how far that one has come. */
export type News =
  | { readonly revision: number; readonly first: number; readonly results: readonly Result[] }
  | { readonly revision: number; readonly progress: Progress };

/** Keeps a workbook's results up to date as revisions come in, however fast they do. */
export class Reviser {
  readonly #report: (news: News) => void;
  readonly #workbook: LiveWorkbook;
  readonly #results = new WeakMap<Evaluation, Result>();
  /** A new worker must not repeat the ids of one that was ended. */
  #lastId = Math.floor(Math.random() * 2 ** 48);
  #files = new Map<string, { edition: number; bytes: Uint8Array }>();
  #queue: Promise<unknown> = Promise.resolve();
  /** The revision that is being evaluated, and the latest, if it has not been stopped. */
  #current?: Revision;
  #wanted?: Revision;
  /** The evaluations that have been reported, from the top. */
  #shown: readonly Evaluation[] = [];
  #isObsolete = false;

  constructor(report: (news: News) => void) {
    this.#report = report;
    this.#workbook = new LiveWorkbook({
      // A file that was dropped in has lost its folder.
      file: (path) => (this.#files.get(path) ?? this.#files.get(path.replace(/.*[/\\]/s, "")))?.bytes,
      beforeEvaluating: (block, above) => {
        this.#show(above);
        this.#reconsider();
        return loadWordsIn(block.source);
      },
      progress: (progress) => report({ revision: this.#current!.number, progress }),
      stopReason: () => (this.#isObsolete ? "Stopped." : undefined),
      crew,
    });
  }

  /** Gives whether the revision was evaluated to its end, or else asks for it again with its files' bytes. */
  async revise(revision: Revision): Promise<boolean | "files"> {
    const isKnown = ({ name, edition }: Revision["files"][number]): boolean =>
      this.#files.get(name)?.edition === edition;
    if (revision.files.some((file) => !file.bytes && !isKnown(file))) return "files";
    this.#files = new Map(
      revision.files.map((file) => [
        file.name,
        isKnown(file) ? this.#files.get(file.name)! : { ...file, bytes: file.bytes! },
      ]),
    );
    this.#wanted = revision;
    this.#reconsider();
    const done = this.#queue.then(() => this.#wanted === revision && this.#evaluate(revision));
    this.#queue = done.catch(() => {});
    return done;
  }

  stop(): void {
    this.#wanted = undefined;
    this.#reconsider();
  }

  valueOf(id: number): Value | undefined {
    return this.#shown.find((evaluation) => this.#results.get(evaluation)?.id === id)?.result.value;
  }

  written(path: string): Uint8Array | undefined {
    return this.#workbook.written.get(path);
  }

  /** The text of the last revision, with the outputs that fail rewritten and the missing ones added. */
  withOutputs(text: string): string {
    return updateOutputs(
      text,
      this.#shown.map(({ result }) => result),
    ).text;
  }

  async #evaluate(revision: Revision): Promise<boolean> {
    [this.#current, this.#shown, this.#isObsolete] = [revision, [], false];
    const all = await this.#workbook.revise(revision.blocks);
    if (all) this.#show(all);
    return all !== undefined;
  }

  /** The block in hand goes on through edits to the prose and to the blocks after it. */
  #reconsider(): void {
    const upToHere = this.#current?.blocks.slice(0, this.#shown.length + 1) ?? [];
    this.#isObsolete ||= upToHere.some(({ source }, i) => source !== this.#wanted?.blocks[i]?.source);
  }

  #show(evaluations: readonly Evaluation[]): void {
    const changed = evaluations.findIndex((evaluation, i) => evaluation !== this.#shown[i]);
    const first = changed < 0 ? evaluations.length : changed;
    this.#shown = [...evaluations];
    this.#report({
      revision: this.#current!.number,
      first,
      results: evaluations.slice(first).map((each) => this.#resultOf(each)),
    });
  }

  #resultOf(evaluation: Evaluation): Result {
    const { result } = evaluation;
    // A vector has no picture, and a digest of it would only cost time.
    const { id, row } = this.#results.get(evaluation) ?? {
      id: ++this.#lastId,
      row: rowOf(isVector(result.value) ? reportOf(result) : result),
    };
    this.#results.set(evaluation, { id, row });
    return { id, row: { ...row, ...reportOf(result) } };
  }
}
