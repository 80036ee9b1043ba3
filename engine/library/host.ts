import type { GmshJob } from "../formats/gmsh/script.ts";
import type { Progress } from "../lisp/task.ts";

/**
 * All that a workbook can reach of the place where it runs. A path is as the workbook wrote it: the host finds it
 * from the workbook's folder, and throws an `EngineError` if it is missing or out of bounds.
 */
export interface Host {
  readFile?(path: string): Uint8Array | Promise<Uint8Array>;
  /** Writes the whole file or none of it. In a browser this is a download. */
  writeFile?(path: string, bytes: Uint8Array): void | Promise<void>;
  /** Meshes a geometry script with Gmsh, and gives the mesh file. */
  runGmsh?(job: GmshJob): Promise<Uint8Array>;
  /** Hears how far a long block has come. */
  progress?(progress: Progress): void;
  /** Asked many times a second. A string stops the block, with that as its error. */
  stopReason?(): string | undefined;
}
