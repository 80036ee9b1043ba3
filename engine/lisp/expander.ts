import { infixProblem, isInfixWord } from "./atoms.ts";
import { LispError, type Position } from "./errors.ts";
import type { Cell } from "./globals.ts";
import { printBriefly } from "./printer.ts";
import { openingOf, placesIn, type Located } from "./reader.ts";
import { Macro, SpecialForm, Variable, type Scope } from "./scope.ts";
import { constant, sequence, type Node } from "./tree.ts";
import { Builtin, isVector, itemsOf, LispSymbol, nil, Pair, type Value } from "./values.ts";

const rewriteLimit = 10_000;
const makeVector = new Builtin("vector", (args) => args);

/** The elements of a list or vector with their places, or `undefined` for any other form. */
export function partsOf({ form, at }: Located): Located[] | undefined {
  const places = form instanceof Pair || isVector(form) ? placesIn(form) : [];
  return itemsOf(form)?.map((item, i) => ({ form: item, at: places[i] ?? openingOf(item) ?? at }));
}

/** Whether a form is this bare word, such as `else`. */
export function isWord(form: Value | undefined, word: string): boolean {
  return form instanceof LispSymbol && form.name === word;
}

/** The form as a name to bind, or an error that says why it is none. */
export function nameIn({ form, at }: Located): LispSymbol {
  if (form instanceof LispSymbol) return form;
  throw new LispError(`Expected a name, but found ${printBriefly(form)}.`, at);
}

/** Rewrites a form until no macro is at its head, and gives the special form that is there, if one is. */
export function rewritten({ form, at }: Located, scope: Scope): Located & { special?: SpecialForm } {
  for (let count = 0; form instanceof Pair; count++) {
    const syntax = scope.syntaxOf(form.car);
    if (!(syntax instanceof Macro)) return { form, at, special: syntax };
    if (count === rewriteLimit) throw new LispError(`The macro ${syntax.name} never stops expanding.`, at);
    try {
      form = syntax.rewrite(form);
    } catch (error) {
      if (error instanceof LispError) error.position ??= at;
      throw error;
    }
  }
  return { form, at };
}

/** The variable or global that a name stands for. */
export function placeOf(name: LispSymbol, scope: Scope, at: Position): Variable | Cell {
  const syntax = scope.syntaxOf(name);
  if (!syntax) return scope.resolve(name) as Variable | Cell;
  const usage = syntax instanceof SpecialForm ? syntax.usage : `(${syntax.name} …)`;
  throw new LispError(`${name.name} is a ${syntax.typeName}, not a value. It is written ${usage}.`, at);
}

/** A form's tree. */
export function expand(source: Located, scope: Scope): Node {
  const { form, at, special } = rewritten(source, scope);
  if (form instanceof LispSymbol) {
    const place = placeOf(form, scope, at);
    return place instanceof Variable
      ? { kind: "local", variable: place, at }
      : { kind: "global", cell: place, scope, at };
  }
  if (form === nil) throw new LispError("() calls nothing. The empty list is written '().", at);
  if (!(form instanceof Pair || isVector(form))) return constant(form);
  const parts = partsOf({ form, at });
  if (!parts) throw new LispError("A call cannot have a dot in it. To pass a list as arguments, use apply.", at);
  if (special) {
    const node = special.expand(parts.slice(1), scope, at);
    if (!node) throw new LispError(`${special.name} is written ${special.usage}.`, at);
    return node;
  }
  const nodes = parts.map((part) => expand(part, scope));
  if (isVector(form)) return { kind: "call", callee: constant(makeVector), args: nodes, at };
  return { kind: "call", callee: nodes[0], args: nodes.slice(1), at };
}

/** Refuses `a + b` as a body, or `a > b` as tests, which would otherwise give `b`. */
export function refuseInfix(forms: readonly Located[]): void {
  for (const { form, at } of forms.slice(0, -1))
    if (form instanceof LispSymbol && isInfixWord(form.name)) throw new LispError(infixProblem(form.name), at);
}

/** Forms to evaluate in order, for the value of the last. There must be at least one. */
export function expandAll(forms: readonly Located[], scope: Scope): Node {
  refuseInfix(forms);
  return sequence(forms.map((form) => expand(form, scope)));
}

/** The body of a procedure or `let`. Its definitions are declared first, so that they can refer to each other. */
export function expandBody(forms: readonly Located[], outer: Scope): Node {
  refuseInfix(forms);
  const scope = outer.block();
  function declare(source: Located): (() => Node)[] {
    const { special, ...located } = rewritten(source, scope);
    const parts = special && partsOf(located)?.slice(1);
    if (special?.name === "begin" && parts?.length) return parts.flatMap(declare);
    if (special?.name === "define-syntax" || special?.name === "define-macro") {
      const node = expand(located, scope);
      return [() => node];
    }
    const target = special?.name === "define" ? parts?.[0]?.form : undefined;
    const name = target instanceof Pair ? target.car : target;
    if (name instanceof LispSymbol) scope.placeFor(name);
    return [() => expand(located, scope)];
  }
  return sequence(forms.flatMap(declare).map((finish) => finish()));
}
