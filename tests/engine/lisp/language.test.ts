import { describe, expect, test } from "vitest";
import { messageOf, printed, resultsOf, valueOf } from "../evaluate.ts";

/** Each row is some code and its last value as it prints, by R7RS where that has the form. */
function gives(rows: [string, string][]) {
  test.each(rows)("%s", async (code, expected) => {
    expect(await printed(code)).toBe(expected);
  });
}

describe("values", () => {
  gives([
    ["[(eqv? 1 1.0) 1/40 (/ 1 2) (* 1e308 10)]", "[#t 0.025 0.5 Infinity]"],
    ["(define T 1) (define t 2) [T t (eq? 'a 'A)]", "[1 2 #f]"],
    ['[(if 0 1 2) (if \'() 1 2) (if "" 1 2) (if #f 1 2)]', "[1 1 1 2]"],
    ["[(+ 1 1) 'a :b \"c\" '(1 . 2) '[a (b)]]", '[2 a :b "c" (1 . 2) [a (b)]]'],
    ["(+ 1 #| two |# 3 #;(error 4)) ; five", "4"],
    ["(define ^2 (lambda (x) (* x x))) (^2 5)", "25"],
  ]);
});

describe("definitions", () => {
  gives([
    ["(define a 3)", "3"],
    ["(define (f) (g)) (define (g) 1) (define (g) 2) (f)", "2"],
    [
      "(define (f n) (define (ev? n) (or (= n 0) (od? (- n 1)))) (define (od? n) (and (> n 0) (ev? (- n 1)))) (ev? n)) (f 7)",
      "#f",
    ],
    ["(define (f) (define inner 1) inner) (define inner 2) [(f) inner]", "[1 2]"],
    ["(define a 1) (let ((a 2) (b a)) [a b])", "[2 1]"],
    ["(let* ((a 1) (f (lambda () a)) (a 2)) [(f) a])", "[1 2]"],
    ["(letrec ((f (lambda (n) (if (= n 0) 1 (* n (f (- n 1))))))) (f 10))", "3628800"],
    ["(let ((a 1)) (define (bump!) (set! a (+ a 1)) a) [a (bump!) a])", "[1 2 2]"],
  ]);
});

describe("a builtin may be shadowed without breaking the others", () => {
  gives([
    ["(define + -) [(+ 5 3) (sum [5 3]) (mean [5 3])]", "[2 8 4]"],
    ["(define (f a b) (+ a b)) (define + *) (f 5 3)", "15"],
    ["(define list 0) (define cons 0) (define append 0) (define vector 0) `(1 ,@(iota 2) [,list])", "(1 0 1 [0])"],
    ["(define if 3) (define lambda 4) (cond ((> if 2) (let ((a lambda)) (when a a))))", "4"],
    ["(define memv 0) (define eqv? 0) (case 2 ((1) 'a) ((2) 'b))", "b"],
    ["(define x 5) (define value 1) (cell-centres (structured-mesh :nx 1))", "[[0.5]]"],
  ]);

  test("and only in its own workbook", async () => {
    await valueOf("(set! car cdr) (define pi 3)");
    expect(await valueOf("(car '(1 2))")).toBe(1);
  });
});

describe("control", () => {
  gives([
    ["[(cond (#f 1) (2)) (cond ((assv 2 '((2 . 5))) => cdr) (else 0))]", "[2 5]"],
    [
      "(map (lambda (k) (case k ((1 2) 'low) ((:a \"b\") 'named) (else 'other))) '(2 :a \"b\" 9))",
      "(low named named other)",
    ],
    ["[(and) (or) (and 1 2) (or #f 3) (and #f (error 1)) (or 1 (error 1))]", "[#t #f 2 3 #f 1]"],
    ["[(when (> 2 1) 1 2) (unless (< 2 1) 3) (begin 4 5)]", "[2 3 5]"],
    ["(do ((i 0 (+ i 1)) (v (make-vector 3))) ((= i 3) v) (vector-set! v i (* i i)))", "[0 1 4]"],
    ["(let swap ((a 1) (b 2) (n 3)) (if (= n 0) [a b] (swap b a (- n 1))))", "[2 1]"],
  ]);
});

