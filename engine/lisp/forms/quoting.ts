import { LispError, type Position } from "../errors.ts";
import { expand, isWord } from "../expander.ts";
import { printBriefly } from "../printer.ts";
import { openingOf } from "../reader.ts";
import { SpecialForm, withoutAliases, type Scope } from "../scope.ts";
import { constant, type Node } from "../tree.ts";
import { Builtin, isVector, itemsOf, listOf, nil, Pair, type Value } from "../values.ts";

/** The `x` of a form `(word x)`. */
function operandOf(form: Value, word: string): Value | undefined {
  if (!(form instanceof Pair && isWord(form.car, word) && form.cdr instanceof Pair)) return undefined;
  return form.cdr.cdr === nil ? form.cdr.car : undefined;
}

function spliced(value: Value): readonly Value[] {
  const items = itemsOf(value);
  if (!items) throw new LispError(`,@ needs a list or a vector, but got ${printBriefly(value)}.`);
  return items;
}

/** The tree that builds a template. `depth` counts the quasiquotes around it, less the unquotes. */
function template(form: Value, depth: number, scope: Scope, at: Position): Node {
  if (!(form instanceof Pair || isVector(form))) return constant(withoutAliases(form));
  const evaluated = (operand: Value): Node => expand({ form: operand, at: openingOf(operand) ?? at }, scope);
  const unquoted = operandOf(form, "unquote");
  if (unquoted !== undefined && depth === 1) return evaluated(unquoted);
  if (operandOf(form, "quasiquote") !== undefined) depth++;
  else if ((unquoted ?? operandOf(form, "unquote-splicing")) !== undefined) depth--;
  if (depth === 0) throw new LispError(",@ can splice only into a list or a vector.", at);

  const items = isVector(form) ? [...form] : [form.car];
  let tail = isVector(form) ? nil : form.cdr;
  for (; tail instanceof Pair && operandOf(tail, "unquote") === undefined; tail = tail.cdr) items.push(tail.car);
  const splices = items.map((item) => (depth === 1 ? operandOf(item, "unquote-splicing") : undefined));
  const args = [...items, tail].map((item, i) => {
    const splice = splices[i];
    return splice === undefined ? template(item, depth, scope, at) : evaluated(splice);
  });
  const build = new Builtin("quasiquote", (values) => {
    const elements = splices.flatMap((splice, i) => (splice === undefined ? [values[i]] : spliced(values[i])));
    return isVector(form) ? elements : listOf(elements, values.at(-1));
  });
  return { kind: "call", callee: constant(build), args, at };
}

function misplaced(usage: string): SpecialForm {
  return new SpecialForm(usage, (_parts, _scope, at) => {
    throw new LispError("A comma before a form has a meaning only inside a backquote. Separate with spaces.", at);
  });
}

/** The forms that treat code as data. */
export const quotingForms: SpecialForm[] = [
  new SpecialForm("(quote form) or 'form", (parts) =>
    parts.length === 1 ? constant(withoutAliases(parts[0].form)) : undefined,
  ),
  new SpecialForm("(quasiquote form) or `form", (parts, scope, at) =>
    parts.length === 1 ? template(parts[0].form, 1, scope, at) : undefined,
  ),
  misplaced("(unquote form) or ,form"),
  misplaced("(unquote-splicing form) or ,@form"),
];
