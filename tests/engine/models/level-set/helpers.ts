import { operate, pdeSystem, prognosticScalarField, start, structuredMesh } from "../../../../engine/index.ts";
import { centres } from "../../mesh/inspect.ts";

export const grid = (nx, ny?, dx = 1, dy = dx) => structuredMesh(ny ? { nx, ny, dx, dy } : { nx, dx });

/** A function of the coordinates, in each cell. */
export function inCells(mesh, formula) {
  const columns = Array.from({ length: mesh.dimension }, (_, axis) => centres(mesh, axis));
  return columns[0].map((_, cell) => formula(...columns.map((column) => column[cell])));
}

export const field = (values, name = "phi") => prognosticScalarField(name, { initialValue: values });

/** The cell values of what `build` makes of fields with these values. */
export function read(mesh, build, ...values) {
  const fields = values.map((each) => field(each));
  return [...start(pdeSystem({ mesh, equations: [], fields })).values(build(...fields))];
}

export const radius = (...point) => Math.hypot(...point.map((part) => part - 0.5));
export const largestError = (values, exact, counts = (_cell) => true) =>
  values.reduce((most, value, cell) => (counts(cell) ? Math.max(most, Math.abs(value - exact[cell])) : most), 0);
export const times = (a, b) => operate("multiply", a, b);
