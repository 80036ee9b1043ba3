import { describe, expect, test } from "vitest";
import { missesOf } from "../../../engine/workbook/check.ts";
import { findBlocks } from "../../../engine/workbook/find.ts";
import { evaluateBlocks } from "../../../engine/workbook/session.ts";
import { updateOutputs } from "../../../engine/workbook/update.ts";
import { messageOf, printed, resultsOf } from "../evaluate.ts";

describe("a stored output", () => {
  test.each([
    [
      "(/ 1 3)",
      ["0.333333", "0.333336", "1/3", "3.33333E-01", "0.33 ± 0.004", "0.33 +- 0.004", "0.333333 ; a third"],
      ["0.33334", "0.33", "0.33 ± 0.003", "0", "", '"0.333333"', "[0.333333]"],
    ],
    ["(* 0.1 3 10)", ["3", "3.0"], ["4", "-3", "3 3"]],
    ["25.0001", ["25.0", "25.0001", "25 ± 0.001"], ["25"]],
    ["1000001", ["1000001", "1.0e6"], ["1000000", "1e6"]],
    ["1e-13", ["1.0e-13", "0 ± 1e-12"], ["0.0", "2.0e-13"]],
    ["-2.5", ["−2.5"], ["2.5"]],
    ["(/ 0 0)", [], ["NaN", "0", "0 ± Infinity", "0 ± 1e999"]],
    ["[1 (/ 0 0)]", [], ["[1 NaN]", "[1 0] ± 1e300"]],
    ["(/ 1 0)", ["Infinity"], ["1.0e308", "-Infinity"]],
    ["[0.1 (+ 0.1 0.2)]", ["[0.1 0.3] ± 1e-12", "[0.1\n;   0.3]"], ["[0.1]", "[0.1 0.3 0]", "(0.1 0.3)", "[0.3 0.1]"]],
    ['"a  1.0"', ['"a  1.0"'], ['"a 1.0"', '"a  1"', "a 1.0"]],
    ["#t", ["#t"], ["#f", "1"]],
    ['(quantity 2 "m^2")', ["2 m^2", "2.5 m^2 ± 1"], ["2", "2 m", "2 m^3 ± 1"]],
    [
      "(square)",
      ["error: square takes 1 argument", "error: square\n;   takes"],
      ["error: square takes 2", "error: squ", "error: takes 1 argument", "1"],
    ],
    ["(square 2)", [], ["error: square", "error"]],
  ])("of %s", async (code, right, wrong) => {
    const verdicts = await Promise.all(
      [...right, ...wrong].map(async (stored) => [stored, (await resultsOf(`${code}\n;=> ${stored}`))[0].verdict]),
    );
    expect(verdicts).toEqual([
      ...right.map((stored) => [stored, "match"]),
      ...wrong.map((stored) => [stored, "mismatch"]),
    ]);
  });

  test("of a long vector is checked in full if it is written in full", async () => {
    const whole = Array.from({ length: 500 }, (_, i) => i);
    const verdict = async (numbers: number[]) =>
      (await resultsOf(`(range 500)\n;=> [${numbers.join(" ")}]`))[0].verdict;
    expect([await verdict(whole), await verdict(whole.with(250, 0))]).toEqual(["match", "mismatch"]);
  });

  test("of a long vector does not pass with a NaN in the part that is left out", async () => {
    const abridged = await printed("(range 500)");
    expect((await resultsOf(`(scatter (range 500) [250] NaN)\n;=> ${abridged}`))[0].verdict).toBe("mismatch");
  });
});

test("only a whole number is printed without a point", async () => {
  expect(await printed("[300 299.99999999 0.5 1e-7 123456.7 1e21]")).toBe("[300 300.000 0.5 1.0e-7 1.23457e5 1.0e21]");
});

test("a page must store each number, string, boolean and vector that is no definition", async () => {
  const results = await resultsOf(
    `1 "a" #t [1] (define a 1) (import "maths") (structured-mesh :nx 1) (expect 1 1 :source "Identity")`,
  );
  const count = (options) => results.map((result) => missesOf(result, options).length);
  expect([count({ requireOutputs: true }), count({})]).toEqual([[1, 1, 1, 1, 0, 0, 0, 0], Array(8).fill(0)]);
});

test("a warning fails a check, and a note does not", async () => {
  const [result] = await resultsOf("1\n;=> 1");
  expect([missesOf({ ...result, warnings: ["odd"] }).length, missesOf({ ...result, notes: ["odd"] }).length]).toEqual([
    1, 0,
  ]);
});

