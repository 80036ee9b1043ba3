import { describe, expect, test } from "vitest";
import { splitFence } from "../../engine/workbook/fence.ts";
import { evaluateBlocks, reportOf } from "../../engine/workbook/session.ts";
import { LiveWorkbook } from "../../src/islands/worker/live-workbook.ts";
import { Reviser } from "../../src/islands/worker/reviser.ts";
import { memoryHost } from "../engine/evaluate.ts";
import { seeded } from "../random.ts";

/** A workbook that tells, for each revision, which lines it evaluated. */
function editing(files = new Map<string, Uint8Array>()) {
  let ran: number[] = [];
  const workbook = new LiveWorkbook({
    file: (path) => files.get(path),
    beforeEvaluating: ({ line }) => void ran.push(line),
  });
  return async (code: string) => {
    ran = [];
    const results = (await workbook.revise(splitFence(code)))!.map(({ result }) => result);
    return { ran, results, last: results.at(-1)?.printed };
  };
}

describe("an edit runs only what it affects", () => {
  const model = `(import "maths" "")
(define mesh (structured-mesh :nx 4))
(define c (prognostic-scalar-field "c"))
(define (rate) (sqrt 4))
(define heat (equation c (ddt c) (laplacian c 1) (source (rate))))
(set-boundary-conditions heat mesh :default (scalar-flux 0))
(define sim (advance! (start (pde-system :mesh mesh :equations [heat] :dt 0.5)) :until 1))
(define other 7)
(cell-count mesh)
(average sim c)
(+ other (integral sim c))`;

  test.each([
    ["(define other 7)", "(define other 8)", [8, 11], "10"],
    ["(average sim c)", "(average sim x)", [10], "9"],
    [":until 1", ":until 2", [7, 10, 11], "11"],
    ["(sqrt 4)", "(sqrt 9)", [4, 5, 6, 7, 10, 11], "10"],
    ["(scalar-flux 0)", "(scalar-flux 1)", [5, 6, 7, 10, 11], "11"],
    ["(import", "; A comment moves every line.\n(import", [], "9"],
    ["(integral sim c))", "(integral sim c))\n;=> 9", [], "9"],
  ])("%s to %j", async (before, after, lines, total) => {
    const revise = editing();
    await revise(model);
    const { ran, last } = await revise(model.replace(before, after));
    expect([ran, Number(last)]).toEqual([lines, expect.closeTo(Number(total), 4)]);
  });

  test("and a new file runs what read it", async () => {
    const files = new Map<string, Uint8Array>();
    const revise = editing(files);
    const code = `(define a 1)\n(row-count (read-table "a.csv"))`;
    expect((await revise(code)).last).toMatch(/no file "a.csv"/);
    files.set("a.csv", new TextEncoder().encode("n\n1\n2"));
    expect(await revise(code)).toMatchObject({ ran: [2], last: "2" });
    expect(await revise(code)).toMatchObject({ ran: [], last: "2" });
  });
});

const pools = {
  "names, closures and macros": `(define a 1)
(define a 2)
(define a (car 0))
(define b (+ a 1))
(set! a (+ a 10))
(set! a 1)
(define (f) (+ a (g)))
(define (g) 100)
(define (g) (car a))
(define h f)
(define f 0)
(f)
(h)
[a b]
(define (bump!) (set! b (* b 2)) b)
(bump!)
(define count (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(define tick count)
(count)
(tick)
(define-macro (made) (string->symbol "a"))
(define-syntax twice (syntax-rules () ((_ form) (begin form form))))
(made)
(twice (count))
(define + -)
(import "maths" "")
(define e 3)
(* e 2)
(car (+ 1`,
  vectors: `(define v [1 2])
(define v [3 4])
(define w v)
(define w [5 6])
(define box [0])
(define both (list v w))
(vector-set! v 0 (+ 1 (vector-ref v 0)))
(vector-fill! w 9)
(vector-set! box 0 w)
(vector-set! (vector-ref box 0) 1 7)
(vector-set! box 0 (lambda () (vector-set! v 1 k) k))
((vector-ref box 0))
(define k 11)
(define k 12)
(define put vector-set!)
(put (car both) 1 -1)
(define (fixed) '[0])
(vector-set! (fixed) 0 8)
(fixed)
(define total (sum v))
total
v
w
both
(string box)`,
  "simulations and files": `(define mesh (structured-mesh :nx 2))
(define c (prognostic-scalar-field "c"))
(define heat (equation c (ddt c) (laplacian c 1)))
(set-boundary-conditions heat mesh :default (scalar-dirichlet 1))
(set-boundary-conditions heat mesh :default (scalar-dirichlet 2))
(define scenario (pde-system :mesh mesh :equations [heat] :dt 0.1))
(define tally [0])
(define scenario (pde-system :mesh mesh :equations [heat] :dt (lambda (s) (vector-set! tally 0 (+ 1 (sum tally))) 0.2)))
(define sim (start scenario))
(define sim (run scenario :steps 2))
(define twin sim)
(advance! sim :steps 1)
(set-value! twin c 5)
(define (step s) (advance! s :steps 2))
(step twin)
(value sim c)
(value (run scenario :steps 1) c)
tally
(write-table "a.csv" sim c)
(write-table "a.csv" (table "c" [1]))
(column (read-table "a.csv") "c")
(write-vtk "film.pvd" sim)`,
};

test.each(Object.entries(pools))("after any edits to %s, the results are those of a new session", async (_, pool) => {
  const [random, forms] = [seeded(8), pool.split("\n")];
  const comparable = (result) =>
    JSON.stringify(reportOf(result), Object.keys(result).concat("line", "column", "name", "trace").sort()).replace(
      /(There is no file|Cannot read).*?"(?=,"|})/g,
      "missing",
    );
  for (let round = 0; round < 12; round++) {
    const revise = editing();
    const lines = forms.filter(() => random.next() < 0.85);
    for (let edit = 0; edit < 20; edit++) {
      lines.splice(
        random.below(lines.length + 1),
        random.below(2),
        ...(random.next() < 0.7 ? [random.pick([...forms, ""])] : []),
      );
      const code = lines.join("\n");
      const [live, fresh] = [(await revise(code)).results, await evaluateBlocks(splitFence(code), memoryHost())];
      expect([code, ...live.map(comparable)]).toEqual([code, ...fresh.map(comparable)]);
    }
  }
});

describe("revisions that come while a block runs", () => {
  function revising() {
    const rows: string[] = [];
    const reviser = new Reviser(
      (news) => "results" in news && rows.splice(news.first, Infinity, ...news.results.map(({ row }) => row.printed)),
    );
    const revise = (code: string) => reviser.revise({ number: 0, blocks: splitFence(code), files: [] });
    return { rows, reviser, revise };
  }
  const soon = () => new Promise((resume) => setTimeout(resume));

  test("stop it if it was edited, and undo what it had changed", async () => {
    const { rows, revise } = revising();
    const endless = revise("(define v [0])\n(let loop () (vector-set! v 0 1) (loop))");
    await soon();
    expect([await revise("(define v [0])\nv"), await endless, rows]).toEqual([true, false, ["[0]", "[0]"]]);
  });

  test("let it go on if only what follows was edited", async () => {
    const { reviser, revise } = revising();
    let outcome;
    const endless = revise("(let loop () (loop))\n1").then((ended) => (outcome = ended));
    await soon();
    const next = revise("; moved\n(let loop () (loop))\n2");
    for (let turn = 0; turn < 3; turn++) await soon();
    expect(outcome).toBeUndefined();
    reviser.stop();
    expect([await endless, await next]).toEqual([false, false]);
  });
});
