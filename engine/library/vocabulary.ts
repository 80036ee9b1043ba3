import { didYouMean, LispError } from "../lisp/errors.ts";
import type { Globals, Vocabulary } from "../lisp/globals.ts";
import { symbol, type Value } from "../lisp/values.ts";
import { bind } from "./bind.ts";
import type { Context } from "./context.ts";
import type { ConstantEntry, ProcedureEntry } from "./entry.ts";
import { groups } from "./groups.ts";

type ValueEntry = ProcedureEntry | ConstantEntry;

const entries = groups
  .flatMap((group) => group.entries)
  .filter((entry): entry is ValueEntry => entry.kind !== "syntax");
const alwaysBound = new Map(entries.filter(({ module }) => !module).map((entry) => [entry.name, entry]));
const inModules = entries.filter(({ module }) => module);

/** The library's entries as the values of one session, each made when it is first used. */
export class Library implements Vocabulary {
  readonly #context: Context;
  readonly #values = new Map<ValueEntry, Value>();
  /** The prefix under which each module was last imported. */
  readonly #prefixes = new Map<string | undefined, string>();

  constructor(context: Context) {
    this.#context = context;
  }

  #valueOf(entry: ValueEntry): Value {
    const value = this.#values.get(entry) ?? (entry.kind === "constant" ? entry.value : bind(entry, this.#context));
    this.#values.set(entry, value);
    return value;
  }

  lookUp(name: string): Value | undefined {
    const entry = alwaysBound.get(name);
    return entry && this.#valueOf(entry);
  }

  names(): Iterable<string> {
    return alwaysBound.keys();
  }

  advise(name: string): string | undefined {
    const entry = inModules.find((candidate) => candidate.name === name.slice(name.lastIndexOf("/") + 1));
    if (!entry) return undefined;
    const prefix = this.#prefixes.get(entry.module);
    if (prefix !== undefined) return `Did you mean ${prefix}${entry.name}?`;
    const form = name === entry.name ? `(import "${entry.module}" "")` : `(import "${entry.module}")`;
    return `It is in the ${entry.module} module: put ${form} before this.`;
  }

  /** Goes back to having imported nothing. */
  reset(): void {
    this.#prefixes.clear();
  }

  /** Binds each of a module's names behind a prefix. */
  importModule(module: string, prefix: string, globals: Globals): void {
    const members = inModules.filter((entry) => entry.module === module);
    if (members.length === 0) {
      const modules = new Set(inModules.map((entry) => `"${entry.module}"`));
      throw new LispError(`There is no module "${module}".${didYouMean(`"${module}"`, modules)}`);
    }
    this.#prefixes.set(module, prefix);
    for (const entry of members) {
      const cell = globals.cell(symbol(prefix + entry.name));
      const value = this.#valueOf(entry);
      if (cell.value !== undefined && cell.value !== value)
        this.#context.note(`This replaces the earlier ${cell.name}.`);
      cell.assign(value);
    }
  }
}
