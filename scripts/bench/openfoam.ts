// The cases as OpenFOAM's dictionaries, for Debian's package of it.
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { quickest, runOnce, scratch, type Run } from "./timing.ts";

type Dictionary = { readonly [key: string]: Dictionary | string | number };

function entries(dictionary: Dictionary): string {
  return Object.entries(dictionary)
    .map(([key, value]) => (typeof value === "object" ? `${key} {\n${entries(value)}}\n` : `${key} ${value};\n`))
    .join("");
}

interface FoamCase {
  readonly solver: string;
  /** Cells along x and y in a box of unit width, or else the cube of tetrahedra. */
  readonly grid?: readonly [number, number];
  readonly dt: number;
  readonly steps: number;
  readonly schemes?: Dictionary;
  readonly solvers: Dictionary;
  readonly diffusivity: number;
  readonly files: Readonly<Record<string, Dictionary>>;
  /** From the numbers in a field's file at the last time. */
  answer(read: (field: string) => number[]): number;
}

const fixed = (value: string | number): Dictionary => ({ type: "fixedValue", value: `uniform ${value}` });
const open = { type: "zeroGradient" };
const toTolerance = { tolerance: 0, relTol: 1e-8 };
const multigrid = { solver: "GAMG", smoother: "GaussSeidel" };
const total = (values: readonly number[]): number => values.reduce((a, b) => a + b);

function field(dimensions: string, start: string | number, others: Dictionary, sides: Dictionary = {}): Dictionary {
  const boundaryField = { '".*"': others, defaultFaces: { type: "empty" }, ...sides };
  return { dimensions: `[${dimensions} 0 0 0]`, internalField: `uniform ${start}`, boundaryField };
}

const cases: Readonly<Record<string, FoamCase>> = {
  tracer: {
    solver: "scalarTransportFoam",
    grid: [400, 200],
    dt: 0.02,
    steps: 100,
    schemes: { divSchemes: { default: "Gauss upwind" } },
    solvers: { T: { solver: "PBiCGStab", preconditioner: "DILU", ...toTolerance } },
    diffusivity: 1e-4,
    files: {
      "0/T": field("0 0 0 1", 0, open, { west: fixed(1), south: fixed(0) }),
      "0/U": field("0 1 -1 0", "(0.3 0.1 0)", open),
    },
    answer: (read) => total(read("T")) / 400 ** 2,
  },
  poisson: {
    solver: "laplacianFoam",
    grid: [1024, 1024],
    dt: 1,
    steps: 1,
    schemes: { ddtSchemes: { default: "steadyState" } },
    solvers: { T: { ...multigrid, ...toTolerance } },
    diffusivity: 1,
    files: {
      "0/T": field("0 0 0 1", 0, fixed(0)),
      "constant/fvOptions": {
        heating: {
          type: "scalarSemiImplicitSource",
          selectionMode: "all",
          volumeMode: "specific",
          injectionRateSuSp: { T: "(1 0)" },
        },
      },
    },
    answer: (read) => read("T").reduce((a, b) => Math.max(a, b)),
  },
  cavity: {
    solver: "icoFoam",
    grid: [128, 128],
    dt: 0.005,
    steps: 1000,
    solvers: {
      p: { ...multigrid, tolerance: 1e-6, relTol: 0.05 },
      pFinal: { ...multigrid, tolerance: 1e-6, relTol: 0 },
      U: { solver: "smoothSolver", smoother: "symGaussSeidel", tolerance: 1e-5, relTol: 0 },
    },
    diffusivity: 1e-3,
    files: {
      "0/U": field("0 1 -1 0", "(0 0 0)", fixed("(0 0 0)"), { north: fixed("(1 0 0)") }),
      "0/p": field("0 2 -2 0", 0, open),
    },
    answer: (read) => total(read("U").map((part) => part * part)) / 2 / 128 ** 2,
  },
  tetrahedra: {
    solver: "laplacianFoam",
    dt: 0.002,
    steps: 20,
    solvers: { T: { solver: "PCG", preconditioner: "DIC", ...toTolerance } },
    diffusivity: 1,
    files: { "0/T": field("0 0 0 1", 0, fixed(1)) },
    answer(read) {
      const volumes = read("V");
      return total(read("T").map((value, cell) => value * volumes[cell]));
    },
  },
};

