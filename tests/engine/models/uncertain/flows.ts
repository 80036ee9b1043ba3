// Small flows, and the comparison of an uncertain one with its samples run one by one.
import * as fb from "../../../../engine/index.ts";

const { operate, x, y } = fb;
export const times = (...factors) => factors.reduce((a, b) => operate("multiply", a, b));
export const wave = (kind, n, along) => operate(kind, times(n * Math.PI, along));
export const u = fb.prognosticVectorField("u");
export const p = fb.prognosticScalarField("p");
export const T = fb.prognosticScalarField("T", { initialValue: operate("subtract", 0.5, y) });

export function eddy(m: number, n: number, options, sign = 1) {
  const psi = times(sign, wave("sin", 1, x), wave("sin", m, x), wave("sin", 1, y), wave("sin", n, y));
  return fb.perturbation([[u, fb.fromStreamFunction(psi)]], options);
}

export const eddies = (size = 0.1) => [
  eddy(1, 1, { deviation: size }),
  eddy(2, 1, { deviation: size / 2 }),
  eddy(1, 2, { deviation: size / 4 }),
];

export const ripple = (m: number, n: number, deviation: number) =>
  fb.perturbation([[T, times(wave("cos", m, x), wave("sin", n, y))]], { deviation });

export function cavity({
  scheme = "central",
  viscosity = 0.01,
  mesh = fb.structuredMesh({ nx: 12, ny: 12 }),
  ...options
} = {}) {
  const momentum = fb.navierStokes(u, p, { viscosity, scheme });
  const lid = mesh.dimension === 3 ? [1, 0, 0] : [1, 0];
  fb.setBoundaryConditions(momentum, mesh, { "north-border": fb.wall(lid), default: fb.wall() });
  return fb.incompressibleFlow({ mesh, equations: [momentum], dt: 0.02, ...options });
}

/** A layer that is heated from below. */
export function layer({
  scheme = "central",
  force = [0, T],
  terms = [],
  capacity = 1,
  heatFirst = false,
  ...options
} = {}) {
  const mesh = fb.structuredMesh({ nx: 11, ny: 9 });
  const momentum = fb.navierStokes(u, p, { viscosity: 0.02, force, scheme: scheme === "central" ? scheme : "quick" });
  fb.setBoundaryConditions(momentum, mesh, { default: fb.slipWall() });
  const heat = fb.equation(T, fb.ddt(T, capacity), fb.div(T, capacity, u, { scheme }), fb.laplacian(T, 0.02), ...terms);
  const plates = { "south-border": fb.scalarDirichlet(0.5), "north-border": fb.scalarDirichlet(-0.5) };
  fb.setBoundaryConditions(heat, mesh, { ...plates, default: fb.scalarFlux(0) });
  return fb.incompressibleFlow({
    mesh,
    equations: heatFirst ? [heat, momentum] : [momentum, heat],
    dt: 0.05,
    ...options,
  });
}

/** A channel with a block in it. */
export function channel() {
  const inBlock = operate(
    "and",
    operate("less", operate("abs", operate("subtract", x, 1)), 0.2),
    operate("less", y, 0.4),
  );
  const mesh = fb.cutOut(fb.structuredMesh({ nx: 20, ny: 10, width: 2 }), "block", fb.conditionOf(inBlock));
  const momentum = fb.navierStokes(u, p, { viscosity: 0.1, scheme: "central" });
  fb.setBoundaryConditions(momentum, mesh, {
    "west-border": fb.inlet([1, 0]),
    "east-border": fb.outlet(),
    default: fb.wall(),
  });
  return fb.incompressibleFlow({ mesh, equations: [momentum], dt: 0.005 });
}

export const flat = (values): number[] => [values].flat(3).flatMap((part) => [...part]);
export const stateOf = (simulation, fields = [u]) => fields.flatMap((field) => flat(simulation.values(field)));
export const gap = (a: number[], b: number[]) => Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));
export const size = (a: number[]) => Math.sqrt(a.reduce((sum, value) => sum + value * value, 0));
export const total = (values: number[]) => values.reduce((a, b) => a + b);

export function realisations(simulation) {
  return Array.from(fb.modeCoefficients(simulation)[0], (_, sample) => fb.realisation(simulation, sample));
}

/** Each sample's fields at a time, by the deterministic solver. */
export function monteCarlo(scenario, until: number, fields = [u]) {
  return realisations(fb.start(scenario)).map((each) => stateOf(each.advance({ until }), fields));
}

/** The errors of an uncertain simulation: those of its mean and samples against the runs' spread, and that of its variance against theirs. */
export function errorsOf(simulation, runs: number[][], fields = [u]) {
  const mean = runs[0].map((_, i) => total(runs.map((run) => run[i])) / runs.length);
  const variance = mean.map((centre, i) => total(runs.map((run) => (run[i] - centre) ** 2)) / runs.length);
  const spread = Math.sqrt(total(variance));
  const samples = realisations(simulation).flatMap((each) => stateOf(each, fields));
  return {
    mean: gap(stateOf(simulation, fields), mean) / spread,
    variance: gap(stateOf(simulation, fields.map(fb.variance)), variance) / size(variance),
    samples: gap(samples, runs.flat()) / (spread * Math.sqrt(runs.length)),
  };
}

export function compare(scenario, until: number, fields = [u]) {
  return errorsOf(fb.run(scenario, { until }), monteCarlo(scenario, until, fields), fields);
}