describe("closures", () => {
  gives([
    [
      "(define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n))) (define a (counter)) (define b (counter)) [(a) (a) (b)]",
      "[1 2 1]",
    ],
    ["(map (lambda (f) (f)) (do ((i 0 (+ i 1)) (fs '() (cons (lambda () i) fs))) ((= i 3) fs)))", "(2 1 0)"],
    ["((((lambda (a) (lambda (b) (lambda (c) [a b c]))) 1) 2) 3)", "[1 2 3]"],
  ]);
});

describe("arguments", () => {
  gives([
    ["[((lambda all all) 1 2) ((lambda (a . more) more) 1) (apply + 1 2 '(3 4))]", "[(1 2) () 10]"],
    [
      "(define (f a :b 2 :c (* a b)) [a b c]) [(f 5) (f 5 :c 0) (f 5 :c 1 :b 3) (f :b 1 4)]",
      "[[5 2 10] [5 2 0] [5 3 1] [4 1 4]]",
    ],
    ["(define (f a (b 2)) [a b]) [(f 1) (f 1 3) (f :b 4 :a 0)]", "[[1 2] [1 3] [0 4]]"],
    ["(define (f :on #t) on) (f :on #f)", "#f"],
    ["(define (f scheme) scheme) (f :upwind)", ":upwind"],
    ["(define (grid . options) (apply structured-mesh options)) (cell-count (grid :nx 2 :ny 3))", "6"],
    ["(apply max (range 300000))", "299999"],
  ]);
});

describe("a call in tail position takes no room", () => {
  // Each goes round more often than calls may be nested.
  gives(
    [
      "(f (- n 1))",
      "(cond (#f 0) (else (f (- n 1))))",
      "(cond ((- n 1) => f))",
      "(case 1 ((1) (f (- n 1))))",
      "(and #t (or #f (when #t (unless #f (f (- n 1))))))",
      "(let* ((m (- n 1))) (letrec ((k m)) (begin 0 (f k))))",
      "(apply f (list (- n 1)))",
      "(f :n (- n 1))",
      "(do () (#t (f (- n 1))))",
    ].map((call) => [`(define (f n) (if (= n 0) 'done ${call})) (f 300000)`, "done"]),
  );
});

test("recursion goes deep, also through map, and then is a clear error", async () => {
  const code = "(define (depth n) (if (= n 0) 0 (+ 1 (car (map depth (list (- n 1)))))))";
  expect(await valueOf(`${code} (depth 50000)`)).toBe(50000);
  expect(await messageOf(`${code} (depth -1)`)).toMatch(/^The recursion is too deep/);
});

describe("quoting and macros", () => {
  gives([
    ["(let ((a 1) (b '(2 3))) `(a ,a ,@b [,a ,@b] . ,a))", "(a 1 2 3 [1 2 3] . 1)"],
    ["(equal? `(1 `(2 ,(3 ,(+ 2 2)))) '(1 `(2 ,(3 4))))", "#t"],
    ["(define-macro (twice form) `(begin ,form ,form)) (define n 0) (twice (set! n (+ n 1))) n", "2"],
    [
      "(define-syntax swap! (syntax-rules () ((_ a b) (let ((tmp a)) (set! a b) (set! b tmp))))) (let ((tmp 1) (b 2)) (swap! tmp b) [tmp b])",
      "[2 1]",
    ],
    ["(define-syntax pair (syntax-rules () ((_ a) (list a a)))) (let ((list 1)) (pair list))", "(1 1)"],
    [
      "(define-syntax either (syntax-rules () ((_) #f) ((_ a b ...) (let ((v a)) (if v v (either b ...)))))) (let ((v 5)) (either #f v))",
      "5",
    ],
    [
      "(define-syntax rows (syntax-rules (in) ((_ (a in b ...) ...) '((b ... a) ...)))) (rows (1 in 2 3) (4 in))",
      "((2 3 1) (4))",
    ],
  ]);
});

describe("vectors", () => {
  gives([
    [
      "[(+ [1 2] [10 20]) (* 2 [[1 2] [3 4]]) (< [1 5] 3) (abs [-1 1]) (expt 2 [1 2])]",
      "[[11 22] [[2 4] [6 8]] [#t #f] [1 1] [2 4]]",
    ],
    ["(define v (vector 3 9 4)) [(vector-ref v 1) (vector-length v) (sum v) (min v) (max v)]", "[9 3 16 3 9]"],
    ["(define (fresh) [0]) (vector-set! (fresh) 0 1) (fresh)", "[0]"],
  ]);
});

