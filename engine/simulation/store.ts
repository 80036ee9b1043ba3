import type { StateNodes } from "../equation/discretisation.ts";
import type { Rates } from "../equation/term.ts";
import type { Field, Parameter } from "../field/expression.ts";
import { Pace, type Node, type Variable } from "../field/graph/node.ts";
import type { Space } from "../field/space.ts";
import { remember } from "../field/walk.ts";
import { EngineError } from "../kernels/errors.ts";
import { copy } from "../linalg/vectors.ts";
import { tick, type Clock, type State } from "./state.ts";

/** Holds a state's arrays in the kernels' memory, as the variables of a graph. Every change to the state goes through it. */
export class Store {
  readonly state: State;
  readonly nodes: StateNodes;
  readonly #space: Space;
  readonly #levels = [0, 1, 2].map(() => new Map<Field, Variable[]>());
  /** Each number that formulas read, and how to get it from the state. */
  readonly #numbers = new Map<Variable, () => number>();
  readonly #parameters = new Map<Parameter, Variable>();

  constructor(space: Space, state: State) {
    this.#space = space;
    this.state = state;
    state.levels.forEach((fields, level) => fields.forEach((arrays, field) => this.#adopt(field, level, arrays)));
    const times = [0, 1, 2].map((level) => this.#number(Pace.eachStep, () => state.clock.times[level]));
    const dt = this.#number(Pace.seldom, () => state.clock.dt);
    const steps = this.#number(Pace.eachStep, () => state.clock.steps);
    this.nodes = {
      cells: (field, level) => this.variables(field, level),
      time: (level) => times[level],
      timeStep: () => dt,
      stepCount: () => steps,
      parameter: (parameter) =>
        remember(this.#parameters, parameter, () =>
          this.#number(Pace.seldom, () => state.parameters.get(parameter) ?? parameter.form.value),
        ),
    };
  }

  /** The weights of the time derivative. BDF2's are those for unequal steps, and Euler's when there is no earlier step. */
  rates(secondOrder: boolean): Rates {
    const weight = (of: (ratio: number) => number): Node =>
      this.#number(Pace.seldom, () => {
        const { dt, previousDt } = this.state.clock;
        return dt > 0 ? of(secondOrder && previousDt > 0 ? dt / previousDt : 0) / dt : 0;
      });
    const newer = weight((ratio) => (1 + 2 * ratio) / (1 + ratio));
    return secondOrder ? { newer, older: weight((ratio) => (ratio * ratio) / (1 + ratio)) } : { newer };
  }

  /** A field's components at one level. An older level is kept from the time that it is first asked for. */
  variables(field: Field, level = 0): Variable[] {
    const known = this.#levels[level].get(field);
    if (known) return known;
    if (level === 0) {
      throw new EngineError(
        `"${field.form.name}" is not a field of this simulation. Use it in an equation, or list it under :fields.`,
      );
    }
    return this.#adopt(field, level, this.arrays(field, level - 1));
  }

  arrays(field: Field, level = 0): Float64Array[] {
    return this.variables(field, level).map((variable) => variable.column as Float64Array);
  }

  /** Overwrites a field's values, or adds the field. */
  set(field: Field, arrays: readonly Float64Array[], level = 0): void {
    const variables = this.#levels[level].get(field);
    if (!variables) this.#adopt(field, level, arrays);
    variables?.forEach((variable, i) => {
      (variable.column as Float64Array).set(arrays[i]);
      this.#space.graph.touch(variable);
    });
  }

  setClock(clock: Clock): void {
    this.state.clock = clock;
    this.#refresh();
  }

  setParameter(parameter: Parameter, value: number): void {
    this.state.parameters.set(parameter, value);
    this.#refresh();
  }

  /** Makes the present values the old ones, and moves the clock on. */
  beginStep(dt: number, landing?: number): void {
    for (const field of this.#levels[2].keys()) this.#copyLevel(field, 1, 2);
    for (const field of this.#levels[0].keys()) this.#copyLevel(field, 0, 1);
    this.state.undoClock = this.state.clock;
    this.setClock(tick(this.state.clock, dt, landing));
  }

  /** Goes back to before the last `beginStep`. */
  undoStep(): void {
    const { undoClock } = this.state;
    if (!undoClock) throw new EngineError("There is no step to undo. Only the last one can be, and only once.");
    for (const level of [1, 2])
      for (const field of this.#levels[level].keys()) this.set(field, this.arrays(field, level), level - 1);
    this.state.trails.clear();
    this.state.undoClock = undefined;
    this.setClock(undoClock);
  }

  /** Gives a field's older levels its present values, as if it had always stood so. */
  forgetPast(field: Field): void {
    for (const level of [1, 2]) if (this.#levels[level].has(field)) this.set(field, this.arrays(field), level);
  }

  /** Takes on the values and clock of a copy of this state. */
  restore(saved: State): void {
    this.#levels.forEach((fields, level) => {
      for (const field of new Set([...fields.keys(), ...saved.levels[level].keys()])) {
        this.set(field, saved.levels[level].get(field) ?? this.arrays(field, Math.max(0, level - 1)), level);
      }
    });
    this.state.trails.clear();
    saved.trails.forEach((trail, field) => this.state.trails.set(field, trail));
    this.state.undoClock = saved.undoClock;
    this.setClock(saved.clock);
  }

  #copyLevel(field: Field, from: number, to: number): void {
    const arrays = this.arrays(field, from);
    this.variables(field, to).forEach((variable, i) => {
      copy(variable.column as Float64Array, arrays[i]);
      this.#space.graph.touch(variable);
    });
  }

  /** Moves the arrays out of the kernels' memory. The store is of no use afterwards. */
  close(): void {
    for (const fields of this.state.levels)
      fields.forEach((arrays, field) =>
        fields.set(
          field,
          arrays.map((array) => array.slice()),
        ),
      );
  }

  #adopt(field: Field, level: number, arrays: readonly Float64Array[]): Variable[] {
    const { graph, arena } = this.#space;
    const own = arrays.map((array) => arena.f64From(array));
    const variables = own.map((array, i) => {
      const site = field.form.onFaces ? (["inner", "boundary"] as const)[i] : "cell";
      return graph.variable(site, level === 0 ? Pace.eachSweep : Pace.eachStep, array);
    });
    this.state.levels[level].set(field, own);
    this.#levels[level].set(field, variables);
    return variables;
  }

  #number(pace: number, read: () => number): Variable {
    const variable = this.#space.graph.variable(undefined, pace, read());
    this.#numbers.set(variable, read);
    return variable;
  }

  #refresh(): void {
    for (const [variable, read] of this.#numbers) this.#space.graph.touch(variable, read());
  }
}
