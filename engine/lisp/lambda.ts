import { LispError, type Position } from "./errors.ts";
import { expand, expandBody, nameIn, partsOf } from "./expander.ts";
import type { Located } from "./reader.ts";
import type { Scope } from "./scope.ts";
import { sequence, type Lambda, type Node } from "./tree.ts";
import { isVector, Keyword, listOf, nil, symbol, unchain, type LispSymbol, type Value } from "./values.ts";

interface Parameter {
  readonly name: LispSymbol;
  readonly fallback?: Located;
}

/** Sorts a parameter list: `(a b (c default) :d default . rest)`. */
function readParameters(
  list: Value,
  at: Position,
): { positional: Parameter[]; keywords: Parameter[]; rest?: LispSymbol } {
  const { items, tail } = isVector(list) ? { items: list, tail: nil } : unchain(list);
  const parts = partsOf({ form: listOf(items), at }) ?? [];
  const positional: Parameter[] = [];
  const keywords: Parameter[] = [];
  for (let i = 0; i < parts.length; i++) {
    const { form } = parts[i];
    const pair = partsOf(parts[i]);
    if (form instanceof Keyword) {
      if (++i === parts.length) throw new LispError(`The parameter :${form.name} needs a default after it.`, at);
      keywords.push({ name: symbol(form.name), fallback: parts[i] });
    } else if (pair?.length === 2) {
      positional.push({ name: nameIn(pair[0]), fallback: pair[1] });
    } else {
      const name = nameIn(parts[i]);
      if (positional.at(-1)?.fallback)
        throw new LispError(`The parameter ${name.name} has no default, so it must come before those that do.`, at);
      positional.push({ name });
    }
  }
  return { positional, keywords, rest: tail === nil ? undefined : nameIn({ form: tail, at }) };
}

/** Refuses a list of names to bind in which one stands twice. */
export function checkDistinct(names: readonly LispSymbol[], at: Position): void {
  const seen = new Set<LispSymbol>();
  for (const name of names) {
    if (seen.has(name)) throw new LispError(`The name ${name.name} is bound twice here.`, at);
    seen.add(name);
  }
}

/** A procedure from its parameter list and its body, given as forms or built in the scope of the parameters. */
export function expandLambda(
  parameters: Located,
  body: readonly Located[] | ((scope: Scope) => Node),
  outer: Scope,
): Lambda {
  const { positional, keywords, rest } = readParameters(parameters.form, parameters.at);
  const all: Parameter[] = [...positional, ...keywords, ...(rest ? [{ name: rest }] : [])];
  checkDistinct(
    all.map(({ name }) => name),
    parameters.at,
  );
  const scope = outer.procedure();
  const variables = all.map(({ name }) => scope.declare(name));
  // A default sees only the parameters before it, so `:dt dt` takes the outer dt.
  const defaults = all.flatMap(({ fallback }, i): Node[] => {
    if (!fallback) return [];
    for (const { name } of all.slice(i)) scope.bindings.delete(name);
    const value = expand(fallback, scope);
    all.forEach(({ name }, j) => scope.bindings.set(name, variables[j]));
    return [{ kind: "default", variable: variables[i], value }];
  });
  const signature = {
    positional: positional.map(({ name }) => name.name),
    required: positional.filter(({ fallback }) => !fallback).length,
    keywords: keywords.map(({ name }) => name.name),
    rest: rest?.name,
  };
  const inner = typeof body === "function" ? body(scope) : expandBody(body, scope);
  return { kind: "lambda", name: "", signature, scope, body: sequence([...defaults, inner]) };
}
