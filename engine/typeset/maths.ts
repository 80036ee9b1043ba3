import { greekLetters } from "../plot/symbols.ts";

/** How tightly a piece of maths holds together. One that is looser than its place allows gets brackets. */
export const Binding = { logic: 0, relation: 1, sum: 2, sign: 3, product: 4, power: 5, atom: 6 } as const;

/** Some TeX, and how tightly it holds together. */
export interface Maths {
  readonly tex: string;
  readonly binding: number;
}

/** Maths that never needs brackets. */
export const atom = (tex: string): Maths => ({ tex, binding: Binding.atom });

/** Brackets that grow are used only round what is tall, since a line cannot break inside them. */
export function bracketed(tex: string): string {
  return /\\(frac|begin)/.test(tex) ? `\\left(${tex}\\right)` : `(${tex})`;
}

/** TeX for a place that needs at least this binding. */
export function within({ tex, binding }: Maths, least: number): string {
  return binding >= least ? tex : bracketed(tex);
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

/** A number to five digits. */
export function numberOf(value: number): Maths {
  if (value < 0) return { tex: `-${numberOf(-value).tex}`, binding: Binding.sign };
  if (!Number.isFinite(value)) return atom(value > 0 ? "\\infty" : literal("NaN"));
  if (value === Math.PI) return atom("{\\pi}");
  if (value === 0 || (value >= 1e-3 && value < 1e5)) return atom(String(Number(value.toPrecision(5))));
  const [mantissa, power] = value.toExponential(4).split("e").map(Number);
  return { tex: `${mantissa === 1 ? "" : `${mantissa}{\\times}`}10^{${power}}`, binding: Binding.product };
}

/** Factors side by side. A factor of 1 is left out, and a dot keeps two numbers apart. */
export function product(...factors: Maths[]): Maths {
  if (factors.length > 1 && factors[0].tex === "-1") return negative(product(...factors.slice(1)));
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

/** Minus a term. */
export const negative = (term: Maths): Maths => ({ tex: `-${within(term, Binding.product)}`, binding: Binding.sign });

/** ∇ of a scalar. */
export const gradient = (operand: Maths): Maths => ({
  tex: `\\nabla ${within(operand, Binding.atom)}`,
  binding: Binding.product,
});

/** ∇· of a vector. */
export const divergence = (operand: Maths): Maths => ({
  tex: `\\nabla{\\cdot}${within(operand, Binding.atom)}`,
  binding: Binding.product,
});

/** Operands with a sign between each and the next. */
export const infix =
  (sign: string, binding: number) =>
  (...operands: Maths[]): Maths => ({
    tex: operands.map((each) => within(each, binding + 1)).join(` ${sign} `),
    binding,
  });
