import { describe, expect, test } from "vitest";
import { missesOf } from "../../../engine/workbook/check.ts";
import { splitFence } from "../../../engine/workbook/fence.ts";
import { blockJson } from "../../../engine/workbook/json.ts";
import { reportOf, Session } from "../../../engine/workbook/session.ts";
import { threadCrew } from "../../../engine/workbook/study/thread-crew.ts";
import { fromWire, toWire } from "../../../src/results/wire.ts";
import { memoryHost, messageOf, printed, resultsOf, valueOf } from "../evaluate.ts";
import { farCrew, nearThread } from "./crews.ts";

const rod = `(define rod (structured-mesh :nx 8))
(define c (prognostic-scalar-field "c" :initial-value x))
(define k (parameter "k" 1))
(define law (equation c (ddt c) (laplacian c k)))
(set-boundary-conditions law rod :default (scalar-dirichlet 0))
(define scenario (pde-system :mesh rod :equations [law] :dt 0.01))`;

const squareOrBoom = `(define (f n) (if (= n 2) (error "boom") (* n n)))`;

async function resultsWith(code: string, crew, host = memoryHost()) {
  const session = new Session(host, { crew: crew && (() => crew) });
  const results = [];
  for (const block of splitFence(code)) results.push(await session.evaluate(block));
  return results;
}

