// The picture of an uncertain flow: its mean and spread, its modes, their energies, and their coefficients' densities.
import { equationsOf } from "../equation/equation.ts";
import { operate, toExpression, type Expression, type ExpressionLike } from "../field/expression.ts";
import { component, sum } from "../field/vectors.ts";
import { streamFunction } from "../models/flow/stream-function.ts";
import { probabilityDensity } from "../models/uncertain/density.ts";
import { energyHistory, modeCoefficients } from "../models/uncertain/readings.ts";
import { ensembleMean, mode, variance } from "../models/uncertain/statistics.ts";
import { remember } from "../field/walk.ts";
import type { Simulation } from "../simulation/simulation.ts";
import { labelOf } from "./labels.ts";
import { colourMap } from "./marks/colour-map.ts";
import { curve } from "./marks/curve.ts";
import { PanelPlan, PanelSet, type PanelOptions } from "./plot.ts";
import { extent } from "./scale.ts";
import { Layer } from "./subject.ts";
import { EngineError } from "../kernels/errors.ts";

/** What `uncertaintyPanels` shows. The colour options are for the mean. */
export interface UncertaintyPanelOptions extends Pick<PanelOptions, "label" | "colours" | "range"> {
  /** How many modes are shown at most. 6 unless given. */
  readonly modes?: number;
}

/** An energy below this share of the largest is round-off, and is not drawn. */
const FLOOR = 1e-12;

/** The first scalar that a flow carries, or else its stream function, or in 3D its velocity along x. */
function naturalSubject({ scenario, mesh }: Simulation): [Expression, string] {
  const equations = scenario.equations.flatMap(equationsOf);
  const scalar = equations.find(({ field }) => field.form.rank === 0)?.field;
  if (scalar) return [scalar, labelOf(scalar)];
  const { field } = equations.find(({ isFlow }) => isFlow) ?? equations[0];
  return mesh.dimension === 2 ? [streamFunction(field), "ψ"] : [component(field, 0), `${field.form.name} along x`];
}

/** A mode has no scale or sign of its own, so zero is in the middle of its colours whatever its values. */
function shapeOf(expression: ExpressionLike, name: string): Layer {
  return new Layer("colour-map", (subject) => {
    const reach = extent([subject.scalar(expression, "A mode").map(Math.abs)])?.[1] || 1;
    return colourMap(expression, { label: name, colours: "red-blue", range: [-reach, reach] }).mark(subject);
  });
}

function energyPanel(times: readonly number[], energies: readonly number[][]): PanelPlan {
  const floor = FLOOR * (extent(energies)?.[1] ?? 0);
  const curves = energies.map((values, i) => {
    const kept = [...times.keys()].filter((k) => values[k] > floor);
    // A lone point is drawn as a short line, so that the first picture shows it.
    const xs = times.length === 1 ? kept.flatMap(() => [0, 1e-3]) : kept.map((k) => times[k]);
    return curve({ xs, ys: xs.map((_, k) => values[kept[k] ?? 0]) }, { label: `${i}` });
  });
  const xRange = times.length === 1 ? ([0, 1] as const) : undefined;
  return new PanelPlan(curves, {
    title: "Energy of each mode",
    xLabel: "t",
    yLabel: "variance",
    logY: true,
    xRange,
    aspect: 1.6,
  });
}

function densityPanel(coefficients: readonly Float64Array[], energies: readonly number[]): PanelPlan {
  const curves = coefficients.map((values, i) => {
    const isReal = energies[i] > FLOOR * energies[0];
    const points = isReal
      ? probabilityDensity(values.map((value) => value / Math.sqrt(energies[i])))
      : { xs: [], ys: [] };
    return curve(points, { label: `${i}` });
  });
  const labels = { title: "Coefficients", xLabel: "standard deviations", yLabel: "density" };
  return new PanelPlan(curves, { ...labels, xRange: [-4, 4], yRange: [0, undefined], aspect: 1.6 });
}

/** Panels that show an uncertain flow through one scalar, which must be linear in its fields. */
export function uncertaintyPanels(scalar?: ExpressionLike, options: UncertaintyPanelOptions = {}): PanelSet {
  const { modes: most = 6, ...colouring } = options;
  // The same expressions serve every frame, so that their formulas are made once.
  const known = new WeakMap<object, { label: string; mean: Expression; spread: Expression; modes: Expression[] }>();
  return new PanelSet("uncertainty-panels", (simulation) => {
    const { times, energies: histories } = energyHistory(simulation);
    const { label, mean, spread, modes } = remember(known, simulation.scenario, () => {
      const [shown, name] = scalar === undefined ? naturalSubject(simulation) : [toExpression(scalar), labelOf(scalar)];
      if (!(simulation.values(shown) instanceof Float64Array))
        throw new EngineError(
          `uncertainty-panels shows a scalar, and ${name} is not one. Take a component, or its stream-function.`,
        );
      return {
        label: options.label ?? name,
        mean: ensembleMean(shown),
        spread: operate("sqrt", sum(variance(shown))),
        modes: histories.slice(0, most).map((_, i) => mode(shown, i)),
      };
    });
    const coefficients = modeCoefficients(simulation);
    const energies = histories.map((values) => values[values.length - 1]);
    const total = energies.reduce((a, b) => a + b);
    const thumbnails = modes.map((shape, i) => {
      const share = (100 * energies[i]) / total || 0;
      const percent = `${share < 0.1 ? "<0.1" : share > 9.95 && share < 99 ? share.toFixed(0) : share.toFixed(1)}%`;
      const inUse = i < coefficients.length;
      return new PanelPlan([shapeOf(inUse ? shape : 0, `mode ${i}`)], {
        title: `Mode ${i}${inUse ? `: ${percent}` : ""}`,
        thumbnails: Math.max(3, Math.min(6, modes.length)),
      });
    });
    return [
      new PanelPlan([mean], { title: "Mean", ...colouring, label }),
      new PanelPlan([spread], { title: "Standard deviation", label, colours: "magma", range: [0, undefined] }),
      ...thumbnails,
      energyPanel(times, histories.slice(0, most)),
      densityPanel(coefficients.slice(0, most), energies),
    ];
  });
}
