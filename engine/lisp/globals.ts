import { didYouMean, LispError } from "./errors.ts";
import { habitAdvice } from "./habits.ts";
import { symbol, type LispSymbol, type Value } from "./values.ts";

/** The place of one global name. Compiled code holds the cell, so it sees later definitions. */
export class Cell {
  readonly name: string;
  value: Value | undefined;
  /** The line of the definition that failed, if that is why there is no value. */
  failedOn: number | undefined;
  /** Whether it has been assigned to since `takeAssigned` was last called. */
  isAssigned = false;
  /** Where it enters itself when it is assigned to, so that nobody need search all the names. */
  readonly #register: Set<Cell>;

  constructor(name: string, value: Value | undefined, register: Set<Cell>) {
    this.name = name;
    this.value = value;
    this.#register = register;
  }

  /** Gives it a value, or takes that away because the definition on a line failed. */
  assign(value: Value | undefined, failedOn?: number): void {
    this.value = value;
    this.failedOn = failedOn;
    if (!this.isAssigned) this.#register.add(this);
    this.isAssigned = true;
  }
}

/** The names that are bound before any definition. */
export interface Vocabulary {
  lookUp(name: string): Value | undefined;
  names(): Iterable<string>;
  /** A sentence on an unbound name that is no slip of the pen, such as one whose module is not imported. */
  advise(name: string): string | undefined;
}

type Saved = ReadonlyMap<Cell, readonly [value: Value | undefined, failedOn: number | undefined, isAssigned: boolean]>;

/** One workbook's global names. */
export class Globals {
  readonly #cells = new Map<LispSymbol, Cell>();
  readonly #assigned = new Set<Cell>();
  readonly #vocabulary: Vocabulary;

  constructor(vocabulary: Vocabulary) {
    this.#vocabulary = vocabulary;
  }

  cell(name: LispSymbol): Cell {
    let cell = this.#cells.get(name);
    if (!cell) this.#cells.set(name, (cell = new Cell(name.name, this.#vocabulary.lookUp(name.name), this.#assigned)));
    return cell;
  }

  /** The cells that have been assigned to since `takeAssigned` was last called. */
  assigned(): Cell[] {
    return [...this.#assigned];
  }

  /** The same, and starts the count again. */
  takeAssigned(): Cell[] {
    const assigned = this.assigned();
    for (const cell of assigned) cell.isAssigned = false;
    this.#assigned.clear();
    return assigned;
  }

  /** How each name stands now. */
  save(): Saved {
    return new Map([...this.#cells.values()].map((cell) => [cell, [cell.value, cell.failedOn, cell.isAssigned]]));
  }

  /** Puts each name back as it stood, and gives those that had another value then. */
  restore(saved: Saved): string[] {
    const changed: string[] = [];
    for (const cell of this.#cells.values()) {
      const before = saved.get(cell) ?? [this.#vocabulary.lookUp(cell.name), undefined, false];
      if (before[0] !== undefined && !Object.is(cell.value, before[0])) changed.push(cell.name);
      [cell.value, cell.failedOn, cell.isAssigned] = before;
      if (cell.isAssigned) this.#assigned.add(cell);
      else this.#assigned.delete(cell);
    }
    return changed;
  }

  /** Undoes every definition. The cells stay, so that code compiled before sees the definitions that follow. */
  reset(): void {
    for (const [name, cell] of this.#cells)
      cell.assign(name === symbol(name.name) ? this.#vocabulary.lookUp(name.name) : undefined);
    this.takeAssigned();
  }

  /** Every name that has a value. */
  names(): string[] {
    const defined = [...this.#cells.values()].filter(({ value }) => value !== undefined).map(({ name }) => name);
    return [...new Set([...defined, ...this.#vocabulary.names()])];
  }

  /** The error for using a cell that has no value. `locals` are the other names in sight. */
  unbound({ name, failedOn }: Cell, locals: readonly string[]): LispError {
    if (failedOn !== undefined)
      return new LispError(`${name} has no value, because its definition on line ${failedOn} failed.`);
    const advice = this.#vocabulary.advise(name) ?? habitAdvice(name);
    const suggestion = advice ? ` ${advice}` : didYouMean(name, [...locals, ...this.names()]);
    return new LispError(`${name} is not defined.${suggestion}`);
  }
}
