import type { Expression } from "../field/expression.ts";
import type { Operator } from "../kernels/operators.ts";
import { greekLetters } from "../plot/symbols.ts";

/** How tightly a piece of maths holds together. One that is looser than its place allows gets brackets. */
export const Binding = { logic: 0, relation: 1, sum: 2, sign: 3, product: 4, power: 5, atom: 6 } as const;

/** Some TeX, and how tightly it holds together. */
export interface Maths {
  readonly tex: string;
  readonly binding: number;
}

export const atom = (tex: string): Maths => ({ tex, binding: Binding.atom });

/** TeX for a place that needs at least this binding. */
export function within({ tex, binding }: Maths, least: number): string {
  return binding >= least ? tex : `\\left(${tex}\\right)`;
}

/** Any text as TeX that shows it, and does nothing else. */
export function literal(text: string): string {
  const escape = (character: string): string => `\\char"${character.codePointAt(0)!.toString(16).toUpperCase()}{}`;
  return `\\text{${text.replace(/\s+/g, " ").replace(/[^A-Za-z0-9 .,:()+/-]/gu, escape)}}`;
}

/** A name as a symbol: `phi` is φ, `c1` and `c-a` have subscripts, and a word stays a word. */
export function symbolOf(name: string): string {
  const [, head = "", index] = /^([A-Za-z]+)(?:[-_]?(\d+)|[-_]([A-Za-z]+))?$/.exec(name) ?? [];
  const subscript = index ?? /[-_]([A-Za-z]+)$/.exec(name)?.[1];
  if (head.length !== 1 && !greekLetters.has(head)) return literal(name);
  return `${head.length === 1 ? head : `{\\${head}}`}${subscript ? `_{${literal(subscript)}}` : ""}`;
}

function numberOf(value: number): Maths {
  if (value < 0) return { tex: `-${numberOf(-value).tex}`, binding: Binding.sign };
  if (!Number.isFinite(value)) return atom(value > 0 ? "\\infty" : literal("NaN"));
  if (value === Math.PI) return atom("{\\pi}");
  if (value === 0 || (value >= 1e-3 && value < 1e5)) return atom(String(Number(value.toPrecision(5))));
  const [mantissa, power] = value.toExponential(4).split("e").map(Number);
  return { tex: `${mantissa === 1 ? "" : `${mantissa}{\\times}`}10^{${power}}`, binding: Binding.product };
}

/** Factors side by side. A factor of 1 is left out, and a dot keeps two numbers apart. */
export function product(...factors: Maths[]): Maths {
  const kept = factors.filter(({ tex }) => tex !== "1");
  if (kept.length < 2) return kept[0] ?? atom("1");
  const pieces = kept.map((factor, i) => {
    const tex = within(factor, i === 0 ? Binding.sign : Binding.product);
    return i === 0 ? tex : `${/^\d/.test(tex) ? "\\cdot " : "\\,"}${tex}`;
  });
  return { tex: pieces.join(""), binding: kept[0].binding === Binding.sign ? Binding.sign : Binding.product };
}

/** Terms added up. One that begins with a minus takes no plus. */
export function sum(...terms: Maths[]): Maths {
  if (terms.length < 2) return terms[0] ?? atom("0");
  const pieces = terms.map((term) => within(term, Binding.sum));
  return {
    tex: pieces.map((tex, i) => (i === 0 || tex.startsWith("-") ? tex : `+ ${tex}`)).join(" "),
    binding: Binding.sum,
  };
}

export const negative = (term: Maths): Maths => ({ tex: `-${within(term, Binding.product)}`, binding: Binding.sign });

export const gradient = (operand: Maths): Maths => ({
  tex: `\\nabla ${within(operand, Binding.atom)}`,
  binding: Binding.product,
});

export const divergence = (operand: Maths): Maths => ({
  tex: `\\nabla{\\cdot}${within(operand, Binding.atom)}`,
  binding: Binding.product,
});

const infix =
  (sign: string, binding: number) =>
  (...operands: Maths[]): Maths => ({
    tex: operands.map((each) => within(each, binding + 1)).join(` ${sign} `),
    binding,
  });

type Rule = (...operands: Maths[]) => Maths;

/** Operators and operations by name. Any other is written as a function. */
const rules: Partial<Record<Operator | (string & {}), Rule>> = {
  add: sum,
  subtract: (a, b) => sum(a, negative(b)),
  negate: negative,
  multiply: product,
  divide: (a, b) => ({ tex: `\\frac{${a.tex}}{${b.tex}}`, binding: Binding.power }),
  power: (a, b) => ({ tex: `{${within(a, Binding.atom)}}^{${b.tex}}`, binding: Binding.power }),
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
  old: (a) => ({ tex: `{${within(a, Binding.atom)}}^{\\text{old}}`, binding: Binding.power }),
  "time-step": () => atom("\\Delta t"),
};

/** A formula of more parts than this is no help to a reader. */
const mostParts = 60;

/** An expression as maths, or nothing if it is too long to read. */
export function typesetExpression(root: Expression): Maths | undefined {
  let parts = 0;
  const write = ({ form, args }: Expression): Maths => {
    if (++parts > mostParts) return atom("");
    switch (form.kind) {
      case "constant":
        return numberOf(form.value);
      case "coordinate":
        return atom("xyz"[form.axis]);
      case "time":
        return atom("t");
      case "vector": {
        if (!args.every((row) => row.is("vector")))
          return atom(`\\left(${args.map((arg) => write(arg).tex).join(",\\ ")}\\right)`);
        const rows = args.map((row) => row.args.map((entry) => write(entry).tex).join(" & "));
        return atom(`\\begin{pmatrix}${rows.join("\\\\")}\\end{pmatrix}`);
      }
      case "operator":
      case "operation": {
        const name = form.kind === "operator" ? form.operator : form.operation.name;
        const operands = args.map(write);
        if (name === "component" && form.kind === "operation")
          return atom(`{${within(operands[0], Binding.atom)}}_{${literal(form.operation.detail ?? "")}}`);
        if (Object.hasOwn(rules, name)) return rules[name]!(...operands);
        return atom(
          literal(name) + (args.length > 0 ? `{\\left(${operands.map(({ tex }) => tex).join(", ")}\\right)}` : ""),
        );
      }
      default:
        return atom("rank" in form && form.rank > 0 ? `\\boldsymbol{${symbolOf(form.name)}}` : symbolOf(form.name));
    }
  };
  const maths = write(root);
  return parts > mostParts ? undefined : maths;
}