describe("a documented answer", () => {
  test.each([
    ["1.05 1 :atol 0.1", true],
    ["1.05 1 :rtol 0.01", false],
    ["110 100 :atol 5 :rtol 0.05", true],
    ["111 100 :atol 5 :rtol 0.05", false],
    ["(+ 0.1 0.2) 0.3", true],
    ["1.000001 1", false],
    ["[1 2.2] [1 2] :atol 0.1", false],
    ["[[1 1] [1 1]] 1", true],
    ["NaN NaN :atol 1", false],
    ["[1 NaN] 1 :atol 1e300", false],
    ["1 Infinity :rtol 1", false],
    ["[] 1", false],
    ["1 [1 1]", false],
    ["#t 1 :atol 1", false],
  ])("(expect %s) passes: %s", async (args, passes) => {
    const [{ error }] = await resultsOf(`(expect ${args} :source "A test")`);
    expect(error?.message.slice(0, 6)).toBe(passes ? undefined : "expect");
  });

  test("fails with both values, its label and its source", async () => {
    expect(await messageOf(`(expect 73.2 73.3333 :atol 1e-4 :label "Wall" :source "Analytic")`)).toMatch(
      /\(Wall\): got 73.2, but the reference is 73.3333\..*Source: Analytic/,
    );
  });

  test("needs a source", async () => {
    expect(await messageOf("(expect 1 1)")).toMatch(/^expect needs :source/);
    expect(await messageOf(`(expect 1 1 :source " ")`)).toMatch(/:source must be/);
  });
});

describe("an update", () => {
  async function updated(text: string) {
    return updateOutputs(text, await evaluateBlocks(findBlocks(text, "markdown"))).text;
  }
  const fence = (code: string) => `\`\`\`workbook\n${code}\n\`\`\`\n`;

  test.each([
    [fence("(+ 1 2)\n;=> 4"), fence("(+ 1 2)\n;=> 3")],
    [fence("(+ 1 2) ;=> 4  \n; after"), fence("(+ 1 2) ;=> 3  \n; after")],
    [fence("(+ 1 2) ; why\n\n#t"), fence("(+ 1 2) ; why\n;=> 3\n\n#t\n;=> #t")],
    [fence("1 2"), fence("1\n;=> 1\n 2\n;=> 2")],
    [fence("(/ 1 3)\n;=> 0.5 ± 0.01 ; roughly"), fence("(/ 1 3)\n;=> 0.333333 ± 0.01 ; roughly")],
    [fence("(/ 1 3)\n;=> 0.5 ± 1e-12"), fence("(/ 1 3)\n;=> 0.3333333333333333 ± 1e-12")],
    [fence("[1 2]\n;=> [1\n;   3]"), fence("[1 2]\n;=> [1 2]")],
    [fence("1\n;=> error: gone"), fence("1\n;=> 1")],
    [fence('"a\\n```\\n$&"'), fence('"a\\n```\\n$&"\n;=> "a\\n```\\n$&"')],
    ["> ```workbook\r\n> (+ 1 2)\r\n> ```", "> ```workbook\r\n> (+ 1 2)\r\n> ;=> 3\r\n> ```"],
    ["So j(+ 1 2) ;=> 4\nand j(* 2 3)", "So j(+ 1 2) ;=> 3\nand j(* 2 3) ;=> 6"],
    ["So j(+ 1 2) is it.", "So j(+ 1 2) ;=> 3\n is it."],
    ['j(string "j(" 1 ")")', 'j(string "j(" 1 ")") ;=> "j(1)"'],
  ])("mends %j, once", async (before, after) => {
    expect(await updated(before)).toBe(after);
    expect(await updated(after)).toBe(after);
  });

  test("wraps a long output, which then passes", async () => {
    const text = await updated(`- Item\n\n  ${fence("(/ (range 1 40) 7)").replaceAll("\n", "\n  ")}`);
    expect(text).toMatch(/\n {2};=> \[0\.142857 .*\n {2}; {3}\d/);
    expect(await evaluateBlocks(findBlocks(text, "markdown"))).toMatchObject([{ verdict: "match" }]);
  });

  test.each([
    ["an output that passes, however it is written", "(/ 1 3)\n;=>   0.33  +- 0.01"],
    ["a definition", "(define a 1)"],
    ["an error", "(car 1)\n(car 1)\n;=> 1\n(car 1)\n;=> error: something else"],
    ["a NaN", "(/ 0 0)\n[(/ 0 0)]\n;=> [1]"],
    ["a documented answer", '(expect 1 2 :source "a")\n(expect 1 1 :source "a")\n(expect 1 1 :source "a")\n;=> #f'],
    [
      "an unconverged result",
      `(define mesh (structured-mesh :nx 30 :ny 30)) (define c (prognostic-scalar-field "c"))
       (define plate (set-boundary-conditions (equation c (laplacian c 1) (source x)) mesh :default (scalar-dirichlet 0)))
       (integral (run (pde-system :mesh mesh :equations [plate] :solver (jacobi-preconditioned-cg :max-iterations 1))) c)`,
    ],
  ])("leaves alone %s", async (_, code) => {
    expect(await updated(fence(code))).toBe(fence(code));
  });
});

test.each([
  ["1\n;  (an old form)", "1\n;=> 1\n\n;  (an old form)"],
  ["1 ; => 2", "1\n;=> 1\n ; => 2"],
])("an update leaves the comment in %j, and adds its output once", async (code, updated) => {
  const inFence = (inside) => `\`\`\`workbook\n${inside}\n\`\`\`\n`;
  const update = async (text) => updateOutputs(text, await evaluateBlocks(findBlocks(text, "markdown"))).text;
  expect(await update(await update(inFence(code)))).toBe(inFence(updated));
});
