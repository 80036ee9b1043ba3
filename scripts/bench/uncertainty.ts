// What the dynamically orthogonal method costs and misses, beside the same samples run one by one.
import * as flux from "../../engine/index.ts";

const [CELLS, UNTIL, SAMPLES, MANY] = [32, 2, 200, 10_000];

const velocity = flux.prognosticVectorField("u");

function cavity(): flux.Scenario {
  const mesh = flux.structuredMesh({ nx: CELLS, ny: CELLS });
  const pressure = flux.prognosticScalarField("p");
  const momentum = flux.navierStokes(velocity, pressure, { viscosity: 0.01, scheme: "central" });
  flux.setBoundaryConditions(momentum, mesh, { "north-border": flux.wall([1, 0]), default: flux.wall() });
  return flux.incompressibleFlow({ mesh, equations: [momentum], dt: 0.01 });
}

/** Three modes at the start, and a new one in each step until there are so many. */
function uncertain(mostModes: number, samples: number): flux.Scenario {
  const noise = flux.correlatedPerturbation(velocity, { length: 0.3, deviation: 0.1, modes: 3 });
  return flux.uncertainFlow(cavity(), [noise], { samples, mostModes, addAbove: 1e-14, removeBelow: 0, adaptEvery: 1 });
}

function timed<T>(work: () => T): { seconds: number; result: T } {
  const begun = performance.now();
  const result = work();
  return { seconds: (performance.now() - begun) / 1000, result };
}

const valuesOf = (simulation: flux.Simulation, expression: flux.Expression): number[] =>
  (simulation.values(expression) as Float64Array[]).flatMap((component) => [...component]);
const total = (values: readonly number[]): number => values.reduce((a, b) => a + b);

function error(found: readonly number[], reference: readonly number[]): string {
  const squares = [found.map((value, i) => (value - reference[i]) ** 2), reference.map((value) => value ** 2)];
  return Math.sqrt(total(squares[0]) / total(squares[1])).toExponential(1);
}

export function measureUncertainty(): void {
  const begun = flux.start(uncertain(3, SAMPLES));
  const runOf = (sample: number): flux.Simulation => flux.realisation(begun, sample).advance({ until: UNTIL });
  // Both are compiled before either is timed.
  runOf(0);
  flux.run(uncertain(6, SAMPLES), { until: UNTIL });

  const runs = timed(() => Array.from({ length: SAMPLES }, (_, sample) => valuesOf(runOf(sample), velocity)));
  const average = (of: (run: number[], i: number) => number): number[] =>
    runs.result[0].map((_, i) => total(runs.result.map((run) => of(run, i))) / SAMPLES);
  const mean = average((run, i) => run[i]);
  const variance = average((run, i) => (run[i] - mean[i]) ** 2);
  const cost = (seconds: number): string =>
    `${seconds.toFixed(2)} s, ${((SAMPLES * seconds) / runs.seconds).toFixed(0)} runs`;

  const rows: Record<string, object> = { "Monte Carlo": { [`${SAMPLES} samples`]: cost(runs.seconds) } };
  for (const modes of [3, 6, 10]) {
    const [few, many] = [SAMPLES, MANY].map((samples) =>
      timed(() => flux.run(uncertain(modes, samples), { until: UNTIL })),
    );
    rows[`DO, ${modes} modes`] = {
      [`${SAMPLES} samples`]: cost(few.seconds),
      "error of mean": error(valuesOf(few.result, velocity), mean),
      "of variance": error(valuesOf(few.result, flux.variance(velocity)), variance),
      [`${MANY} samples`]: cost(many.seconds),
    };
  }
  console.log(`A cavity of ${CELLS}×${CELLS} cells, to t = ${UNTIL}. Each cost is also given in deterministic runs.`);
  console.table(rows);
}
