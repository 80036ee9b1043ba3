import { describe, expect, test } from "vitest";
import * as fb from "../../../../engine/index.ts";
import {
  cavity,
  channel,
  compare,
  eddies,
  errorsOf,
  gap,
  layer,
  monteCarlo,
  p,
  realisations,
  ripple,
  size,
  stateOf,
  T,
  times,
  u,
} from "./flows.ts";

const { operate, x, y } = fb;
const worst = (errors) => Math.max(...Object.values<number>(errors));
const noise = (field, modes: number, deviation = 0.1) =>
  fb.correlatedPerturbation(field, { length: 0.3, deviation, modes });
const ripples = [ripple(1, 1, 0.1), ripple(2, 1, 0.05), eddies()[0]];

describe("with one mode fewer than it has samples, it gives the deterministic runs", () => {
  const graded = fb.structuredMesh({ dx: [0.05, 0.07, 0.1, 0.13, 0.15, 0.2, 0.15, 0.1, 0.05], ny: 9 });
  const coriolis = times(3, y, [fb.component(u, 1), operate("negate", fb.component(u, 0))]);
  const cases = {
    "in a cavity": [cavity(), eddies()],
    "by Euler's steps": [cavity({ timeScheme: "euler" }), eddies()],
    "in the incremental form": [cavity({ form: "incremental" }), eddies()],
    "on a graded mesh": [cavity({ mesh: graded }), eddies()],
    "on a periodic mesh": [cavity({ mesh: fb.structuredMesh({ nx: 10, ny: 9, periodic: ["x"] }) }), [noise(u, 3)]],
    "in three dimensions": [cavity({ mesh: fb.structuredMesh({ nx: 6, ny: 5, nz: 6 }) }), [noise(u, 3)]],
    "with a viscosity that varies": [cavity({ viscosity: times(0.02, operate("add", 1, x)) }), eddies()],
    "with no viscosity, in two passes": [cavity({ viscosity: 0 }), eddies(0.3)],
    "past a block to an outlet": [channel(), [noise(u, 3, 0.02)]],
    "with buoyancy": [layer(), ripples, [u, T]],
    "with the heat solved first": [layer({ heatFirst: true }), ripples, [u, T]],
    "with a heat capacity": [layer({ capacity: 3 }), ripples, [u, T]],
    "with Coriolis's force and a reaction": [
      layer({ force: coriolis, terms: [fb.source(times(-1, T, T))] }),
      ripples,
      [u, T],
    ],
  };
  test.each(Object.keys(cases))("%s", (name) => {
    const [flow, perturbations, fields] = cases[name];
    expect(worst(compare(fb.uncertainFlow(flow, perturbations, { samples: 4 }), 0.6, fields))).toBeLessThan(1e-6);
  });
});

test("the errors in mean, variance and samples fall as modes are added", () => {
  const scenario = (mostModes: number) =>
    fb.uncertainFlow(cavity(), eddies(0.15), {
      samples: 24,
      mostModes,
      addAbove: 1e-12,
      removeBelow: 0,
      adaptEvery: 1,
    });
  const runs = monteCarlo(scenario(3), 0.6);
  const errors = [3, 4, 6, 12].map((most) => errorsOf(fb.run(scenario(most), { until: 0.6 }), runs));
  for (const kind of ["mean", "variance", "samples"])
    for (let i = 1; i < errors.length; i++) expect(errors[i][kind]).toBeLessThan(errors[i - 1][kind]);
  for (const kind of ["mean", "variance", "samples"]) expect(errors[3][kind]).toBeLessThan(errors[0][kind] / 5);
});

test.each(["quick", "tvd", "upwind"])("it agrees with Monte Carlo by the %s scheme", (scheme) => {
  const options = { samples: 16, mostModes: 6, adaptEvery: 2 };
  expect(worst(compare(fb.uncertainFlow(cavity({ scheme }), eddies(), options), 1))).toBeLessThan(0.05);
  expect(worst(compare(fb.uncertainFlow(layer({ scheme }), ripples, options), 1, [u, T]))).toBeLessThan(0.08);
});

test("a force that is not quadratic is fitted, with a note", () => {
  const flow = layer({ force: [0, operate("sinh", times(2, T))] });
  const scenario = fb.uncertainFlow(flow, [ripple(1, 1, 0.05)], { samples: 16, mostModes: 4, adaptEvery: 1 });
  expect(fb.start(scenario).takeNotes().join()).toMatch(/sinh.* is not quadratic/);
  expect(worst(compare(scenario, 1, [u, T]))).toBeLessThan(0.02);
});

test("steps of its own choosing follow the fastest sample, though the mean is at rest", () => {
  const flow = layer({ force: 0, dt: undefined });
  const scenario = fb.uncertainFlow(flow, [eddies(3)[0]], { samples: 2, paired: true });
  expect(worst(compare(scenario, 0.3, [u, T]))).toBeLessThan(0.01);
  expect(() => fb.run(scenario, { steps: 2, dt: 0.1 })).toThrow(/too large to be stable/);
});

test("the samples converge at second order in time, with fewer modes than they need", () => {
  const at = (dt: number) =>
    realisations(fb.run(fb.uncertainFlow(cavity({ dt }), eddies(0.2), { samples: 12 }), { until: 0.4 })).flatMap(
      (each) => stateOf(each),
    );
  const [coarse, middle, fine] = [0.01, 0.005, 0.0025].map(at);
  expect(Math.log2(gap(coarse, middle) / gap(middle, fine))).toBeGreaterThan(1.8);
});

test("a realisation has the pressure of its own run, which is not linear in the coefficients", () => {
  const scenario = fb.uncertainFlow(layer({ force: 0, dt: 0.002 }), [eddies(0.5)[0]], {
    samples: 8,
    mostModes: 3,
    adaptEvery: 1,
  });
  const runs = monteCarlo(scenario, 0.05, [p]).flat();
  const ours = realisations(fb.run(scenario, { until: 0.05 })).flatMap((each) => stateOf(each, [p]));
  expect(gap(ours, runs) / size(runs)).toBeLessThan(0.01);
});

describe("with no uncertainty it is the deterministic flow", () => {
  const flows = {
    cavity: [cavity({ scheme: "quick" }), [u, p]],
    "steps of its own choosing": [cavity({ dt: undefined, viscosity: 0.001 }), [u, p]],
    "a bounded scalar": [layer({ scheme: "tvd", force: [T, T] }), [u, p, T]],
  };
  test.each(Object.keys(flows))("to the bit: %s", (name) => {
    const [flow, fields] = flows[name];
    const certain = stateOf(fb.run(flow, { until: 1 }), fields);
    const simulation = fb.run(fb.uncertainFlow(flow, eddies(0), { samples: 10, mostModes: 5 }), { until: 1 });
    expect(gap(stateOf(simulation, fields), certain)).toBe(0);
    expect(fb.modeEnergies(simulation)).toEqual([0, 0, 0]);
  });

  test("and tends to it as the square of the deviation", () => {
    const certain = stateOf(fb.run(cavity(), { until: 1 }));
    const miss = (deviation: number) =>
      gap(stateOf(fb.run(fb.uncertainFlow(cavity(), eddies(deviation), { samples: 10 }), { until: 1 })), certain);
    expect(miss(1e-3) / miss(1e-4)).toBeCloseTo(100, 0);
  });
});
