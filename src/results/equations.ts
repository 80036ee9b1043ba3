import type { TypesetEquation } from "../../engine/typeset/equation.ts";
import type { Row } from "./row.ts";
import type { Builder } from "./table.ts";

/** The equations among some results. One that gets its conditions further down is shown once, with them. */
export function equationsIn(rows: readonly Row[]): TypesetEquation[] {
  const latest = new Map(rows.flatMap(({ equations }) => equations).map((equation) => [equation.statement, equation]));
  return [...latest.values()];
}

/** Equations with their conditions. `typeset` makes inline maths, which unlike a display can break on a narrow screen. */
export function equationList<Node>(
  equations: readonly TypesetEquation[],
  h: Builder<Node>,
  typeset: (tex: string) => Node,
): Node {
  const items = equations.map(({ statement, conditions }) =>
    h(
      "div",
      { class: "flux-equation" },
      h("p", {}, typeset(`\\displaystyle ${statement}`)),
      ...conditions.map(({ tex, where }) =>
        h("p", { class: "flux-condition" }, typeset(tex), " ", h("span", {}, where)),
      ),
    ),
  );
  const definitions = [...new Set(equations.flatMap((equation) => equation.definitions))].map((tex) =>
    h("p", {}, typeset(`\\displaystyle ${tex}`)),
  );
  return h(
    "div",
    { class: "flux-equations", tabindex: 0, role: "group", "aria-label": "The equation that is solved" },
    ...items,
    ...(definitions.length > 0 ? [h("div", { class: "flux-where" }, h("span", {}, "where"), ...definitions)] : []),
  );
}
