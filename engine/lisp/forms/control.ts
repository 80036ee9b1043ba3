import { LispError, type Position } from "../errors.ts";
import { expand, expandAll, isWord, partsOf, refuseInfix } from "../expander.ts";
import type { Located } from "../reader.ts";
import { SpecialForm, Variable, withoutAliases, type Scope } from "../scope.ts";
import { constant, sequence, type Node } from "../tree.ts";
import { Builtin, itemsOf, nothing } from "../values.ts";

const noValue = constant(nothing);

function branch(test: Node, yes: Node, no: Node, at: Position): Node {
  return { kind: "if", test, yes, no, at };
}

/** Evaluates a node once, for a tree that uses its value more than once. */
function holding(value: Node, scope: Scope, at: Position, use: (held: Node) => Node): Node {
  const variable = new Variable("", scope.layout);
  return sequence([{ kind: "define", place: variable, value, at }, use({ kind: "local", variable, at })]);
}

/** Chains clauses from the last to the first. `link` joins one that is not `else` to those after it. */
function chain(
  clauses: Located[],
  scope: Scope,
  link: (head: Located, body: Located[], otherwise: Node) => Node | undefined,
): Node | undefined {
  let node: Node | undefined = noValue;
  for (let i = clauses.length - 1; node && i >= 0; i--) {
    const [head, ...body] = partsOf(clauses[i]) ?? [];
    if (!head) return undefined;
    if (!isWord(head.form, "else")) node = link(head, body, node);
    else if (i < clauses.length - 1) throw new LispError("The else clause must come last.", head.at);
    else node = body.length > 0 ? expandAll(body, scope) : undefined;
  }
  return node;
}

/** The forms that choose what to evaluate. */
export const controlForms: SpecialForm[] = [
  new SpecialForm("(if test then otherwise)", (parts, scope, at) => {
    if (parts.length < 2 || parts.length > 3) return undefined;
    const [test, yes, no = noValue] = parts.map((part) => expand(part, scope));
    return branch(test, yes, no, at);
  }),

  new SpecialForm("(cond (test result …) … (else result …))", (clauses, scope) =>
    chain(clauses, scope, (head, body, otherwise) => {
      const { at } = head;
      const test = expand(head, scope);
      if (body.length === 0) return holding(test, scope, at, (held) => branch(held, held, otherwise, at));
      if (!isWord(body[0].form, "=>")) return branch(test, expandAll(body, scope), otherwise, at);
      if (body.length !== 2) return undefined;
      const callee = expand(body[1], scope);
      return holding(test, scope, at, (held) =>
        branch(held, { kind: "call", callee, args: [held], at }, otherwise, at),
      );
    }),
  ),

  new SpecialForm("(case key ((datum …) result …) … (else result …))", ([key, ...clauses], scope, at) => {
    if (!key) return undefined;
    const variable = new Variable("", scope.layout);
    const choice = chain(clauses, scope, (head, body, otherwise) => {
      const data = itemsOf(withoutAliases(head.form));
      if (!data || body.length === 0) return undefined;
      const isAmong = new Builtin("case", ([value]) => {
        if (!scope.runtime.isSymbolic(value)) return data.includes(value);
        throw new LispError("case cannot choose by an expression. Use cond, with comparisons.");
      });
      const test: Node = { kind: "call", callee: constant(isAmong), args: [{ kind: "local", variable, at }], at };
      return branch(test, expandAll(body, scope), otherwise, at);
    });
    return choice && sequence([{ kind: "define", place: variable, value: expand(key, scope), at }, choice]);
  }),

  new SpecialForm("(when test body …)", ([test, ...body], scope, at) =>
    body.length > 0 ? branch(expand(test, scope), expandAll(body, scope), noValue, at) : undefined,
  ),

  new SpecialForm("(unless test body …)", ([test, ...body], scope, at) =>
    body.length > 0 ? branch(expand(test, scope), noValue, expandAll(body, scope), at) : undefined,
  ),

  new SpecialForm("(and test …)", (parts, scope, at) => {
    refuseInfix(parts);
    const tests = parts.map((part) => expand(part, scope));
    const last = tests.pop() ?? constant(true);
    return tests.reduceRight((others, test) => branch(test, others, constant(false), at), last);
  }),

  new SpecialForm("(or test …)", (parts, scope, at) => {
    refuseInfix(parts);
    const tests = parts.map((part) => expand(part, scope));
    const last = tests.pop() ?? constant(false);
    return tests.reduceRight(
      (others, test) => holding(test, scope, at, (held) => branch(held, held, others, at)),
      last,
    );
  }),

  new SpecialForm("(begin form …)", (parts, scope) => (parts.length > 0 ? expandAll(parts, scope) : noValue)),
];
