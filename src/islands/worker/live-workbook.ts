import { EngineError } from "../../../engine/kernels/errors.ts";
import type { Host } from "../../../engine/library/host.ts";
import type { Block } from "../../../engine/workbook/block.ts";
import { Session, type SessionOptions } from "../../../engine/workbook/session.ts";
import { WrittenFiles } from "../../results/written-files.ts";
import { movedTo, MovingLines, stillHolds, type Evaluation } from "./evaluation.ts";
import { footprintOf, originOf, type Footprint, type Scene } from "../../../engine/workbook/footprint.ts";

/** What a live workbook needs of its surroundings, and tells them. */
export interface LiveHost extends Pick<Host, "progress" | "stopReason">, Pick<SessionOptions, "crew"> {
  /** A file that the user gave. It must be the same array for as long as the file is unchanged. */
  file(path: string): Uint8Array | undefined;
  /** Called before a block is evaluated, with the results of those above it. */
  beforeEvaluating(block: Block, above: readonly Evaluation[]): Promise<void> | void;
}

/** After so many false starts in one revision, all that is kept is given up. */
const restartLimit = 4;

/**
 * A workbook that is being edited. Each revision gives what a new session would, but evaluates only the blocks that
 * the edit can affect. A change in place cannot be undone, so where one is no longer wanted its object is made anew.
 */
export class LiveWorkbook {
  readonly written = new WrittenFiles();
  readonly #host: LiveHost;
  #session: Session;
  #kept = new Set<Evaluation>();
  readonly #seriesWriters = new Set<Evaluation>();
  #files = { read: new Map<string, Uint8Array | undefined>(), written: new Map<string, Uint8Array>() };

  constructor(host: LiveHost) {
    this.#host = host;
    this.#session = this.#startAfresh();
  }

  /** Each block's evaluation, or nothing if the host stopped it. Wait for one revision before asking for the next. */
  async revise(blocks: readonly Block[]): Promise<Evaluation[] | undefined> {
    for (let restarts = 0; ; restarts++) {
      if (restarts === restartLimit) this.#session = this.#startAfresh();
      const outcome = await this.#walk(blocks);
      if (outcome !== "again") return outcome;
    }
  }

  async #walk(blocks: readonly Block[]): Promise<Evaluation[] | "again" | undefined> {
    const scene: Scene<Evaluation> = { providers: new Map(), changers: new Map() };
    const [done, unused] = [[] as Evaluation[], new Map<string, Evaluation[]>()];
    for (const kept of this.#kept) {
      const { source } = kept.result.block;
      unused.set(source, [...(unused.get(source) ?? []), kept]);
    }
    const isAhead = (evaluation: Evaluation): boolean => evaluation.changer !== scene.changers.get(evaluation);
    // The session itself remembers the frames that have been written to a series.
    const isSeriesAhead = (): boolean => [...this.#seriesWriters].some((writer) => !done.includes(writer));
    this.#session.reset();
    this.written.clear();

    for (const block of blocks) {
      const footprint = footprintOf(block.source, scene);
      const twins = unused.get(block.source) ?? [];
      const index = twins.findIndex((twin) => stillHolds(twin, block, footprint) && this.#hasSameFiles(twin));
      let evaluation = index < 0 ? undefined : twins.splice(index, 1)[0];
      if (evaluation) await this.#repeat(evaluation, block);
      else {
        if (this.#discard([...footprint.states.keys()].filter(isAhead))) return "again";
        if (footprint.names.has("write-vtk") && isSeriesAhead()) return this.#giveUp();
        await this.#host.beforeEvaluating(block, done);
        evaluation = await this.#evaluate(block, footprint);
        if (this.#host.stopReason?.() !== undefined) return undefined;
        this.#kept.add(evaluation);
      }
      for (const [{ name }] of evaluation.assigned) scene.providers.set(name, evaluation);
      for (const changed of footprint.changes) scene.changers.set(changed, evaluation);
      done.push(evaluation);
    }
    if (this.#discard(done.filter(isAhead))) return "again";
    if (isSeriesAhead()) return this.#giveUp();
    this.#kept = new Set(done);
    return done;
  }

  async #evaluate(block: Block, footprint: Footprint<Evaluation>): Promise<Evaluation> {
    const { read, written } = (this.#files = { read: new Map(), written: new Map() });
    const lines = new MovingLines(block);
    this.#session.takeAssigned();
    const result = await this.#session.evaluate(block, lines);
    const assigned = this.#session.takeAssigned().map((cell) => [cell, cell.value] as const);
    const origin = originOf(
      footprint,
      assigned.map(([, value]) => value ?? 0),
    );
    const evaluation: Evaluation = {
      ...origin,
      footprint,
      lines,
      result,
      assigned,
      entry: this.#session.journal.latest,
      filesRead: read,
      filesWritten: written,
    };
    for (const changed of footprint.changes) changed.changer = evaluation;
    if ([...written.keys()].some((path) => /\.pvd$/i.test(path))) this.#seriesWriters.add(evaluation);
    return evaluation;
  }

  /** Does again what a block did to the names and the files. */
  async #repeat(evaluation: Evaluation, block: Block): Promise<void> {
    evaluation.lines.block = block;
    // An import costs nothing, and what it says depends on all the names before it.
    const isImport = /^\(\s*import\s[^()]*\)$/.test(block.source);
    evaluation.result = isImport ? await this.#session.evaluate(block) : movedTo(block, evaluation.result);
    if (!isImport) this.#session.journal.entries.push({ ...evaluation.entry, block });
    for (const [cell, value] of evaluation.assigned) cell.assign(value, value === undefined ? block.line : undefined);
    for (const [path, bytes] of evaluation.filesWritten) this.written.set(path, bytes);
  }

  /** Forgets some evaluations, with all that used them and all that those changed. Gives whether there were any. */
  #discard(evaluations: readonly Evaluation[]): boolean {
    const lost = new Set(evaluations);
    for (const gone of lost) {
      this.#kept.delete(gone);
      for (const changed of gone.footprint.changes) lost.add(changed);
      for (const kept of this.#kept)
        if (kept.footprint.states.has(gone) || [...kept.footprint.providers.values()].includes(gone)) lost.add(kept);
    }
    return lost.size > 0;
  }

  #giveUp(): "again" {
    this.#session = this.#startAfresh();
    return "again";
  }

  #file(path: string): Uint8Array | undefined {
    return this.written.get(path) ?? this.#host.file(path);
  }

  #hasSameFiles({ filesRead }: Evaluation): boolean {
    return [...filesRead].every(([path, bytes]) => this.#file(path) === bytes);
  }

  #startAfresh(): Session {
    this.#kept.clear();
    this.#seriesWriters.clear();
    return new Session(
      {
        progress: (progress) => this.#host.progress?.(progress),
        stopReason: () => this.#host.stopReason?.(),
        readFile: (path) => {
          const bytes = this.#file(path);
          if (!this.#files.written.has(path)) this.#files.read.set(path, bytes);
          if (!bytes)
            throw new EngineError(`There is no file "${path}" here. Drop it on this page, or use Add a file.`);
          return bytes;
        },
        writeFile: (path, bytes) => {
          this.written.set(path, bytes);
          this.#files.written.set(path, bytes);
        },
      },
      { crew: this.#host.crew },
    );
  }
}
