import { EngineError } from "../kernels/errors.ts";
import { counted } from "../lisp/errors.ts";
import { DerivedMesh } from "./derived.ts";
import { generalGeometry } from "./general.ts";
import type { Geometry } from "./geometry.ts";
import type { GridAxis } from "./grid.ts";
import type { Mesh } from "./mesh.ts";
import { short, showPoint } from "./points.ts";
import { StructuredMesh } from "./structured.ts";
import { tablesOf } from "./tables.ts";

/** x ↦ factor·x + shift along each axis. A grid stays a grid unless it is mirrored. */
function transform(
  mesh: Mesh,
  change: string,
  factors: readonly number[],
  shifts: readonly number[],
  hasLengthUnit: boolean,
): Mesh {
  if (mesh instanceof StructuredMesh && factors.every((factor) => factor > 0)) {
    const axes = mesh.axes.map(({ start, length, widths, ...rest }, axis): GridAxis => {
      const stretch = (size: number): number => size * factors[axis];
      const stretched = typeof widths === "number" ? stretch(widths) : widths.map(stretch);
      return { ...rest, start: stretch(start) + shifts[axis], length: stretch(length), widths: stretched };
    });
    if (mesh.coordinates !== "cartesian" && axes[0].start < 0) {
      throw new EngineError(
        `In a ${mesh.coordinates} mesh x is the radius, so it can't reach ${short(axes[0].start)}.`,
      );
    }
    return new StructuredMesh(axes, mesh.coordinates, hasLengthUnit);
  }
  const build = (): Geometry => {
    const tables = tablesOf(mesh.geometry);
    const vertices = tables.vertices.map(
      (value, k) => value * factors[k % mesh.dimension] + shifts[k % mesh.dimension],
    );
    return generalGeometry({ ...tables, vertices });
  };
  return DerivedMesh.from(mesh, change, { build, hasLengthUnit, boundaryNames: DerivedMesh.namesOf(mesh) });
}

function perAxis({ dimension }: Mesh, values: readonly number[], verb: string): readonly number[] {
  if (values.length === dimension && values.every(Number.isFinite)) return values;
  throw new EngineError(
    `A ${dimension}D mesh is ${verb} by ${counted(dimension, "finite number")}, not ${showPoint(values)}.`,
  );
}

/** The mesh moved by a vector. */
export function translateMesh(mesh: Mesh, shift: readonly number[]): Mesh {
  const ones = perAxis(mesh, shift, "moved").map(() => 1);
  return transform(mesh, `moved by ${showPoint(shift)}`, ones, [...shift], mesh.hasLengthUnit);
}

/**
 * The mesh stretched about the origin, by one factor or one for each axis. A negative factor mirrors it, and faces keep their
 * names. With `toMetres`, the factor is the length in metres of the mesh's unit.
 */
export function scaleMesh(mesh: Mesh, factor: number | readonly number[], toMetres = false): Mesh {
  const zeros = Array<number>(mesh.dimension).fill(0);
  const factors = perAxis(mesh, typeof factor === "number" ? zeros.map(() => factor) : [...factor], "scaled");
  if (factors.includes(0)) throw new EngineError("A mesh can't be scaled by 0: its cells would have no volume.");
  if (toMetres && mesh.hasLengthUnit)
    throw new EngineError("The mesh is in metres already, so scale it by a plain number.");
  const change = `scaled by ${typeof factor === "number" ? short(factor) : showPoint(factor)}${toMetres ? " m" : ""}`;
  return transform(mesh, change, factors, zeros, mesh.hasLengthUnit || toMetres);
}
