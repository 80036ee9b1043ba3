import { describe, expect, test } from "vitest";
import { errorOf, messageOf, resultsOf, valueOf } from "../evaluate.ts";

/** The error of some code in which ▸ marks the place that it must point to. */
async function expectErrorAt(marked: string, message: RegExp) {
  const before = marked.slice(0, marked.indexOf("▸")).split("\n");
  expect(await errorOf(marked.replace("▸", ""))).toMatchObject({
    line: before.length,
    column: before.at(-1)!.length + 1,
    message: expect.stringMatching(message),
  });
}

describe("an error has its line and column", () => {
  test.each([
    ["(+ 1\n   (* 2 ▸missing))", /^missing is not defined/],
    ["[1\n 2 ▸missing]", /^missing is not defined/],
    ['(list 1\r\n  ▸(+ 1 "two"))', /^\+: each of its operands must be a number.*but got "two"/],
    ["(define (square n) (* n n))\n  ▸(square)", /^square takes 1 argument, but was given 0/],
    ["(begin ▸(car '()))", /^car: .* must be a list that is not empty/],
    ["(begin ▸(vector-ref [1 2] 2))", /no element 2: the indices run from 0 to 1/],
    ["(begin ▸(+ [1 2] [1 2 3]))", /lengths 2 and 3/],
    ["(begin ▸(if))", /^if is written \(if test then otherwise\)/],
    ["(let (▸a 1) a)", /Each binding is a name and its value/],
    ["(letrec ((a ▸b) (b 1)) a)", /^b is used before it is defined/],
    ["(begin ▸(set! missing 1))", /^missing is not defined/],
    ["(map ▸if '(1))", /^if is a special form/],
    ["(begin ▸(if (< [1 2] 2) 1 0))", /cannot be one condition/],
    ["(define-macro (again) '(again))\n(+ 1 ▸(again))", /never stops expanding/],
    ["(define a 1)\n▸(list (+ 1 2)\n  3", /This \( is never closed/],
    ["(list ▸[1 2) 3)", /This \[ needs a \], but meets the \) on line 1, column 11/],
    ['(list ▸"open)', /string is never closed/],
    ["(+ 1 2)▸)", /closes nothing/],
  ])("%j", (code, message) => expectErrorAt(code, message));

  test("also when it comes from the engine", async () => {
    const model = `(define c (prognostic-scalar-field "c"))\n(define mesh (structured-mesh :nx 2))\n`;
    await expectErrorAt(`${model}(+ 1\n   ▸(probe mesh c [5]))`, /outside the mesh/);
    await expectErrorAt(
      `${model}(define rod (equation c (laplacian c 1)))\n(list ▸(run (pde-system :mesh mesh :equations [rod])))`,
      /"c" has no .*condition/,
    );
  });
});

test("a trace lists the calls under way, innermost first", async () => {
  const { trace } = await errorOf(`(define (inner n) (+ 1 (car n)))
(define (outer n)
  (+ 1 (inner n)))
(map outer [1])`);
  expect(trace).toEqual([
    { name: "inner", line: 1, column: 24 },
    { name: "outer", line: 3, column: 8 },
    { name: "", line: 4, column: 1 },
  ]);
});

test("a trace stays short, and still ends at the block", async () => {
  const { trace } = await errorOf("(define (f n) (+ 1 (g n)))\n(define (g n) (+ 1 (f n)))\n(f 0)");
  expect(trace.length).toBeLessThanOrEqual(6);
  expect(trace.at(-1)).toEqual({ name: "", line: 3, column: 1 });
});

test.each([
  ["(structured-mesg :nx 1)", "Did you mean structured-mesh?"],
  ["(structured_mesh :nx 1)", "Did you mean structured-mesh?"],
  ["(define viscosity 1) viscosty", "Did you mean viscosity?"],
  ["(let ((speed 1)) spede)", "Did you mean speed?"],
  ["(defnie a 1)", "Did you mean define?"],
  ["(structured-mesh :nx 1 :widht 2)", "has no keyword :widht. Did you mean :width?"],
  ["(define (f :scale 1) scale) (f :scael 2)", "has no keyword :scael. Did you mean :scale?"],
  ["(structured-mesh :nx 1 :geometry :sperical)", "Did you mean :spherical?"],
  ["(structured-mesh :nx 1 :nx 2)", ":nx is given twice"],
  ["(structured-mesh :nx)", ":nx needs a value"],
  ["(sin 1)", 'put (import "maths" "") before this'],
  ['(import "maths") (sin 1)', "Did you mean maths/sin?"],
  ['(import "math")', 'Did you mean "maths"?'],
])("a slip gets a suggestion: %s", async (code, advice) => {
  expect(await messageOf(code)).toContain(advice);
});

