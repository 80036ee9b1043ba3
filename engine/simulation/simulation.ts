import { checkBoundaryName, faceGroup } from "../equation/boundaries.ts";
import { checkDistinct, equationsOf, type Equation, type Solvable } from "../equation/equation.ts";
import { toExpression, type Expression, type ExpressionLike, type Parameter } from "../field/expression.ts";
import { fieldValue, type FieldValue } from "../field/fields.ts";
import type { Site } from "../field/graph/node.ts";
import type { Interpolation } from "../field/interpolate.ts";
import { domainIntegral } from "../field/places.ts";
import { fieldComponents } from "../field/read-on.ts";
import { compensatedSum } from "../field/reduce.ts";
import { showNumber } from "../field/show.ts";
import { broadcast, mapTensor, type Tensor } from "../field/tensor.ts";
import { EngineError } from "../kernels/errors.ts";
import { counted } from "../lisp/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { advancing, nextDt, requireDt, requireSeparable, type AdvanceOptions } from "./advance.ts";
import { describeMoment, unsolved } from "./failures.ts";
import { diagonalOf, matrixOf, type Matrix } from "./inspect.ts";
import { Instance, type ResidualHistory } from "./instance.ts";
import { finish, type Job } from "./iterate.ts";
import { sampleAt, samplesOf, snapshotOf } from "./sampling.ts";
import { checkPositive, isTransient, type Linearisation, type Scenario } from "./scenario.ts";
import { copyState, emptyState, type State } from "./state.ts";
import { settle } from "./steady.ts";
import { sweepPlans } from "./stepping.ts";
import { prepare, sweep, type SweepPlan } from "./sweep.ts";
import type { System } from "./system.ts";

/** How one equation is solved by hand, where that differs from the scenario's way. */
export interface SolveOptions {
  readonly relaxation?: number;
  readonly method?: Linearisation;
}

/** A scenario that has started. It owns its fields' values, which it gives in SI units, and needs no disposal. */
export class Simulation {
  readonly typeName = "cfd/fvm.Simulation";
  #instance: Instance;
  #followsScenario: boolean;

  /** `parameters` take the place of those parameters' own values, also in initial values. */
  constructor(scenario: Scenario, parameters?: Iterable<[Parameter, number]>);
  /** @internal */
  constructor(instance: Instance);
  constructor(source: Scenario | Instance, parameters?: Iterable<[Parameter, number]>) {
    this.#instance = source instanceof Instance ? source : Instance.start(source, emptyState(parameters));
    this.#followsScenario = !(source instanceof Instance);
  }

  /** Whether its fields came from its scenario alone, and none was set or solved by hand or read from a file. */
  get followsScenario(): boolean {
    return this.#followsScenario;
  }

  /** @internal What it holds at present, for a model that keeps more than fields. */
  get instance(): Instance {
    return this.#instance;
  }

  get scenario(): Scenario {
    return this.#instance.scenario;
  }

  get mesh(): Mesh {
    return this.scenario.mesh;
  }

  get time(): number {
    return this.#instance.state.clock.times[0];
  }

  get steps(): number {
    return this.#instance.state.clock.steps;
  }

