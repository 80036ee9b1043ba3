import { expect, test } from "vitest";
import { fence, folderWith } from "./command.ts";

// Each is large enough to be shared out, and between them they reach sweeps, relaxation, multigrid, transforms, formulas
// on faces and skewed cells.
const workbook = fence(`
(import "maths" "")
(define c (prognostic-scalar-field "c" :initial-value (sin (* 9 x y))))
(define (fingerprint mesh . terms)
  (define law (set-boundary-conditions (apply equation c (ddt c) terms) mesh :default (scalar-dirichlet x)))
  (define sim (run (pde-system :mesh mesh :equations [law] :dt 0.01) :steps 6))
  (integral sim [(* c (uniform-noise :seed 1)) (* c c)]))
(define flat (structured-mesh :nx 601 :ny 250))
(fingerprint flat (div c 1 [1 -0.5]) (laplacian c 1e-3))
(fingerprint flat (div c 1 [0.4 0.1]) (laplacian c 1e-4))
(fingerprint flat (laplacian c (exp c)))
(fingerprint (structured-mesh :nx 400 :ny 400) (laplacian c 1))
(fingerprint (structured-mesh :nx 55 :ny 53 :nz 50) (div c 1 [1 -0.5 2]) (laplacian c 0.01))
(fingerprint (crossed-triangle-mesh :nx 190 :ny 180) (laplacian c [[0.02 0.01] [0.01 0.02]]))`);

test("a large solve gives the same bits on any number of threads", () => {
  const { fluxbook } = folderWith({ "large.md": workbook });
  const [alone, ...shared] = ["1", "2", "3"].map((count) => fluxbook("run", "large.md", "--json", "--threads", count));
  expect(alone.status).toBe(0);
  for (const { stdout } of shared) expect(stdout).toBe(alone.stdout);
});

test("a count of threads must be a whole number", () => {
  const { status, stderr } = folderWith({ "a.md": fence("1") }).fluxbook("run", "a.md", "--threads", "0");
  expect([status, stderr]).toEqual([2, expect.stringContaining("whole number")]);
});