function blockMesh([nx, ny]: readonly [number, number]): Dictionary {
  const [corners, sides] = [
    [0, 1, 3, 2, 4, 5, 7, 6],
    { west: "0 4 7 3", east: "1 2 6 5", south: "0 1 5 4", north: "3 7 6 2" },
  ];
  return {
    vertices: `(${corners.map((bits) => `(${bits & 1} ${((bits >> 1) & 1) * (ny / nx)} ${bits >> 2})`).join(" ")})`,
    blocks: `(hex (0 1 2 3 4 5 6 7) (${nx} ${ny} 1) simpleGrading (1 1 1))`,
    boundary: `(${entries(Object.fromEntries(Object.entries(sides).map(([side, face]) => [side, { type: "patch", faces: `((${face}))` }])))})`,
  };
}

function filesOf({ grid, dt, steps, schemes, solvers, diffusivity, files }: FoamCase): Record<string, Dictionary> {
  const normal = grid ? "orthogonal" : "corrected";
  const property = `[0 2 -1 0 0 0 0] ${diffusivity}`;
  const span = { startFrom: "startTime", startTime: 0, stopAt: "endTime", endTime: dt * steps, deltaT: dt };
  return {
    ...files,
    ...(grid && { "system/blockMeshDict": blockMesh(grid) }),
    "constant/transportProperties": { DT: property, nu: property },
    "system/controlDict": { ...span, writeControl: "timeStep", writeInterval: steps, writeFormat: "binary" },
    "system/fvSolution": { solvers, SIMPLE: {}, PISO: { nCorrectors: 2, pRefCell: 0, pRefValue: 0 } },
    "system/fvSchemes": {
      ddtSchemes: { default: "Euler" },
      gradSchemes: { default: "Gauss linear" },
      divSchemes: { default: "Gauss linear" },
      laplacianSchemes: { default: `Gauss linear ${normal}` },
      interpolationSchemes: { default: "linear" },
      snGradSchemes: { default: normal },
      ...schemes,
    },
  };
}

function readField(path: string): number[] {
  const bytes = readFileSync(path);
  const opening = /internalField\s+nonuniform List<(scalar|vector)>\s*(\d+)\s*\(/.exec(
    bytes.toString("latin1", 0, 4096),
  );
  if (!opening) throw new Error(`${path} holds no list of values.`);
  const first = opening.index + opening[0].length;
  const length = Number(opening[2]) * (opening[1] === "vector" ? 3 : 1);
  return Array.from({ length }, (_, i) => bytes.readDoubleLE(first + 8 * i));
}

/** OpenFOAM's run of a case, if it has one. Making the mesh is not timed. */
export function openFoam(name: string): (Run & { answer: number }) | undefined {
  const given = cases[name] as FoamCase | undefined;
  if (!given) return undefined;
  const cwd = mkdtempSync(join(scratch, "foam-"));
  const options = { cwd, env: { WM_PROJECT_DIR: "/usr/share/openfoam", ...process.env } };
  for (const [path, dictionary] of Object.entries(filesOf(given))) {
    const kind = path === "0/U" ? "volVectorField" : path.startsWith("0/") ? "volScalarField" : "dictionary";
    const FoamFile = { version: "2.0", format: "ascii", class: kind, object: path.split("/")[1] };
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), entries({ FoamFile, ...dictionary }));
  }
  const meshing = given.grid
    ? ["blockMesh"]
    : ["gmsh ../cube.msh -0 -format msh22 -o old.msh", "gmshToFoam old.msh", "renumberMesh -overwrite"];
  for (const command of meshing) runOnce(command.split(" "), options);
  const run = quickest([given.solver], options);
  if (!given.grid) runOnce(["postProcess", "-func", "writeCellVolumes", "-latestTime"], options);
  return { ...run, answer: given.answer((each) => readField(join(cwd, `${given.dt * given.steps}`, each))) };
}
