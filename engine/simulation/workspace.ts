import { Discretisation, type StateNodes, type Timing } from "../equation/discretisation.ts";
import type { Statement } from "../equation/statement.ts";
import type { Field } from "../field/expression.ts";
import type { Node } from "../field/graph/node.ts";
import type { Reader } from "../field/reader.ts";
import { Space } from "../field/space.ts";
import { remember } from "../field/walk.ts";
import { Arena } from "../kernels/arena.ts";
import { EngineError } from "../kernels/errors.ts";
import { largest } from "../linalg/vectors.ts";
import type { Scenario } from "./scenario.ts";
import type { State } from "./state.ts";
import { Store } from "./store.ts";
import { System, type SystemPlan } from "./system.ts";

/** `step` is time as the scenario asks; `settle` is backward Euler on the way to a steady state; `steady` has no time at all. */
export type Mode = "step" | "settle" | "steady";

let nextNumber = 0;
const numbers = new WeakMap<Statement, number>();
const keyOf = (statements: readonly Statement[]): string =>
  statements.map((statement) => remember(numbers, statement, () => nextNumber++)).join();

/** Everything that a simulation computes from its state, in one arena. Dropping it loses nothing but time. */
export class Workspace {
  readonly scenario: Scenario;
  readonly space: Space;
  readonly store: Store;
  readonly #statements: readonly Statement[];
  readonly #discretisations = new Map<string, Discretisation>();
  readonly #systems = new Map<string, System>();

  constructor(scenario: Scenario, statements: readonly Statement[], state: State) {
    this.scenario = scenario;
    this.#statements = statements;
    const arena = new Arena();
    this.space = new Space(scenario.mesh.geometry, arena);
    this.store = new Store(this.space, state);
  }

  /** Reads expressions at the present state. */
  get reader(): Reader {
    return this.discretisation("step").reader;
  }

  /** The scenario's statements, with any others that are to be solved beside or in place of them. */
  discretisation(mode: Mode, others: readonly Statement[] = []): Discretisation {
    const guests = others.filter((statement) => !this.#statements.includes(statement));
    return remember(this.#discretisations, `${mode} ${keyOf(guests)}`, () => {
      const { space, store, scenario } = this;
      const timing: Timing = {
        weighted: mode === "step",
        rates: mode === "steady" ? undefined : store.rates(mode === "step" && scenario.options.timeScheme === "bdf2"),
      };
      // In a steady state the old values are the present ones.
      const timeless: StateNodes = {
        ...store.nodes,
        cells: (field, level) => store.variables(field).map((cell) => (level > 0 ? space.graph.lagged(cell) : cell)),
        time: () => store.nodes.time(0),
      };
      return new Discretisation(
        space,
        scenario.mesh,
        mode === "steady" ? timeless : store.nodes,
        [...this.#statements, ...guests],
        timing,
      );
    });
  }

  system(plan: SystemPlan): System {
    const key = `${plan.mode} ${keyOf(plan.statements)} ${keyOf(plan.company)} ${plan.exact} ${plan.relaxed} ${plan.rough ?? false}`;
    return remember(
      this.#systems,
      key,
      () => new System(this.discretisation(plan.mode, plan.company), this.store, plan, this.scenario.options.solver),
    );
  }

  /** Sets a field's components to formulas, which may read the field itself. `what` starts the error for a value that is not finite. */
  assign(field: Field, values: readonly Node[], what: string): void {
    const { evaluator, arena } = this.space;
    const arrays = values.map(() => arena.f64(evaluator.count("cell")));
    try {
      arrays.forEach((array, i) => {
        evaluator.write(values[i], array);
        const bad = Number.isNaN(largest(array)) ? array.findIndex((value) => !Number.isFinite(value)) : -1;
        if (bad >= 0)
          throw new EngineError(`${what} is ${array[bad]} in the cell at ${this.space.describePlace("cell", bad)}.`);
      });
      this.store.set(field, arrays);
    } finally {
      for (const array of arrays) arena.free(array);
    }
  }

  /** Gives the cells under a `fixed-value` their values. */
  enforceHolds(discretisation: Discretisation, statements: readonly Statement[]): void {
    for (const { field, where, values } of statements.flatMap((statement) => discretisation.holds(statement))) {
      const held = this.store.variables(field).map((cell, i) => this.space.graph.select(where, values[i], cell));
      this.assign(field, held, `The fixed value of "${field.form.name}"`);
    }
  }

  /** Brings held cells and inner Laplacians into line with values that were set from outside. */
  reconcile(statements: readonly Statement[] = this.#statements): void {
    const discretisation = this.discretisation("step", statements);
    const { graph } = this.space;
    this.enforceHolds(discretisation, statements);
    for (const statement of statements) {
      const { defines } = statement;
      if (!defines) continue;
      const excess = graph.divide(discretisation.residuals(statement)[0], this.space.volume());
      this.assign(defines, [graph.subtract(this.store.variables(defines)[0], excess)], defines.form.name);
    }
  }

  close(): void {
    this.store.close();
    this.space.arena.release();
  }
}
