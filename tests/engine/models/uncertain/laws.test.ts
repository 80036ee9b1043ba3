import { describe, expect, test } from "vitest";
import * as fb from "../../../../engine/index.ts";
import { Arena, bytesInUse } from "../../../../engine/kernels/arena.ts";
import { dot } from "../../../../engine/linalg/vectors.ts";
import { inverse, symmetricEigen, tabulate } from "../../../../engine/models/uncertain/dense.ts";
import { orthonormalise } from "../../../../engine/models/uncertain/span.ts";
import {
  cavity,
  compare,
  eddies,
  eddy,
  flat,
  gap,
  layer,
  realisations,
  ripple,
  size,
  stateOf,
  T,
  times,
  total,
  u,
  wave,
} from "./flows.ts";

const { operate, x, y } = fb;
const largest = (values) => Math.max(...flat(values).map(Math.abs));
const samplesOf = (simulation, fields = [u]) => realisations(simulation).flatMap((each) => stateOf(each, fields));

/** The inner product of two modes of the layer, from their values on faces and in cells. */
function overlap(simulation, i: number, j: number, weight: number) {
  const across = (index: number) => fb.dot(fb.mode(u, index), fb.faceNormal);
  const kinetic = total(flat(simulation.faceValues(times(across(i), across(j), fb.faceArea, fb.faceDistance))));
  return kinetic + weight * simulation.integral(times(fb.mode(T, i), fb.mode(T, j)));
}

function expectSound(simulation, weight = 1) {
  const coefficients = fb.modeCoefficients(simulation).map((values) => [...values]);
  const energies = fb.modeEnergies(simulation);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
  coefficients.forEach((own, i) => {
    expect(largest(simulation.values(fb.divergence(fb.mode(u, i))))).toBeLessThan(1e-10);
    expect(Math.abs(total(own))).toBeLessThan(1e-12);
    coefficients.forEach((other, j) => {
      expect(overlap(simulation, i, j, weight)).toBeCloseTo(+(i === j), 11);
      expect(total(own.map((value, k) => value * other[k])) / own.length).toBeCloseTo(i === j ? energies[i] : 0, 13);
    });
  });
}

test("modes stay orthonormal and free of divergence, and coefficients without mean or correlation", () => {
  const noise = [u, T].map((field) => fb.correlatedPerturbation(field, { length: 0.25, deviation: 0.1, modes: 2 }));
  const simulation = fb.start(
    fb.uncertainFlow(layer({ scheme: "quick" }), noise, { samples: 30, weight: 4, mostModes: 6 }),
  );
  for (const steps of [0, 1, 9, 1, 60]) expectSound(simulation.advance({ steps }), 4);
});

describe("orthonormalising", () => {
  test("changes no realisation, though the shapes are far from orthogonal", () => {
    const shapes = [x, operate("add", x, times(1e-3, y)), times(x, y)];
    const amounts = [
      [1, -2, 0.5, 3, 0],
      [0.3, 2, -1, 0, 7],
      [0, 0.1, 0.2, -0.4, 1],
    ];
    const perturbations = shapes.map((shape, i) => fb.perturbation([[T, shape]], { coefficients: amounts[i] }));
    const simulation = fb.start(fb.uncertainFlow(layer(), perturbations));
    expectSound(simulation);
    const units = shapes.map((shape) =>
      operate("divide", shape, Math.sqrt(simulation.integral(times(shape, shape)) as number)),
    );
    realisations(simulation).forEach((each, k) => {
      const meant = units.reduce((sum, unit, i) => operate("add", sum, times(amounts[i][k], unit)), T.form.initial);
      expect(largest(each.values(operate("subtract", T, meant)))).toBeLessThan(1e-11);
    });
  });

  test("gives the parts from which each vector can be made again, even where nearly all of it cancels", () => {
    const arena = new Arena();
    const given = tabulate(5, 12, (i, k) => Math.cos(k) + 10 ** (-2 * i) * Math.sin(k * k * (i + 1)));
    const basis: Float64Array[] = [];
    for (const values of given) {
      const vector = arena.f64From(values);
      const parts = orthonormalise(vector, basis, dot, 0);
      basis.push(vector);
      expect(
        gap(
          values.map((_, k) => total(parts.map((part, i) => part * basis[i][k]))),
          values,
        ),
      ).toBeLessThan(1e-14);
      basis.forEach((other) => expect(dot(vector, other)).toBeCloseTo(+(other === vector), 14));
    }
    arena.release();
  });
});

