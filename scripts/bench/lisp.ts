// What the command costs before it does anything, and how fast the Lisp runs.
import { fenced, findProgram, fluxbook, inTurns, node, runOnce } from "./timing.ts";

const milliseconds = (seconds: number): string => `${Math.round(1000 * seconds)} ms`;

export function measureLisp(): void {
  const python = findProgram("python3");
  if (!python) console.log("Skipped CPython: python3 is not on the path.");
  const inLisp = ["(+ 1 2)", "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 27)"];
  const inPython = ["0", "def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\nfib(27)"];
  const [bare, empty, fib, emptyPython, fibPython] = inTurns(30, [
    () => runOnce([node, "-e", "0"]),
    ...inLisp.map((code) => () => fluxbook(fenced(code), [], 1)),
    ...(python ? inPython.map((code) => () => runOnce([python, "-S", "-c", code])) : []),
  ]).map(({ seconds }) => seconds);
  console.table({
    "Node alone": milliseconds(bare),
    "A workbook of one line, beyond that": milliseconds(empty - bare),
    "(fib 27), beyond that": milliseconds(fib - empty),
    ...(python && { "The same in CPython": milliseconds(fibPython - emptyPython) }),
  });
}
