import type { BoundaryCondition } from "../equation/conditions.ts";
import { nesting, type Equation } from "../equation/equation.ts";
import type { Term } from "../equation/term.ts";
import { Notation, type NameOf } from "./expression.ts";
import { atom, Binding, divergence, gradient, literal, product, sum, within, type Maths } from "./maths.ts";

/** An equation in TeX, from the very terms and conditions that are solved. */
export interface TypesetEquation {
  readonly statement: string;
  /** Boundary conditions and other constraints, each with where it holds. */
  readonly conditions: readonly { readonly tex: string; readonly where: string }[];
  /** What the names in it stand for. */
  readonly definitions: readonly string[];
}

function operandOf({ definition: { inner, parts } }: Term, notation: Notation): Maths {
  return inner ? termOf(inner, notation) : notation.write(parts.operand, "f");
}

function termOf(term: Term, notation: Notation): Maths {
  const { parts } = term.definition;
  switch (term.name) {
    case "ddt": {
      const stored = product(notation.write(parts.density, "\\rho"), operandOf(term, notation));
      return atom(
        `\\frac{\\partial ${stored.tex.startsWith("\\text") ? "\\," : ""}${within(stored, Binding.atom)}}{\\partial t}`,
      );
    }
    case "div":
      return divergence(
        product(
          notation.write(parts.density, "\\rho"),
          notation.write(parts.velocity, "\\mathbf u"),
          operandOf(term, notation),
        ),
      );
    case "laplacian": {
      const [gamma, operand] = [notation.write(parts.diffusivity, "\\Gamma"), operandOf(term, notation)];
      if (!parts.diffusivity.is("constant") && !parts.diffusivity.is("parameter"))
        return divergence(product(gamma, gradient(operand)));
      const curvature = { tex: `\\nabla^2${within(operand, Binding.atom)}`, binding: Binding.product };
      return product(gamma, curvature);
    }
    case "source":
      return notation.write(parts.amount, "S");
    case "implicit-source":
      return product(notation.write(parts.coefficient, "c"), operandOf(term, notation));
    case "front-advection":
      return product(
        notation.write(parts.speed, "u"),
        atom(`\\left|${gradient(operandOf(term, notation)).tex}\\right|`),
      );
    case "front-transport":
      return divergence(product(operandOf(term, notation), atom("\\mathbf u_{\\text{front}}")));
    case "scalar-point-src":
      return product(notation.write(parts.rate, "q"), atom("\\delta(\\mathbf x - \\mathbf x_0)"));
    default:
      return atom(
        `${literal(term.name)}\\left(${Object.values(parts)
          .map((part) => notation.write(part, "f").tex)
          .join(", ")}\\right)`,
      );
  }
}

/** A term that stands beside the balance and not in it. */
function constraintOf(term: Term, notation: Notation): TypesetEquation["conditions"][number] | undefined {
  const { parts } = term.definition;
  const where = (): string => `\\ \\text{ where } ${notation.write(parts.where, "g").tex}`;
  if (term.name === "fixed-value")
    return { tex: `${operandOf(term, notation).tex} = ${notation.write(parts.value, "v").tex}${where()}`, where: "" };
  if (term.name !== "contact-conductance") return undefined;
  const jump = atom(`[\\![${operandOf(term, notation).tex}]\\!]`);
  return { tex: `\\text{flux} = ${product(notation.write(parts.conductance, "h"), jump).tex}${where()}`, where: "" };
}

function conditionOf({ kind, values }: BoundaryCondition, unknown: Maths, notation: Notation): string {
  const [first, second, third] = values.map((value) => notation.write(value, "g"));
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

/** `nameOf` gives the names that long parts of it go by. */
export function typesetEquation(equation: Equation, nameOf?: NameOf): TypesetEquation {
  const notation = new Notation(nameOf);
  const balance = equation.terms.filter((term) => !constraintOf(term, notation));
  const side = (left: boolean): string =>
    sum(...balance.filter(({ onLeft }) => onLeft === left).map((term) => termOf(term, notation))).tex;
  const nested = equation.terms.find(({ definition }) => definition.inner);
  const unknowns = nested
    ? nesting(nested).map((term) => operandOf(term, notation))
    : [notation.write(equation.field, "f")];
  const places = new Map<string, string[]>();
  for (const [name, given] of equation.conditions) {
    const list = [given].flat();
    const tex = unknowns
      .map((unknown, depth) => conditionOf(list[depth] ?? list[0], unknown, notation))
      .join(",\\quad ");
    const rest = equation.conditions.size > 1 ? "the other boundaries" : "every boundary";
    places.set(tex, [...(places.get(tex) ?? []), name === "default" ? rest : name]);
  }
  return {
    statement: side(true) === "0" ? `${side(false)} = 0` : `${side(true)} = ${side(false)}`,
    conditions: [
      ...[...places].map(([tex, names]) => ({ tex, where: `on ${names.join(", ").replace(/, ([^,]*)$/, " and $1")}` })),
      ...equation.terms.flatMap((term) => constraintOf(term, notation) ?? []),
    ],
    definitions: notation.definitions(),
  };
}
