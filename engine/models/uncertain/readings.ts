// Numbers and single flows, read from an uncertain simulation.
import { toExpression, type ExpressionLike } from "../../field/expression.ts";
import { flatten, mapTensor, type Tensor } from "../../field/tensor.ts";
import { EngineError } from "../../kernels/errors.ts";
import { Instance } from "../../simulation/instance.ts";
import { sampleAt, samplesOf } from "../../simulation/sampling.ts";
import { Simulation } from "../../simulation/simulation.ts";
import { emptyState } from "../../simulation/state.ts";
import { Flow } from "../flow/flow.ts";
import { Projection } from "../flow/projection.ts";
import type { EnergyHistory, Ensemble } from "./ensemble.ts";
import { ensembleIn, type UncertainScenario } from "./scenario.ts";
import { Understudy } from "./understudy.ts";

function readEnsemble<T>(simulation: Simulation, what: string, read: (ensemble: Ensemble) => T): T {
  return simulation.instance.read(({ space }) => read(ensembleIn(space, what)));
}

/** The variance of each mode's coefficient, largest first. Their sum is the whole variance, integrated over the mesh. */
export function modeEnergies(simulation: Simulation): number[] {
  return readEnsemble(simulation, "mode-energies", ({ energies }) => energies);
}

/** The same at up to 128 evenly spaced steps since the start, and now. */
export function energyHistory(simulation: Simulation): EnergyHistory {
  return readEnsemble(simulation, "energy-history", (ensemble) => ensemble.history());
}

/** For each mode, its coefficient in each sample. */
export function modeCoefficients(simulation: Simulation): Float64Array[] {
  return readEnsemble(simulation, "mode-coefficients", (ensemble) =>
    ensemble.at().coefficients.map((values) => values.slice(0, ensemble.samples.count)),
  );
}

/** An expression's value at a point in each sample. */
export function distributionAt(
  simulation: Simulation,
  given: ExpressionLike,
  point: readonly number[],
): Tensor<Float64Array> {
  const expression = toExpression(given);
  return readEnsemble(simulation, "distribution-at", (ensemble) => {
    const understudy = Understudy.of(ensemble);
    const linear = understudy.isLinear(expression, "distribution-at");
    const { reader } = understudy;
    const probe = (): Tensor<number> =>
      mapTensor(samplesOf({ reader, space: reader.space }, expression), (samples) =>
        sampleAt(reader.space.geometry, samples, point, "linear"),
      );
    const read = (): Float64Array => Float64Array.from(flatten(probe()));
    understudy.play([]);
    const all = mapTensor(probe(), () => new Float64Array(ensemble.samples.count));
    const scalars = flatten(all);
    if (!linear) {
      understudy.eachSample((sample) => read().forEach((value, i) => (scalars[i][sample] = value)));
      return all;
    }
    understudy.play([]);
    read().forEach((mean, i) => scalars[i].fill(mean));
    ensemble
      .at()
      .coefficients.forEach((amounts, mode) =>
        understudy
          .slope(mode, read)
          .forEach((slope, i) => scalars[i].forEach((value, k) => (scalars[i][k] = value + slope * amounts[k]))),
      );
    return all;
  });
}

/** Gives a flow the pressure that its velocity and its force call for. */
function findOwnPressure(instance: Instance): void {
  instance.use((workspace) => {
    const { store } = workspace;
    const flow = Flow.of(instance, workspace);
    const { clock } = store.state;
    store.beginStep(clock.dt);
    flow.impose();
    const projection = new Projection(flow, "rotational");
    projection.load();
    projection.carry();
    projection.findPressure();
    const pressure = store.arrays(flow.equation.pressure).map((values) => values.slice());
    store.undoStep();
    store.set(flow.equation.pressure, pressure);
  });
}

/** One sample as it stands, counted from 0, as a simulation of the certain flow. It goes on by itself. */
export function realisation(simulation: Simulation, sample: number): Simulation {
  const state = readEnsemble(simulation, "realisation", (ensemble) => {
    const { count } = ensemble.samples;
    if (!(Number.isInteger(sample) && sample >= 0 && sample < count))
      throw new EngineError(`There is no sample ${sample}, counting from 0. The flow has ${count}.`);
    const understudy = Understudy.of(ensemble);
    understudy.play(ensemble.at().coefficients.map((values) => values[sample]));
    const { state: own, scenario } = simulation.instance;
    const fields = [...own.levels[0].keys()].filter((field) => field !== scenario.options.stepper?.ledger);
    const played = fields.map((field) => {
      const variables = understudy.reader.model.cells(field, 0);
      return [
        field,
        variables.map((variable) => understudy.reader.space.evaluator.copy(variable, variable.site ?? "cell")),
      ] as const;
    });
    const levels = [new Map(played), new Map(), new Map()] as const;
    return { ...emptyState(own.parameters), clock: { ...own.clock, smooth: false }, levels };
  });
  const instance = new Instance((simulation.scenario as UncertainScenario).certain, state, simulation.instance);
  if (simulation.steps > 0) findOwnPressure(instance);
  return new Simulation(instance);
}
