import { LispError, type Position } from "../errors.ts";
import { expand, expandAll, expandBody, nameIn, partsOf, placeOf } from "../expander.ts";
import { checkDistinct, expandLambda } from "../lambda.ts";
import type { Located } from "../reader.ts";
import { SpecialForm, Variable, type Scope } from "../scope.ts";
import { constant, definition, sequence, type Node } from "../tree.ts";
import { LispSymbol, listOf, nothing, Pair } from "../values.ts";

interface Binding {
  readonly name: LispSymbol;
  readonly value: Located;
  /** Only `do` has these. */
  readonly step?: Located;
}

function bindingsIn(list: Located, mostParts = 2): Binding[] {
  return (partsOf(list) ?? [list]).map((binding) => {
    const parts = partsOf(binding);
    if (parts && parts.length >= 2 && parts.length <= mostParts)
      return { name: nameIn(parts[0]), value: parts[1], step: parts[2] };
    throw new LispError(
      "Each binding is a name and its value in brackets of their own, as in ((a 1) (b 2)).",
      binding.at,
    );
  });
}

/** Binds `name` to a procedure of the bindings' names, and calls it with their values. */
function loop(
  name: LispSymbol,
  bindings: Binding[],
  body: readonly Located[] | ((scope: Scope) => Node),
  outer: Scope,
  at: Position,
): Node {
  const args = bindings.map(({ value }) => expand(value, outer));
  const scope = outer.block();
  const variable = scope.declare(name);
  const procedure = expandLambda({ form: listOf(bindings.map((binding) => binding.name)), at }, body, scope);
  return sequence([
    definition(variable, procedure, at),
    { kind: "call", callee: { kind: "local", variable, at }, args, at },
  ]);
}

function recursiveLet(usage: string): SpecialForm {
  return new SpecialForm(usage, ([list, ...body], outer, at) => {
    if (body.length === 0) return undefined;
    const scope = outer.block();
    const bindings = bindingsIn(list);
    const places = bindings.map(({ name }) => scope.placeFor(name));
    const definitions = bindings.map(({ value }, i) => definition(places[i], expand(value, scope), at));
    return sequence([...definitions, expandBody(body, scope)]);
  });
}

export const lambdaForm: SpecialForm = new SpecialForm(
  "(lambda (parameter …) body …)",
  ([parameters, ...body], scope) => (body.length > 0 ? expandLambda(parameters, body, scope) : undefined),
);

/** The forms that give names their values. */
export const bindingForms: SpecialForm[] = [
  new SpecialForm("(define name value) or (define (name parameter …) body …)", ([target, ...body], scope, at) => {
    if (body.length === 0) return undefined;
    const { form } = target;
    if (!(form instanceof Pair) && body.length > 1) return undefined;
    const place = scope.placeFor(nameIn(form instanceof Pair ? { form: form.car, at } : target));
    const value = form instanceof Pair ? expandLambda({ form: form.cdr, at }, body, scope) : expand(body[0], scope);
    return definition(place, value, at);
  }),

  lambdaForm,

  new SpecialForm("(set! name value)", (parts, scope, at) => {
    if (parts.length !== 2) return undefined;
    const place = placeOf(nameIn(parts[0]), scope, at);
    if (place instanceof Variable) place.isUnsteady = true;
    return { kind: "set", place, value: expand(parts[1], scope), at };
  }),

  new SpecialForm("(let ((name value) …) body …) or (let loop ((name value) …) body …)", (parts, outer, at) => {
    const [first, ...body] = parts;
    if (body.length === 0) return undefined;
    if (first.form instanceof LispSymbol)
      return body.length > 1 ? loop(first.form, bindingsIn(body[0]), body.slice(1), outer, at) : undefined;
    const bindings = bindingsIn(first);
    checkDistinct(
      bindings.map(({ name }) => name),
      at,
    );
    const scope = outer.block();
    const definitions = bindings.map(({ name, value }) => definition(scope.declare(name), expand(value, outer), at));
    return sequence([...definitions, expandBody(body, scope)]);
  }),

  new SpecialForm("(let* ((name value) …) body …)", ([list, ...body], outer, at) => {
    if (body.length === 0) return undefined;
    const scope = outer.block();
    const definitions = bindingsIn(list).map(({ name, value }) => {
      const node = expand(value, scope);
      return definition(scope.declare(name), node, at);
    });
    return sequence([...definitions, expandBody(body, scope)]);
  }),

  recursiveLet("(letrec ((name value) …) body …)"),
  recursiveLet("(letrec* ((name value) …) body …)"),

  new SpecialForm("(do ((name first next) …) (test result …) body …)", ([list, ending, ...body], outer, at) => {
    const [test, ...results] = (ending && partsOf(ending)) ?? [];
    if (!test) return undefined;
    const bindings = bindingsIn(list, 3);
    const again = new LispSymbol("do");
    function turn(scope: Scope): Node {
      const repeat = [again, ...bindings.map(({ name, step }) => step?.form ?? name)];
      return {
        kind: "if",
        test: expand(test, scope),
        yes: results.length > 0 ? expandAll(results, scope) : constant(nothing),
        no: expandAll([...body, { form: listOf(repeat), at }], scope.block()),
        at,
      };
    }
    return loop(again, bindings, turn, outer, at);
  }),
];
