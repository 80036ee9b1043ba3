import { EngineError } from "../kernels/errors.ts";
import type { CaseResult, Context } from "../library/context.ts";
import type { Host } from "../library/host.ts";
import { expressions } from "../library/symbolic.ts";
import { Library } from "../library/vocabulary.ts";
import { plainSpelling } from "../lisp/atoms.ts";
import { LispError } from "../lisp/errors.ts";
import type { Cell } from "../lisp/globals.ts";
import { Interpreter } from "../lisp/interpreter.ts";
import { Lines } from "../lisp/lines.ts";
import { print } from "../lisp/printer.ts";
import { read } from "../lisp/reader.ts";
import { wait, type Task } from "../lisp/task.ts";
import { nothing, symbol, typeOf, type Value } from "../lisp/values.ts";
import type { Block, BlockReport, BlockResult, Verdict } from "./block.ts";
import { matchesError, matchesValue } from "./compare.ts";
import { Journal } from "./journal.ts";
import { Recorder } from "./recorder.ts";
import type { Conductor, Place, Stage, Study } from "./study/stage.ts";
import type { Crew } from "./study/work.ts";

/** The types of result that a site page must store. */
const storedTypes = new Set(["number", "string", "boolean", "vector", "quantity"]);
// Read from the text, so that a definition is known as one even when it cannot be parsed.
const definitionStart = /^\(\s*(?:import\s|define(?:-syntax|-macro)?[\s(]+([^\s()[\]]+))/;

export interface SessionOptions {
  /** @internal Gives those who run the cases of a study. Without it, they run here, one after another. */
  readonly crew?: () => Crew | Promise<Crew>;
  /** @internal Takes over each study. */
  readonly conductor?: Conductor;
}

/** One workbook's environment. Evaluate its blocks in order, one at a time. */
export class Session {
  /** @internal */
  readonly journal: Journal = new Journal();
  readonly #interpreter: Interpreter;
  readonly #library: Library;
  readonly #stage: Stage;

  constructor(host: Host = {}, { crew, conductor }: SessionOptions = {}) {
    const here = (): Place => this.#stage.place;
    const context: Context = {
      get host() {
        return here().host;
      },
      callNow: (procedure, args) => {
        here().onCall?.(procedure);
        return this.#interpreter.callNow(procedure, args);
      },
      readFile: (path) => here().recorder.readFile(here().host, path),
      writeFile: (path, contents) => here().recorder.writeFile(here().host, path, contents),
      note: (text) => here().recorder.remark("notes", text),
      warn: (text) => here().recorder.remark("warnings", text),
      fail: (text) => here().recorder.fail(text),
      display: (text) => here().recorder.display(text),
      record: (answer) => here().recorder.answers.push(answer),
      study: (procedure, cases) => this.#study({ procedure, cases }, conductor),
      importModule: (module, prefix) => library.importModule(module, prefix, this.#interpreter.globals),
    };
    const library = (this.#library = new Library(context));
    const interpreter = (this.#interpreter = new Interpreter({
      vocabulary: library,
      symbolic: expressions,
      isFault: (error) => error instanceof EngineError,
      checkpoint(progress) {
        if (progress) here().host.progress?.(progress);
        const reason = here().host.stopReason?.();
        if (reason !== undefined) throw new LispError(reason);
      },
    }));
    const { journal } = this;
    const place = { host: journal.watch(host), recorder: new Recorder(), depth: 0 };
    this.#stage = { interpreter, journal, host, crew, place };
  }

  *#study(study: Study, conductor: Conductor | undefined): Task<CaseResult[]> {
    const { conduct, resultOf } = yield* wait(import("./study/conduct.ts"));
    return (yield* wait((conductor ?? conduct)(study, this.#stage))).map(resultOf);
  }

  /** Undoes every definition and import. */
  reset(): void {
    this.#interpreter.globals.reset();
    this.#library.reset();
    this.journal.entries = [];
  }

  /** @internal The global names that the last block defined or set. Asking again gives none. */
  takeAssigned(): Cell[] {
    return this.#interpreter.globals.takeAssigned();
  }

  /** Evaluates a block and compares it with its stored output. A fault in the block is a result, not a rejection. */
  async evaluate(block: Block, lines: Lines = new Lines(block.source, block, block.indent)): Promise<BlockResult> {
    const recorder = new Recorder();
    this.#stage.place = { ...this.#stage.place, recorder };
    const entry = this.journal.begin(block);
    this.takeAssigned();
    const definition = definitionStart.exec(plainSpelling(block.source.slice(0, 200)));
    const outcome = await this.#outcomeOf(block, lines);
    if (outcome.error && definition?.[1]) {
      // What depends on a failed definition must fail too, not go on with an older meaning of the name.
      this.#interpreter.globals.cell(symbol(definition[1])).assign(undefined, block.line);
    }
    entry.assigned = this.#interpreter.globals.assigned().map(({ name, value }) => [name, value]);
    const result = {
      block,
      ...outcome,
      isDefinition: definition !== null,
      answers: recorder.answers,
      notes: [...recorder.notes],
      warnings: [...recorder.warnings],
      ...(recorder.isIncomplete && { isIncomplete: true }),
      output: recorder.output,
      filesRead: [...recorder.filesRead],
      filesWritten: [...recorder.filesWritten],
    };
    return { ...result, verdict: verdictOf(result) };
  }

  async #outcomeOf(block: Block, lines: Lines): Promise<Pick<BlockResult, "type" | "printed" | "value" | "error">> {
    try {
      if (block.problem) throw new LispError(block.problem);
      let value: Value = nothing;
      for (const form of read(block.source, lines)) value = await this.#interpreter.evaluate(form);
      return { type: typeOf(value), printed: print(value), value };
    } catch (thrown) {
      const { message, position, trace } = this.#interpreter.explain(thrown);
      const { line, column } = position ?? block;
      return { type: "error", printed: message, error: { message, line, column, trace } };
    }
  }
}

/** How a result stands to its block's stored output. */
export function verdictOf({
  block,
  value,
  printed,
  type,
  isDefinition,
  answers,
}: Omit<BlockResult, "verdict">): Verdict {
  const stored = block.stored?.text;
  if (stored !== undefined)
    return (value === undefined ? matchesError(stored, printed) : matchesValue(stored, value)) ? "match" : "mismatch";
  const isChecked = isDefinition || (value === true && answers.length > 0);
  return storedTypes.has(type) && !isChecked ? "missing" : "none";
}

/** A result without its value, so that it can be sent from a worker or cached. */
export function reportOf({ value: _value, ...report }: BlockResult): BlockReport {
  return report;
}

/** Evaluates blocks in order, in a new session. */
export async function evaluateBlocks(blocks: readonly Block[], host?: Host): Promise<BlockResult[]> {
  const session = new Session(host);
  const results: BlockResult[] = [];
  for (const block of blocks) results.push(await session.evaluate(block));
  return results;
}
