import { LispError } from "../errors.ts";
import { isWord, nameIn, partsOf } from "../expander.ts";
import { Macro, SpecialForm, type Scope } from "../scope.ts";
import { syntaxRules } from "../syntax-rules.ts";
import { constant, type Node } from "../tree.ts";
import { listOf, Pair, unchain, type LispSymbol } from "../values.ts";
import { lambdaForm } from "./binding.ts";

/** Binds a macro at once, so that the rest of the same form can use it. */
function bindMacro(name: LispSymbol, rewrite: Macro["rewrite"], scope: Scope): Node {
  const macro = new Macro(name.name, rewrite);
  const place = scope.parent ? undefined : scope.placeFor(name);
  if (place && "value" in place) place.assign(macro);
  else scope.bindings.set(name, macro);
  return constant(macro);
}

/** The forms that define macros. */
export const macroForms: SpecialForm[] = [
  new SpecialForm("(define-macro (name parameter …) body …)", ([target, ...body], scope, at) => {
    if (body.length === 0) return undefined;
    const { form } = target;
    if (!(form instanceof Pair) && body.length > 1) return undefined;
    const name = nameIn(form instanceof Pair ? { form: form.car, at } : target);
    const source =
      form instanceof Pair ? listOf([lambdaForm, form.cdr, ...body.map((part) => part.form)]) : body[0].form;
    const procedure = scope.runtime.evaluateNow({ form: source, at }, name.name);
    return bindMacro(name, (use) => scope.runtime.callNow(procedure, unchain(use.cdr).items), scope);
  }),

  new SpecialForm("(define-syntax name (syntax-rules (literal …) (pattern template) …))", (parts, scope) => {
    const [head, literals, ...rules] = (parts.length === 2 && partsOf(parts[1])) || [];
    const words = literals && partsOf(literals)?.map((literal) => nameIn(literal).name);
    if (!words || !isWord(head.form, "syntax-rules")) return undefined;
    const name = nameIn(parts[0]);
    const pairs = rules.map((rule) => {
      const [pattern, template, extra] = partsOf(rule) ?? [];
      if (template && !extra && pattern.form instanceof Pair) return { pattern: pattern.form, template: template.form };
      throw new LispError(`Each rule is a pattern and a template, as in ((_ a b) (list b a)).`, rule.at);
    });
    return bindMacro(name, syntaxRules(name.name, words, pairs, scope), scope);
  }),
];
