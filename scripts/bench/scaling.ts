// How time and memory go with the size of the mesh, the length of a run and the number of threads.
import { availableParallelism } from "node:os";
import { caseText, meshCube } from "./peers.ts";
import { compareThreads, fenced, findProgram, fluxbook, show } from "./timing.ts";

const oneThread = ["--threads", "1"];

/** Steady diffusion on an n by n grid. Its diffusivity varies, so that multigrid solves it. */
function diffusion(n: number): string {
  return caseText("poisson").replaceAll("1024", `${n}`).replace("(laplacian T 1)", "(laplacian T (+ 1 x))");
}

/** The tracer on an n by n/2 grid, at the same Courant number. */
export function tracer(n: number, steps: number): string {
  return caseText("tracer")
    .replace(":nx 400 :ny 200", `:nx ${n} :ny ${n / 2}`)
    .replace(":dt 0.02) :until 2", `:dt ${8 / n}) :steps ${steps}`);
}

function cavity(n: number): string {
  return caseText("cavity")
    .replaceAll("128", `${n}`)
    .replace(":dt 0.005) :until 5", `:dt ${0.1 / n}) :steps 50`);
}

function tetrahedra(edge: number): [string, number] {
  meshCube(edge);
  const cells = fluxbook(fenced('(cell-count (gmsh-mesh "cube.msh"))'), [], 1).answer;
  return [caseText("tetrahedra").replace("(ddt T) ", "").replace(":dt 0.002) :until 0.04", ")"), cells];
}

/** What each cell costs, beyond what an empty workbook does. */
export function measureGrowth(): void {
  const empty = fluxbook(fenced("0"));
  const row = (label: string, text: string, cells: number): [string, object] => {
    const { seconds, megabytes } = fluxbook(text, oneThread, 2);
    const [micro, bytes] = [1e6 * (seconds - empty.seconds), 2 ** 20 * (megabytes - empty.megabytes)];
    return [
      `${label}, ${cells} cells`,
      { "µs a cell": +(micro / cells).toFixed(2), "bytes a cell": Math.round(bytes / cells) },
    ];
  };
  const hasGmsh = findProgram("gmsh") !== undefined;
  if (!hasGmsh) console.log("Skipped the tetrahedra: gmsh is not on the path.");
  console.table(
    Object.fromEntries([
      ...[316, 1000, 3162].map((n) => row("steady diffusion", diffusion(n), n * n)),
      ...[320, 1024].map((n) => row("50 steps of flow", cavity(n), n * n)),
      ...(hasGmsh ? [0.036, 0.0165] : []).map((edge) => row("steady, on tetrahedra", ...tetrahedra(edge))),
    ]),
  );

  const loop = (runs: number): string =>
    `${tracer(20, 1)}${fenced(`(do ((i 0 (+ i 1))) ((= i ${runs}) i) (run (pde-system :mesh channel :equations [drift] :dt 1) :steps 2))`)}`;
  console.table({
    "30,000 steps": show(fluxbook(tracer(20, 30_000), oneThread, 1)),
    "300,000 steps": show(fluxbook(tracer(20, 300_000), oneThread, 1)),
    "1,000 small runs": show(fluxbook(loop(1000), oneThread, 1)),
    "10,000 small runs": show(fluxbook(loop(10_000), oneThread, 1)),
  });
}

export function measureThreads(): void {
  if (availableParallelism() < 2) return console.log("Skipped threads: there is one core.");
  const cases = {
    "tracer, 1,002,528 cells": tracer(1416, 60),
    "steady diffusion, 1,000,000 cells": diffusion(1000),
    "tracer, 80,000 cells": caseText("tracer"),
  };
  compareThreads(cases);
}