test("small matrices: a known spectrum to all its digits, and an inverse that needs pivots", () => {
  const { values } = symmetricEigen(tabulate(5, 5, (i, j) => (i === j ? 2 : Math.abs(i - j) === 1 ? -1 : 0)));
  values.forEach((value, k) => expect(value).toBeCloseTo(2 + 2 * Math.cos(((k + 1) * Math.PI) / 6), 14));
  expect(
    symmetricEigen([
      [1, 5e-16],
      [5e-16, 1e-30],
    ]).values[1] / 0.75e-30,
  ).toBeCloseTo(1, 0);
  expect(
    inverse([
      [0, 2],
      [4, 1],
    ]),
  ).toEqual([
    [-0.125, 0.25],
    [0.5, 0],
  ]);
});

test.each(["central", "quick", "upwind", "tvd"])(
  "reversing a mode with its coefficients changes no realisation, by the %s scheme",
  (scheme) => {
    const amounts = [0, 1, 2].map((i) =>
      Array.from({ length: 9 }, (_, k) => (0.2 / (i + 1)) * Math.sin(k * k + 5 * i * k + i)),
    );
    const [one, other] = [1, -1].map((sign) => {
      const flipped = eddy(2, 1, { coefficients: amounts[1].map((amount) => sign * amount) }, sign);
      const all = [eddy(1, 1, { coefficients: amounts[0] }), flipped, eddy(1, 2, { coefficients: amounts[2] })];
      return samplesOf(fb.run(fb.uncertainFlow(cavity({ scheme }), all), { steps: 30 }));
    });
    expect(gap(one, other) / size(one)).toBeLessThan(1e-11);
  },
);

describe("a singular covariance", () => {
  test("of more modes than the samples can fill still gives the deterministic runs", () => {
    const all = [
      [0.1, -0.2, 0.3],
      [0.05, -0.1, 0.15],
      [0, 0.1, 0],
      [0, 0, 0],
    ].map((coefficients, i) => eddy(1 + (i % 2), 1 + (i >> 1), { coefficients }));
    expect(compare(fb.uncertainFlow(cavity(), all), 0.5).samples).toBeLessThan(1e-9);
  });

  test("lets a mode with no variance take up what the others stir", () => {
    const scenario = (spare) => fb.uncertainFlow(cavity(), [eddies(0.3)[0], ...spare], { samples: 12 });
    const [without, withSpare] = [[], [eddy(2, 1, { deviation: 0 })]].map(
      (spare) => compare(scenario(spare), 1).samples,
    );
    expect(withSpare).toBeLessThan(without / 2);
  });

  test("that decays to round-off leaves sound modes", () => {
    const flow = layer({ force: [0, times(-1, T)], dt: 0.25 });
    const simulation = fb.run(fb.uncertainFlow(flow, [ripple(1, 1, 0.01), ripple(4, 3, 0.01)], { samples: 8 }), {
      until: 150,
    });
    expect(total(fb.modeEnergies(simulation))).toBeLessThan(1e-22);
    expectSound(simulation);
  });
});

test("convection splits into both senses of rotation, each the deterministic roll", () => {
  const simulation = fb.start(
    fb.uncertainFlow(layer({ dt: 0.1 }), [ripple(1, 1, 0.01), ripple(2, 1, 0.003)], { samples: 60, seed: 3 }),
  );
  const psi = fb.streamFunction(u);
  const began = flat(fb.distributionAt(simulation, T, [0.1, 0.5]));
  const roll = Math.abs(fb.realisation(simulation, 0).advance({ until: 50 }).probe(psi, [0.5, 0.5]) as number);
  const turning = flat(fb.distributionAt(simulation.advance({ until: 50 }), psi, [0.5, 0.5]));
  expect(roll).toBeGreaterThan(0.1);
  for (const strength of turning) expect(Math.abs(strength) / roll).toBeCloseTo(1, 2);
  // Warm fluid on the left rises there, and turns the roll clockwise.
  const agreeing = turning.filter((strength, k) => strength * began[k] > 0).length;
  expect(agreeing).toBeGreaterThan(50);
  expect(Math.abs(turning.filter((strength) => strength < 0).length - 30)).toBeLessThan(1.5 * Math.sqrt(60));
});

