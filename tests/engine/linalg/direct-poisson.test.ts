import { expect, test } from "vitest";
import { circleOutline, structuredMesh, triangleMesh } from "../../../engine/index.ts";
import { withArena } from "../../../engine/kernels/arena.ts";
import { Cholesky } from "../../../engine/linalg/cholesky.ts";
import { SeparableSolver } from "../../../engine/linalg/separable.ts";
import { faces, named } from "../mesh/inspect.ts";
import { random } from "./systems.ts";

/** A mesh's Laplacian, with the named boundaries held at zero, and its product with a random vector. */
function problemOn(mesh, heldNames) {
  const { cells, inner, boundary } = mesh.geometry;
  const distances = faces(mesh, "distance");
  const conductances = faces(mesh, "area").map((area, face) => area / distances[face]);
  const next = random(5);
  const x = Float64Array.from({ length: cells.count }, next);
  const diagonal = new Float64Array(cells.count);
  for (const face of heldNames.flatMap((name) => named(mesh, name)))
    diagonal[boundary.owner[face - inner.count]] += conductances[face];
  const b = x.map((value, cell) => value * diagonal[cell]);
  inner.owner.forEach((owner, face) => {
    const [neighbour, link] = [inner.neighbour[face], conductances[face]];
    b[owner] += link * (x[owner] - x[neighbour]);
    b[neighbour] += link * (x[neighbour] - x[owner]);
    diagonal[owner] += link;
    diagonal[neighbour] += link;
  });
  return { x, b, diagonal, links: Float64Array.from(conductances.slice(0, inner.count)) };
}

const largestMiss = (found, x, shift = 0) => Math.max(...found.map((value, cell) => Math.abs(value - shift - x[cell])));

const axis = (count, { periodic = false, held = [false, false], growth = 1 } = {}) => ({
  widths: Array.from({ length: count }, (_, i) => 0.1 * growth ** i),
  periodic,
  held,
});
const ring = (count) => axis(count, { periodic: true });

test.each([
  ["a box", [axis(16), axis(32)]],
  ["odd and prime lengths", [axis(9), axis(15), axis(7)]],
  ["one or two cells across", [axis(5), ring(1), ring(2)]],
  ["a graded channel", [ring(24), axis(11, { growth: 1.2 })]],
  ["a held end", [axis(20, { held: [false, true] }), axis(50)]],
  ["two held ends in the middle axis", [ring(6), axis(5, { held: [true, true], growth: 0.8 }), axis(12)]],
  ["a box that is held all round", [9, 8, 7].map((count) => axis(count, { held: [true, true] }))],
  ["a torus", [ring(10), ring(12), ring(3)]],
])("transforms solve Poisson's equation on %s", (_, axes) => {
  const [dx, dy, dz] = axes.map(({ widths }) => widths);
  const mesh = structuredMesh({ dx, dy, dz, periodic: ["x", "y", "z"].filter((_name, k) => axes[k]?.periodic) });
  const sides = ["west", "east", "south", "north", "front", "back"];
  const held = sides.filter((_side, k) => axes[k >> 1]?.held[k % 2]).map((side) => `${side}-border`);
  const { x, b } = problemOn(mesh, held);
  withArena((arena) => {
    const found = arena.f64From(b);
    SeparableSolver.of(arena, axes).solve(found, found);
    expect(largestMiss(found, x, held.length > 0 ? 0 : found[0] - x[0])).toBeLessThan(1e-11);
  });
});

test("transforms decline two graded axes, or a graded periodic one", () => {
  const graded = axis(8, { growth: 1.1 });
  withArena((arena) => {
    expect(SeparableSolver.of(arena, [graded, { ...graded }])).toBeUndefined();
    expect(SeparableSolver.of(arena, [{ ...graded, periodic: true }, axis(8)])).toBeUndefined();
  });
});

test.each([
  ["triangles", triangleMesh(circleOutline([0, 0], 1), { size: 0.05 }), "wall"],
  ["a periodic solid", structuredMesh({ nx: 9, ny: 2, nz: 8, periodic: ["y", "z"] }), "west-border"],
  ["a line", structuredMesh({ nx: 50 }), "east-border"],
])("Cholesky's factors solve it on %s, and refuse a matrix that is not positive", (_, mesh, held) => {
  const { x, b, diagonal, links } = problemOn(mesh, [held]);
  withArena((arena) => {
    const solver = new Cholesky(arena, { ...mesh.geometry.inner, cells: mesh.cellCount });
    expect(
      solver.factor(
        diagonal.map((entry) => entry / 2),
        links,
      ),
    ).toBe(false);
    expect(solver.factor(diagonal, links)).toBe(true);
    const found = arena.f64From(b);
    solver.solve(found, found);
    expect(largestMiss(found, x)).toBeLessThan(1e-11);
  });
});