describe("pasted code, and habits from other languages", () => {
  test.each([
    ["[0.3, 0.1]", [0.3, 0.1]],
    ["[0.3,0.1, 2 ,]", [0.3, 0.1, 2]],
    ["[1E-03 .5 5. +2 -.5e1]", [0.001, 0.5, 5, 2, -5]],
    ["(−\u00a01 −2e−1)", 1.2],
    ["(string-append “a” „b“)", "ab"],
    ["(length ‘(1 2))", 2],
    ["[—2 1 200 3 0.25 4 0]", [-2, 1, 200, 3, 0.25, 4, 0]],
    ["(sum[1 2])", 3],
    ["(de\ufb01ne vector–size\u200b 3) vector-size", 3],
  ])("%s is read as it was meant", async (code, value) => {
    expect(await valueOf(code)).toEqual(value);
  });

  test.each([
    ["abs(x)", "A call has its name inside the brackets: (abs …)"],
    ["(+ 1 abs(x))", "A call is written (f x), not f(x)"],
    ["(1 + 2)", "The operator comes first: (+ 1 2)"],
    ["(define (area r) 3.14 * r * r)", "This * does nothing here"],
    ["(cond (1 > 2 'yes))", "This > does nothing here"],
    ["(define a 1) a = 3", "This = does nothing here"],
    ["(structured-mesh nx: 50)", "write :nx, not nx:"],
    ["(structured-mesh nx=50)", "written :nx 50"],
    ["(structured-mesh :nx=50)", "write :nx 50"],
    ["(* 2 0,5)", "0,5 could be one number or two"],
    ["(+ 2*x 1)", "An operator comes first and stands apart"],
    ["(if true 1 2)", "written #t"],
    ["(display 'two words')", "double quotes"],
    ["(and 1 > 2)", "This > does nothing here"],
    ["(or 3 < 2)", "This < does nothing here"],
    ["(* 2 3 + 1)", "An operator comes first"],
    ["(sum [3 - 1])", "An operator comes first"],
    ["(define (head v) v[0])", "v[0] would be two values"],
    ["(define v [1 2]) v[0]", "(vector-ref v 0)"],
    ["(+ 10 000 1)", "10 000 could be one number or two"],
    ["[1\u202f250.5]", "could be one number or two"],
    ["(define r 2) r²", "(expt a 2)"],
    ["(display «dye»)", "double quotes"],
    ["{1 2}", "Braces mean nothing here"],
  ])("%s is refused with advice", async (code, advice) => {
    expect(await messageOf(code)).toContain(advice);
  });
});

test("what depends on a failed block fails, and the rest runs", async () => {
  const results = await resultsOf("(define a 1)\n(define a (car 0))\n(define b 2)\n(+ a 1)\n(+ b 1)");
  expect(results.slice(3).map(({ printed }) => printed)).toEqual([
    "a has no value, because its definition on line 2 failed.",
    "3",
  ]);
});

test.each([
  ["(iota 1e9)", /the limit is 20000000/],
  ["(make-string 1e9)", /the limit is 20000000/],
  [`${"(".repeat(100_000)}${")".repeat(100_000)}`, /nested more than 400 deep/],
  [`${"'".repeat(100_000)}a`, /nested more than 400 deep/],
  ["(define v [1]) (vector-set! v 0 v) (sum v)", /nested too deeply, or contains itself/],
])("what is past a limit is refused (%#)", async (code, message) => {
  expect(await messageOf(code)).toMatch(message);
});

test("endless output is cut short, with a note", async () => {
  const [{ output, notes }] = await resultsOf(`(do ((i 0 (+ i 1))) ((= i 20000)) (display "0123456789"))`);
  expect([output.length, notes]).toEqual([100_000, [expect.stringContaining("Only the first")]]);
});
