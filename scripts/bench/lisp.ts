// What the command costs before it does anything, and how fast the Lisp runs.
import { fenced, findProgram, fluxbook, node, quickest } from "./timing.ts";

const RUNS = 9;
const milliseconds = (seconds: number): string => `${Math.round(1000 * seconds)} ms`;

export function measureLisp(): void {
  const bare = quickest([node, "-e", "0"], {}, RUNS).seconds;
  const empty = fluxbook(fenced("(+ 1 2)"), [], RUNS).seconds;
  const fib = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2))))) (fib 27)";
  const rows: Record<string, string> = {
    "Node alone": milliseconds(bare),
    "A workbook of one line, beyond that": milliseconds(empty - bare),
    "(fib 27), beyond that": milliseconds(fluxbook(fenced(fib), [], RUNS).seconds - empty),
  };
  const python = findProgram("python3");
  if (python) {
    const time = (code: string): number => quickest([python, "-c", code], {}, RUNS).seconds;
    rows["The same in CPython"] = milliseconds(
      time("def fib(n): return n if n < 2 else fib(n - 1) + fib(n - 2)\nfib(27)") - time("0"),
    );
  } else console.log("Skipped CPython: python3 is not on the path.");
  console.table(rows);
}
