import { expect, test } from "vitest";
import { valueOf } from "../evaluate.ts";

/** Six steps on 12,000 triangles: how the last was solved, and how far the result is from one by elimination. */
function stepped({ size = 1, gamma = "1", dt = 1e-3, wall = "(scalar-dirichlet 1)", first = "0", more = "" }) {
  return valueOf(`
    (define mesh (triangle-mesh (circle-outline [0 0] ${size}) :size ${0.024 * size}))
    (define c (prognostic-scalar-field "c" :initial-value ${first}))
    (define law (equation c (ddt c) (laplacian c ${gamma}) ${more}))
    (set-boundary-conditions law mesh :default ${wall})
    (define (solve . settings) (run (apply pde-system :mesh mesh :equations [law] :dt ${dt} settings) :steps 6))
    (define lean (solve))
    (define exact (value (solve :solver (linear-solver :method :direct)) c))
    [(solver-used lean law) (solver-iterations lean law)
     (/ (apply max (vector->list (abs (- (value lean c) exact)))) (- (apply max (vector->list exact)) (apply min (vector->list exact))))]`);
}

test.each([
  ["a short step, whose front leaves most cells at zero", { dt: 1e-7 }, "Gauss–Seidel"],
  ["a longer one", { dt: 0.01 }, "multigrid"],
  ["at the scale of molecules", { size: 1e-9, gamma: "1e-20", dt: 1 }, "multigrid"],
  ["at the scale of stars", { size: 1e15, gamma: "1e28", dt: 1, wall: "(scalar-dirichlet 1e-200)" }, "multigrid"],
  ["a jump of a million", { gamma: "(face-value (if (< x 0.2) 1 1e-6) :mean :harmonic)", dt: 0.01 }, "multigrid"],
  ["a tensor", { gamma: "[[1 0.6] [0.6 1]]" }, "Gauss–Seidel"],
  ["sealed, on a large background", { wall: "(scalar-neumann 0)", first: "(+ 1e4 x)" }, "Gauss–Seidel"],
  ["a wall and a source that change", { wall: "(scalar-dirichlet (* t x))", more: "(source (* t y))" }, "Gauss–Seidel"],
])("diffusion on skewed cells is solved in single precision to the full tolerance: %s", async (_, given, smoother) => {
  const [solver, iterations, error] = await stepped(given);
  expect(solver).toBe(`Orthomin with ${smoother}`);
  expect(iterations).toBeLessThan(30);
  expect(error).toBeLessThan(1e-7);
});
