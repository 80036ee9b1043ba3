import { EngineError } from "../kernels/errors.ts";
import type { Context } from "../library/context.ts";
import type { Host } from "../library/host.ts";
import { expressions } from "../library/symbolic.ts";
import { Library } from "../library/vocabulary.ts";
import { plainSpelling } from "../lisp/atoms.ts";
import { LispError } from "../lisp/errors.ts";
import { Interpreter } from "../lisp/interpreter.ts";
import { Lines } from "../lisp/lines.ts";
import { print } from "../lisp/printer.ts";
import { read } from "../lisp/reader.ts";
import { nothing, symbol, typeOf, type Value } from "../lisp/values.ts";
import type { Block, BlockReport, BlockResult, Verdict } from "./block.ts";
import { matchesError, matchesValue } from "./compare.ts";
import { Recorder } from "./recorder.ts";

/** The types of result that a site page must store. */
const storedTypes = new Set(["number", "string", "boolean", "vector", "quantity"]);
// Read from the text, so that a definition is known as one even when it cannot be parsed.
const definitionStart = /^\(\s*(?:import\s|define(?:-syntax|-macro)?[\s(]+([^\s()[\]]+))/;

/** One workbook's environment. Evaluate its blocks in order, one at a time. */
export class Session {
  readonly #interpreter: Interpreter;
  #recorder = new Recorder();

  constructor(host: Host = {}) {
    const context: Context = {
      host,
      callNow: (procedure, args) => this.#interpreter.callNow(procedure, args),
      readFile: (path) => this.#recorder.readFile(host, path),
      writeFile: (path, contents) => this.#recorder.writeFile(host, path, contents),
      note: (text) => this.#recorder.remark("notes", text),
      warn: (text) => this.#recorder.remark("warnings", text),
      display: (text) => this.#recorder.display(text),
      record: (answer) => this.#recorder.answers.push(answer),
      importModule: (module, prefix) => library.importModule(module, prefix, this.#interpreter.globals),
    };
    const library = new Library(context);
    this.#interpreter = new Interpreter({
      vocabulary: library,
      symbolic: expressions,
      isFault: (error) => error instanceof EngineError,
      checkpoint(progress) {
        if (progress) host.progress?.(progress);
        const reason = host.stopReason?.();
        if (reason !== undefined) throw new LispError(reason);
      },
    });
  }

  /** Every name that has a value now, for completion. */
  names(): string[] {
    return this.#interpreter.globals.names();
  }

  /** Evaluates a block and compares it with its stored output. A fault in the block is a result, not a rejection. */
  async evaluate(block: Block): Promise<BlockResult> {
    const recorder = (this.#recorder = new Recorder());
    const definition = definitionStart.exec(plainSpelling(block.source.slice(0, 200)));
    const outcome = await this.#outcomeOf(block, definition !== null);
    if (outcome.error && definition?.[1]) {
      // What depends on a failed definition must fail too, not go on with an older meaning of the name.
      const cell = this.#interpreter.globals.cell(symbol(definition[1]));
      cell.value = undefined;
      cell.failedOn = block.line;
    }
    return {
      block,
      ...outcome,
      isDefinition: definition !== null,
      answers: recorder.answers,
      notes: [...recorder.notes],
      warnings: [...recorder.warnings],
      output: recorder.output,
      filesRead: [...recorder.filesRead],
      filesWritten: [...recorder.filesWritten],
    };
  }

  async #outcomeOf(
    block: Block,
    isDefinition: boolean,
  ): Promise<Pick<BlockResult, "type" | "printed" | "value" | "error" | "verdict">> {
    const { source, stored, problem } = block;
    try {
      if (problem) throw new LispError(problem);
      let value: Value = nothing;
      for (const form of read(source, new Lines(source, block, block.indent)))
        value = await this.#interpreter.evaluate(form);
      const type = typeOf(value);
      const isChecked = isDefinition || (value === true && this.#recorder.answers.length > 0);
      let verdict: Verdict = storedTypes.has(type) && !isChecked ? "missing" : "none";
      if (stored) verdict = matchesValue(stored.text, value) ? "match" : "mismatch";
      return { type, printed: print(value), value, verdict };
    } catch (thrown) {
      const { message, position, trace } = this.#interpreter.explain(thrown);
      const { line, column } = position ?? block;
      const verdict = stored ? (matchesError(stored.text, message) ? "match" : "mismatch") : "none";
      return { type: "error", printed: message, error: { message, line, column, trace }, verdict };
    }
  }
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
