import { afterEach, expect, test, vi } from "vitest";
import { seeded } from "../../random.ts";
import { messageOf, printed, valueOf } from "../evaluate.ts";

afterEach(() => vi.restoreAllMocks());

/** Some code's value, and how many of its procedures were translated. */
async function ran(code) {
  const made = vi.spyOn(WebAssembly.Instance.prototype, "exports", "get");
  return [await valueOf(code), made.mock.results.filter(({ value }) => "run" in value).length];
}

const fib = "(define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))";
const total = "(define (total n) (if (= n 0) 0 (+ (* step n) (total (- n 1)))))";
const ackermann = "(define (a m n) (cond ((= m 0) (+ n 1)) ((= n 0) (a (- m 1) 1)) (else (a (- m 1) (a m (- n 1))))))";

test.each([
  ["a tree of calls that outlasts several turns", `${fib} (fib 30)`, 832040],
  ["a procedure that is defined again", `(define fib 1) ${fib} (fib 20)`, 6765],
  ["a recursion far deeper than the host's stack", `(define step 2) ${total} (total 200000)`, 200000 * 200001],
  ["tail calls among others", `${ackermann} (a 3 7)`, 1021],
  ["a loop over outer variables", "(let ((n 3e6) (h 0.5)) (do ((i 0 (+ i 1)) (s 0 (+ s h))) ((>= i n) s)))", 1.5e6],
  ["arguments that change places", "(let on ((i 0) (a 1) (b 2)) (if (> i 1e6) (/ a b) (on (+ i 1) b a)))", 2],
  [
    "truths that are kept across a pause",
    `(define (f n) (if (<= n 0) 0
       (let ((in (or (< n 100) (and (> n 5000) (< n 5011)))) (rest (f (- n 1)))) (if in (+ rest 1) rest))))
     (f 10000)`,
    109,
  ],
  ["zero as a true test", "(let on ((i 0)) (if (< i 5000) (if 0 (on (+ i 1)) -1) i))", 5000],
])("translated: %s", async (_, code, value) => {
  expect(await ran(code)).toEqual([value, 1]);
});

test.each([
  ["a call of another", "(define (g n) n) (let on ((i 0)) (if (< i 5000) (on (+ (g i) 1)) i))", 5000],
  ["a change", "(define k 0) (let on ((i 0)) (set! k (+ k 2)) (if (< i 5000) (on (+ i 1)) k))", 10002],
  ["a truth as the result", "(let on ((i 0)) (if (< i 5000) (on (+ i 1)) (< 1 i)))", true],
  ["a slot of two kinds", "(let on ((i 0)) (let ((v (and (> i 4999) i))) (if v v (on (+ i 1)))))", 5000],
])("left to the machine: %s", async (_, code, value) => {
  expect(await ran(code)).toEqual([value, 0]);
});

test("a translated procedure sees later definitions, and takes any value", async () => {
  const hot = `(define step 1) ${total} (total 5000)`;
  expect(await valueOf(`${hot} (define step 3) (total 4)`)).toBe(30);
  expect(await valueOf(`${hot} (define step [1 2]) (total 4)`)).toEqual([10, 20]);
  expect(await valueOf(`${hot} (define + max) (total 4)`)).toBe(4);
  expect(await valueOf(`${hot} (define old total) (define (total n) 100) (old 4)`)).toBe(104);
  expect(await printed(`${hot} (define step (/ 0 0)) (total 1000)`)).toBe("NaN");
});

test("the limit on recursion holds for it", async () => {
  expect(await messageOf(`(define step 1) ${total} (total 1e6)`)).toContain("more than 250000 calls");
});

test("random procedures give what the machine gives", async () => {
  const { pick } = seeded(1);
  const number = (depth, names) => {
    const [a, b] = [0, 1].map(() => () => number(depth - 1, names));
    const truth = () => `(${pick(["<", ">", "<=", ">=", "="])} ${a()} ${b()})`;
    if (depth === 0) return pick([...names, ...names, "outer", "0", "1", "-0.5", "3"]);
    return pick([
      () => `(${pick(["+", "-", "*", "/"])} ${a()} ${b()})`,
      () => `(+ ${a()} ${b()})`,
      () => `(if (${pick(["and", "or"])} ${truth()} ${truth()}) ${a()} ${b()})`,
      () => `(let ((v${depth} ${a()})) ${number(depth - 1, [...names, `v${depth}`])})`,
    ])();
  };
  let translated = 0;
  for (let round = 0; round < 150; round++) {
    const some = (...more) => number(2, ["n", "a", ...more]);
    const again = () => `(f (- n 1) ${some()})`;
    const step = `(if (< ${some()} ${some()}) ${again()} (let* ((t (< a n)) (r ${again()})) (if t ${some("r")} (+ r a))))`;
    const code = (first) => `(define outer 0.25) (define (f n a) ${first} (if (= n 0) ${some()} ${step})) (f 3000 0.3)`;
    const text = code("FIRST");
    const [value, count] = await ran(text.replace("FIRST", ""));
    expect(value, text).toEqual(await valueOf(text.replace("FIRST", "'slowly")));
    translated += count;
    vi.restoreAllMocks();
  }
  expect(translated).toBeGreaterThan(140);
});
