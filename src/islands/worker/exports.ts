import { writeTable } from "../../../engine/formats/table/write.ts";
import { writeVtu } from "../../../engine/formats/vtk.ts";
import { contentsOf } from "../../../engine/library/meshes-files.ts";
import type { Viewer } from "../../../engine/plot/viewer.ts";

/** The numbers in a viewer's picture, and its probes' histories. */
export function csvOf({ figure, probes }: Viewer): string {
  return writeTable([...figure.columns(), ...(probes.history()?.columns() ?? [])]);
}

/** A viewer's whole mesh, with its fields. */
export function vtuOf({ player, mesh }: Viewer): Uint8Array | string {
  const simulation = player?.simulation;
  const fields = simulation && contentsOf({ subject: simulation, fields: [], name: new Map() });
  return writeVtu(mesh!.geometry, fields, simulation?.time);
}
