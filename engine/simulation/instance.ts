import { checkBoundaryNames, liesOnAxis } from "../equation/boundaries.ts";
import { equationsOf, type ConditionTable, type Equation, type Solvable } from "../equation/equation.ts";
import { statementsOf, type Statement } from "../equation/statement.ts";
import type { Field } from "../field/expression.ts";
import { fieldComponents, initialReader } from "../field/read-on.ts";
import { remember } from "../field/walk.ts";
import type { SolveReport } from "../linalg/types.ts";
import { showName } from "../mesh/mesh.ts";
import type { Scenario } from "./scenario.ts";
import type { State } from "./state.ts";
import { Workspace } from "./workspace.ts";

/** The residual before each solve of one equation or coupled group. */
export interface ResidualHistory {
  readonly equation: string;
  readonly residuals: number[];
  /** How its last linear solve went. */
  lastSolve?: SolveReport;
}

/** A long run keeps between half this many and this many of the latest residuals. */
const MOST_RESIDUALS = 20_000;

/**
 * The garbage collector can't free the kernels' memory, so only the instances used last keep a workspace. These are they, the
 * latest last. The others hold their state in ordinary arrays, and build a workspace again if they are used.
 */
const resident = new Set<Instance>();
const MOST_RESIDENT = 8;
const MOST_IDLE_BYTES = 128 * 2 ** 20;

/** One running copy of a scenario: its state, its equations with the conditions that they had at the start, and its workspace. */
export class Instance {
  readonly scenario: Scenario;
  readonly state: State;
  /** One list for each of the scenario's equations or coupled groups. */
  readonly groups: readonly (readonly Statement[])[];
  readonly histories = new Map<string, ResidualHistory>();
  /** Things worth telling that are no faults. Whoever shows them clears them. */
  readonly notes = new Set<string>();
  readonly #own: ReadonlyMap<Equation, readonly Statement[]>;
  readonly #prognostic: readonly Field[];
  readonly #guests = new WeakMap<ConditionTable, readonly Statement[]>();
  #workspace: Workspace | undefined;
  #depth = 0;
  /** What reading has added to the workspace: in all, and at most in one go. In nodes, each standing for a kilobyte. */
  #clutter = { total: 0, most: 0 };

  /** A copy passes the `original`, whose conditions it keeps. */
  constructor(scenario: Scenario, state: State, original?: Instance) {
    this.scenario = scenario;
    this.state = state;
    const equations = scenario.equations.flatMap(equationsOf);
    this.#own = original ? original.#own : new Map(equations.map((equation) => [equation, this.#resolve(equation)]));
    this.#prognostic = original ? original.#prognostic : scenario.fields.filter((field) => field.is("field"));
    this.groups = scenario.equations.map((solvable) => this.statementsOf(solvable));
  }

  /** An instance whose fields have their initial values. */
  static start(scenario: Scenario, state: State): Instance {
    const instance = new Instance(scenario, state);
    const inCells = instance.fields.filter(
      (field) => !field.form.onFaces && field !== scenario.options.stepper?.ledger,
    );
    instance.#initialise(inCells, instance.groups.flat());
    const solved = instance.groups.flat().map(({ field }) => field);
    for (const field of inCells) {
      if (solved.includes(field) || scenario.options.fields?.includes(field)) continue;
      instance.notes.add(
        `No equation solves for "${field.form.name}", so it keeps its value. If that is meant, list it under :fields.`,
      );
    }
    return instance;
  }