describe("what a study gives", () => {
  test("a grid is nested with its first parameter outermost, whatever its sizes", async () => {
    expect(await valueOf("(study + [100 200] '(10 20 30) [1])")).toEqual([
      [[111], [121], [131]],
      [[211], [221], [231]],
    ]);
    expect(await valueOf("[(study - []) (study + [1 2] [])]")).toEqual([[], [[], []]]);
    expect(await messageOf("(study + (iota 2000) (iota 2000))")).toMatch(/4000000 cases, and the limit/);
  });

  test("a case that fails is told with its value and line, and the others are kept", async () => {
    const [, study, kept, misused] = await resultsOf(
      `${squareOrBoom}\n(define r (study f [1 2 3]))\n(vector-ref r 2)\n(sum r)`,
    );
    expect(study).toMatchObject({ printed: "[1 #<failed for 2> 9]", isIncomplete: true });
    expect(study.warnings).toEqual(["Case 2 of 3 failed for 2, at line 1: boom"]);
    expect([kept.value, misused.type]).toEqual([9, "error"]);
  });

  test("a failure that is foreseen passes a check, unless it is a wrong answer", async () => {
    const [, foreseen, wrong] = await resultsOf(`${squareOrBoom} (study f [1 2] :if-failed -1)
      (study (lambda (n) (expect n 1 :atol 0 :source "one")) [1 2] :if-failed #f)`);
    expect([foreseen.value, missesOf(foreseen), foreseen.notes.length]).toEqual([[1, -1], [], 1]);
    expect(missesOf(wrong)).toHaveLength(1);
  });

  test("a thousand failures take a few lines", async () => {
    const [{ warnings }] = await resultsOf("(study car (iota 1000))");
    expect([warnings.length, warnings.at(-1)]).toEqual([11, "In all, 1000 of 1000 cases failed."]);
  });

  test("a case must give plain data", async () => {
    const [{ warnings }] = await resultsOf("(study (lambda (n) (structured-mesh :nx n)) [3])");
    expect(warnings[0]).toMatch(/must give plain data.*#<mesh 3 cells/);
  });

  test("a table has a row for each case, and can be saved and plotted", async () => {
    const host = memoryHost();
    const results = await resultsOf(
      `${squareOrBoom}
      (define cases (study-table (lambda (n s) [(f n) (quantity n "cm")]) "n" [3 2] :scheme [:quick :tvd] :results ["square" "side"]))
      (write-table "cases.csv" cases)
      (plot-table (study-table * "a" [3 1 2] "b" [10 20]) "a" "result" :by "b")`,
      host,
    );
    expect(host.text("cases.csv")).toBe(
      "n,scheme,square,side (cm),failure\n3,quick,9,3,\n3,tvd,9,3,\n2,quick,nan,nan,boom\n2,tvd,nan,nan,boom\n",
    );
    expect(results[1].warnings[0]).toContain("n = 2, scheme = :quick");
    expect(results[3].value.panels[0].marks.map(({ label, xs, ys }) => [label, ...xs, ...ys])).toEqual([
      ["b = 10", 1, 2, 3, 10, 20, 30],
      ["b = 20", 1, 2, 3, 20, 40, 60],
    ]);
  });

  test("a table refuses what does not fit it", async () => {
    expect((await resultsOf('(study-table iota "n" [1 2])'))[0].warnings).toEqual([
      expect.stringMatching(/n = 2: It gave \(0 1\), but the table has 1 column of results/),
    ]);
    expect(await messageOf('(study-table - "result" [1])')).toMatch(/two columns would be called "result"/);
    expect(await messageOf("(study-table -)")).toMatch(/needs a parameter/);
  });
});

describe("each case starts from the same state, and leaves it", () => {
  test.each([
    ["a global", "(define n 0) [(study (lambda (i) (set! n (+ n i)) n) [1 2 3]) n]", "[[1 2 3] 0]"],
    [
      "a vector",
      "(define v [0]) [(study (lambda (i) (vector-set! v 0 (+ i (sum v))) (sum v)) [1 2]) v]",
      "[[1 2] [0]]",
    ],
    [
      "a closure",
      "(define next (let ((n 0)) (lambda (i) (set! n (+ n 1)) n))) [(study next [0 0]) (next 0)]",
      "[[1 1] 1]",
    ],
    [
      "an argument",
      "(define v [0]) [(study (lambda (w) (vector-set! w 0 (+ 1 (sum w))) (sum w)) [v v]) v]",
      "[[1 1] [0]]",
    ],
    [
      "a simulation that is an argument",
      `${rod} (define sim (start scenario)) [(study (lambda (s) (time-of (advance! s :steps 1))) [sim sim]) (time-of sim)]`,
      "[[0.01 0.01] 0]",
    ],
    [
      "a simulation",
      `${rod} (define sim (run scenario :steps 1)) [(study (lambda (n) (time-of (advance! sim :steps n))) [1 2]) (time-of sim)]`,
      "[[0.02 0.03] 0.01]",
    ],
  ])("%s", async (_, code, wanted) => expect(await printed(code)).toBe(wanted));

  test("two cases may not write one file", async () => {
    const [{ warnings }] = await resultsOf(
      '(study (lambda (n) (write-table "a.csv" (table "n" [n]))) [1 2])',
      memoryHost(),
    );
    expect(warnings).toEqual([expect.stringContaining('Case 1 writes "a.csv" too')]);
  });

  test("a study that starts itself comes to an end", async () => {
    const [, { warnings }] = await resultsOf("(define (f n) (study f [n])) (f 1)");
    expect(warnings.join()).toContain("nested more than 16 deep");
  });
});

const files = { "a.csv": "v\n1\n2\n", "b.csv": "v\n5\n" };
const workbooks = {
  "every kind of plain data": `(study (lambda (i) [(/ 0 0) (/ i 0) (* -1 0) "é\\n" #t :key 'name '(1 . 2) (list i) (quantity i "m/s")]) [1 -1])`,
  "macros, imports and redefinitions": `(import "maths") (define a 1) (define-macro (twice e) \`(* 2 ,e))
    (define (f n) (twice (maths/sin (* a n)))) (define a 3) (set! a (+ a 1)) (study f [1 2 3])`,
  "a simulation that was changed by hand": `${rod} (define sim (start scenario)) (advance! sim :steps 2) (set-value! sim k 3)
    (study (lambda (v) (set-value! sim k (* v (probe sim k [0.5]))) (value (advance! sim :steps 2) c)) [1 2 3])`,
  "conditions that were replaced": `${rod} (set-boundary-conditions law rod :default (scalar-dirichlet 7))
    (study (lambda (n) (value (run scenario :steps n) c)) [1 2])`,
  "a derived field with a variable of its own": `${rod} (define rate 2) (define heat (derived-scalar-field "heat" (lambda (time) (* rate time))))
    (set! rate 5) (study (lambda (n) (integral (run scenario :steps n) heat)) [1 2])`,
  "files that are read before, within and by a made-up name": `(define (total name) (sum (column (read-table name) "v")))
    (define base (total "a.csv")) (write-table "c.csv" (table "v" [9]))
    (study (lambda (name) (+ base (row-count (read-table "b.csv")) (total (string-append name ".csv")))) ["a" "b" "c" "none"])`,
  "files that cases write": `${rod} (study (lambda (n) (define path (string-append "s" (number->string n) ".pvd"))
    (do ((i 0 (+ i 1))) ((= i n) path) (write-vtk path (run scenario :steps (+ i 1))))) [1 2])`,
  "output, answers and errors": `${squareOrBoom} (define unrelated 1) (define broken (car 1))
    (study (lambda (n) (display n) (expect (f n) (* n n) :atol 0 :source "n²")) [1 2 3]) (study (lambda (n) (if n unrelatd broken)) [#t #f])`,
  "studies in a loop, in a case and on each other": `(define first (study - [1 2]))
    (map (lambda (a) (study (lambda (b) (study (lambda (c) (* a b c)) first)) [3 4])) [5 6])`,
};

describe.each(Object.entries(workbooks))("elsewhere, %s", (_, code) => {
  test("gives the same reports and files", async () => {
    const [here, there] = [memoryHost(files), memoryHost(files)];
    const crew = farCrew((data) => fromWire(toWire(data)));
    const [alone, far] = [await resultsWith(code, undefined, here), await resultsWith(code, crew, there)];
    expect(far.map(reportOf)).toEqual(alone.map(reportOf));
    expect(far.map(blockJson)).toEqual(alone.map(blockJson));
    expect(there.files).toEqual(here.files);
    expect([far.at(-1).type, crew.cases > 0]).toEqual(["vector", true]);
  });
});

describe("a crew", () => {
  test("is sent only the blocks that the study depends on", async () => {
    const crew = farCrew();
    await resultsWith("(define a 1) (define costly 2) (define (f n) (+ a n)) (+ costly 1) (study f [1])", crew);
    expect(crew.recipes[0].steps.map(({ block }) => block.source)).toEqual([
      "(define a 1)",
      "(define (f n) (+ a n))",
      "(study f [1])",
    ]);
  });

  test("refuses to work from a state other than the sender's", async () => {
    const crew = farCrew((data) => JSON.parse(JSON.stringify(data).replace("(define a 1)", "(define a 2)")));
    const [, study] = await resultsWith("(define a 1) (study (lambda (n) a) [1])", crew);
    expect(study.error.message).toContain("did not come to the same state");
  });

  test("whose threads break down leaves their cases to the session", async () => {
    const crew = threadCrew(
      () => 3,
      () => {
        const thread = nearThread();
        queueMicrotask(() => thread.lose("It fell over."));
        return thread;
      },
    );
    expect((await resultsWith("(study - (iota 50 1))", crew))[0].value).toEqual(
      Array.from({ length: 50 }, (_, i) => -1 - i),
    );
  });

  test("shows progress, heeds Stop, and is ready for the next study", async () => {
    const [labels, threads] = [[], []];
    const crew = threadCrew(
      () => 2,
      () => threads[threads.push(nearThread()) - 1],
    );
    const host = {
      ...memoryHost(),
      progress: ({ label }) => labels.push(label),
      stopReason: () => (labels.at(-1) === "1 of 3 cases" && !threads[0].fault ? "Stopped." : undefined),
    };
    const [stopped, next] = await resultsWith(
      "(study (lambda (n) (let loop () (if (= n 1) n (loop)))) [1 2 3]) (study - [1 2])",
      crew,
      host,
    );
    expect([stopped.printed, threads[0].fault, next.value]).toEqual(["Stopped.", "Stopped.", [-1, -2]]);
  });
});
