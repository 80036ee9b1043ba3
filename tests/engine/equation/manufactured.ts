// A smooth solution, the meshes on which it is sought, and the order at which the error falls.
import * as f from "../../../engine/index.ts";
import { skewedMesh } from "../../../engine/mesh/patterns.ts";
import { polygonOutline } from "../../../engine/mesh/triangulate/outline.ts";
import { triangleMesh } from "../../../engine/mesh/triangulate/triangle-mesh.ts";

const folded =
  (operator) =>
  (...operands) =>
    operands.reduce((a, b) => f.operate(operator, a, b));
export const [add, subtract, multiply, divide, power] = ["add", "subtract", "multiply", "divide", "power"].map(folded);
export const [sin, cos, exp, negate] = ["sin", "cos", "exp", "negate"].map((name) => (a) => f.operate(name, a));

const { x, y } = f;

/** It has no symmetry that could hide an error, and rises in both directions, so limiters are not clipped. */
export const exact = add(1, multiply(exp(multiply(0.7, x)), sin(add(0.2, multiply(0.9, y), multiply(0.3, x)))));
export const slopes = (u) => [x, y].map((axis) => f.derivative(u, axis));
export const spread = ([u, v]) => add(f.derivative(u, x), f.derivative(v, y));

/** Widths that grow smoothly to about four times the first. */
function graded(n) {
  const edge = (i) => Math.expm1((1.4 * i) / n) / Math.expm1(1.4);
  return Array.from({ length: n }, (_, i) => edge(i + 1) - edge(i));
}

export const outwardNormals = {
  "south-border": [0, -1],
  "east-border": [1, 0],
  "north-border": [0, 1],
  "west-border": [-1, 0],
};

const square = polygonOutline(
  [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ],
  Object.keys(outwardNormals),
);

const known = new Map();
const kept = (name, make) => (n) => {
  if (!known.has(name + n)) known.set(name + n, make(n));
  return known.get(name + n);
};

/** The unit square, with about n cells along a side. */
export const families = {
  uniform: (n) => f.structuredMesh({ nx: n, ny: n }),
  graded: (n) => f.structuredMesh({ dx: graded(n), dy: graded(n).toReversed() }),
  triangles: kept("triangles", (n) => triangleMesh(square, { size: 1.5 / n })),
  skewed: kept("skewed", (n) => skewedMesh({ nx: n, ny: n }, 0.2 / n, 1)),
};

/** The root mean square of an expression over the mesh. */
export const rms = (simulation, expression) =>
  Math.sqrt(simulation.integral(multiply(expression, expression)) / simulation.integral(1));

/** The power of the cell size at which an error falls, from n to 4n cells along a side. */
export function orderOf(family, errorOn, n = 12) {
  const [coarse, fine] = [n, 4 * n].map(family);
  return (2 * Math.log(errorOn(coarse) / errorOn(fine))) / Math.log(fine.cellCount / coarse.cellCount);
}

/** The error of the steady solution of one equation, whose terms and conditions are built for a new field. */
export function steadyError(terms, conditions, solution = exact) {
  return (mesh) => {
    const phi = f.prognosticScalarField("phi", { initialValue: 1 });
    const law = f.setBoundaryConditions(f.equation(phi, ...terms(phi)), mesh, conditions(phi));
    return rms(f.run(f.pdeSystem({ mesh, equations: [law] })), subtract(phi, solution));
  };
}