  /** The prognostic fields that it holds from the start: the scenario's, then those of inner Laplacians, of faces and of its stepper. */
  get fields(): Field[] {
    const inner = [...this.#own.keys()].flatMap((equation) => equation.innerFields);
    const onFaces = this.groups.flat().flatMap(({ faces }) => faces ?? []);
    return [...this.#prognostic, ...inner, ...onFaces].concat(this.scenario.options.stepper?.ledger ?? []);
  }

  /** The statements of one of the scenario's equations, or of any other on the same fields. */
  statementsOf(solvable: Solvable): Statement[] {
    return equationsOf(solvable).flatMap(
      (equation) =>
        this.#own.get(equation) ??
        remember(this.#guests, equation.conditions, () => {
          const statements = this.#resolve(equation);
          this.#initialise(
            equation.innerFields,
            statements.filter(({ defines }) => defines),
          );
          return statements;
        }),
    );
  }

  /** Runs `work` with the workspace, which may be another one the next time. */
  use<T>(work: (workspace: Workspace) => T): T {
    resident.delete(this);
    if (!this.#workspace) Instance.#makeRoom();
    resident.add(this);
    if (!this.#workspace) {
      this.#workspace = new Workspace(this.scenario, [...this.#own.values()].flat(), this.state);
      this.scenario.options.stepper?.open?.(this, this.#workspace);
    }
    this.#depth++;
    try {
      return work(this.#workspace);
    } finally {
      this.#depth--;
    }
  }

  /** The same for work on formulas that may never be needed again. When too many have gathered, the workspace is dropped. */
  read<T>(work: (workspace: Workspace) => T): T {
    const result = this.use((workspace) => {
      const size = (): number => workspace.space.graph.size + workspace.space.arena.bytes / 1024;
      const before = size();
      const value = work(workspace);
      const added = size() - before;
      this.#clutter = { total: this.#clutter.total + added, most: Math.max(this.#clutter.most, added) };
      return value;
    });
    if (this.#depth === 0 && this.#clutter.total > 20_000 + 8 * this.#clutter.most) this.#evict();
    return result;
  }

  recordResidual(equation: string, residual: number): ResidualHistory {
    const history = remember(this.histories, equation, (): ResidualHistory => ({ equation, residuals: [] }));
    if (history.residuals.push(residual) > MOST_RESIDUALS) history.residuals.splice(0, MOST_RESIDUALS / 2);
    return history;
  }

  /** Gives fields their initial values. */
  #initialise(fields: readonly Field[], statements: readonly Statement[]): void {
    if (fields.length === 0) return;
    this.use((workspace) => {
      const reader = initialReader(workspace.space, workspace.store.nodes.parameter);
      const given = new Map(statements.flatMap(({ equation }) => [...(equation.initialValues ?? [])]));
      for (const field of fields) {
        const own = given.get(field);
        const values = own ? fieldComponents(reader, field, own) : reader.model.cells(field, 0);
        workspace.assign(field, values, `The initial value of "${field.form.name}"`);
      }
      if (statements.some(({ faces }) => faces)) this.scenario.options.stepper?.start(this, workspace);
      workspace.reconcile(statements);
      for (const field of fields) workspace.store.forgetPast(field);
    });
  }

  #resolve(equation: Equation): Statement[] {
    if (equation.hasFluxes || equation.conditions.size > 0) {
      checkBoundaryNames(this.scenario.mesh, equation.field, [...equation.conditions.keys()]);
    }
    for (const [name, given] of equation.conditions) {
      const idle = [given].flat().find((condition) => !condition.isSymmetry);
      if (!idle || !liesOnAxis(this.scenario.mesh, name)) continue;
      this.notes.add(`${showName(name)} lies at radius 0 and has no area, so ${idle.text} has no effect there.`);
    }
    return statementsOf(equation);
  }

  #evict(): void {
    this.#workspace?.close();
    this.#workspace = undefined;
    this.#clutter = { total: 0, most: 0 };
    resident.delete(this);
  }

  static #makeRoom(): void {
    let bytes = 0;
    [...resident].toReversed().forEach((instance, age) => {
      bytes += instance.#workspace?.space.arena.bytes ?? 0;
      if (instance.#depth === 0 && (age >= MOST_RESIDENT - 1 || bytes > MOST_IDLE_BYTES)) instance.#evict();
    });
  }
}
