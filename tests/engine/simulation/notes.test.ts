import { expect, test } from "vitest";
import * as f from "../../../engine/index.ts";

const phi = f.prognosticScalarField("phi", { initialValue: f.x });

function notesOf(mesh, terms, conditions, options = {}) {
  const law = f.setBoundaryConditions(f.equation(phi, f.ddt(phi), ...terms), mesh, conditions);
  return f.run(f.pdeSystem({ mesh, equations: [law], dt: 0.1, ...options }), { steps: 2 }).takeNotes();
}

const square = f.structuredMesh({ nx: 10, ny: 10 });
const open = { default: f.scalarOutflow() };

test("an explicit step that empties a cell is noted, counting all its faces", () => {
  const carried = (velocity) => notesOf(square, [f.div(phi, 1, velocity, { implicit: 0 })], open);
  expect(carried([1, 0])).toEqual([]);
  expect(carried([0.6, -0.6])).toEqual([expect.stringContaining("than the cell holds")]);
});

test("explicit central convection is noted unless something diffuses", () => {
  const central = f.div(phi, 1, [0.1, 0], { implicit: 0, scheme: "central" });
  expect(notesOf(square, [central], open)).toEqual([expect.stringContaining("grows at any :dt")]);
  expect(notesOf(square, [central, f.laplacian(phi, 0.1)], open)).toEqual([]);
});

test("a condition that is named on the axis is noted, unless it only says symmetry", () => {
  const pipe = f.structuredMesh({ nx: 4, geometry: "cylindrical" });
  const at = (west) => notesOf(pipe, [f.laplacian(phi, 1)], { default: f.scalarDirichlet(0), ...west });
  expect([at({}), at({ "west-border": f.scalarNeumann(0) })]).toEqual([[], []]);
  expect(at({ "west-border": f.scalarDirichlet(5) })).toEqual([expect.stringContaining("has no effect there")]);
});

test("conjugate gradients give way to BiCGStab on a matrix that is not symmetric", () => {
  const solver = f.jacobiPreconditionedCg();
  expect(notesOf(square, [f.laplacian(phi, 1)], open, { solver })).toEqual([]);
  expect(notesOf(square, [f.div(phi, 1, [1, 0])], open, { solver })).toEqual([expect.stringContaining("BiCGStab")]);
});
