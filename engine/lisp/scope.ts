import type { Position } from "./errors.ts";
import type { Cell, Globals } from "./globals.ts";
import type { Located } from "./reader.ts";
import type { Node } from "./tree.ts";
import { isVector, LispSymbol, listOf, Pair, unchain, type LispObject, type Value } from "./values.ts";

/** The slots of one procedure's calls. Slot 0 links to those of the enclosing procedure. */
export interface Layout {
  readonly level: number;
  size: number;
}

/** A local name. */
export class Variable {
  readonly name: string;
  readonly level: number;
  readonly slot: number;
  /** Whether its slot may be empty or change, so that it must be checked and copied when read. */
  isUnsteady = false;

  constructor(name: string, layout: Layout) {
    this.name = name;
    this.level = layout.level;
    this.slot = layout.size++;
  }
}

/** A form that the evaluator itself understands. */
export class SpecialForm implements LispObject {
  readonly typeName = "special form";
  readonly name: string;
  /** How it is written, for errors and help. */
  readonly usage: string;
  /** Gives `undefined` if the parts do not fit the usage. */
  readonly expand: (parts: Located[], scope: Scope, at: Position) => Node | undefined;

  constructor(usage: string, expand: SpecialForm["expand"]) {
    this.name = usage.slice(1, usage.indexOf(" "));
    this.usage = usage;
    this.expand = expand;
  }

  summary(): string {
    return `#<special form ${this.name}>`;
  }
}

/** A user's rewriting of one form into another. */
export class Macro implements LispObject {
  readonly typeName = "macro";
  readonly name: string;
  readonly rewrite: (form: Pair) => Value;

  constructor(name: string, rewrite: Macro["rewrite"]) {
    this.name = name;
    this.rewrite = rewrite;
  }

  summary(): string {
    return `#<macro ${this.name}>`;
  }
}

/** A name that a macro's template brought in. Unless the expansion binds it, it means what it did at the macro. */
export class Alias extends LispSymbol {
  readonly original: LispSymbol;
  readonly scope: Scope;

  constructor(original: LispSymbol, scope: Scope) {
    super(original.name);
    this.original = original;
    this.scope = scope;
  }
}

/** A form as plain data, with each alias back to the symbol that it stands for. */
export function withoutAliases(form: Value): Value {
  if (form instanceof Alias) return withoutAliases(form.original);
  if (isVector(form)) return form.map(withoutAliases);
  if (!(form instanceof Pair)) return form;
  const { items, tail } = unchain(form);
  return listOf(items.map(withoutAliases), withoutAliases(tail));
}

/** What expansion needs of the interpreter. */
export interface Runtime {
  readonly globals: Globals;
  isSymbolic(value: Value): boolean;
  /** Evaluates a form at the top level, at once. If it is a `lambda`, the procedure takes the name. */
  evaluateNow(form: Located, name: string): Value;
  callNow(procedure: Value, args: Value[]): Value;
}

/** The names in sight at one place in a program. */
export class Scope {
  readonly runtime: Runtime;
  readonly parent: Scope | undefined;
  readonly layout: Layout;
  readonly bindings = new Map<LispSymbol, Variable | Macro>();

  constructor(runtime: Runtime, parent?: Scope, layout: Layout = parent?.layout ?? { level: 0, size: 1 }) {
    this.runtime = runtime;
    this.parent = parent;
    this.layout = layout;
  }

  /** An inner scope in the same procedure. */
  block(): Scope {
    return new Scope(this.runtime, this);
  }

  /** The scope of a new procedure's parameters. */
  procedure(): Scope {
    return new Scope(this.runtime, this, { level: this.layout.level + 1, size: 1 });
  }

  declare(name: LispSymbol): Variable {
    const variable = new Variable(name.name, this.layout);
    this.bindings.set(name, variable);
    return variable;
  }

  /** The place that `define` gives a value to here. */
  placeFor(name: LispSymbol): Variable | Cell {
    if (!this.parent) return this.runtime.globals.cell(withoutAliases(name) as LispSymbol);
    const bound = this.bindings.get(name);
    const variable = bound instanceof Variable ? bound : this.declare(name);
    variable.isUnsteady = true;
    return variable;
  }

  resolve(name: LispSymbol): Variable | Macro | Cell {
    const bound = this.bindings.get(name) ?? this.parent?.resolve(name);
    if (bound) return bound;
    return name instanceof Alias ? name.scope.resolve(name.original) : this.runtime.globals.cell(name);
  }

  /** The special form or macro that a form names, if any. */
  syntaxOf(form: Value): SpecialForm | Macro | undefined {
    if (!(form instanceof LispSymbol)) return form instanceof SpecialForm ? form : undefined;
    const bound = this.resolve(form);
    const meaning = "value" in bound ? bound.value : bound;
    return meaning instanceof SpecialForm || meaning instanceof Macro ? meaning : undefined;
  }

  localNames(): string[] {
    return [...[...this.bindings.keys()].map(({ name }) => name), ...(this.parent?.localNames() ?? [])];
  }
}
