import { LispError } from "./errors.ts";
import { isWord } from "./expander.ts";
import { printBriefly } from "./printer.ts";
import { Alias, type Scope } from "./scope.ts";
import { isVector, LispSymbol, listOf, nil, Pair, unchain, type Value } from "./values.ts";

/** What a pattern variable matched: one form, or one match for each turn of the `...` after it. */
type Match = { readonly form: Value } | { readonly turns: Match[] };
type Matches = Map<LispSymbol, Match>;

export interface Rule {
  readonly pattern: Pair;
  readonly template: Value;
}

function isEllipsis(form: Value | undefined): boolean {
  return isWord(form, "...") || isWord(form, "…");
}

function elementsOf(form: Value): { items: readonly Value[]; tail: Value } {
  return isVector(form) ? { items: form, tail: nil } : unchain(form);
}

function symbolsIn(form: Value): LispSymbol[] {
  if (form instanceof LispSymbol) return isEllipsis(form) ? [] : [form];
  if (!(form instanceof Pair || isVector(form))) return [];
  const { items, tail } = elementsOf(form);
  return [...items, tail].flatMap(symbolsIn);
}

function match(pattern: Value, form: Value, literals: readonly string[], found: Matches): boolean {
  if (pattern instanceof LispSymbol) {
    if (literals.includes(pattern.name)) return isWord(form, pattern.name);
    if (pattern.name !== "_") found.set(pattern, { form });
    return true;
  }
  if (!(pattern instanceof Pair || isVector(pattern))) return pattern === form;
  if (isVector(pattern) !== isVector(form)) return false;
  const wanted = elementsOf(pattern);
  const { items, tail } = elementsOf(form);
  let next = 0;
  for (let i = 0; i < wanted.items.length; i++) {
    const part = wanted.items[i];
    if (!isEllipsis(wanted.items[i + 1])) {
      if (next >= items.length || !match(part, items[next++], literals, found)) return false;
      continue;
    }
    const turns: Matches[] = [];
    for (const end = items.length - (wanted.items.length - ++i - 1); next < end; next++) {
      turns.push(new Map());
      if (!match(part, items[next], literals, turns[turns.length - 1])) return false;
    }
    for (const name of symbolsIn(part))
      if (name.name !== "_" && !literals.includes(name.name))
        found.set(name, { turns: turns.map((turn) => turn.get(name) as Match) });
  }
  return match(wanted.tail, listOf(items.slice(next), tail), literals, found);
}

/** The matches for each turn of a template part that has `...` after it. */
function turnsOf(part: Value, found: Matches): Matches[] {
  const repeated = symbolsIn(part).flatMap((name) => {
    const matched = found.get(name);
    return matched && "turns" in matched ? [{ name, turns: matched.turns }] : [];
  });
  if (repeated.length === 0) throw new LispError(`Nothing in ${printBriefly(part)} repeats, so ... cannot follow it.`);
  if (repeated.some(({ turns }) => turns.length !== repeated[0].turns.length))
    throw new LispError(`The parts of ${printBriefly(part)} repeat different numbers of times.`);
  return repeated[0].turns.map(
    (_, i) => new Map([...found, ...repeated.map(({ name, turns }) => [name, turns[i]] as const)]),
  );
}

function fill(template: Value, found: Matches, rename: (name: LispSymbol) => LispSymbol): Value {
  if (template instanceof LispSymbol) {
    const matched = found.get(template);
    if (matched && "turns" in matched) throw new LispError(`${template.name} needs ... after it in the template.`);
    return matched ? matched.form : rename(template);
  }
  if (!(template instanceof Pair || isVector(template))) return template;
  const { items, tail } = elementsOf(template);
  if (items.length === 2 && isEllipsis(items[0]) && isEllipsis(items[1])) return items[1];
  const filled: Value[] = [];
  for (let i = 0; i < items.length; i++) {
    const part = items[i];
    let turns = [found];
    for (; isEllipsis(items[i + 1]); i++) turns = turns.flatMap((turn) => turnsOf(part, turn));
    for (const turn of turns) filled.push(fill(part, turn, rename));
  }
  return isVector(template) ? filled : listOf(filled, fill(tail, found, rename));
}

/** The rewriting that `syntax-rules` describes. Names in a template are renamed, so they capture none of the user's. */
export function syntaxRules(
  name: string,
  literals: readonly string[],
  rules: readonly Rule[],
  scope: Scope,
): (form: Pair) => Value {
  return (form) => {
    const aliases = new Map<LispSymbol, Alias>();
    function rename(original: LispSymbol): Alias {
      const alias = aliases.get(original) ?? new Alias(original, scope);
      aliases.set(original, alias);
      return alias;
    }
    for (const { pattern, template } of rules) {
      const found: Matches = new Map();
      if (match(pattern.cdr, form.cdr, literals, found)) return fill(template, found, rename);
    }
    const patterns = rules.map(({ pattern }) => printBriefly(pattern)).join(" or ");
    throw new LispError(`${name} has no rule for this form. It takes ${patterns}.`);
  };
}
