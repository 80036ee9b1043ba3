import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { GmshJob } from "../../engine/formats/gmsh/script.ts";
import { EngineError } from "../../engine/kernels/errors.ts";

const MINUTES = 10;

const NOT_INSTALLED =
  "A .geo script needs Gmsh, which is not on the PATH. Install it (apt install gmsh, brew install gmsh, or from gmsh.info), " +
  "or give a .msh file.";

/** Runs Gmsh in a folder. It gets no more of the environment than it needs, and no settings from the user's home. */
function run(folder: string, args: string[], stopReason: () => string | undefined): Promise<void> {
  const { PATH, SystemRoot, LD_LIBRARY_PATH } = process.env;
  const env = { PATH, SystemRoot, LD_LIBRARY_PATH, HOME: folder, GMSH_HOME: folder };
  const deadline = Date.now() + MINUTES * 60_000;
  return new Promise((resolve, reject) => {
    let stopped: string | undefined;
    const child = execFile("gmsh", args, { cwd: folder, env }, (error, output, errors) => {
      clearInterval(watch);
      const complaints = `${output}\n${errors}`.match(/(?<=^Error\s*: ).*/gm) ?? [];
      const complaint = complaints.slice(0, 2).join(" ").replaceAll("'script.geo', ", "");
      if (stopped) reject(new EngineError(stopped));
      else if (error?.code === "ENOENT") reject(new EngineError(NOT_INSTALLED));
      else if (error || complaint)
        reject(
          new EngineError(
            `Gmsh could not mesh the script: ${complaint || `it ended with ${error?.signal ?? error?.code}`}`,
          ),
        );
      else resolve();
    });
    child.stdin?.end();
    const watch = setInterval(() => {
      stopped =
        Date.now() > deadline
          ? `Gmsh was stopped after ${MINUTES} minutes. Run it yourself and give the .msh file.`
          : stopReason();
      if (stopped) child.kill("SIGKILL");
    }, 100);
  });
}

/** Meshes a script with the Gmsh that is installed, in an empty folder of its own, and gives the .msh file. */
export async function runGmsh(
  { script, sizes }: GmshJob,
  stopReason = (): string | undefined => undefined,
): Promise<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), "fluxbook-gmsh-"));
  try {
    await writeFile(join(folder, "script.geo"), script);
    if (sizes) await writeFile(join(folder, "sizes.pos"), sizes);
    await run(
      folder,
      ["script.geo", "-3", "-v", "1", "-o", "mesh.msh", ...(sizes ? ["-bgm", "sizes.pos"] : [])],
      stopReason,
    );
    return await readFile(join(folder, "mesh.msh")).catch(() => {
      throw new EngineError("Gmsh wrote no mesh. Take any Exit or Abort out of the script.");
    });
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
