import { specialForms } from "../lisp/forms/index.ts";
import { optional, procedure, required, type Entry, type Group } from "./entry.ts";
import * as types from "./types.ts";

function form(name: string, summary: string, example: string): Entry {
  return { kind: "syntax", name, usage: specialForms.get(name)?.usage ?? name, summary, example };
}

export const syntax: Group = {
  title: "Special forms",
  summary: "A call evaluates all its arguments. These forms do not: each has its own rule.",
  entries: [
    form(
      "define",
      "Binds a name, and gives the value that it bound. It may shadow any builtin, and the others still work.",
      `(define side 3)\n(define (area s) (* s s))\n(area side)\n;=> 9`,
    ),
    form(
      "lambda",
      "A procedure. A parameter `(name default)` may be left out, `:name default` is given by keyword, and a name after a dot collects the other arguments in a list.",
      `(define scaled (lambda (n :by 2) (* n by)))\n(scaled 5)\n;=> 10\n(scaled 5 :by 3)\n;=> 15\n((lambda (first . others) others) 1 2 3)\n;=> (2 3)`,
    ),
    form("set!", "Gives a new value to a name that is already bound.", `(define n 1)\n(set! n (+ n 1))\nn\n;=> 2`),
    form(
      "let",
      "Binds names for its body. With a name of its own it is a loop: calling that name goes round again.",
      `(let ((a 2) (b 3)) (* a b))\n;=> 6\n(let loop ((i 0) (total 0))\n  (if (> i 4) total (loop (+ i 1) (+ total i))))\n;=> 10`,
    ),
    form(
      "let*",
      "Like `let`, but each value can use the names before it.",
      `(let* ((a 2) (b (* a a))) (+ a b))\n;=> 6`,
    ),
    form(
      "letrec",
      "Like `let`, but procedures among the values can call themselves and each other.",
      `(letrec ((halve (lambda (n) (if (odd? n) n (halve (/ n 2))))))\n  (halve 48))\n;=> 3`,
    ),
    form("letrec*", "The same as `letrec`: its values are found in order.", `(letrec* ((a 2) (b (* a a))) b)\n;=> 4`),
    form(
      "do",
      "A loop. Each name starts at its first value and then takes its next, until the test holds.",
      `(do ((i 0 (+ i 1)) (total 0 (+ total i)))\n    ((> i 4) total))\n;=> 10`,
    ),
    form(
      "begin",
      "Evaluates forms in order, and gives the value of the last.",
      `(begin (display "working") 42)\n;=> 42`,
    ),
    form(
      "if",
      "One of two values. If the test is an expression, both are built, and each point takes its own.",
      `(if (> 2 1) "yes" "no")\n;=> "yes"\n(if (< x 0.5) 1 0)\n;=> #<expression (if (< x 0.5) 1 0)>`,
    ),
    form(
      "cond",
      "The result of the first clause whose test holds. Tests may be expressions, as for `if`.",
      `(define reynolds 3000)\n(cond ((< reynolds 2300) "laminar")\n      ((< reynolds 4000) "transitional")\n      (else "turbulent"))\n;=> "transitional"`,
    ),
    form(
      "case",
      "The result of the first clause that lists the key.",
      `(case (+ 1 1)\n  ((1) "line")\n  ((2 3) "space")\n  (else "other"))\n;=> "space"`,
    ),
    form("when", "Evaluates its body only if the test holds.", `(when (> 2 1) "yes")\n;=> "yes"`),
    form("unless", "Evaluates its body only if the test fails.", `(unless (> 1 2) "no")\n;=> "no"`),
    form(
      "and",
      "`#f` at the first test that fails, or else the value of the last. Expressions make a condition.",
      `(and (< 1 2) 5)\n;=> 5`,
    ),
    form(
      "or",
      "The value of the first test that holds, or else `#f`. Expressions make a condition.",
      `(or (> 1 2) 5)\n;=> 5`,
    ),
    form("quote", "A form as data, unevaluated.", `'(+ 1 2)\n;=> (+ 1 2)`),
    form(
      "quasiquote",
      "A template: a form as data, but for the parts after a comma.",
      "`(1 ,(+ 1 1) ,@(list 3 4))\n;=> (1 2 3 4)",
    ),
    form("unquote", "Inside a template, a part to evaluate.", "`(two is ,(+ 1 1))\n;=> (two is 2)"),
    form(
      "unquote-splicing",
      "Inside a template, a part whose elements take its place.",
      "`[0 ,@(iota 2 1)]\n;=> [0 1 2]",
    ),
    form(
      "define-syntax",
      "Defines a macro by patterns. The names in its templates never clash with the user's.",
      `(define-syntax swap!\n  (syntax-rules ()\n    ((_ a b) (let ((held a)) (set! a b) (set! b held)))))\n(let ((held 1) (other 2)) (swap! held other) [held other])\n;=> [2 1]`,
    ),
    form(
      "define-macro",
      "Defines a macro as a procedure from the forms that it is given to the form to evaluate.",
      "(define-macro (twice form) `(begin ,form ,form))\n(let ((n 1)) (twice (set! n (* n 3))) n)\n;=> 9",
    ),
    procedure({
      name: "import",
      summary: "Binds the names of a module, and gives `#t`.",
      example: `(import "maths")\n(maths/cos 0)\n;=> 1\n(import "maths" "")\n(cos 0)\n;=> 1`,
      positional: {
        module: required(types.string, "The module's name."),
        prefix: optional(
          types.string,
          'What goes before each name and a slash. It is the module\'s name unless given, and `""` means no prefix.',
        ),
      },
      run({ module, prefix = module }, context) {
        context.importModule(module, /[\p{L}\d]$/u.test(prefix) ? `${prefix}/` : prefix);
        return true;
      },
    }),
  ],
};