  /** The residual before each solve, by equation. A long run keeps the latest 10,000 or more. */
  get residualHistory(): ResidualHistory[] {
    return [...this.#instance.histories.values()];
  }

  /** What has happened since the last call that is no fault but is worth telling, such as a change of solver. */
  takeNotes(): string[] {
    const notes = [...this.#instance.notes];
    this.#instance.notes.clear();
    return notes;
  }

  /** A copy of all that decides how it goes on. */
  state(): State {
    return copyState(this.#instance.state);
  }

  /** Another simulation at the same state, which goes on by itself. */
  copy(): Simulation {
    const copy = new Simulation(new Instance(this.scenario, this.state(), this.#instance));
    copy.#followsScenario = this.#followsScenario;
    return copy;
  }

  /** @internal Swaps all that it holds with another simulation, so that a study can undo what a case did. */
  exchange(other: Simulation): void {
    [this.#instance, other.#instance] = [other.#instance, this.#instance];
    [this.#followsScenario, other.#followsScenario] = [other.#followsScenario, this.#followsScenario];
  }

  summary(): string {
    return `#<simulation ${counted(this.mesh.cellCount, "cell")}, t = ${showNumber(this.time)} after ${counted(this.steps, "step")}>`;
  }

  /** Takes steps: one, unless told otherwise. If one fails, the simulation is left as it was before that one. */
  advance(options: AdvanceOptions = {}): this {
    finish(this.advancing(options));
    return this;
  }

  /** The same, pausing after each step. */
  advancing(options: AdvanceOptions = {}): Job {
    checkDistinct(options.equations?.flatMap(equationsOf) ?? []);
    return advancing(this, this.#instance, options);
  }

  /** Goes to the steady state, or throws. */
  settle(): this {
    finish(this.settling());
    return this;
  }

  /** The same, pausing now and then. */
  settling(): Job {
    return settle(this.#instance, () => this.advance());
  }

  /** Makes the present values the old ones and moves the time on, without solving anything. */
  beginStep(dt?: number): this {
    checkPositive("dt", dt);
    const length = requireDt(dt ?? nextDt(this));
    this.#instance.use(({ store }) => store.beginStep(length));
    return this;
  }

  /** Goes back to before the last step. */
  undoStep(): this {
    this.#instance.use(({ store }) => store.undoStep());
    return this;
  }

  /**
   * Solves an equation once more in the step in hand, and gives the norm of its residual before the solve. If it has a time
   * derivative and no step has begun, the first one begins. It need not be one of the scenario's equations.
   */
  sweep(equation: Solvable, options: SolveOptions = {}): number {
    if (equationsOf(equation).some((each) => each.isFlow))
      throw new EngineError(
        "A flow's velocity and pressure are solved together, so use advance! or settle! for its equation.",
      );
    requireSeparable(this.#instance);
    this.#noteHand();
    if (this.steps === 0 && isTransient([equation])) this.beginStep();
    return sweep(this.#instance, this.#plan(equation, options)).residual;
  }

  /** Sets a parameter, or a field in the cells that meet `where`. A plain number is taken to be in SI units. */
  setValue(target: Expression, value: FieldValue, where: ExpressionLike = true): this {
    const given = target.is("field") ? fieldValue(value, target.form.rank) : toExpression(value as ExpressionLike);
    this.#instance.read((workspace) => {
      const { store, reader, space } = workspace;
      if (target.is("parameter")) {
        const node = reader.scalar(given, "cell", `The parameter "${target.form.name}"`);
        const number = space.evaluator.column(node);
        if (typeof number !== "number" || !Number.isFinite(number) || where !== true) {
          throw new EngineError(`The parameter "${target.form.name}" is one finite number for the whole mesh.`);
        }
        if (!this.scenario.parameters.includes(target))
          this.#instance.notes.add(
            `The scenario does not use this "${target.form.name}". Was it defined again after the equations?`,
          );
        store.setParameter(target, number);
        return workspace.reconcile();
      }
      if (!target.is("field"))
        throw new EngineError(`Only a prognostic field or a parameter can be set, not ${target.summary()}.`);
      this.#noteHand();
      const cells = store.variables(target);
      const mask = reader.scalar(toExpression(where), "cell", "The condition");
      const values = fieldComponents(reader, target, given, cells.length);
      const follow = this.scenario.options.stepper?.follow(
        this.#instance,
        workspace,
        target,
        given,
        toExpression(where),
      );
      workspace.assign(
        target,
        values.map((part, i) => space.graph.select(mask, part, cells[i])),
        `The new value of "${target.form.name}"`,
      );
      follow?.();
      workspace.reconcile();
      if (this.steps === 0) for (const field of store.state.levels[0].keys()) store.forgetPast(field);
      store.setClock({ ...store.state.clock, smooth: false });
    });
    return this;
  }

  parameterValue(parameter: Parameter): number {
    return this.#instance.state.parameters.get(parameter) ?? parameter.form.value;
  }

  /** An expression's value in each cell: one array, or one for each component. */
  values(expression: ExpressionLike): Tensor<Float64Array> {
    return this.#values(expression, "cell");
  }

  /** Its value on each face: the inner ones, then those of the boundary. With a name, only on the faces of that name. */
  faceValues(expression: ExpressionLike, name?: string): Tensor<Float64Array> {
    const group = name === undefined ? undefined : faceGroup(this.mesh, name);
    return broadcast([this.#values(expression, "inner"), this.#values(expression, "boundary")], ([inner, boundary]) => {
      const pick = (values: Float64Array, faces?: Int32Array): Iterable<number> =>
        faces ? Array.from(faces, (face) => values[face]) : values;
      return Float64Array.from([...pick(inner, group?.inner), ...pick(boundary, group?.boundary)]);
    });
  }

  /** Its value at a point. */
  probe(expression: ExpressionLike, point: readonly number[], method: Interpolation = "linear"): Tensor<number> {
    return mapTensor(this.sample(expression, [point], method), (values) => values[0]);
  }

  /** Its values at many points. */
  sample(
    expression: ExpressionLike,
    points: readonly (readonly number[])[],
    method: Interpolation = "linear",
  ): Tensor<Float64Array> {
    return this.#instance.read((workspace) =>
      mapTensor(samplesOf(workspace, toExpression(expression)), (samples) =>
        Float64Array.from(points, (point) => sampleAt(workspace.space.geometry, samples, point, method)),
      ),
    );
  }

  /** Its present values as a function of position, which another mesh can read. */
  transfer(expression: ExpressionLike, method: Interpolation = "linear"): Expression {
    return this.#instance.read((workspace) => snapshotOf(workspace, toExpression(expression), method));
  }

  /** Its volume integral. */
  integral(expression: ExpressionLike): Tensor<number> {
    return this.#instance.read(({ reader, space }) =>
      mapTensor(reader.read(domainIntegral(expression), "cell"), (total) => space.evaluator.column(total) as number),
    );
  }

  /** What an equation's terms carry out through a named boundary, in all. */
  boundaryFlux(equation: Equation, name: string): Tensor<number> {
    checkBoundaryName(this.mesh, name);
    const statements = this.#instance.statementsOf(equation);
    const totals = this.#instance.read((workspace) =>
      workspace
        .discretisation("step", statements)
        .fluxes(statements[statements.length - 1], "boundary")
        .map((flux) =>
          workspace.space.evaluator.borrow(flux, "boundary", (values) =>
            compensatedSum(Array.from(faceGroup(this.mesh, name).boundary, (face) => values[face])),
          ),
        ),
    );
    return equation.field.form.rank === 0 ? totals[0] : totals;
  }

  /** An equation's matrix and right-hand side, at the present values. */
  matrix(equation: Solvable, options: SolveOptions = {}): Matrix {
    return this.#inspect(equation, options, matrixOf);
  }

  /** That matrix's diagonal. */
  diagonal(equation: Solvable, options: SolveOptions = {}): Float64Array {
    return this.#inspect(equation, options, diagonalOf);
  }

  /** Lφ − b. */
  residual(equation: Solvable): Float64Array {
    return this.#inspect(equation, {}, (system) => {
      system.measure();
      return system.residual.slice();
    });
  }

  /** The e of Le = Lφ − b: what a sweep would subtract from the fields. */
  error(equation: Solvable, options: SolveOptions = {}): Float64Array {
    return this.#inspect(equation, options, (system) => {
      system.measure();
      const report = system.solve();
      if (report.outcome !== "converged")
        throw unsolved(system, report, describeMoment(this.#instance.state.clock, false));
      return system.correction.slice();
    });
  }

  /** What a scenario's algorithm does within a step is part of that scenario. */
  #noteHand(): void {
    if (this.steps === 0 || !this.scenario.options.algorithm) this.#followsScenario = false;
  }

  #values(expression: ExpressionLike, site: Site): Tensor<Float64Array> {
    return this.#instance.read(({ reader, space }) =>
      mapTensor(reader.read(toExpression(expression), site), (node) => space.evaluator.copy(node, site)),
    );
  }

  #plan(equation: Solvable, { relaxation, method }: SolveOptions): SweepPlan {
    checkPositive("relaxation", relaxation);
    const exact = method && method === "newton";
    return sweepPlans(this.#instance, [this.#instance.statementsOf(equation)], "step", { exact, relaxation })[0];
  }

  /** Before the first step, an equation with a time derivative is shown as that step would find it. */
  #inspect<T>(equation: Solvable, options: SolveOptions, look: (system: System) => T): T {
    if (this.steps === 0 && isTransient([equation])) return this.copy().beginStep().#inspect(equation, options, look);
    const plan = this.#plan(equation, options);
    return this.#instance.use((workspace) => look(prepare(workspace, plan)));
  }
}

/** Starts a scenario, at time 0. */
export function start(scenario: Scenario): Simulation {
  return new Simulation(scenario);
}

/** Starts a scenario and advances it: by `steps`, to the time `until`, or with neither to its steady state. */
export function run(scenario: Scenario, options: AdvanceOptions = {}): Simulation {
  return options.steps === undefined && options.until === undefined
    ? start(scenario).settle()
    : start(scenario).advance(options);
}
