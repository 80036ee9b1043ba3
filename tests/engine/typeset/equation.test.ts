import katex from "katex";
import { describe, expect, it } from "vitest";
import { rowOf } from "../../../src/results/row.ts";
import { resultsOf } from "../evaluate.ts";

const start = `(import "maths" "") (define phi (prognostic-scalar-field "phi")) (define rod (structured-mesh :nx 4))`;

/** The text of some TeX as a browser would set it, without its spaces. Bad TeX throws. */
function read(tex: string) {
  const markup = katex.renderToString(tex, { output: "mathml", strict: false });
  return markup.replace(/<annotation.*<\/annotation>|<[^>]*>|[\s\u2061]/gs, "");
}

async function typeset(code: string) {
  const rows = (await resultsOf(`${start} ${code}`)).map(rowOf);
  expect(rows.flatMap(({ error }) => error?.message ?? [])).toEqual([]);
  const [{ statement, conditions, definitions }] = rows.at(-1).equations;
  return {
    statement: read(statement),
    conditions: conditions.map(({ tex, where }) => `${read(tex)} ${where}`),
    definitions: definitions.map(read),
  };
}

describe("a typeset equation", () => {
  it.each([
    ["(laplacian phi 2) (ddt phi)", "∂ϕ∂t=2∇2ϕ"],
    ["(laplacian phi (+ 1 phi)) (source -3)", "∇⋅((1+ϕ)∇ϕ)−3=0"],
    ['(div phi 2 (derived-vector-field "u" [1])) (implicit-source phi -1)', "∇⋅(2uϕ)=−ϕ"],
    ["(ddt phi) (source (- x (- t phi)))", "∂ϕ∂t=x−(t−ϕ)"],
    ["(ddt phi) (source (* (+ x 1) (expt (- phi) 2)))", "∂ϕ∂t=(x+1)(−ϕ)2"],
    ["(ddt phi) (source (* (sin x) t))", "∂ϕ∂t=sin(x)t"],
    ['(ddt phi) (source (* (parameter "c1" 1) phi 2))', "∂ϕ∂t=c1ϕ⋅2"],
    ["(ddt phi) (laplacian (laplacian phi 1) -1)", "∂ϕ∂t=−∇2(∇2ϕ)"],
  ])("of %s reads %s", async (terms, expected) => {
    expect((await typeset(`(equation phi ${terms})`)).statement).toBe(expected);
  });

  it("shows each condition, and where it holds", async () => {
    const { conditions } = await typeset(`(set-boundary-conditions (equation phi (laplacian phi 1)) rod
      :west-border (scalar-robin 2 3 t) :default (scalar-dirichlet 0))`);
    expect(conditions).toEqual(["2ϕ+3∂nϕ=t on west-border", "ϕ=0 on the other boundaries"]);
  });

  it("uses the author's names for long parts, and explains them", async () => {
    const { statement, definitions } = await typeset(`(define m (+ 1 (* 2 x) (* 3 t)))
      (define Gamma (* m (- 1 phi) (+ 1 phi))) (define short (+ 1 x))
      (equation phi (laplacian phi Gamma) (source short))`);
    expect(statement).toBe("∇⋅(Γ∇ϕ)+1+x=0");
    expect(definitions).toEqual(["Γ=m(1−ϕ)(1+ϕ)", "m=1+2x+3t"]);
  });

  it("shows a quantity in its own unit", async () => {
    const { statement } = await typeset(`(define T (prognostic-scalar-field "T" :initial-value (quantity 0 "degC")))
      (equation T (ddt T) (laplacian T (quantity 4 "mm^2/s")))`);
    expect(statement).toBe("∂T∂t=4mm2/s∇2T");
  });

  it("stands a letter for a formula too long to read", async () => {
    const code = "(equation phi (source (fold-left (lambda (e _) (sin (* e e))) x (iota 200))))";
    expect((await typeset(code)).statement).toBe("S(…)=0");
  });

  it("shows a name as text, whatever it holds", async () => {
    const code = String.raw`(equation phi (source (parameter "}\\href{a}$_^%#" 1)))`;
    expect((await typeset(code)).statement).toBe(String.raw`}\href{a}$_^%#=0`);
  });
});
