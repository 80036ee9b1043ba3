import katex from "katex";
import type { TypesetEquation } from "../../engine/typeset/equation.ts";
import { equationList } from "../results/equations.ts";
import { element } from "./dom.ts";

/** Typesets equations that the build has not seen. KaTeX is large, so import this module only when there are some. */
export function typesetEquations(equations: readonly TypesetEquation[]): Node {
  return equationList<Node>(equations, element, (tex) => {
    const span = element("span");
    katex.render(tex, span, { throwOnError: false, strict: false });
    return span;
  });
}
