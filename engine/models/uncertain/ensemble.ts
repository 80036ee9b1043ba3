// The samples of an uncertain flow, as mean + Σ coefficient·mode. The mean is in the flow's own fields, and the rest in a ledger
// among the simulation's state, so that it is copied, undone and checkpointed with them.
import { Expression, toExpression, type Field } from "../../field/expression.ts";
import type { Variable } from "../../field/graph/node.ts";
import { EngineError } from "../../kernels/errors.ts";
import { counted } from "../../lisp/errors.ts";
import type { Flow } from "../flow/flow.ts";
import { symmetricEigen, tabulate } from "./dense.ts";
import { blend, padded, SampleSpace, type Vectors } from "./span.ts";
import { Unknowns } from "./unknowns.ts";

/** What fixes the size and the meaning of a ledger. */
export interface EnsembleShape {
  /** The most modes. */
  readonly capacity: number;
  readonly samples: number;
  /** Of the other fields against the velocity, in the inner product. */
  readonly weight: number;
}

/** The name says its shape and its version, so that a checkpoint resumes only with a scenario that would read it aright. */
export function ledgerFor(fields: readonly Field[], { capacity, samples, weight }: EnsembleShape): Field {
  const name = `uncertainty in ${fields.map(({ form }) => form.name).join(" ")} (v1, ${counted(capacity, "mode")}, ${samples} samples, weight ${weight})`;
  return new Expression({ kind: "field", name, rank: 1, initial: toExpression(0), angle: false });
}

/** Departures from the mean: orthonormal modes, and their coefficients, which have no mean and no correlation. */
export interface Expansion {
  readonly modes: Vectors;
  readonly coefficients: Vectors;
}

/** The modes' energies at some earlier times. A mode that did not yet exist has none. */
export interface EnergyHistory {
  readonly times: number[];
  readonly energies: number[][];
}

/** The entries of the ledger's tally. */
const [COUNT, SAFE_UNTIL, ROWS, STRIDE] = [0, 1, 2, 3];
/** When the history is full, every other row is dropped, and rows are added half as often. */
const HISTORY_ROWS = 128;

export class Ensemble {
  readonly shape: EnsembleShape;
  readonly unknowns: Unknowns;
  readonly samples: SampleSpace;
  readonly #ledger: Field;

  constructor(flow: Flow, ledger: Field, shape: EnsembleShape) {
    [this.#ledger, this.shape] = [ledger, shape];
    this.unknowns = new Unknowns(flow, shape.weight);
    this.samples = new SampleSpace(flow.space.arena, shape.samples);
    const held = flow.instance.state.levels.flatMap((level) => (level.has(ledger) ? [level.get(ledger) ?? []] : []));
    if (!held.every((arrays) => this.#isSound(arrays)))
      throw new EngineError(
        "The modes that this simulation was resumed with do not fit its flow. The checkpoint is of another one, or is damaged.",
      );
  }

  /** Gives a new simulation an empty ledger. */
  begin(): void {
    const arrays = this.#sizes().map((size) => new Float64Array(size));
    arrays[2][STRIDE] = 1;
    this.unknowns.flow.workspace.store.set(this.#ledger, arrays);
  }

  /** What formulas that read the ensemble depend on. */
  get variables(): Variable[] {
    return this.unknowns.flow.workspace.store.variables(this.#ledger);
  }

  /** The expansion now, at the start of the last step, or one step earlier. The most energetic mode comes first. */
  at(level = 0): Expansion {
    const [modes, coefficients, tally] = this.#arrays(level);
    const split = (whole: Float64Array, length: number): Float64Array[] =>
      Array.from({ length: tally[COUNT] }, (_, i) => whole.subarray(i * length, (i + 1) * length));
    return { modes: split(modes, this.unknowns.length), coefficients: split(coefficients, this.samples.one.length) };
  }

  /** The variance of each coefficient. */
  get energies(): number[] {
    return this.at().coefficients.map((samples) => this.samples.product(samples, samples));
  }

  /** Changes the number of modes, and gives the expansion to be filled in. */
  resize(count: number): Expansion {
    this.#arrays()[2][COUNT] = count;
    for (const variable of this.variables) this.unknowns.flow.space.graph.touch(variable);
    return this.at();
  }

  /** Takes orthonormal modes with any coefficients of zero mean, and turns both until those have no correlation. */
  adopt({ modes, coefficients }: Expansion): Expansion {
    const count = modes.length;
    const covariance = tabulate(count, count, (i, j) => this.samples.product(coefficients[i], coefficients[j]));
    const own = this.resize(count);
    symmetricEigen(covariance).vectors.forEach((axis, i) => {
      blend(own.modes[i], modes, axis);
      blend(own.coefficients[i], coefficients, axis);
    });
    return own;
  }

  /** The step before which no mode may be removed. */
  get safeUntil(): number {
    return this.#arrays()[2][SAFE_UNTIL];
  }

  set safeUntil(step: number) {
    this.#arrays()[2][SAFE_UNTIL] = step;
  }

  /** Notes the present energies, if it is time to. */
  record(): void {
    const [, , tally, history] = this.#arrays();
    const { steps, times } = this.unknowns.flow.instance.state.clock;
    const width = this.shape.capacity + 1;
    if (steps % tally[STRIDE] !== 0) return;
    if (tally[ROWS] === HISTORY_ROWS) {
      tally[ROWS] /= 2;
      tally[STRIDE] *= 2;
      for (let row = 1; row < tally[ROWS]; row++)
        history.copyWithin(row * width, 2 * row * width, (2 * row + 1) * width);
    }
    const start = tally[ROWS]++ * width;
    history.fill(0, start, start + width).set([times[0], ...this.energies], start);
  }

  /** From the start until now. */
  history(): EnergyHistory {
    const [, , tally, history] = this.#arrays();
    const width = this.shape.capacity + 1;
    const [now] = this.unknowns.flow.instance.state.clock.times;
    const earlier = tabulate(tally[ROWS], width, (row, column) => history[row * width + column]);
    const rows = [...earlier.filter(([time]) => time < now), [now, ...this.energies]];
    const [times, ...energies] = tabulate(width, rows.length, (column, row) => rows[row][column] ?? 0);
    return { times, energies };
  }

  /** Those of the ledger's arrays: the modes, the coefficients, the tally and the history. */
  #sizes(): number[] {
    const { capacity, samples } = this.shape;
    return [capacity * this.unknowns.length, capacity * padded(samples), 4, HISTORY_ROWS * (capacity + 1)];
  }

  #isSound(arrays: readonly Float64Array[]): boolean {
    const isCount = (entry: number, most: number): boolean => Number.isInteger(entry) && entry >= 1 && entry <= most;
    return (
      this.#sizes().every((size, i) => arrays[i]?.length === size) &&
      isCount(arrays[2][COUNT], this.shape.capacity) &&
      isCount(arrays[2][ROWS], HISTORY_ROWS)
    );
  }

  #arrays(level = 0): Float64Array[] {
    return this.unknowns.flow.workspace.store.arrays(this.#ledger, level);
  }
}