describe("the usual procedures", () => {
  gives([
    ["(map + '(1 2) '(10 20))", "(11 22)"],
    ["[(fold-left - 0 '(1 2 3)) (fold-right - 0 '(1 2 3))]", "[-6 2]"],
    [
      "[(filter odd? (iota 5 1)) (append '(1) '() '(2 3)) (length '(1 2)) (list-ref '(a b) 1)]",
      "[(1 3 5) (1 2 3) 2 b]",
    ],
    ['(string-append "n = " (number->string 0.1))', '"n = 0.1"'],
  ]);
});

describe("the maths module", () => {
  const names =
    "pi e sqrt exp log pow sin cos tan asin acos atan atan2 sinh cosh tanh erf erfc gamma floor ceil sign".split(" ");

  test.each([
    ['(import "maths")', "maths/", ""],
    ['(import "maths" "")', "", "maths/"],
  ])("%s gives #t and binds its names", async (form, prefix, other) => {
    const [first, ...rest] = await resultsOf(
      `${form} ${names.map((name) => `${prefix}${name} ${other}${name}`).join(" ")}`,
    );
    expect(first.value).toBe(true);
    expect(rest.map(({ error }) => error === undefined)).toEqual(names.flatMap(() => [true, false]));
  });

  test.each([
    "sqrt",
    "exp",
    "log",
    "sin",
    "cos",
    "tan",
    "asin",
    "acos",
    "atan",
    "sinh",
    "cosh",
    "tanh",
    "floor",
    "ceil",
    "sign",
  ])("%s agrees with JavaScript's", async (name) => {
    expect(await valueOf(`(import "maths") (maths/${name} [0.3 0.9])`)).toEqual(
      [0.3, 0.9].map((n) => expect.closeTo(Math[name](n), 14)),
    );
  });
});

describe("a test on an expression", () => {
  const on = (code: string) => `(import "maths" "") (value (structured-mesh :nx 4) ${code})`;
  gives([
    [on("(if (and (> x 0.25) (not (> x 0.75))) 1 0)"), "[0 1 1 0]"],
    [on("(cond ((< x 0.25) 1) ((or (< x 0.5) (> x 0.75)) 2) (else 3))"), "[1 2 3 2]"],
    [on("(if (> x 0.5) (ceil (sqrt (- x 0.5))) 7)"), "[7 7 1 1]"],
    [on("(let loop ((n 3) (sum 0)) (if (= n 0) sum (loop (- n 1) (+ sum (if (> x (/ n 4)) 1 0)))))"), "[0 1 2 3]"],
  ]);

  test("cannot end a loop, or decide a change", async () => {
    expect(await messageOf("(let loop ((n 0)) (if (< x n) n (loop (+ n 1))))")).toMatch(
      /end of this loop depends on an expression/,
    );
    expect(await messageOf("(define n 0) (if (< x 1) (set! n 1) 0)")).toMatch(/^set! cannot depend on an expression/);
  });
});

test("no name leads to an object of the host's", async () => {
  for (const name of ["constructor", "__proto__", "prototype", "toString", "globalThis", "process", "eval"]) {
    expect(await messageOf(name)).toMatch(`${name} is not defined.`);
    expect(await messageOf(`(structured-mesh :${name} 1)`)).toMatch(`has no keyword :${name}`);
    expect(await messageOf(`(import "${name}")`)).toMatch("There is no module");
    expect(await messageOf(`(vector-ref [1] "${name}")`)).toMatch("must be a whole number");
    expect(await valueOf(`(define ${name} 1) (column (table "${name}" [${name}]) "${name}")`)).toEqual([1]);
  }
});

test("an endless loop can be stopped, and the next block runs", async () => {
  let turns = 0;
  const host = { stopReason: () => (++turns === 20 ? "Stopped." : undefined) };
  const results = await resultsOf("(let loop () (loop)) (+ 1 2)", host);
  expect(results.map(({ printed }) => printed)).toEqual(["Stopped.", "3"]);
});
