import type { BoundaryCondition } from "../equation/conditions.ts";
import { nesting, type Equation } from "../equation/equation.ts";
import type { Term } from "../equation/term.ts";
import type { Expression } from "../field/expression.ts";
import {
  atom,
  Binding,
  divergence,
  gradient,
  literal,
  product,
  sum,
  typesetExpression,
  within,
  type Maths,
} from "./expression.ts";

/** An equation in TeX, from the very terms and conditions that are solved. */
export interface TypesetEquation {
  readonly statement: string;
  /** Boundary conditions and other constraints, each with where it holds. */
  readonly conditions: readonly { readonly tex: string; readonly where: string }[];
}

/** A coefficient that is too long to read is shown by a letter, with dots for what it depends on. */
function mathsOf(expression: Expression, letter: string): Maths {
  return typesetExpression(expression) ?? atom(`${letter}(\\ldots)`);
}

function operandOf({ definition: { inner, parts } }: Term): Maths {
  return inner ? termOf(inner) : mathsOf(parts.operand, "f");
}

function termOf(term: Term): Maths {
  const { parts } = term.definition;
  switch (term.name) {
    case "ddt": {
      const stored = product(mathsOf(parts.density, "\\rho"), operandOf(term));
      return atom(`\\frac{\\partial\\,${within(stored, Binding.atom)}}{\\partial t}`);
    }
    case "div":
      return divergence(
        product(mathsOf(parts.density, "\\rho"), mathsOf(parts.velocity, "\\mathbf u"), operandOf(term)),
      );
    case "laplacian": {
      const [gamma, operand] = [mathsOf(parts.diffusivity, "\\Gamma"), operandOf(term)];
      if (!parts.diffusivity.is("constant") && !parts.diffusivity.is("parameter"))
        return divergence(product(gamma, gradient(operand)));
      const curvature = { tex: `\\nabla^2${within(operand, Binding.atom)}`, binding: Binding.product };
      return product(gamma, curvature);
    }
    case "source":
      return mathsOf(parts.amount, "S");
    case "implicit-source":
      return product(mathsOf(parts.coefficient, "c"), operandOf(term));
    case "front-advection":
      return product(mathsOf(parts.speed, "u"), atom(`\\left|${gradient(operandOf(term)).tex}\\right|`));
    case "front-transport":
      return divergence(product(operandOf(term), atom("\\mathbf u_{\\text{front}}")));
    case "scalar-point-src":
      return product(mathsOf(parts.rate, "q"), atom("\\delta(\\mathbf x - \\mathbf x_0)"));
    default:
      return atom(
        `${literal(term.name)}\\left(${Object.values(parts)
          .map((part) => mathsOf(part, "f").tex)
          .join(", ")}\\right)`,
      );
  }
}

/** A term that stands beside the balance and not in it. */
function constraintOf(term: Term): TypesetEquation["conditions"][number] | undefined {
  const { parts } = term.definition;
  const where = (): string => `\\ \\text{ where } ${mathsOf(parts.where, "g").tex}`;
  if (term.name === "fixed-value")
    return { tex: `${operandOf(term).tex} = ${mathsOf(parts.value, "v").tex}${where()}`, where: "" };
  if (term.name !== "contact-conductance") return undefined;
  const jump = atom(`[\\![${operandOf(term).tex}]\\!]`);
  return { tex: `\\text{flux} = ${product(mathsOf(parts.conductance, "h"), jump).tex}${where()}`, where: "" };
}

function conditionOf({ kind, values }: BoundaryCondition, unknown: Maths): string {
  const [first, second, third] = values.map((value) => mathsOf(value, "g"));
  const slope = atom(`\\partial_n\\,${within(unknown, Binding.atom)}`);
  switch (kind) {
    case "dirichlet":
      return `${unknown.tex} = ${first.tex}`;
    case "neumann":
      return `${slope.tex} = ${first.tex}`;
    case "outflow":
      return `${slope.tex} = 0`;
    case "flux":
      return `\\text{inward flux} = ${first.tex}`;
    case "robin":
      return `${sum(product(first, unknown), product(second, slope)).tex} = ${third.tex}`;
  }
}

export function typesetEquation(equation: Equation): TypesetEquation {
  const balance = equation.terms.filter((term) => !constraintOf(term));
  const side = (left: boolean): string => sum(...balance.filter(({ onLeft }) => onLeft === left).map(termOf)).tex;
  const nested = equation.terms.find(({ definition }) => definition.inner);
  const unknowns = nested ? nesting(nested).map(operandOf) : [mathsOf(equation.field, "f")];
  const places = new Map<string, string[]>();
  for (const [name, given] of equation.conditions) {
    const list = [given].flat();
    const tex = unknowns.map((unknown, depth) => conditionOf(list[depth] ?? list[0], unknown)).join(",\\quad ");
    const rest = equation.conditions.size > 1 ? "the other boundaries" : "every boundary";
    places.set(tex, [...(places.get(tex) ?? []), name === "default" ? rest : name]);
  }
  return {
    statement: side(true) === "0" ? `${side(false)} = 0` : `${side(true)} = ${side(false)}`,
    conditions: [
      ...[...places].map(([tex, names]) => ({ tex, where: `on ${names.join(", ").replace(/, ([^,]*)$/, " and $1")}` })),
      ...equation.terms.flatMap((term) => constraintOf(term) ?? []),
    ],
  };
}
