// The cases beside FiPy and OpenFOAM, each as a whole process.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openFoam } from "./openfoam.ts";
import { findProgram, fluxbook, quickest, runOnce, scratch, show, type Run } from "./timing.ts";

const folder = join(import.meta.dirname, "cases");
export const caseNames: readonly string[] = ["tracer", "poisson", "cahn-hilliard", "cavity", "tetrahedra"];

export function caseText(name: string): string {
  return readFileSync(join(folder, `${name}.md`), "utf8");
}

/** Has Gmsh fill a unit cube with tetrahedra of about this edge, as `cube.msh`. */
export function meshCube(edge: number): void {
  const lines = ['SetFactory("OpenCASCADE");', "Box(1) = {0, 0, 0, 1, 1, 1};", `Mesh.MeshSizeMax = ${edge};`];
  const groups = ['Physical Volume("cube") = {1};', 'Physical Surface("walls") = {1:6};'];
  writeFileSync(join(scratch, "cube.geo"), `${[...lines, ...groups].join("\n")}\n`);
  runOnce(["gmsh", "-3", "-bin", "cube.geo"]);
}

/** FiPy on SciPy's solvers, with the BLAS left to pick its own kernels for one thread. */
function fipy(python: string, name: string): (Run & { answer: number }) | undefined {
  if (!caseNames.slice(0, 3).includes(name)) return undefined;
  const kept = Object.entries(process.env).filter(([key]) => !key.startsWith("OPENBLAS_"));
  const env = { ...Object.fromEntries(kept), OPENBLAS_NUM_THREADS: "1", FIPY_SOLVERS: "scipy" };
  const run = quickest([python, "-W", "ignore", join(folder, "peer.py"), name], { env });
  return { ...run, answer: Number(run.printed) };
}

export function comparePeers(): void {
  const python = ["python3", "/usr/bin/python3"].find((each) => spawnSync(each, ["-c", "import fipy"]).status === 0);
  const [foam, gmsh] = [findProgram("blockMesh"), findProgram("gmsh")];
  if (!python) console.log("Skipped FiPy: Python cannot import it.");
  if (!foam) console.log("Skipped OpenFOAM: blockMesh is not on the path.");
  if (gmsh) meshCube(0.025);
  else console.log("Skipped the tetrahedra: gmsh is not on the path.");

  const rows = caseNames
    .filter((name) => gmsh ?? name !== "tetrahedra")
    .map((name) => {
      const ours = fluxbook(caseText(name), ["--threads", "1"]);
      const beside = (theirs?: Run & { answer: number }): string => {
        if (!theirs) return "";
        const gap = Math.abs(ours.answer / theirs.answer - 1).toExponential(0);
        return `${show(theirs)}: ${(theirs.seconds / ours.seconds).toFixed(1)}× ours, answer off by ${gap}`;
      };
      const peers = {
        FiPy: beside(python ? fipy(python, name) : undefined),
        OpenFOAM: beside(foam ? openFoam(name) : undefined),
      };
      return [name, { "Fluxbook, one thread": show(ours), answer: Number(ours.answer.toPrecision(7)), ...peers }];
    });
  console.table(Object.fromEntries(rows));
}

/** The cavity's steady state, by whatever the scenario picks. */
export function measureSteadyFlow(): void {
  const steady = caseText("cavity").replace(" :dt 0.005) :until 5", ")").replace(" :scheme :central", "");
  console.table({ "The 128×128 cavity at Re 1000, to its steady state": show(fluxbook(steady)) });
}