describe("the number of modes", () => {
  test("grows and falls, and neither makes the variance jump", () => {
    const scenario = (adaptEvery: number) =>
      fb.uncertainFlow(cavity({ viscosity: 0.05 }), eddies(0.2), { samples: 20, mostModes: 5, adaptEvery });
    const simulation = fb.start(scenario(10));
    const [counts, jumps]: number[][] = [[3], []];
    while (simulation.time < 8) {
      const before = fb.modeEnergies(simulation.advance({ steps: 9 }));
      const after = fb.modeEnergies(simulation.advance());
      const more = after.length > before.length ? after : before;
      if (after.length !== before.length) jumps.push(more.at(-1)! / total(more));
      counts.push(after.length);
    }
    expect(Math.max(...counts)).toBeGreaterThan(3);
    expect(counts.at(-1)).toBeLessThan(3);
    expect(Math.max(...jumps)).toBeLessThan(1e-6);
  });

  test("does not grow in a linear problem, where nothing is left out", () => {
    const mesh = fb.structuredMesh({ nx: 10, ny: 10 });
    const momentum = fb.stokes(u, fb.prognosticScalarField("p"), { viscosity: 0.01, force: [y, 0] });
    fb.setBoundaryConditions(momentum, mesh, { default: fb.wall() });
    const scenario = fb.uncertainFlow(fb.incompressibleFlow({ mesh, equations: [momentum], dt: 0.1 }), eddies(), {
      samples: 12,
      mostModes: 6,
    });
    expect(fb.modeEnergies(fb.run(scenario, { steps: 30 }))).toHaveLength(3);
    expect(compare(scenario, 3).samples).toBeLessThan(1e-9);
  });
});

describe("the start", () => {
  test("has exactly the deviations that were asked for, from either distribution", () => {
    const even = fb.perturbation([[T, wave("cos", 2, x)]], { deviation: 0.5, distribution: "uniform" });
    const simulation = fb.start(fb.uncertainFlow(layer(), [ripple(1, 1, 2), even], { samples: 4000 }));
    const kurtosis = (values: Float64Array) =>
      (4000 * total([...values].map((v) => v ** 4))) / total([...values].map((v) => v * v)) ** 2;
    expect(gap(fb.modeEnergies(simulation), [4, 0.25])).toBeLessThan(1e-12);
    expect(gap(fb.modeCoefficients(simulation).map(kurtosis), [3, 1.8])).toBeLessThan(0.2);
  });

  test("from a correlation length has that correlation, far from the walls", () => {
    const mesh = fb.structuredMesh({ nx: 32, ny: 32 });
    const momentum = fb.navierStokes(u, fb.prognosticScalarField("p"), { viscosity: 1 });
    fb.setBoundaryConditions(momentum, mesh, { default: fb.wall() });
    const flow = fb.incompressibleFlow({ mesh, equations: [momentum, fb.equation(T, fb.ddt(T))] });
    const noise = fb.correlatedPerturbation(T, { length: 0.15, deviation: 1, modes: 40 });
    const simulation = fb.start(fb.uncertainFlow(flow, [noise], { samples: 50 }));
    const [here, ...others] = [0, 0.075, 0.15, 0.25].map((r) => flat(fb.distributionAt(simulation, T, [0.4 + r, 0.5])));
    const correlations = others.map(
      (there) => total(there.map((value, k) => value * here[k])) / (size(here) * size(there)),
    );
    expect(
      gap(
        correlations,
        [0.075, 0.15, 0.25].map((r) => Math.exp(-(r * r) / (2 * 0.15 ** 2))),
      ),
    ).toBeLessThan(0.03);
  });
});

