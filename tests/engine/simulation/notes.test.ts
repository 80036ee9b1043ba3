import { expect, test } from "vitest";
import * as f from "../../../engine/index.ts";
import { resultsOf } from "../evaluate.ts";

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

test("explicit diffusion is noted from its first step, with the limit dx²/4Γ", () => {
  const spread = (dt) =>
    notesOf(square, [f.laplacian(phi, 2, { implicit: 0 })], { default: f.scalarDirichlet(0) }, { dt });
  expect([spread(0.00125), spread(0.0013)]).toEqual([[], [expect.stringContaining("any :dt above 0.00125.")]]);
});

test("a stiff source that swings is noted before it is an error", () => {
  const law = f.equation(phi, f.ddt(phi), f.source(f.operate("multiply", -100, phi)));
  const notes = f.run(f.pdeSystem({ mesh: square, equations: [law], dt: 0.1 }), { steps: 5 }).takeNotes();
  expect(notes).toEqual([expect.stringContaining("swings wider with each step")]);
});

test("a diffusivity that its own field makes negative is noted, and so is one that only reverses a steady equation", () => {
  const uphill = f.laplacian(phi, f.operate("multiply", 1e-3, f.operate("subtract", phi, 0.5)));
  expect(notesOf(square, [uphill], open)).toContainEqual(expect.stringContaining("is negative at [0.05 0.1]"));
  const steady = f.setBoundaryConditions(f.equation(phi, f.laplacian(phi, -1), f.source(1)), square, {
    default: f.scalarDirichlet(0),
  });
  expect(f.run(f.pdeSystem({ mesh: square, equations: [steady] })).takeNotes()).toEqual([
    expect.stringContaining("Terms take no signs"),
  ]);
});

test("a reading that holds a NaN is noted", async () => {
  const [, result] = await resultsOf(
    '(import "maths" "") (value (structured-mesh :nx 1000) (sqrt (- (abs (- x 0.5)) 0.01)))',
  );
  expect([result.printed.includes("NaN"), result.notes]).toEqual([
    false,
    [expect.stringContaining("is NaN in places")],
  ]);
});

test.each([
  ["(structured-mesh :dx [1 2] :width 5)", ":width is 3, and not 5"],
  ["(structured-mesh :nx 2 :ny 2 :dy 0.1 :height 5)", ":dy is 2.5, and not 0.1"],
  ["(structured-mesh :dx 0.3)", ":dx is 0.333333, and not 0.3"],
  [
    '(set-value! (start (pde-system :mesh (structured-mesh :nx 1) :equations [])) (parameter "k" 1) 2)',
    'does not use this "k"',
  ],
])("what %s does not heed is noted", async (code, note) => {
  expect((await resultsOf(code))[0].notes).toEqual([expect.stringContaining(note)]);
});

test("growth that a step cannot follow is noted", () => {
  const grown = (rate) => notesOf(square, [f.implicitSource(phi, rate)], open);
  expect([grown(-30), grown(9), grown(30)]).toEqual([[], [], [expect.stringContaining("in a time of 0.0333333")]]);
});
