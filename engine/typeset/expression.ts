import type { Expression } from "../field/expression.ts";
import type { Unit } from "../field/units/unit.ts";
import type { Operator } from "../kernels/operators.ts";
import { shownIn, unitText } from "../plot/labels.ts";
import {
  atom,
  Binding,
  bracketed,
  divergence,
  gradient,
  infix,
  literal,
  negative,
  numberOf,
  product,
  sum,
  symbolOf,
  within,
  type Maths,
} from "./maths.ts";

type Rule = (...operands: Maths[]) => Maths;

const power: Rule = (a, b) => ({ tex: `{${within(a, Binding.atom)}}^{${b.tex}}`, binding: Binding.power });

/** Operators and operations by name. Any other is written as a function. */
const rules: Partial<Record<Operator | (string & {}), Rule>> = {
  add: sum,
  subtract: (a, b) => sum(a, negative(b)),
  negate: negative,
  multiply: (a, b) => (a.tex === b.tex ? power(a, atom("2")) : product(a, b)),
  divide: (a, b) => ({ tex: `\\frac{${a.tex}}{${b.tex}}`, binding: Binding.power }),
  power,
  transpose: (a) => power(a, atom("\\mathsf T")),
  log: (a) => atom(`\\ln${bracketed(a.tex)}`),
  sqrt: (a) => atom(`\\sqrt{${a.tex}}`),
  abs: (a) => atom(`\\left|${a.tex}\\right|`),
  mag: (a) => atom(`\\left|${a.tex}\\right|`),
  less: infix("<", Binding.relation),
  lessOrEqual: infix("\\le", Binding.relation),
  equal: infix("=", Binding.relation),
  and: infix("\\text{ and }", Binding.logic),
  or: infix("\\text{ or }", Binding.logic),
  select: (test, a, b) => ({
    tex: `\\begin{cases}${a.tex} & \\text{if } ${test.tex}\\\\${b.tex} & \\text{otherwise}\\end{cases}`,
    binding: Binding.sum,
  }),
  grad: gradient,
  "face-grad": gradient,
  "face-value": (a) => a,
  divergence,
  dot: (a, b) => ({ ...infix("\\cdot", Binding.sign)(a, b), binding: Binding.sign }),
  old: (a) => power(a, atom(literal("old"))),
  "time-step": () => atom("\\Delta t"),
};

/** A formula of more parts than this is no help to a reader. */
const mostParts = 48;
/** One of so few parts is written out, even if it has a name. */
const fewParts = 5;
/** The most names that are explained under one equation. */
const mostDefinitions = 10;

/** The name under which an author defined an expression, if any. */
export type NameOf = (expression: Expression) => string | undefined;

/** Counts the parts of a formula as it would be written, but gives up soon after `most`. */
function isWithin(root: Expression, most: number, isLeaf: (part: Expression) => boolean): boolean {
  let parts = 0;
  const count = (part: Expression): boolean =>
    ++parts <= most && ((part !== root && isLeaf(part)) || part.args.every(count));
  return count(root);
}

/** Writes expressions as maths. A part that its author named stands as that name, and is explained in `definitions`. */
export class Notation {
  readonly #nameOf: NameOf;
  readonly #named = new Map<Expression, string>();

  constructor(nameOf: NameOf = () => undefined) {
    this.#nameOf = nameOf;
  }

  /** An expression that is too long to read is shown by a letter, with dots for what it depends on. */
  write(expression: Expression, letter: string): Maths {
    const fits = this.#abbreviation(expression) !== undefined || this.#fits(expression);
    return fits ? this.#write(expression) : atom(`${letter}(\\ldots)`);
  }

  /** `name = formula` for each name that has been used, and for those that they use in turn. */
  definitions(): string[] {
    const found: string[] = [];
    for (const [expression, symbol] of this.#named) {
      const isDerived = expression.is("derived");
      const formula = isDerived ? expression.args[0] : expression;
      if (found.length < mostDefinitions && this.#fits(formula)) found.push(`${symbol} = ${this.#spell(formula).tex}`);
    }
    return found;
  }

  #fits(expression: Expression): boolean {
    return isWithin(expression, mostParts, (part) => this.#abbreviation(part) !== undefined);
  }

  #abbreviation(expression: Expression): string | undefined {
    const { form } = expression;
    if (form.kind === "derived") return symbolFor(form);
    const name = this.#nameOf(expression);
    const isShort = (): boolean =>
      !expression.is("vector") && isWithin(expression, fewParts, (part) => part.is("derived"));
    return name === undefined || isShort() ? undefined : symbolOf(name);
  }

  #write(expression: Expression): Maths {
    const symbol = this.#abbreviation(expression);
    if (symbol === undefined) return this.#spell(expression);
    this.#named.set(expression, symbol);
    return atom(symbol);
  }

  #spell({ form, args }: Expression): Maths {
    const list = (parts: readonly Expression[], between: string): string =>
      parts.map((part) => this.#write(part).tex).join(between);
    switch (form.kind) {
      case "constant":
        return form.unit ? amountOf(form.value, form.unit) : numberOf(form.value);
      case "coordinate":
        return atom("xyz"[form.axis]);
      case "time":
        return atom("t");
      case "vector":
        if (!args.every((row) => row.is("vector"))) return atom(bracketed(list(args, ",\\allowbreak\\ ")));
        return atom(`\\begin{pmatrix}${args.map((row) => list(row.args, " & ")).join("\\\\")}\\end{pmatrix}`);
      case "operator":
      case "operation": {
        const name = form.kind === "operator" ? form.operator : form.operation.name;
        if (name === "component" && form.kind === "operation")
          return atom(`{{${within(this.#write(args[0]), Binding.atom)}}_{${literal(form.operation.detail ?? "")}}}`);
        if (Object.hasOwn(rules, name)) return rules[name]!(...args.map((arg) => this.#write(arg)));
        return atom(literal(name) + (args.length > 0 ? bracketed(list(args, ", ")) : ""));
      }
      default:
        return atom(symbolFor(form));
    }
  }
}

/** A value that is held in SI units, in the unit that it was written in. */
function amountOf(held: number, unit: Unit): Maths {
  const name = literal(unitText(unit)).replace(/\\char"5E\{\}(-?\d+)/g, "}^{$1}\\text{");
  return { tex: `${numberOf(shownIn(unit, held)).tex}\\,${name}`, binding: Binding.sign };
}

/** A vector is bold. */
function symbolFor({ name, rank = 0 }: { name: string; rank?: number }): string {
  return rank > 0 ? `\\boldsymbol{${symbolOf(name)}}` : symbolOf(name);
}