test("the statistics of an expression are those of its realisations", () => {
  const simulation = fb.run(fb.uncertainFlow(layer(), [ripple(1, 1, 0.1), ...eddies()], { samples: 15 }), { steps: 8 });
  const point = [0.31, 0.97];
  const fluctuation = operate("subtract", T, fb.ensembleMean(T));
  for (const expression of [T, fb.vorticity(u), fb.mag(u), times(T, fb.component(u, 1))]) {
    const each = realisations(simulation);
    const values = each.map((one) => flat(one.values(expression)));
    const mean = values[0].map((_, i) => total(values.map((own) => own[i])) / 15);
    const variance = mean.map((centre, i) => total(values.map((own) => (own[i] - centre) ** 2)) / 15);
    expect(gap(flat(simulation.values(fb.ensembleMean(expression))), mean)).toBeLessThan(1e-12);
    expect(gap(flat(simulation.values(fb.variance(expression))), variance)).toBeLessThan(1e-12);
    const probes = each.map((one) => one.probe(expression, point) as number);
    expect(gap(flat(fb.distributionAt(simulation, expression, point)), probes)).toBeLessThan(1e-12);
  }
  expect(
    gap(
      flat(simulation.values(fb.ensembleMean(times(fluctuation, fluctuation)))),
      flat(simulation.values(fb.variance(T))),
    ),
  ).toBeLessThan(1e-14);
});

test("a probability density has an area of 1, follows a Gaussian, and keeps two peaks apart", () => {
  const simulation = fb.start(fb.uncertainFlow(layer(), [ripple(1, 1, 1)], { samples: 20_000 }));
  const [drawn] = fb.modeCoefficients(simulation);
  const { xs, ys } = fb.probabilityDensity(drawn);
  expect(total([...ys]) * (xs[1] - xs[0])).toBeCloseTo(1, 3);
  expect(largest(ys.map((density, i) => density - Math.exp(-(xs[i] ** 2) / 2) / Math.sqrt(2 * Math.PI)))).toBeLessThan(
    0.02,
  );
  const split = fb.probabilityDensity(drawn.subarray(0, 100).map((value, k) => (k % 2 ? 1 : -1) + value / 100));
  expect(largest(split.ys.filter((_, i) => Math.abs(split.xs[i]) < 0.8))).toBe(0);
});

describe("its state", () => {
  const scenario = (seed = 1) =>
    fb.uncertainFlow(layer({ dt: undefined }), [ripple(1, 1, 0.1), eddies()[1]], {
      samples: 10,
      mostModes: 4,
      adaptEvery: 3,
      seed,
    });
  const all = (simulation) => [samplesOf(simulation, [u, T]), fb.energyHistory(simulation), simulation.time];
  const whole = all(fb.run(scenario(), { steps: 14 }));

  test("is fixed by the seed", () => {
    expect(all(fb.run(scenario(), { steps: 14 }))).toEqual(whole);
    expect(all(fb.run(scenario(2), { steps: 14 }))[0]).not.toEqual(whole[0]);
  });

  test("goes on to the same bits from a copy, a checkpoint and an undone step", async () => {
    const half = fb.run(scenario(), { steps: 5 });
    const checkpoint = await fb.readCheckpoint(await fb.writeCheckpoint(half));
    for (const simulation of [half.copy(), checkpoint.resume(scenario()), half.advance().undoStep()])
      expect(all(simulation.advance({ steps: 9 }))).toEqual(whole);
    const larger = fb.uncertainFlow(layer(), [ripple(1, 1, 0.1)], { samples: 11 });
    expect(() => checkpoint.resume(larger)).toThrow(/1 mode, 11 samples.*lacks.*4 modes, 10 samples/);
  });

  test("moves as a whole when a field is set", () => {
    const simulation = fb.run(scenario(), { steps: 3 });
    const before = samplesOf(simulation, [T]);
    const after = samplesOf(simulation.setValue(T, operate("add", T, 2)), [T]);
    expect(
      gap(
        after,
        before.map((value) => value + 2),
      ),
    ).toBeLessThan(1e-13);
  });

  test("takes no more memory as it goes on, and keeps a history from start to end", () => {
    const simulation = fb.run(
      fb.uncertainFlow(cavity({ mesh: fb.structuredMesh({ nx: 5, ny: 5 }) }), [eddies()[0]], { samples: 4 }),
      { steps: 20 },
    );
    const bytes = bytesInUse();
    const { times: when, energies } = fb.energyHistory(simulation.advance({ steps: 500 }));
    expect(bytesInUse()).toBeLessThanOrEqual(bytes + 4096);
    expect([when[0], when.at(-1), when.length <= 129, energies[0].at(-1)]).toEqual([
      0,
      simulation.time,
      true,
      fb.modeEnergies(simulation)[0],
    ]);
  });
});
